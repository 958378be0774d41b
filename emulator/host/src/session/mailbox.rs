//! How signals and the thread that reads standard input reach the main loop, wherever it sleeps.

use std::io::{self, IsTerminal};
use std::sync::mpsc::{Receiver, Sender, channel};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::Failure;
use crate::window::Waker;

/// How long a main loop that is stuck on a full pipe may keep a terminated program alive.
const GRACE: Duration = Duration::from_secs(2);

pub enum Message {
    Input(Vec<u8>),
    EndOfInput,
    /// Ctrl-C in the line editor, which then gives no line.
    LineAbandoned,
    Signal(i32),
}

#[derive(Clone)]
pub struct Postbox {
    sender: Sender<Message>,
    waker: Arc<Mutex<Option<Waker>>>,
}

impl Postbox {
    pub fn post(&self, message: Message) {
        // Nobody receives once the run is over.
        let _ = self.sender.send(message);
        if let Ok(Some(wake)) = self.waker.lock().as_deref() {
            wake();
        }
    }
}

pub struct Mailbox {
    pub postbox: Postbox,
    receiver: Receiver<Message>,
}

impl Mailbox {
    /// From now on signals come as messages. With `must_save`, none ever ends the process itself.
    pub fn new(must_save: bool) -> Result<Mailbox, Failure> {
        let (sender, receiver) = channel();
        let postbox = Postbox { sender, waker: Arc::default() };
        let failure = |error| Failure::about("cannot catch signals", error);
        // Only a terminal hangs up, and `nohup`, which takes the terminal away, must keep working.
        let hangup = (io::stdin().is_terminal() || io::stderr().is_terminal()).then_some(SIGHUP);
        let mut signals =
            Signals::new([SIGINT, SIGTERM].into_iter().chain(hangup)).map_err(failure)?;
        let for_signals = postbox.clone();
        let watch = move || {
            for signal in &mut signals {
                for_signals.post(Message::Signal(signal));
                if signal != SIGINT && !must_save {
                    thread::sleep(GRACE);
                    signal_hook::low_level::exit(status_of(signal));
                }
            }
        };
        thread::Builder::new().spawn(watch).map_err(failure)?;
        Ok(Mailbox { postbox, receiver })
    }

    /// Has each message also wake a loop that sleeps on its windows. Clear it before they close.
    pub fn set_waker(&self, waker: Option<Waker>) {
        if let Ok(mut slot) = self.postbox.waker.lock() {
            *slot = waker;
        }
    }

    /// Waits for a message, for ever if there is no `patience`.
    pub fn receive(&self, patience: Option<Duration>) -> Option<Message> {
        match patience {
            Some(Duration::ZERO) => self.receiver.try_recv().ok(),
            Some(time) => self.receiver.recv_timeout(time).ok(),
            None => self.receiver.recv().ok(),
        }
    }
}

/// The status by which shells report a program that a signal ended.
pub fn status_of(signal: i32) -> i32 {
    128 + signal
}
