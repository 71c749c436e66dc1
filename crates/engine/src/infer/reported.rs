//! What another search engine reported.

use serde::{Deserialize, Serialize};

use crate::chem::Peptide;

/// The matches of one file.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct SearchResults {
    /// An index into the run's files.
    pub file: usize,
    pub feature_names: Vec<String>,
    /// In the file's order. A spectrum may have several.
    pub matches: Vec<ReportedMatch>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct ReportedMatch {
    /// An index into the run's entries.
    pub entry: usize,
    pub peptide: Peptide,
    /// 0 where the file gives none.
    pub charge: u8,
    /// Accessions. Decoys among them are recognised by name.
    pub proteins: Vec<String>,
    /// Whether the file flags the match as a decoy.
    pub decoy: bool,
    /// The engine's main score, turned so that higher is better; `None` where the file names none.
    pub score: Option<f32>,
    /// One finite value for each of the file's feature names.
    pub features: Vec<f32>,
}
