//! What the page needs to draw one thing: a spectrum, a group, a protein, the run's summary.

mod names;
mod protein;
mod spectrum;
mod summary;

use std::ops::Range;

use ionladder_engine::chem::Peptide;
use ionladder_engine::denovo::Candidate;
use serde::{Deserialize, Serialize};

pub use names::{counted, group_name, short_accession, short_title, thousands};
pub use protein::{ProteinPeptide, ProteinView};
pub use spectrum::{GroupView, Match, OverlapView, SpectrumView};
pub use summary::{Bins, MixtureView, Summary};

/// Something that the page can show in detail.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Link {
    Nothing,
    Entry(usize),
    /// A protein group.
    Protein(usize),
}

/// A peptide, with what is known of its residues.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ReadView {
    pub peptide: Peptide,
    /// For each residue; empty if the peptide is not a de novo read.
    pub confidence: Vec<f32>,
    pub unordered: Vec<Range<usize>>,
    pub grouped: bool,
    pub corrected: bool,
    pub decoy: bool,
}

impl From<&Peptide> for ReadView {
    fn from(peptide: &Peptide) -> Self {
        Self {
            peptide: peptide.clone(),
            ..Self::default()
        }
    }
}

impl From<&Candidate> for ReadView {
    fn from(candidate: &Candidate) -> Self {
        Self {
            confidence: candidate.residue_confidence.clone(),
            unordered: candidate.unordered.clone(),
            ..Self::from(&candidate.peptide)
        }
    }
}
