//! A spectrum at one charge, reduced to what the quick score needs.

use serde::{Deserialize, Serialize};

use crate::chem::Mass;
use crate::spectrum::cleaning::PeakIndex;
use crate::spectrum::{Observation, Peak, keep_most_intense, resolves_isotopes};

/// Weights are stored in these parts of a nat.
pub(super) const UNIT: f32 = 1.0 / 16.0;
const MAX_PEAKS: usize = 160;
/// A peak is ranked among those within this many m/z to either side.
const NEIGHBOURHOOD: f32 = 50.0;
const MAX_MZ: f32 = 4000.0;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Query {
    /// Corrected for the instrument's bias.
    pub mass: Mass,
    pub charge: u8,
    /// Of the precursor's mass, in daltons.
    pub tolerance: f64,
    /// The fragment tolerance at m/z 0, and its growth with m/z.
    pub(super) width: (f32, f32),
    /// The cost of an ion that has no peak.
    pub(super) miss: f32,
    /// Each peak's m/z and how unlikely a match with so strong a peak is by chance.
    pub(super) peaks: Vec<(f32, u8)>,
}

impl Query {
    pub fn new(observation: &Observation, charge: u8) -> Self {
        let instrument = &observation.instrument;
        let precursor = instrument.corrected_precursor(observation.precursor_mz);
        let tolerance = instrument.fragment_tolerance;
        let is_high = instrument.is_high_resolution();
        // Light fragments are measured no better in daltons than those of middling m/z.
        let width = (
            (tolerance.at(0.0) + 0.25 * (tolerance.at(400.0) - tolerance.at(0.0))) as f32,
            (0.9 * (tolerance.at(1.0) - tolerance.at(0.0))) as f32,
        );
        let unfragmented = instrument.corrected_fragment(observation.precursor_mz);
        let precursor_width = if is_high { 0.05 } else { 2.0 };
        let mut peaks: Vec<Peak> = PeakIndex::of(&observation.peaks, instrument)
            .monoisotopic()
            .filter(|peak| (f64::from(peak.mz) - unfragmented.0).abs() > precursor_width)
            .collect();
        keep_most_intense(&mut peaks, MAX_PEAKS);
        let mut by_intensity: Vec<f32> = peaks.iter().map(|peak| peak.intensity).collect();
        by_intensity.sort_by(|a, b| b.total_cmp(a));
        let weigh = |peak: &Peak| {
            let first = peaks.partition_point(|other| other.mz < peak.mz - NEIGHBOURHOOD);
            let near = peaks[first..]
                .iter()
                .take_while(|other| other.mz <= peak.mz + NEIGHBOURHOOD);
            let local_rank = near
                .filter(|other| other.intensity >= peak.intensity)
                .count() as f32;
            let rank = by_intensity.partition_point(|&other| other >= peak.intensity) as f32;
            let density = (local_rank * (1.0 + rank / 10.0)).sqrt() / NEIGHBOURHOOD;
            let chance = density * (width.0 + width.1 * peak.mz).max(0.02);
            (
                peak.mz,
                ((-chance.ln() - if is_high { 2.0 } else { 1.0 }) / UNIT) as u8,
            )
        };
        let mass = precursor.mass(charge);
        Self {
            mass,
            charge,
            tolerance: instrument.precursor_tolerance.at(mass.0),
            width,
            miss: if is_high { 0.3 } else { 0.45 },
            peaks: peaks
                .iter()
                .map(weigh)
                .filter(|&(mz, weight)| mz < MAX_MZ && weight > 0)
                .collect(),
        }
    }

    /// Whether the precursor is measured well enough to tell one dalton from the next.
    pub fn is_accurate(&self) -> bool {
        resolves_isotopes(self.tolerance)
    }
}
