//! Support shared by the unit tests.

use proptest::test_runner::{Config, RngSeed};

use crate::spectrum::{Instrument, Observation, Resolution, Spectrum};

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2003),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A simulated spectrum as the scorer takes it.
pub fn observed(spectrum: Spectrum) -> Observation {
    Observation {
        precursor_mz: spectrum.precursor_mz.unwrap(),
        peaks: spectrum.peaks,
        instrument: Instrument::typical(Resolution::High),
    }
}
