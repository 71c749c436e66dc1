//! Other tools' de novo results.

use crate::chem::{Mz, Peptide};

/// One row of another tool's de novo results.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ImportedRead {
    pub title: String,
    pub precursor_mz: Option<Mz>,
    pub charge: Option<u8>,
    pub retention_seconds: Option<f32>,
    /// Empty where the tool gave none.
    pub peptide: Peptide,
    /// The tool's own; higher is better.
    pub score: f32,
    /// From 0 to 1, as the tool states it: not calibrated.
    pub confidence: f32,
    /// From 0 to 1, one for each residue.
    pub residue_confidence: Vec<f32>,
}
