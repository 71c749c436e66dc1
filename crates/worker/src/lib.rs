//! The web workers of ionladder.
//!
//! One worker, the coordinator, holds the run. It reads the files, hands the pipeline's jobs to a pool of
//! further workers, and answers the page's questions with just the rows and the spectrum on screen.

mod example;
mod lesson;
pub mod runtime;
mod schedule;
mod table;
mod view;
