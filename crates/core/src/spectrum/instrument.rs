//! The accuracy of a file's measurements.

use std::fmt;

use serde::{Deserialize, Serialize};

use crate::chem::{Mass, Mz, Tolerance};

/// The least precursor tolerance of a database search, unless the user gives one.
const LEAST_SEARCHED_PPM: f64 = 40.0;

/// Whether a precursor tolerance, in daltons, tells one isotope peak from the next.
pub fn resolves_isotopes(tolerance: f64) -> bool {
    tolerance < 0.4
}

/// The resolution of the fragment spectra.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Resolution {
    /// Orbitrap or time of flight.
    High,
    /// Ion trap, or an early time of flight.
    Low,
}

impl fmt::Display for Resolution {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::High => "high",
            Self::Low => "low",
        })
    }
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
        resolves_isotopes(self.precursor_tolerance.at(precursor.0))
    }

    /// The database search widens a tolerance that was estimated: a peptide isolated beside the chosen precursor often
    /// gives the spectrum, and the search's features weigh each error anyway.
    pub fn search_precursor_tolerance(&self, is_given: bool) -> Tolerance {
        match self.precursor_tolerance {
            Tolerance::Ppm(ppm) if !is_given => Tolerance::Ppm(ppm.max(LEAST_SEARCHED_PPM)),
            tolerance => tolerance,
        }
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
