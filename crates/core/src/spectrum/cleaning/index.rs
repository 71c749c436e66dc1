//! Look-ups of cleaned peaks by m/z.

use super::rating::{RatedPeak, rate};
use crate::chem::Tolerance;
use crate::spectrum::{Instrument, Peak, Resolution};

const BINS_PER_MZ: f32 = 4.0;
/// A bin of the map that turns most fruitless look-ups away.
const FINE_BINS_PER_MZ: f32 = 32.0;
/// The slack that this map allows for, beyond the tolerance.
const MAPPED_SLACK: f32 = 0.025;
/// Below this m/z a tolerance in ppm stops shrinking: files round their values, and calibration is poor there.
const NARROWEST_AT: f32 = 400.0;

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

/// The cleaned peaks of a spectrum.
#[derive(Debug, Clone)]
pub struct PeakIndex {
    /// By rising m/z.
    pub peaks: Vec<RatedPeak>,
    pub resolution: Resolution,
    /// For each bin of m/z, the first peak in or after it.
    first_in_bin: Vec<u16>,
    /// A bit for each fine bin: whether a peak is near. The last word is empty, and stands for all further bins.
    is_near: Vec<u32>,
    tolerance_per_mz: f32,
    least_tolerance: f32,
}

impl PeakIndex {
    /// The peaks must be by rising m/z.
    pub(super) fn over(peaks: &[Peak], instrument: &Instrument) -> Self {
        let (tolerance_per_mz, least_tolerance) = match instrument.fragment_tolerance {
            Tolerance::Ppm(ppm) => (ppm as f32 * 1e-6, ppm as f32 * 1e-6 * NARROWEST_AT),
            Tolerance::Da(da) => (0.0, da as f32),
        };
        let highest = peaks.last().map_or(0.0, |peak| peak.mz);
        let mut first_in_bin = Vec::with_capacity((highest * BINS_PER_MZ) as usize + 1);
        for (index, peak) in peaks.iter().enumerate() {
            first_in_bin.resize((peak.mz * BINS_PER_MZ) as usize + 1, index as u16);
        }
        // A little more than the tolerance at any m/z that can reach the peak.
        let reach =
            |mz: f32| 1.1 * least_tolerance.max(tolerance_per_mz * mz) + MAPPED_SLACK + 0.003;
        let mut is_near = vec![0; fine_bin(highest + reach(highest)) / 32 + 2];
        for &Peak { mz, .. } in peaks {
            for bin in fine_bin((mz - reach(mz)).max(0.0))..fine_bin(mz + reach(mz)) + 1 {
                is_near[bin / 32] |= 1 << (bin % 32);
            }
        }
        Self {
            is_near,
            peaks: rate(peaks),
            resolution: instrument.resolution,
            first_in_bin,
            tolerance_per_mz,
            least_tolerance,
        }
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
        self.may_find(mz, slack)
            .then(|| self.best_within(mz, self.tolerance_at(mz) + slack))?
    }

    /// False only if [`Self::find`] finds nothing, even a thousandth away. It has no branch, so a caller can sift many
    /// m/z for the price of one misprediction.
    #[inline(always)]
    pub fn may_find(&self, mz: f32, slack: f32) -> bool {
        let bin = fine_bin(mz);
        let word = self.is_near[(bin / 32).min(self.is_near.len() - 1)];
        (word >> (bin % 32) & 1 != 0) | (slack > MAPPED_SLACK)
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
}

/// Never falls as `mz` rises from 0. A negative one is past all bins.
#[inline(always)]
fn fine_bin(mz: f32) -> usize {
    // Adding 2^23 rounds to an integer in the lowest bits, faster than a cast does in WebAssembly.
    const ROUNDER: f32 = (1 << 23) as f32;
    let bits = (mz * FINE_BINS_PER_MZ + ROUNDER).to_bits();
    bits.wrapping_sub(ROUNDER.to_bits()) as usize
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chem::Chemistry;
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
