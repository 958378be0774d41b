//! Seeded mutation of valid texts. A seed always gives the same mutant of the same samples.

use std::ops::Range;

/// Words that lie on an edge in some language, or that a scanner could lose its place in.
const AWKWARD: &str = "0 -1 2147483647 2147483648 -2147483648 99999999999999999999 1e308 1e999 \
    1e-999 1. .5 1e 65536 \" ' ` $ ! % # ? ( ) [ ] { } (% %) ; , . : :: := = -> * @ & | \\ ≤ → − “ é \
    \u{feff} \u{a0} \0 \r \x0c \x1a \x1b begin end";

/// A fixed sequence of numbers: SplitMix64.
pub struct Dice(pub u64);

impl Dice {
    pub fn below(&mut self, bound: usize) -> usize {
        self.0 = self.0.wrapping_add(0x9e37_79b9_7f4a_7c15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        (mixed ^ mixed >> 31) as usize % bound.max(1)
    }

    pub fn pick<'a, T>(&mut self, choices: &'a [T]) -> &'a T {
        &choices[self.below(choices.len())]
    }

    fn span(&mut self, length: usize, longest: usize) -> Range<usize> {
        let start = self.below(length);
        start..length.min(start + 1 + self.below(longest))
    }
}

#[derive(PartialEq)]
enum Kind {
    Name,
    Number,
    Blank,
    Sign,
}

fn kind(word: &[u8]) -> Kind {
    match word[0] {
        b'0'..=b'9' => Kind::Number,
        b' ' | b'\n' => Kind::Blank,
        byte if byte.is_ascii_alphabetic() => Kind::Name,
        _ => Kind::Sign,
    }
}

/// Runs of letters, of digits and of blanks, and single signs.
pub fn words(text: &[u8]) -> Vec<&[u8]> {
    text.chunk_by(|&a, &b| kind(&[a]) == kind(&[b]) && kind(&[a]) != Kind::Sign).collect()
}

pub fn lines(text: &[u8]) -> Vec<&[u8]> {
    text.split_inclusive(|&byte| byte == b'\n').collect()
}

/// Most mutants have only a change or two, so that many get past the parser to the code generator.
pub fn mutant(samples: &[Vec<u8>], seed: u64) -> Vec<u8> {
    let mut dice = Dice(seed);
    let mut text = dice.pick(samples).clone();
    for _ in 0..*dice.pick(&[1, 1, 1, 2, 2, 3, 6, 20]) {
        let donor = dice.pick(samples);
        if !text.is_empty() {
            text = changed(&text, donor, &mut dice);
        }
    }
    text
}

fn changed(text: &[u8], donor: &[u8], dice: &mut Dice) -> Vec<u8> {
    match dice.below(16) {
        0..=4 => with_like_word(text, dice),
        5..=8 => rearranged(words(text), &words(donor), dice),
        9..=11 => rearranged(lines(text), &lines(donor), dice),
        12..=13 => {
            let awkward: Vec<_> = AWKWARD.split(' ').map(str::as_bytes).collect();
            let mut words = words(text);
            let at = dice.below(words.len());
            words.splice(at..at + dice.below(2), [*dice.pick(&awkward)]);
            words.concat()
        }
        14 => {
            let mut text = text.to_vec();
            let at = dice.below(text.len());
            text[at] = dice.below(256) as u8;
            text
        }
        _ => text[..dice.below(text.len())].to_vec(),
    }
}

/// A name for a name or a number for a number often keeps the syntax, and tries the type rules.
fn with_like_word(text: &[u8], dice: &mut Dice) -> Vec<u8> {
    let mut words = words(text);
    let start = dice.below(words.len());
    if let Some(at) = (start..words.len()).find(|&at| kind(words[at]) != Kind::Blank) {
        let reach = *dice.pick(&[40, words.len()]);
        let near = &words[at.saturating_sub(reach)..words.len().min(at + reach)];
        let like: Vec<_> = near.iter().filter(|word| kind(word) == kind(words[at])).collect();
        words[at] = **dice.pick(&like);
    }
    words.concat()
}

/// Drops, repeats, moves or replaces a few neighbouring pieces.
fn rearranged<'a>(mut pieces: Vec<&'a [u8]>, donor: &[&'a [u8]], dice: &mut Dice) -> Vec<u8> {
    let span = dice.span(pieces.len(), 6);
    let taken: Vec<_> = pieces.drain(span.clone()).collect();
    let (at, added) = match dice.below(5) {
        0 => (span.start, Vec::new()),
        1 => (span.start, taken.repeat(*dice.pick(&[2, 2, 3, 40]))),
        2 => (dice.below(pieces.len()), taken),
        3 => (span.start, donor[dice.span(donor.len(), 6)].to_vec()),
        _ => (span.start, [&donor[dice.span(donor.len(), 12)], &taken].concat()),
    };
    pieces.splice(at..at, added);
    pieces.concat()
}
