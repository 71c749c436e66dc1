//! The rescorer's inputs that set each ion's peak, or the lack of one, beside what the fragmentation network expects.

use super::fragmentation::{Expectation, SHARPNESSES};
use super::ions::{Cleavage, ION_KINDS, IONS, MAIN_IONS};
use super::processed::{IonMatches, ProcessedSpectrum};
use crate::spectrum::cleaning::MatchedPeak;
use crate::tensor::flag;

/// Room for [`IONS`], in whole vectors.
const SLOTS: usize = SHARPNESSES;
pub const SURPRISE_WIDTH: usize = 2 * SLOTS;
/// Few instruments scan beyond this m/z.
pub const HIGHEST_MZ: f32 = 2000.0;

/// What the spectrum shows of each ion of a cleavage.
#[derive(Clone)]
pub struct Sightings {
    levels: [f32; SLOTS],
    /// From 0 to 1, for an ion that has a peak.
    trust: [f32; SLOTS],
    /// 1 for an ion that has no peak, though the spectrum could show it.
    lacks: [f32; SLOTS],
}

impl Sightings {
    /// Without the inner ions, which depend on the other cleavages.
    pub fn new(spectrum: &ProcessedSpectrum, cleavage: &Cleavage, matches: &IonMatches) -> Self {
        let mut sightings = Self {
            levels: [0.0; SLOTS],
            trust: [0.0; SLOTS],
            lacks: [0.0; SLOTS],
        };
        for (ion, (kind, &matched)) in ION_KINDS.iter().zip(matches).enumerate() {
            if let Some(mz) = kind.mz(cleavage, spectrum.charge) {
                sightings.note(spectrum, ion, mz, matched);
            }
        }
        sightings
    }

    #[inline(always)]
    pub fn note(
        &mut self,
        spectrum: &ProcessedSpectrum,
        ion: usize,
        mz: f32,
        matched: Option<MatchedPeak>,
    ) {
        match matched {
            Some(matched) => {
                self.levels[ion] = spectrum.index.peak(matched).level;
                self.trust[ion] = matched.closeness().sqrt();
            }
            None => self.lacks[ion] = flag(mz > spectrum.scan_range.0 - 1.0 && mz < HIGHEST_MZ),
        }
    }

    /// Writes how far each peak lies from its expected level, and about the log likelihood of each peak or its lack.
    #[inline(always)]
    pub fn describe(&self, outputs: &[f32], floor: f32, row: &mut [f32; SURPRISE_WIDTH]) {
        let outputs = &outputs[..2 * SLOTS];
        let mut costs = [0.0; SLOTS];
        for ion in 0..SLOTS {
            let expected = Expectation::of(outputs, ion);
            let excess = expected.excess(self.levels[ion]).clamp(-8.0, 8.0);
            // Roots stand in for the logarithms of the logistic distribution, at a fraction of their cost.
            let fit = 1.3 - (excess * excess + 2.0).sqrt() / 4.0;
            let height = (-expected.excess(floor)).clamp(-30.0, 8.0);
            costs[ion] = self.lacks[ion] * (height + (height * height + 2.0).sqrt()) / 6.0;
            row[ion] = self.trust[ion] * excess / 4.0;
            row[SLOTS + ion] = self.trust[ion] * fit - costs[ion];
        }
        let sum = |ions: std::ops::Range<usize>| costs[ions].iter().sum::<f32>();
        row[IONS] = sum(0..MAIN_IONS) - 0.5;
        row[IONS + 1] = 0.5 * sum(MAIN_IONS..ION_KINDS.len()) - 0.5;
        row[SLOTS + IONS] = 0.5 * sum(ION_KINDS.len()..IONS) - 0.5;
        row[SLOTS + IONS + 1] = 0.0;
    }

    /// Adds the main ions to the sums of a cosine: the product, and the squares of the found and the expected.
    pub fn add_to_cosine(&self, outputs: &[f32], sums: &mut [f32; 3]) {
        // Cubed levels are close to the intensities' square roots.
        let weight = |level: f32| level.max(0.0).powi(3);
        for ion in (0..MAIN_IONS).filter(|&ion| self.trust[ion] + self.lacks[ion] > 0.0) {
            let (found, expected) = (
                weight(self.levels[ion]),
                weight(Expectation::of(outputs, ion).centre),
            );
            *sums = [
                sums[0] + found * expected,
                sums[1] + found * found,
                sums[2] + expected * expected,
            ];
        }
    }
}
