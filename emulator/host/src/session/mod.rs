//! The main loop. It runs the machine a slice at a time, passes on its output, brings it input from
//! the terminal, the windows and a script, and sleeps whenever the machine has nothing to do.

mod display;
mod interaction;
mod mailbox;
mod pace;
mod terminal;

use std::collections::VecDeque;
use std::time::Duration;

use signal_hook::consts::SIGINT;
use swilcan_machine::{Machine, Stopped};

pub use mailbox::status_of;

use crate::cli::DisplayOptions;
use crate::failure::STATUS_RUN_TIME_ERROR;
use crate::input::Key;
use crate::script::{Action, Player, Progress, Recorder, Script};
use crate::settings::{self, Settings};
use crate::sound::Speaker;
use crate::window::{View, Windows};
use crate::{Failure, note, picture};
use display::Display;
use interaction::KEYS_AHEAD;
use mailbox::{Mailbox, Message};
use pace::Pace;
use terminal::Terminal;

/// A counted clock stands still this long for standard input, so that a pipe's timing does not show.
const INPUT_PATIENCE: Duration = Duration::from_millis(250);

/// How a person meets the machine.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    /// One program on the standard streams. Its window outlasts it.
    Program,
    /// A prompt on the terminal. The name is that of its history.
    Conversation(&'static str),
    Desktop,
}

/// Why the loop stopped.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    Halted(i32),
    /// The window was closed, or the script said so.
    Closed,
    Signal(i32),
}

/// How to run a machine, beyond what is in the machine itself.
pub struct Plan {
    pub style: Style,
    pub title: String,
    pub settings: Settings,
    pub options: DisplayOptions,
    pub script: Option<Script>,
    /// Whether the end of the script is the end of the run.
    pub ends_with_script: bool,
    /// Whether the machine is saved afterwards, which a signal must not cut short.
    pub is_saved: bool,
    /// The display, if it has been found already.
    pub windows: Option<Windows>,
}

impl Plan {
    pub fn counts_time(&self) -> bool {
        self.options.headless && self.script.is_some()
    }

    pub fn open_windows(
        title: &str,
        settings: &Settings,
        options: &DisplayOptions,
    ) -> Option<Windows> {
        let fullscreen = options.fullscreen || settings.fullscreen;
        if options.headless { None } else { Windows::open(title, settings.scale, fullscreen) }
    }
}

pub struct Session {
    pub machine: Machine,
    style: Style,
    title: String,
    settings: Settings,
    options: DisplayOptions,
    pace: Pace,
    mailbox: Mailbox,
    terminal: Terminal,
    display: Option<Display>,
    sought_display: bool,
    speaker: Speaker,
    player: Option<Player>,
    ends_with_script: bool,
    recorder: Option<Recorder>,
    /// Keys that the guest is not yet ready for, each with the window that it was typed in.
    keys: VecDeque<(View, Key)>,
    /// The guest's status, once it has ended. Its windows and its script may go on.
    pub halted: Option<i32>,
    said_ended: bool,
    ending: Option<Ending>,
}

impl Session {
    pub fn new(machine: Machine, plan: Plan) -> Result<Session, Failure> {
        let now = machine.now();
        let pace = Pace::new(plan.options.speed.unwrap_or(plan.settings.speed), plan.counts_time());
        let mailbox = Mailbox::new(plan.is_saved)?;
        let mut terminal = Terminal::new(mailbox.postbox.clone());
        if let Style::Conversation(name) = plan.style {
            terminal
                .edit_lines(settings::data_folder().map(|at| at.join(format!("{name}.history"))));
        }
        let mut session = Session {
            recorder: plan
                .options
                .record
                .as_ref()
                .map(|to| Recorder::create(to, now))
                .transpose()?,
            speaker: Speaker::new(plan.settings.mute || plan.options.headless),
            player: plan.script.map(|script| Player::new(script, now)),
            machine,
            style: plan.style,
            title: plan.title,
            settings: plan.settings,
            options: plan.options,
            pace,
            mailbox,
            terminal,
            display: None,
            sought_display: false,
            ends_with_script: plan.ends_with_script,
            keys: VecDeque::new(),
            halted: None,
            said_ended: false,
            ending: None,
        };
        if let Some(baud) = session.settings.tek_baud {
            session.machine.devices_mut().tek.set_baud(baud);
        }
        session.adopt(plan.windows);
        Ok(session)
    }

    /// Runs to the end, then writes the pictures and the recording that were asked for.
    pub fn run(&mut self) -> Result<Ending, Failure> {
        let ending = loop {
            if let Some(ending) = self.turn().map(|()| self.ending).transpose() {
                break ending;
            }
        };
        self.feed_keys(usize::MAX);
        let kept = self.keep_records();
        ending.and_then(|ending| kept.map(|()| ending))
    }

    fn keep_records(&mut self) -> Result<(), Failure> {
        let asked =
            [(&self.options.screenshot, View::Screen), (&self.options.tek_screenshot, View::Tube)];
        for (path, view) in asked {
            if let Some(path) = path {
                picture::save_view(path, self.machine.devices(), view, false)?;
            }
        }
        self.recorder.as_mut().map_or(Ok(()), |recorder| recorder.finish(self.machine.now()))
    }

    fn turn(&mut self) -> Result<(), Failure> {
        self.pace.tell_time(&mut self.machine);
        let (idle, machine_due) = self.run_slice();
        self.terminal.write_output(&mut self.machine)?;
        self.terminal.follow_mode(self.machine.input_mode());
        self.speaker.serve(self.machine.devices_mut());
        // Asked before `wind_down` asks, so that a run which stays for a tune is always woken.
        let stays_for_tune = self.halted.is_some() && self.speaker.is_playing();
        let frame_wait = self.show()?;
        let script_due = self.play(idle)?;
        let fed = self.feed_keys(KEYS_AHEAD) | self.fail_for_mouse() | self.ask_for_input();
        if let Some(status) = self.halted.filter(|_| self.player.is_none()) {
            self.wind_down(status);
        }
        if self.ending.is_some() {
            return Ok(());
        }
        let now = self.machine.now();
        let tune_due = stays_for_tune.then(|| now + Duration::from_secs(1) / 60);
        let due =
            [machine_due, script_due, tune_due, fed.then_some(now)].into_iter().flatten().min();
        self.sleep(due.map(|due| due.saturating_sub(now)), frame_wait)
    }

    /// The guest has ended. So does the run, unless there is still something to see or hear.
    fn wind_down(&mut self, status: i32) {
        if self.style == Style::Program && self.has_window() && status != status_of(SIGINT) {
            if !std::mem::replace(&mut self.said_ended, true) && self.terminal.is_interactive() {
                note("the program has ended; close its window, or press Ctrl-C");
            }
        } else if !self.speaker.is_playing() || status != 0 {
            self.ending.get_or_insert(Ending::Halted(status));
        }
    }

    /// Whether the machine is then idle, and when it should next run.
    fn run_slice(&mut self) -> (bool, Option<Duration>) {
        match self.pace.run(&mut self.machine) {
            Stopped::Budget => (false, self.pace.rest(&self.machine).or(Some(Duration::ZERO))),
            Stopped::Idle { until } => (true, until),
            Stopped::Halted(status) => {
                self.halted = Some(status);
                // The tube goes on with what it has been sent.
                let now = self.machine.now();
                let tube = &mut self.machine.devices_mut().tek;
                tube.advance(now.as_micros() as u64);
                (true, tube.is_busy().then(|| now + Duration::from_secs(1) / 60))
            }
        }
    }

    /// Opens the windows on first use, and keeps them current. Gives the time to the next frame.
    fn show(&mut self) -> Result<Option<Duration>, Failure> {
        let devices = self.machine.devices();
        if !self.sought_display && (devices.display_in_use() || devices.tek.in_use()) {
            self.adopt(Plan::open_windows(&self.title, &self.settings, &self.options));
            self.sought_display = true;
            let DisplayOptions { headless, screenshot, tek_screenshot, .. } = &self.options;
            let expected = *headless || screenshot.is_some() || tek_screenshot.is_some();
            if self.display.is_none() && !expected {
                note("there is no display, so nothing drawn is shown; --screenshot saves it");
            }
        }
        let Some(display) = &mut self.display else { return Ok(None) };
        if let Some(text) = self.machine.take_clipboard() {
            display.windows.set_clipboard(&swilcan_disk::path::text(&text));
        }
        display.refresh(self.machine.devices_mut())
    }

    fn adopt(&mut self, windows: Option<Windows>) {
        let Some(windows) = windows else { return };
        self.mailbox.set_waker(Some(windows.waker()));
        self.display = Some(Display::new(windows));
        self.sought_display = true;
        // A button that was down when the machine was suspended is not down now.
        let mouse = self.machine.devices().mouse();
        if mouse.buttons != 0 && self.player.is_none() {
            self.machine.devices_mut().set_mouse(mouse.x, mouse.y, 0);
        }
    }

    fn has_window(&self) -> bool {
        self.display.as_ref().is_some_and(Display::any_open)
    }

    /// Gives the script its turn, and says when it wants the next.
    fn play(&mut self, idle: bool) -> Result<Option<Duration>, Failure> {
        let printed = self.machine.take_console_text();
        let Some(player) = &mut self.player else { return Ok(None) };
        player.note_printed(&printed);
        let now = self.machine.now();
        match player.next(now, idle)? {
            Progress::Until(time) => return Ok(Some(time)),
            Progress::Act(Action::Input(input)) => self.take_scripted(input)?,
            Progress::Act(Action::Screenshot { path, with_cursor }) => {
                picture::save_view(&path, self.machine.devices(), View::Screen, with_cursor)?;
            }
            Progress::Act(Action::Quit) => self.ending = Some(Ending::Closed),
            Progress::Finished if self.ends_with_script => self.ending = Some(Ending::Closed),
            Progress::Finished => self.player = None,
        }
        Ok(Some(now))
    }

    fn is_unattended(&self) -> bool {
        self.display.is_none() && self.player.is_none() && self.style != Style::Desktop
    }

    fn fail_for_mouse(&mut self) -> bool {
        let fails = self.is_unattended() && self.machine.wants_mouse();
        if fails {
            self.machine.fail_for_mouse();
        }
        fails
    }

    /// Reads standard input if the guest wants it, and says whether any has come already.
    fn ask_for_input(&mut self) -> bool {
        if self.halted.is_some() || self.terminal.is_reading() || !self.machine.wants_input() {
            return false;
        }
        // The end of the host's input would shut out the keys that are still to come.
        if self.player.as_ref().is_some_and(Player::will_type)
            || self.has_window() && self.terminal.is_absent()
        {
            return false;
        }
        self.terminal.ask();
        let patience = if self.pace.is_counted() { INPUT_PATIENCE } else { Duration::ZERO };
        self.mailbox.receive(Some(patience)).map(|message| self.take_message(message)).is_some()
    }

    /// Lets `time` pass on the machine's clock, or any amount if there is none, unless something
    /// happens first.
    fn sleep(
        &mut self,
        time: Option<Duration>,
        frame_wait: Option<Duration>,
    ) -> Result<(), Failure> {
        let only_script_left =
            self.halted.is_some() && self.display.is_none() && self.player.is_some();
        let skips = self.pace.is_counted() || only_script_left;
        let mut patience = match time {
            Some(time) if skips => {
                self.machine.advance(time);
                Some(Duration::ZERO)
            }
            None if self.is_unattended()
                && !self.terminal.is_reading()
                && self.halted.is_none() =>
            {
                return Err(self.stuck());
            }
            _ => time.into_iter().chain(frame_wait).min(),
        };
        if let Some(display) = &mut self.display {
            for event in display.windows.events(patience) {
                self.pace.tell_time(&mut self.machine);
                self.handle(event)?;
            }
            patience = Some(Duration::ZERO);
        }
        while let Some(message) = self.mailbox.receive(patience) {
            self.take_message(message);
            patience = Some(Duration::ZERO);
        }
        Ok(())
    }

    fn stuck(&self) -> Failure {
        let awaited = match self.machine.devices().tek.crosshair_shown() {
            true => "the crosshair, which needs the mouse",
            false => "the mouse, a key or another process",
        };
        let message =
            format!("the program waits for {awaited}; there is no window, and no script left");
        Failure { status: STATUS_RUN_TIME_ERROR, message }
    }

    fn take_message(&mut self, message: Message) {
        if !matches!(message, Message::Signal(_)) {
            self.terminal.note_answer();
        }
        match message {
            Message::Input(bytes) => self.machine.give_input(&bytes),
            Message::EndOfInput if self.terminal.is_interactive() => {
                self.machine.mark_end_of_input()
            }
            Message::EndOfInput => self.machine.end_input(),
            Message::Signal(SIGINT) if self.style != Style::Desktop => self.interrupt(),
            Message::LineAbandoned => self.interrupt(),
            Message::Signal(signal) => self.ending = Some(Ending::Signal(signal)),
        }
    }

    fn interrupt(&mut self) {
        if let Some(status) = self.halted {
            self.ending = Some(Ending::Halted(status));
        } else if !self.machine.interrupt() {
            // The shell is at its prompt: a person gets a new one, and anything else wants it gone.
            match self.terminal.is_interactive() || self.player.is_some() {
                true => self.machine.give_input(b"\n"),
                false => self.ending = Some(Ending::Signal(SIGINT)),
            }
        }
    }
}

impl Drop for Session {
    fn drop(&mut self) {
        self.mailbox.set_waker(None);
    }
}
