//! The rule that tells a fragment's isotope peaks, and the isotope peaks that an instrument may take for a precursor.

use super::{PeakIndex, RatedPeak};
use crate::chem::{ISOTOPE_STEP, Mass};
use crate::spectrum::Peak;

/// By how many isotope steps a picked precursor may lie above the monoisotopic peak, the commonest first.
pub const ISOTOPE_ERRORS: [i8; 5] = [0, 1, 2, -1, 3];

/// The one of [`ISOTOPE_ERRORS`] that best explains why a precursor outweighs its peptide by `excess`.
pub fn nearest_isotope_error(excess: Mass) -> i8 {
    let miss = |error: i8| (excess - ISOTOPE_STEP * f64::from(error)).0.abs();
    let nearest = ISOTOPE_ERRORS
        .into_iter()
        .min_by(|&a, &b| miss(a).total_cmp(&miss(b)));
    nearest.unwrap_or_default()
}

/// The same, but 0 where the instrument cannot tell.
pub fn picked_isotope(excess: Mass, resolves_isotopes: bool) -> i8 {
    if resolves_isotopes {
        nearest_isotope_error(excess)
    } else {
        0
    }
}

/// Where a yes or a no is needed, a fit above this is a yes.
const LIKELY: f32 = 0.5;

impl RatedPeak {
    /// Whether it is taken for the first peak of its ion.
    pub fn is_monoisotopic(&self) -> bool {
        self.is_isotope <= LIKELY
    }

    /// The ion's charge, where its next isotope peak tells.
    pub fn charge(&self) -> Option<u8> {
        // A 2+ ion also has a peak a whole step on, so the highest charge that fits stands.
        (1..=3)
            .rev()
            .find(|&charge| self.isotope_after[usize::from(charge) - 1] > LIKELY)
    }
}

impl PeakIndex {
    /// The peaks that are not isotope peaks, by rising m/z.
    pub fn monoisotopic(&self) -> impl Iterator<Item = Peak> {
        let kept = self.peaks.iter().filter(|peak| peak.is_monoisotopic());
        kept.map(|&RatedPeak { mz, intensity, .. }| Peak { mz, intensity })
    }

    /// Rates each pair of peaks that lie an isotope step apart, by its mass error and by the ratio of its heights.
    pub(super) fn mark_isotopes(&mut self) {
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

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::{Instrument, Resolution};

    /// The m/z and charge of each peak that is taken for monoisotopic.
    fn ions(resolution: Resolution, peaks: &[(f32, f32)]) -> Vec<(f32, Option<u8>)> {
        let peaks = Vec::from_iter(peaks.iter().map(|&(mz, intensity)| Peak { mz, intensity }));
        let index = PeakIndex::of(&peaks, &Instrument::typical(resolution));
        let kept = index.peaks.iter().filter(|peak| peak.is_monoisotopic());
        kept.map(|peak| (peak.mz, peak.charge())).collect()
    }

    #[test]
    fn an_envelope_gives_its_first_peak_and_its_charge() {
        let single = [(600.3, 100.0), (601.3034, 33.0), (602.3067, 6.0)];
        assert_eq!(ions(Resolution::High, &single), [(600.3, Some(1))]);
        // In a heavy ion the second peak is the higher one.
        let double = [(1100.5, 100.0), (1101.0017, 120.0), (1101.5034, 70.0)];
        assert_eq!(ions(Resolution::High, &double), [(1100.5, Some(2))]);
    }

    #[test]
    fn a_peak_too_high_or_too_far_off_for_an_isotope_is_an_ion() {
        let too_high = [(300.2, 100.0), (301.2034, 90.0)];
        assert_eq!(
            ions(Resolution::High, &too_high),
            [(300.2, None), (301.2034, None)]
        );
        // Ammonia and water leave ions 0.984 apart, which only a trap takes for isotopes.
        let losses = [(600.3, 100.0), (601.284, 33.0)];
        assert_eq!(ions(Resolution::High, &losses).len(), 2);
        assert_eq!(ions(Resolution::Low, &losses).len(), 1);
    }

    #[test]
    fn a_precursor_s_excess_is_read_as_the_nearest_isotope_error() {
        for (excess, error) in [
            (0.4, 0),
            (0.6, 1),
            (2.01, 2),
            (-1.0, -1),
            (-2.0, -1),
            (7.0, 3),
        ] {
            assert_eq!(picked_isotope(Mass(excess), true), error, "{excess}");
            assert_eq!(picked_isotope(Mass(excess), false), 0);
        }
    }
}
