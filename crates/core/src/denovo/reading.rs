//! What sequencing says of one spectrum.

use serde::{Deserialize, Serialize};

use crate::chem::Peptide;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Candidate {
    /// With fixed modifications and labels written out.
    pub peptide: Peptide,
    /// 0 where another tool's read gives none.
    pub charge: u8,
    /// An index into the channels of the labelling.
    pub channel: u8,
    pub score: f32,
    /// The probability that the whole peptide is right.
    pub confidence: f32,
    /// For each residue, the probability that it is right.
    pub residue_confidence: Vec<f32>,
    /// The precursor's error as measured, once `isotope` steps are taken off.
    pub ppm: f32,
    /// Which isotope peak the instrument picked; 0 is the monoisotopic one.
    pub isotope: i8,
    /// Runs of residues whose order no peak settles.
    pub unordered: Vec<std::ops::Range<usize>>,
    pub unstated: Unstated,
}

/// What another tool's read came without. The read holds a neutral value for the algorithms, which is never shown.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Unstated {
    pub score: bool,
    pub confidence: bool,
    pub residue_confidence: bool,
}

impl Candidate {
    pub fn stated_score(&self) -> Option<f32> {
        (!self.unstated.score).then_some(self.score)
    }

    pub fn stated_confidence(&self) -> Option<f32> {
        (!self.unstated.confidence).then_some(self.confidence)
    }

    /// One for each residue, or none.
    pub fn stated_residue_confidence(&self) -> &[f32] {
        match self.unstated.residue_confidence {
            true => &[],
            false => &self.residue_confidence,
        }
    }
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Reading {
    /// Best first; empty if no peptide fits.
    pub candidates: Vec<Candidate>,
    /// Whether the classic method stopped at its cap, with paths within alpha still unlisted.
    pub capped: bool,
}
