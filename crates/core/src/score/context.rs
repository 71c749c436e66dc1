//! What a spectrum as a whole tells the networks: how it was measured, and of what kind of peptide.

use crate::chem::{Chemistry, Enzyme, Mass, PHOSPHORIC_ACID};
use crate::spectrum::Resolution;
use crate::spectrum::cleaning::{PeakIndex, RatedPeak};
use crate::tensor::{Matrix, flag};

/// The inputs that show the analyser, the collision energy and the spectrum's quality.
pub const ACQUISITION_WIDTH: usize = 18;
pub(super) const CONTEXT_WIDTH: usize = 32;
const PHOSPHOTYROSINE_IMMONIUM: f32 = 216.042;

#[derive(Debug, Clone)]
pub struct Context {
    pub acquisition: [f32; ACQUISITION_WIDTH],
    peptide: [f32; CONTEXT_WIDTH - ACQUISITION_WIDTH],
    /// The level below which the spectrum shows next to nothing.
    pub floor: f32,
}

impl Context {
    pub(super) fn new(
        index: &PeakIndex,
        precursor: Mass,
        precursor_tolerance: f64,
        charge: u8,
        chemistry: &Chemistry,
    ) -> Self {
        let peaks = &index.peaks;
        let (mass, mz) = (precursor.0.max(1.0) as f32, precursor.mz(charge).0 as f32);
        let mut by_rank = vec![0.0; peaks.len()];
        (peaks.iter()).for_each(|peak| by_rank[usize::from(peak.rank)] = peak.level);
        let level = |rank: usize| {
            by_rank
                .get(rank)
                .or(by_rank.last())
                .map_or(0.0, |&level| level)
        };
        let floor = level((peaks.len() - peaks.len() / 25).saturating_sub(1));
        let total = peaks
            .iter()
            .map(|peak| peak.intensity)
            .sum::<f32>()
            .max(1e-6);
        let mean = |value: &dyn Fn(&RatedPeak) -> f32| {
            peaks
                .iter()
                .map(|peak| peak.intensity * value(peak))
                .sum::<f32>()
                / total
        };
        let share = |low, high| mean(&|peak| flag((low..high).contains(&peak.mz))).sqrt();
        let [lowest, highest] =
            [peaks.first(), peaks.last()].map(|peak| peak.map_or(0.0, |peak| peak.mz));
        let with_isotopes = (peaks.iter())
            .filter(|peak| peak.rank < 30 && peak.isotope_after.iter().any(|&fit| fit > 0.4));
        let acquisition = [
            1.0,
            flag(index.resolution == Resolution::Low),
            (index.tolerance_at(800.0) / 0.016).ln() / 3.0,
            (peaks.len() as f32 / 120.0).max(0.01).ln() / 2.0,
            4.0 * floor - 1.5,
            // A trap loses the ions below about a quarter of the precursor's m/z.
            flag(lowest > 0.25 * mz && lowest > 140.0),
            2.0 * share(0.0, 260.0) - 0.7,
            2.0 * share(mz + 3.0, f32::MAX) - 1.0,
            2.0 * share(mz - 1.0, mz + 2.0),
            with_isotopes.count() as f32 / 20.0,
            4.0 * level(peaks.len() / 2) - 2.0,
            5.0 * level(10) - 4.0,
            4.0 * level(30) - 2.5,
            2.0 * mean(&|peak| peak.is_isotope).sqrt(),
            2.0 * mean(&|peak| peak.isotope_after[1].max(peak.isotope_after[2])).sqrt(),
            (lowest / 150.0).min(3.0) - 1.0,
            2.0 * (highest / mass).min(1.5) - 1.5,
            4.0 * (mean(&|peak| peak.mz) / mass).min(1.0) - 1.5,
        ];
        let standing_at =
            |mz: f32| (index.find(mz, 0.0)).map_or(0.0, |found| index.peak(found).standing);
        let enzyme = chemistry.enzyme.as_trained();
        let peptide = [
            flag(charge == 1),
            flag(charge == 2),
            flag(charge == 3),
            f32::from(charge.saturating_sub(3)).sqrt(),
            mass / 1500.0 - 1.0,
            (precursor_tolerance as f32 / mass / 2e-5)
                .ln()
                .clamp(-2.0, 6.0)
                / 3.0,
            flag(enzyme.cuts_after().contains(&b'K')),
            flag(enzyme.cuts_after().contains(&b'R')),
            flag(enzyme == Enzyme::GluC),
            flag(enzyme == Enzyme::AspN),
            flag(enzyme == Enzyme::Chymotrypsin),
            2.0 * flag(chemistry.is_tagged()),
            2.0 * standing_at(mz - PHOSPHORIC_ACID.0 as f32 / f32::from(charge)),
            2.0 * standing_at(PHOSPHOTYROSINE_IMMONIUM),
        ];
        Self {
            acquisition,
            peptide,
            floor,
        }
    }

    pub fn inputs(&self) -> Matrix {
        Matrix::of_row(&[&self.acquisition[..], &self.peptide].concat())
    }
}
