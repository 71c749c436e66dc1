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
