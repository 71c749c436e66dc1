//! Protein inference.

/// PSMs, peptides and protein groups.
#[derive(Debug, Clone, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Identification {}
