//! Support shared by the unit tests.

#[path = "../tests/support/mod.rs"]
mod support;

pub use support::seeded;

use crate::spectrum::{Instrument, Observation, Resolution, Spectrum};

/// A simulated spectrum as the scorer takes it.
pub fn observed(spectrum: Spectrum) -> Observation {
    Observation {
        precursor_mz: spectrum.precursor_mz.unwrap(),
        peaks: spectrum.peaks.load(),
        instrument: Instrument::typical(Resolution::High),
    }
}
