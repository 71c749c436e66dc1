//! What is wrong with a file, and where.

use std::{fmt, io};

use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Place {
    WholeFile,
    /// Counted from 1.
    Line(u64),
    /// Counted from 0, in the file as stored.
    Byte(u64),
}

/// An error or a warning. Whoever shows it puts the file's name in front.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Problem {
    pub place: Place,
    pub cause: String,
    /// The file ends too soon; what came before is sound.
    pub cut_off: bool,
}

impl Problem {
    pub fn new(place: Place, cause: impl Into<String>) -> Self {
        Self {
            place,
            cause: cause.into().replace(char::is_control, " "),
            cut_off: false,
        }
    }

    pub fn at_line(line: u64, cause: impl Into<String>) -> Self {
        Self::new(Place::Line(line), cause)
    }

    /// `detail` goes on from "the file is cut off".
    pub fn cut_off(place: Place, detail: &str) -> Self {
        Self {
            cut_off: true,
            ..Self::new(place, format!("the file is cut off {detail}"))
        }
    }
}

impl fmt::Display for Problem {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.place {
            Place::WholeFile => f.write_str(&self.cause),
            Place::Line(line) => write!(f, "line {line}: {}", self.cause),
            Place::Byte(byte) => write!(f, "byte {byte}: {}", self.cause),
        }
    }
}

impl std::error::Error for Problem {}

// A problem travels through `Read` and the libraries built on it inside an `io::Error`.
impl From<Problem> for io::Error {
    fn from(problem: Problem) -> Self {
        io::Error::other(problem)
    }
}

impl From<&io::Error> for Problem {
    fn from(error: &io::Error) -> Self {
        let carried = error.get_ref().and_then(|inner| inner.downcast_ref());
        (carried.cloned())
            .unwrap_or_else(|| Self::new(Place::WholeFile, format!("cannot be read: {error}")))
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        Self::from(&error)
    }
}

/// The start of a user's text, in quotes, for a message.
pub(crate) fn quoted(text: &str) -> String {
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("\"{}...\"", &text[..end]),
        None => format!("\"{text}\""),
    }
}
