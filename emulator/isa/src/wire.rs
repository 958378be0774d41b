//! The number and string encodings that code files and stored records share.
//! Unsigned numbers are LEB128; signed ones are zigzagged first.

/// Bytes that are not what their format says.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct FormatError(pub String);

impl FormatError {
    pub fn new(why: impl Into<String>) -> FormatError {
        FormatError(why.into())
    }
}

/// Reads untrusted bytes; no input makes it panic or allocate more than the input's size allows.
#[derive(Clone)]
pub struct Reader<'a> {
    rest: &'a [u8],
}

impl<'a> Reader<'a> {
    pub fn new(bytes: &'a [u8]) -> Reader<'a> {
        Reader { rest: bytes }
    }

    pub fn remaining(&self) -> usize {
        self.rest.len()
    }

    pub fn take(&mut self, length: usize) -> Result<&'a [u8], FormatError> {
        let (taken, rest) = self
            .rest
            .split_at_checked(length)
            .ok_or_else(|| FormatError::new("it is cut short"))?;
        self.rest = rest;
        Ok(taken)
    }

    pub fn byte(&mut self) -> Result<u8, FormatError> {
        Ok(self.take(1)?[0])
    }

    pub fn u64(&mut self) -> Result<u64, FormatError> {
        let mut number = 0;
        for shift in (0..64).step_by(7) {
            let byte = self.byte()?;
            number |= u64::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(FormatError::new("a number is too long"))
    }

    pub fn u32(&mut self) -> Result<u32, FormatError> {
        u32::try_from(self.u64()?).map_err(|_| FormatError::new("a number is too large"))
    }

    pub fn i32(&mut self) -> Result<i32, FormatError> {
        let zigzag = self.u32()?;
        Ok((zigzag >> 1) as i32 ^ -((zigzag & 1) as i32))
    }

    /// A real, refused unless it is finite.
    pub fn real(&mut self) -> Result<f64, FormatError> {
        let bits = self.take(8)?.iter().rev().fold(0, |bits, &byte| bits << 8 | u64::from(byte));
        Some(f64::from_bits(bits))
            .filter(|real| real.is_finite())
            .ok_or_else(|| FormatError::new("a real is not finite"))
    }

    /// A length, then that many bytes.
    pub fn bytes(&mut self) -> Result<&'a [u8], FormatError> {
        let length = self.u32()?;
        self.take(length as usize)
    }

    /// The number of items in a list whose items take a byte or more each.
    pub fn count(&mut self) -> Result<usize, FormatError> {
        Some(self.u32()? as usize)
            .filter(|&count| count <= self.rest.len())
            .ok_or_else(|| FormatError::new("it is cut short"))
    }

    /// A count, then that many items.
    pub fn list<T>(
        &mut self,
        mut item: impl FnMut(&mut Self) -> Result<T, FormatError>,
    ) -> Result<Vec<T>, FormatError> {
        let count = self.count()?;
        let mut items = Vec::with_capacity(count.min(1 << 16));
        for _ in 0..count {
            items.push(item(self)?);
        }
        Ok(items)
    }

    pub fn finish(self) -> Result<(), FormatError> {
        match self.rest {
            [] => Ok(()),
            _ => Err(FormatError::new("there are bytes after its end")),
        }
    }
}

/// Writes what [`Reader`] reads.
#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
}

impl Writer {
    pub fn byte(&mut self, byte: u8) {
        self.bytes.push(byte);
    }

    pub fn u64(&mut self, mut number: u64) {
        while number >= 0x80 {
            self.byte(number as u8 | 0x80);
            number >>= 7;
        }
        self.byte(number as u8);
    }

    pub fn u32(&mut self, number: u32) {
        self.u64(number.into());
    }

    pub fn i32(&mut self, number: i32) {
        self.u32((number << 1 ^ number >> 31) as u32);
    }

    pub fn real(&mut self, real: f64) {
        self.bytes.extend(real.to_le_bytes());
    }

    pub fn bytes(&mut self, bytes: &[u8]) {
        self.u64(bytes.len() as u64);
        self.bytes.extend(bytes);
    }

    pub fn list<T>(&mut self, items: &[T], mut item: impl FnMut(&mut Self, &T)) {
        self.u64(items.len() as u64);
        items.iter().for_each(|each| item(self, each));
    }
}
