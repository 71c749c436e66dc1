//! The accuracy of a file's measurements.

use serde::{Deserialize, Serialize};

use crate::chem::{Mass, Mz, Tolerance};

/// The resolution of the fragment spectra.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Resolution {
    /// Orbitrap or time of flight.
    High,
    /// Ion trap.
    Low,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Instrument {
    pub resolution: Resolution,
    /// Applies to the neutral mass, once the bias is taken off.
    pub precursor_tolerance: Tolerance,
    pub fragment_tolerance: Tolerance,
    /// How far the measured values lie above the true ones.
    pub precursor_bias_ppm: f64,
    pub fragment_bias_ppm: f64,
}

impl Instrument {
    pub fn typical(resolution: Resolution) -> Self {
        Self {
            resolution,
            precursor_tolerance: Tolerance::Ppm(20.0),
            fragment_tolerance: match resolution {
                Resolution::High => Tolerance::Ppm(20.0),
                Resolution::Low => Tolerance::Da(0.5),
            },
            precursor_bias_ppm: 0.0,
            fragment_bias_ppm: 0.0,
        }
    }

    pub fn is_high_resolution(&self) -> bool {
        self.resolution == Resolution::High
    }

    /// Whether precursors of this mass are measured well enough to tell their isotope peaks apart.
    pub fn resolves_isotopes(&self, precursor: Mass) -> bool {
        self.precursor_tolerance.at(precursor.0) < 0.4
    }

    /// A measured precursor m/z with the bias taken off.
    pub fn corrected_precursor(&self, measured: Mz) -> Mz {
        Mz(measured.0 / (1.0 + self.precursor_bias_ppm * 1e-6))
    }

    /// A measured m/z on the scale of the cleaned peaks.
    pub fn corrected_fragment(&self, measured: Mz) -> Mz {
        Mz(measured.0 / (1.0 + self.fragment_bias_ppm * 1e-6))
    }

    /// Where a fragment of this true m/z is measured.
    pub fn measured_fragment(&self, exact: Mz) -> Mz {
        Mz(exact.0 * (1.0 + self.fragment_bias_ppm * 1e-6))
    }
}
