//! A spectrum, alone and with its relatives.

use std::ops::RangeInclusive;

use ionladder_core::chem::Peptide;
use ionladder_core::denovo::Candidate;
use ionladder_core::infer::Psm;
use ionladder_core::pipeline::Entry;
use ionladder_core::spectrum::Instrument;
use serde::{Deserialize, Serialize};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct SpectrumView {
    pub index: usize,
    pub file: String,
    /// Whether its read is another tool's.
    pub is_imported: bool,
    pub entry: Entry,
    /// The spectrum that has lent its peaks to another tool's result, with its name.
    pub original: Option<(usize, String)>,
    pub instrument: Instrument,
    /// The m/z ranges of the reporter ions of the isobaric tags in use.
    pub reporters: Vec<RangeInclusive<f64>>,
    pub matched: Option<Match>,
    /// Whether another spectrum's peptide overlaps this one's.
    pub overlaps: bool,
}

/// A spectrum's match in the database.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Match {
    pub psm: Psm,
    pub peptide: Peptide,
    /// The protein groups that hold the peptide, with their names.
    pub groups: Vec<(usize, String)>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct GroupView {
    /// Lightest first, each with its read when sequenced alone.
    pub members: Vec<(SpectrumView, Option<Candidate>)>,
    /// The number of members, including those left out.
    pub size: usize,
    pub channels: usize,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct OverlapView {
    pub spectrum: SpectrumView,
    /// Strongest first.
    pub partners: Vec<SpectrumView>,
}
