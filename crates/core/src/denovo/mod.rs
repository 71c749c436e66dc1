//! De novo sequencing: from a spectrum, or a group of them, to ranked peptides.

pub mod accuracy;
pub mod alphabet;
pub mod beam;
pub mod classic;
pub mod confidence;
mod edits;
mod group;
mod guidance;
pub mod learned;
mod lookahead;
pub mod mass_graph;
mod moves;
mod nodes;
mod outlook;
mod path_score;
mod pieces;
pub mod precursor;
mod reading;
mod sequencer;
mod shifted_ions;

pub use group::{Assignment, MAX_LABELLED_RESIDUES, SpectrumGroup, label_counts, nearest_shift};
pub use guidance::{Guidance, SidedPeak, Witness};
pub use learned::Effort;
pub use reading::{Candidate, Reading, Unstated};
pub use sequencer::Sequencer;
