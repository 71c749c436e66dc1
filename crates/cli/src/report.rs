//! What the command says. All of it goes to standard error.

use std::cell::RefCell;
use std::collections::HashMap;
use std::fmt::Display;
use std::io::{self, Write};

use indicatif::{ProgressBar, ProgressStyle};
use ionladder_engine::{Analysis, Progress, Stage};

/// A closed pipe is no reason to lose a run.
pub fn say(line: impl Display) {
    let _ = writeln!(
        io::stderr(),
        "{}",
        line.to_string().replace(char::is_control, " ")
    );
}

pub fn error(message: impl Display) {
    say(format_args!("error: {message}"));
}

pub fn warning(message: impl Display) {
    say(format_args!("warning: {message}"));
}

/// Says the messages of some stages, in their order; those of reading have none. A line that two stages share, such as
/// the fault of a FASTA file that both read, is said once. Returns whether one is an error.
pub fn messages(analysis: &Analysis, stages: &[Option<Stage>]) -> bool {
    let (mut has_errors, mut said) = (false, HashMap::new());
    let of_stage = |&stage| (analysis.messages()).filter(move |message| message.stage() == stage);
    for message in stages.iter().flat_map(of_stage) {
        if *said.entry(message.to_string()).or_insert(message.stage()) != message.stage() {
            continue;
        }
        has_errors |= message.is_error();
        if message.is_error() {
            error(message);
        } else {
            warning(message);
        }
    }
    has_errors
}

/// The progress bar, which shows only on a terminal.
pub struct Bar {
    bar: ProgressBar,
    activity: RefCell<String>,
}

impl Bar {
    pub fn new(quiet: bool) -> Self {
        let bar = if quiet {
            ProgressBar::hidden()
        } else {
            ProgressBar::no_length()
        };
        let style = ProgressStyle::with_template("{msg:24} {wide_bar} {percent:>3}%  {eta} left");
        Self {
            bar: bar.with_style(style.unwrap_or_else(|_| ProgressStyle::default_bar())),
            activity: RefCell::default(),
        }
    }

    pub fn show(&self, progress: &Progress) {
        if *self.activity.borrow() != progress.activity() {
            self.activity.replace(progress.activity().to_owned());
            self.bar.reset();
            self.bar.set_message(progress.activity().to_owned());
        }
        self.bar.set_length(progress.total());
        self.bar.set_position(progress.done());
    }

    /// Makes way for messages.
    pub fn clear(&self) {
        self.bar.finish_and_clear();
        self.activity.take();
    }
}
