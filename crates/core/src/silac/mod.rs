//! Spectra of one peptide, sequenced together (Han 2023): its light, medium and heavy forms, and repeats of each.

mod classic;
mod groups;
mod programme;
mod refinement;
mod suggestion;

pub use classic::sequence_group;
pub use groups::{Grouper, channel_hypotheses};
pub use suggestion::suggest_labels;
