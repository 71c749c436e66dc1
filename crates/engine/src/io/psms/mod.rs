//! Search engines' results.

use serde::{Deserialize, Serialize};

use crate::chem::{Mz, Peptide};

/// One file of a search engine's results.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct SearchResults {
    /// What [`ImportedPsm::score`] is made from.
    pub score_name: String,
    /// The engine's numeric values. Those made from target-decoy labels (q-values, posterior probabilities) are left out.
    pub feature_names: Vec<String>,
    pub queries: Vec<Query>,
}

/// A spectrum that was searched.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Query {
    pub title: String,
    /// The file of spectra that it came from; empty if the results do not say.
    pub source: String,
    pub retention_seconds: Option<f32>,
    /// Best first, at every charge that was tried; empty if nothing matched.
    pub matches: Vec<ImportedPsm>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ImportedPsm {
    pub peptide: Peptide,
    /// Accessions.
    pub proteins: Vec<String>,
    /// `None` where the format has no such flag, so that only the accessions can tell.
    pub decoy: Option<bool>,
    /// From 1, as the engine ranked it.
    pub rank: u32,
    /// 0 if unknown.
    pub charge: u8,
    pub precursor_mz: Option<Mz>,
    /// The engine's main score, turned so that higher is better (an E-value becomes its negative logarithm).
    pub score: f32,
    /// One finite value for each of the feature names; where the file has none, the feature's mean.
    pub features: Vec<f32>,
}
