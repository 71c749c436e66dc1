//! A spectrum at one charge, reduced to what the quick score needs.

use serde::{Deserialize, Serialize};

use crate::chem::{Mass, PROTON};
use crate::spectrum::cleaning::PeakIndex;
use crate::spectrum::{Observation, Peak, keep_most_intense, resolves_isotopes};

/// Weights are stored in these parts of a nat.
const UNIT: f32 = 1.0 / 16.0;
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
    width: (f32, f32),
    /// The cost of an ion that has no peak.
    miss: f32,
    /// Each peak's m/z and how unlikely a match with so strong a peak is by chance.
    peaks: Vec<(f32, u8)>,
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

/// A query's weights spread over m/z bins, so that an ion costs one look-up. It is reused from query to query.
#[derive(Default)]
pub(super) struct BinnedWeights {
    bins: Vec<u8>,
    painted: Vec<std::ops::Range<usize>>,
    bins_a_dalton: f32,
    charge: u8,
    miss: f32,
}

impl BinnedWeights {
    pub fn show(&mut self, query: &Query) {
        self.painted
            .drain(..)
            .for_each(|range| self.bins[range].fill(0));
        self.bins_a_dalton = (3.0 / (query.width.0 + query.width.1 * 700.0)).min(250.0);
        (self.charge, self.miss) = (query.charge, query.miss);
        for &(mz, weight) in &query.peaks {
            let width = query.width.0 + query.width.1 * mz;
            let bin = |mz: f32| (mz * self.bins_a_dalton) as usize;
            let range = bin(mz - width)..bin(mz + width) + 1;
            if self.bins.len() < range.end {
                self.bins.resize(range.end, 0);
            }
            self.bins[range.clone()]
                .iter_mut()
                .for_each(|bin| *bin = weight.max(*bin));
            self.painted.push(range);
        }
    }

    /// About the log likelihood ratio of a peptide's b and y ions, given its residue masses and their sum with water.
    pub fn score(&self, residues: &[f32], mass: f32) -> f32 {
        let proton = PROTON.0 as f32;
        let at = |mz: f32| {
            u32::from(
                self.bins
                    .get((mz * self.bins_a_dalton) as i32 as usize)
                    .copied()
                    .unwrap_or(0),
            )
        };
        let cleavages = &residues[..residues.len() - 1];
        let (mut prefix, mut b, mut y, mut double) = (0.0, 0, 0, 0);
        for residue in cleavages {
            prefix += residue;
            b += at(prefix + proton);
            y += at(mass - prefix + proton);
            if self.charge > 2 {
                double += at(0.5 * prefix + proton) + at(0.5 * (mass - prefix) + proton);
            }
        }
        let ions = cleavages.len() as f32 * if self.charge > 2 { 3.0 } else { 2.0 };
        (y as f32 + 0.8 * b as f32 + 0.7 * double as f32) * UNIT - self.miss * ions
    }
}
