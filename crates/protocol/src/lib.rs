//! What the page and its workers say to each other. All are of one build, so nothing here is versioned.
//!
//! These are plain data. The functions that make them from a run are in `ionladder-worker`.

pub mod lesson;
mod message;
mod status;
pub mod table;
pub mod view;

pub use message::{Command, Error, Event, Question, decode, encode};
pub use status::{FileStatus, Pace, Phase, Status};
