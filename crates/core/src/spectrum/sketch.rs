//! A spectrum cut down to its telling peaks, for comparing many spectra with each other.

use super::cleaning::PeakIndex;
use super::{Instrument, Peak, Resolution, keep_most_intense};
use crate::chem::Mz;

#[derive(Debug, Clone, Default)]
pub struct Sketch {
    /// By rising m/z. The intensities are damped, and their squares sum to 1.
    pub peaks: Vec<Peak>,
    /// How far apart two measurements of one fragment may lie.
    pub tolerance: f32,
}

/// A peak of one sketch, and the peak of another that lies a given shift above it.
#[derive(Debug, Clone, Copy)]
pub struct PeakMatch {
    pub own: Peak,
    pub other: Peak,
    /// An index into the shifts.
    pub shift: usize,
}

impl PeakMatch {
    /// Its part of the cosine of the two sketches.
    pub fn weight(&self) -> f32 {
        self.own.intensity * self.other.intensity
    }
}

impl Sketch {
    const PEAKS: usize = 48;
    /// Below this lie immonium ions, reporter ions and y1, which unrelated peptides share.
    const LOWEST_MZ: f32 = 190.0;

    pub fn new(peaks: &[Peak], precursor: Mz, instrument: &Instrument) -> Self {
        let tolerance = instrument.fragment_tolerance.at(900.0) as f32
            * if instrument.resolution == Resolution::High {
                1.2
            } else {
                0.8
            };
        let precursor = instrument.corrected_fragment(precursor);
        let is_precursor = |peak: &Peak| (-19.0..2.5).contains(&(f64::from(peak.mz) - precursor.0));
        let mut peaks: Vec<Peak> = PeakIndex::of(peaks, instrument)
            .monoisotopic()
            .filter(|peak| peak.mz > Self::LOWEST_MZ && !is_precursor(peak))
            .collect();
        keep_most_intense(&mut peaks, Self::PEAKS);
        (peaks.iter_mut()).for_each(|peak| peak.intensity = peak.intensity.cbrt());
        let norm = peaks
            .iter()
            .map(|peak| peak.intensity.powi(2))
            .sum::<f32>()
            .sqrt();
        peaks.iter_mut().for_each(|peak| peak.intensity /= norm);
        peaks.shrink_to_fit();
        Self { peaks, tolerance }
    }

    /// Pairs peaks one to one, trying the shifts in their order.
    pub fn matches(&self, other: &Sketch, shifts: &[f32]) -> Vec<PeakMatch> {
        let tolerance = self.tolerance.max(other.tolerance);
        let (mut own_used, mut other_used) = (0_u64, 0_u64);
        let mut matches = Vec::new();
        for (shift, distance) in shifts.iter().enumerate() {
            let mut at = 0;
            for (index, &own) in self.peaks.iter().enumerate() {
                let wanted = own.mz + distance;
                while other
                    .peaks
                    .get(at)
                    .is_some_and(|peak| peak.mz < wanted - tolerance)
                {
                    at += 1;
                }
                if let Some(&other) = other
                    .peaks
                    .get(at)
                    .filter(|peak| peak.mz <= wanted + tolerance)
                    && own_used >> index & 1 == 0
                    && other_used >> at & 1 == 0
                {
                    own_used |= 1 << index;
                    other_used |= 1 << at;
                    matches.push(PeakMatch { own, other, shift });
                }
            }
        }
        matches
    }
}

/// A sketch's intensities over coarse bins, which rule out most other sketches faster than matching them does.
pub struct Outline {
    /// In 255ths, rounded up. The bins wrap round.
    heights: Box<[u8; Self::BINS]>,
    tolerance: f32,
}

impl Outline {
    const BINS: usize = 1 << 14;
    const BINS_A_MZ: f32 = 8.0;

    pub fn new(sketch: &Sketch) -> Self {
        let mut heights = Box::new([0; Self::BINS]);
        // A little wider, for the rounding of shifted peaks.
        let reach = sketch.tolerance + 0.01;
        for peak in &sketch.peaks {
            let bins = Self::bin(peak.mz - reach)..=Self::bin(peak.mz + reach);
            for bin in bins.take(Self::BINS) {
                let height = &mut heights[bin as usize % Self::BINS];
                *height = ((255.0 * peak.intensity) as u8)
                    .saturating_add(1)
                    .max(*height);
            }
        }
        Self {
            heights,
            tolerance: sketch.tolerance,
        }
    }

    fn bin(mz: f32) -> i32 {
        (mz * Self::BINS_A_MZ) as i32
    }

    /// False only if the weights of the sketch's matches with `other` sum to less than `cosine`.
    pub fn may_reach(&self, other: &Sketch, shifts: &[f32], cosine: f32) -> bool {
        let most = |peak: &Peak| {
            let at = |shift: &f32| self.heights[Self::bin(peak.mz - shift) as usize % Self::BINS];
            peak.intensity * f32::from(shifts.iter().map(at).fold(0, u8::max))
        };
        other.tolerance > self.tolerance
            || other.peaks.iter().map(most).sum::<f32>() >= 254.0 * cosine
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::simulate::Simulation;

    proptest! {
        #![proptest_config(crate::testing::seeded(64))]

        #[test]
        fn an_outline_rules_out_only_what_matching_would(letters in "[ADEGLPSTV]{6,24}K", seed: u64, is_trap: [bool; 2]) {
            let sketch = |letters: &str, is_trap: bool| {
                let spectrum = Simulation { seed, missing_cleavages: 0.2, ..Simulation::default() }.spectrum(&letters.parse().unwrap());
                let instrument = Instrument::typical(if is_trap { Resolution::Low } else { Resolution::High });
                Sketch::new(&spectrum.peaks.load(), spectrum.precursor_mz.unwrap(), &instrument)
            };
            let (own, other) = (sketch(&letters, is_trap[0]), sketch(&format!("G{letters}"), is_trap[1]));
            let (outline, shifts) = (Outline::new(&own), [0.0, 57.021_46, 28.510_73]);
            let cosine = own.matches(&other, &shifts).iter().map(PeakMatch::weight).sum();
            prop_assert!(outline.may_reach(&other, &shifts, cosine));
            prop_assert!(!outline.may_reach(&sketch("WWHYFNCMQR", is_trap[0]), &shifts, 0.7));
        }
    }
}
