//! A protein group with its peptides.

use ionladder_core::chem::Peptide;
use ionladder_core::index::{EntryId, ProteinGroupId};
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ProteinView {
    pub index: ProteinGroupId,
    /// The leading protein's first.
    pub accessions: Vec<String>,
    pub description: String,
    pub sequence: String,
    pub score: f32,
    pub q: f32,
    pub coverage: Option<f32>,
    /// Best first.
    pub peptides: Vec<ProteinPeptide>,
    /// The number of peptides, including those left out.
    pub peptide_count: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct ProteinPeptide {
    pub peptide: Peptide,
    /// In the leading protein, from 0.
    pub start: Option<usize>,
    pub probability: f32,
    pub spectra: usize,
    pub best_entry: Option<EntryId>,
    pub groups: Vec<Holder>,
}

/// A protein group that holds a peptide.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Holder {
    pub group: ProteinGroupId,
    pub name: String,
    /// Its share of the peptide.
    pub weight: f32,
}
