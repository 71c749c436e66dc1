//! Spectra indexed by their precursor's mass, to find related ones without comparing all with all.

use super::{Instrument, Resolution, Sketch, Spectrum};
use crate::chem::Mass;

#[derive(Debug, Clone)]
pub struct Precursor {
    /// The caller's number for the spectrum.
    pub id: usize,
    pub mass: Mass,
    pub charge: u8,
    /// In daltons.
    pub tolerance: f64,
    pub retention_seconds: Option<f32>,
    pub resolution: Resolution,
    pub sketch: Sketch,
}

impl Precursor {
    /// However wide the tolerance, two measurements of one precursor seldom differ by more.
    const WIDEST: f64 = 1.2;

    pub fn new(
        id: usize,
        spectrum: &Spectrum,
        charge: u8,
        instrument: &Instrument,
    ) -> Option<Self> {
        let mz = spectrum.precursor_mz?;
        let mass = instrument.corrected_precursor(mz).mass(charge);
        Some(Self {
            id,
            mass,
            charge,
            tolerance: instrument.precursor_tolerance.at(mass.0).min(Self::WIDEST),
            retention_seconds: spectrum.retention_seconds,
            resolution: instrument.resolution,
            sketch: Sketch::new(&spectrum.peaks.load(), mz, instrument),
        })
    }

    /// Whether `other` lies `shift` above.
    pub fn is_below_by(&self, other: &Precursor, shift: Mass) -> bool {
        (other.mass - self.mass - shift).0.abs() <= self.tolerance.max(other.tolerance)
    }
}

#[derive(Debug, Clone, Default)]
pub struct PrecursorIndex {
    /// By rising mass.
    pub precursors: Vec<Precursor>,
    masses: Vec<f64>,
}

impl PrecursorIndex {
    pub fn new(mut precursors: Vec<Precursor>) -> Self {
        precursors.sort_by(|a, b| a.mass.0.total_cmp(&b.mass.0).then(a.id.cmp(&b.id)));
        Self {
            masses: precursors
                .iter()
                .map(|precursor| precursor.mass.0)
                .collect(),
            precursors,
        }
    }

    pub fn mass(&self, place: usize) -> f64 {
        self.masses[place]
    }

    /// The places of the precursors after `place` that lie from `low` to `high` above it, within its tolerance.
    pub fn above(&self, place: usize, low: f64, high: f64) -> std::ops::Range<usize> {
        let Precursor {
            mass, tolerance, ..
        } = self.precursors[place];
        let later = &self.masses[place + 1..];
        let start = later.partition_point(|&other| other < mass.0 + low - tolerance);
        let count = later[start..].partition_point(|&other| other <= mass.0 + high + tolerance);
        place + 1 + start..place + 1 + start + count
    }
}
