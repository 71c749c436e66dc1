//! A spectrum made ready for look-ups: its strongest peaks, recalibrated, each with what its neighbours say of it.

use super::{Observation, Peak, Resolution, keep_most_intense};
use crate::chem::{Chemistry, ISOTOPE_STEP, Tolerance};

const BINS_PER_MZ: f32 = 4.0;
/// A bin of the map that turns most fruitless look-ups away.
const FINE_BINS_PER_MZ: f32 = 64.0;
/// No fragment of a peptide within the limits lies higher.
const MAX_MZ: f32 = 7100.0;
/// Below this m/z a tolerance in ppm stops shrinking: files round their values, and calibration is poor there.
const NARROWEST_AT: f32 = 400.0;

#[derive(Debug, Clone, Copy)]
pub struct RatedPeak {
    pub mz: f32,
    /// Relative to the mean of the five strongest peaks.
    pub intensity: f32,
    /// See [`level`].
    pub level: f32,
    /// 0 for the strongest.
    pub rank: u16,
    /// The rank, from 1 for the strongest to about 0.
    pub standing: f32,
    /// The level against the strongest peak nearby: 1 for that peak itself.
    pub prominence: f32,
    /// For charges 1 to 3, how well the next isotope peak fits: 0 to 1.
    pub isotope_after: [f32; 3],
    /// How well it fits as an isotope peak of an earlier one: 0 to 1.
    pub is_isotope: f32,
}

/// A relative intensity on a logarithmic scale, on which 1 stays 1 and a thousandth is 0.
pub fn level(intensity: f32) -> f32 {
    (1.0 + intensity.log10() / 3.0).max(0.0)
}

/// A peak's place among the cleaned ones, which is not its place in the spectrum.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct PeakId(u16);

impl PeakId {
    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// A peak found for an ion.
#[derive(Debug, Clone, Copy)]
pub struct MatchedPeak {
    pub peak: PeakId,
    /// In units of the tolerance: -1 to 1.
    pub error: f32,
}

impl MatchedPeak {
    /// From 1 for an exact match to 0.1 at the tolerance.
    #[inline(always)]
    pub fn closeness(self) -> f32 {
        1.0 / (1.0 + 9.0 * self.error * self.error)
    }
}

#[derive(Debug, Clone)]
pub struct PeakIndex {
    pub peaks: Vec<RatedPeak>,
    pub resolution: Resolution,
    /// For each bin of m/z, the first peak in or after it.
    first_in_bin: Vec<u16>,
    /// A bit for each fine bin: whether it holds a peak. A spare byte follows.
    is_taken: Vec<u8>,
    tolerance_per_mz: f32,
    least_tolerance: f32,
}

impl PeakIndex {
    pub fn new(observation: &Observation, chemistry: &Chemistry) -> Self {
        let instrument = &observation.instrument;
        let correction = (1.0 / (1.0 + instrument.fragment_bias_ppm * 1e-6)) as f32;
        let reporters = chemistry.reporter_ranges();
        let mut peaks: Vec<Peak> = (observation.peaks.iter())
            .map(|peak| Peak {
                mz: peak.mz * correction,
                ..*peak
            })
            .filter(|peak| {
                peak.mz > 0.0
                    && peak.mz < MAX_MZ
                    && peak.intensity > 0.0
                    && peak.intensity.is_finite()
            })
            .filter(|peak| {
                !reporters
                    .iter()
                    .any(|range| range.contains(&f64::from(peak.mz)))
            })
            .collect();
        keep_most_intense(
            &mut peaks,
            if instrument.resolution == Resolution::High {
                400
            } else {
                250
            },
        );
        let (tolerance_per_mz, least_tolerance) = match instrument.fragment_tolerance {
            Tolerance::Ppm(ppm) => (ppm as f32 * 1e-6, ppm as f32 * 1e-6 * NARROWEST_AT),
            Tolerance::Da(da) => (0.0, da as f32),
        };
        let mut first_in_bin = Vec::new();
        for (index, peak) in peaks.iter().enumerate() {
            first_in_bin.resize((peak.mz * BINS_PER_MZ) as usize + 1, index as u16);
        }
        let mut is_taken = Vec::new();
        for peak in &peaks {
            let bin = fine_bin(peak.mz);
            is_taken.resize(is_taken.len().max(bin / 8 + 2), 0);
            is_taken[bin / 8] |= 1 << (bin % 8);
        }
        let mut index = Self {
            is_taken,
            peaks: rate(&peaks),
            resolution: instrument.resolution,
            first_in_bin,
            tolerance_per_mz,
            least_tolerance,
        };
        index.mark_isotopes();
        index
    }

    #[inline(always)]
    pub fn tolerance_at(&self, mz: f32) -> f32 {
        let relative = self.tolerance_per_mz * mz;
        if relative > self.least_tolerance {
            relative
        } else {
            self.least_tolerance
        }
    }

    /// The indices of the peaks from `low` to `high`.
    #[inline(always)]
    pub fn between(&self, low: f32, high: f32) -> std::ops::Range<usize> {
        let bin = self.first_in_bin.get((low * BINS_PER_MZ) as usize);
        let mut start = bin.map_or(self.peaks.len(), |&first| usize::from(first));
        while self.peaks.get(start).is_some_and(|peak| peak.mz < low) {
            start += 1;
        }
        let mut end = start;
        while self.peaks.get(end).is_some_and(|peak| peak.mz <= high) {
            end += 1;
        }
        start..end
    }

    /// The best peak within the tolerance, widened by `slack`, weighing height against error.
    #[inline(always)]
    pub fn find(&self, mz: f32, slack: f32) -> Option<MatchedPeak> {
        let tolerance = self.tolerance_at(mz) + slack;
        let (first, last) = (fine_bin(mz - tolerance), fine_bin(mz + tolerance));
        if last - first <= 8 {
            let bytes = self.is_taken.get(first / 8..first / 8 + 2)?;
            let bits = u32::from(u16::from_le_bytes([bytes[0], bytes[1]])) >> (first % 8);
            if bits & ((2 << (last - first)) - 1) == 0 {
                return None;
            }
        }
        self.best_within(mz, tolerance)
    }

    fn best_within(&self, mz: f32, tolerance: f32) -> Option<MatchedPeak> {
        let mut best: Option<(f32, MatchedPeak)> = None;
        for index in self.between(mz - tolerance, mz + tolerance) {
            let peak = &self.peaks[index];
            let error = (peak.mz - mz) / tolerance;
            let merit = peak.level - 0.5 * error * error;
            if best.is_none_or(|(most, _)| merit > most) {
                best = Some((
                    merit,
                    MatchedPeak {
                        peak: PeakId(index as u16),
                        error,
                    },
                ));
            }
        }
        best.map(|(_, matched)| matched)
    }

    #[inline(always)]
    pub fn peak(&self, matched: MatchedPeak) -> &RatedPeak {
        &self.peaks[matched.peak.index()]
    }

    fn mark_isotopes(&mut self) {
        let charges = if self.tolerance_at(1000.0) < 0.12 {
            3
        } else {
            1
        };
        for index in 0..self.peaks.len() {
            let RatedPeak { mz, intensity, .. } = self.peaks[index];
            for charge in 1..=charges {
                let Some(matched) = self.find(mz + ISOTOPE_STEP.0 as f32 / charge as f32, 0.0)
                else {
                    continue;
                };
                if matched.peak.index() <= index {
                    continue;
                }
                // An average peptide's second isotope peak equals its first at about 1800 Da.
                let excess =
                    (self.peak(matched).intensity / intensity / (mz * charge as f32 / 1800.0)).ln();
                let misfit = if excess > 0.0 {
                    excess * excess
                } else {
                    0.15 * excess * excess
                };
                let fit = (1.0 - 0.5 * matched.error * matched.error) / (1.0 + misfit);
                self.peaks[index].isotope_after[charge - 1] = fit;
                let follower = &mut self.peaks[matched.peak.index()];
                follower.is_isotope = follower.is_isotope.max(fit);
            }
        }
    }
}

/// Never falls as `mz` rises.
#[inline(always)]
fn fine_bin(mz: f32) -> usize {
    // Adding 2^23 rounds to an integer in the lowest bits, faster than a cast does in WebAssembly.
    const ROUNDER: f32 = (1 << 23) as f32;
    let bits = (mz * FINE_BINS_PER_MZ + ROUNDER).to_bits() as i32;
    bits.saturating_sub(ROUNDER.to_bits() as i32).max(0) as usize
}

fn rate(peaks: &[Peak]) -> Vec<RatedPeak> {
    let mut order: Vec<usize> = (0..peaks.len()).collect();
    order.sort_by(|&a, &b| peaks[b].intensity.total_cmp(&peaks[a].intensity));
    let strongest = &order[..order.len().min(5)];
    let reference: f32 = strongest
        .iter()
        .map(|&index| peaks[index].intensity / strongest.len() as f32)
        .sum();
    let mut rated: Vec<RatedPeak> = (peaks.iter())
        .map(|peak| {
            let intensity = (peak.intensity / reference).max(1e-9);
            RatedPeak {
                mz: peak.mz,
                intensity,
                level: level(intensity),
                rank: 0,
                standing: 0.0,
                prominence: 0.0,
                isotope_after: [0.0; 3],
                is_isotope: 0.0,
            }
        })
        .collect();
    for (rank, &index) in order.iter().enumerate() {
        rated[index].rank = rank as u16;
        rated[index].standing = 1.0 - (1.0 + rank as f32 / 4.0).ln() / 4.7;
    }
    let mut start = 0;
    for index in 0..rated.len() {
        let RatedPeak { mz, level, .. } = rated[index];
        while rated[start].mz < mz - 56.0 {
            start += 1;
        }
        let nearby = rated[start..]
            .iter()
            .take_while(|peak| peak.mz <= mz + 56.0);
        let highest = nearby.fold(level, |highest, peak| {
            if peak.level > highest {
                peak.level
            } else {
                highest
            }
        });
        rated[index].prominence = 1.0 - 1.5 * (highest - level);
    }
    rated
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::simulate::Simulation;
    use crate::testing::{observed, seeded};

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn a_peak_is_found_wherever_a_scan_finds_one(seed: u64, slack in 0.0..0.1_f32) {
            let spectrum = Simulation { seed, ..Simulation::default() }.spectrum(&"LVNELTEFAK".parse().unwrap());
            let index = PeakIndex::new(&observed(spectrum), &Chemistry::default());
            let near = index.peaks.iter().flat_map(|peak| (-60..=60).map(|step| peak.mz + 0.002 * step as f32));
            for mz in near.chain([-5.0, 0.0, 9000.0]) {
                let tolerance = index.tolerance_at(mz) + slack;
                let is_there = index.peaks.iter().any(|peak| (mz - tolerance..=mz + tolerance).contains(&peak.mz));
                prop_assert_eq!(index.find(mz, slack).is_some(), is_there);
            }
        }
    }
}
