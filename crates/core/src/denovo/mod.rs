//! De novo sequencing: from a spectrum, or a group of them, to ranked peptides.

pub mod accuracy;
pub mod alphabet;
pub mod beam;
pub mod classic;
pub mod confidence;
mod edits;
mod guidance;
pub mod learned;
mod lookahead;
pub mod mass_graph;
mod pieces;
pub mod precursor;
mod query;
mod reading;
mod sequencer;
mod shifted_ions;
mod sites;

pub use guidance::{Guidance, SidedPeak, Witness};
pub use learned::Effort;
pub use query::{Assignment, MAX_LABELLED_RESIDUES, SpectrumGroup, label_counts, nearest_shift};
pub use reading::{Candidate, Reading};
pub use sequencer::Sequencer;
