//! Why a spectrum is not sequenced.

use serde::{Deserialize, Serialize};

/// Why a spectrum has no read.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Skip {
    NoPeaks,
    NoPrecursor,
    /// The charge is above the limit.
    HighCharge,
    /// The precursor's mass is outside the limits at every charge worth trying.
    MassOutOfRange,
    /// It killed a worker twice.
    Crashed,
    NegativeMode,
    /// ETD, ECD and their kin, whose c and z ions the scorer does not model.
    ElectronActivation,
    TooManyPeaks,
    /// Part of it cannot be read; a warning says which.
    Malformed,
    /// A row of another tool's results that has no peptide.
    NoPeptide,
    /// A window of data-independent acquisition, which has no one precursor.
    Dia,
    /// Its a, x, c and z ions are not modelled.
    Uvpd,
    /// A precursor ion, neutral loss or SRM scan, whose peaks are not one precursor's fragments over a range.
    NotProductScan,
    /// Another entry of the run has the same content, and counts in its place.
    Repeat,
}

impl Skip {
    /// The `status` in spectra.tsv.
    pub fn status(self) -> &'static str {
        match self {
            Self::NoPeaks => "no peaks",
            Self::NoPrecursor => "no precursor",
            Self::HighCharge => "charge above the limit",
            Self::MassOutOfRange => "precursor mass outside the limits",
            Self::Crashed => "crashed a worker",
            Self::NegativeMode => "negative mode",
            Self::ElectronActivation => "ETD or ECD fragmentation",
            Self::TooManyPeaks => "peaks above the limit",
            Self::Malformed => "malformed",
            Self::NoPeptide => "no peptide",
            Self::Dia => "DIA scan",
            Self::Uvpd => "UVPD fragmentation",
            Self::NotProductScan => "not a product ion scan",
            Self::Repeat => "repeat",
        }
    }
}
