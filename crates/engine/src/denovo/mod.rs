//! De novo sequencing: from a spectrum, or a group of them, to ranked peptides.

mod reading;

pub use reading::{Candidate, Reading};
