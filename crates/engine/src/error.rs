//! What can go wrong.

use std::fmt::{self, Display};

/// Bad input, or cancelled work. The message is one line that names the file, the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    /// The name of the file, or a word for one that came without.
    subject: Option<String>,
    reason: String,
    is_cancelled: bool,
}

impl Error {
    pub(crate) fn new(reason: impl Display) -> Self {
        Self {
            subject: None,
            reason: reason.to_string(),
            is_cancelled: false,
        }
    }

    pub(crate) fn of(subject: &str, reason: impl Display) -> Self {
        Self {
            subject: Some(subject.to_owned()),
            ..Self::new(reason)
        }
    }

    pub(crate) fn cancelled(reason: impl Display) -> Self {
        Self {
            is_cancelled: true,
            ..Self::new(reason)
        }
    }

    /// Whether [`Control::cancel_if`](crate::Control::cancel_if) stopped the work.
    pub fn is_cancelled(&self) -> bool {
        self.is_cancelled
    }

    /// The message without the name in front, for a caller who knows the file better.
    ///
    /// ```
    /// let error = ionladder_engine::Analysis::open_project(&b""[..]).unwrap_err();
    /// assert_eq!(error.to_string(), format!("project: {}", error.reason()));
    /// ```
    pub fn reason(&self) -> &str {
        &self.reason
    }
}

impl Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.subject {
            Some(subject) => write!(f, "{subject}: {}", self.reason),
            None => f.write_str(&self.reason),
        }
    }
}

impl std::error::Error for Error {}
