//! From files to entries.

use serde::{Deserialize, Serialize};

use crate::spectrum::Instrument;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct InputFile {
    pub name: String,
    /// Estimated for files of spectra.
    pub instrument: Option<Instrument>,
}

/// Why a spectrum has no read.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub enum Skip {
    NoPeaks,
    NoPrecursor,
    /// The charge is above the limit.
    HighCharge,
    /// The precursor's mass is outside the limits at every charge worth trying.
    MassOutOfRange,
    /// It killed a worker twice.
    Crashed,
}
