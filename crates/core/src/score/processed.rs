//! What a spectrum says of one cleavage, as a network's input.

use std::sync::Arc;

use super::context::Context;
use super::ions::{COMMON_IONS, Cleavage, ION_KINDS, MAIN_IONS};
use crate::chem::{Chemistry, Enzyme, ISOTOPE_STEP, Mass};
use crate::spectrum::Observation;
use crate::spectrum::cleaning::{MatchedPeak, PeakIndex, picked_isotope};
use crate::tensor::flag;

const PER_MAIN_ION: usize = 8;
const PER_MINOR_ION: usize = 2;
const MINOR_START: usize = MAIN_IONS * PER_MAIN_ION;
const PLACE_START: usize = MINOR_START + (COMMON_IONS - MAIN_IONS) * PER_MINOR_ION;
/// The inputs for the common ions. The last is left to the caller.
pub const NODE_WIDTH: usize = PLACE_START + 16;
/// Those, and then the inputs for the rare ions.
pub const CLEAVAGE_WIDTH: usize = NODE_WIDTH + (ION_KINDS.len() - COMMON_IONS) * PER_MINOR_ION;

/// The peak found for each of the first of [`ION_KINDS`].
pub type IonMatches<const IONS: usize = { ION_KINDS.len() }> = [Option<MatchedPeak>; IONS];

/// How much less sure than the tolerance the masses on each side of a cleavage are.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slack {
    pub prefix: f32,
    pub suffix: f32,
}

/// How a peptide's mass fits the precursor.
#[derive(Debug, Clone, Copy)]
pub struct PrecursorFit {
    pub isotope: i8,
    /// In units of the tolerance.
    pub error: f32,
}

/// A spectrum under one assumption of its charge.
#[derive(Debug, Clone)]
pub struct ProcessedSpectrum {
    pub index: Arc<PeakIndex>,
    pub charge: u8,
    /// With the instrument's bias taken off.
    pub precursor: Mass,
    /// In daltons.
    pub precursor_tolerance: f64,
    pub resolves_isotopes: bool,
    /// One that the models were trained on.
    pub enzyme: Enzyme,
    /// The m/z of the first peak and of the last.
    pub scan_range: (f32, f32),
    pub context: Context,
}

impl ProcessedSpectrum {
    pub fn new(observation: &Observation, charge: u8, chemistry: &Chemistry) -> Self {
        Self::with_index(
            Arc::new(PeakIndex::new(observation, chemistry)),
            observation,
            charge,
            chemistry,
        )
    }

    pub fn with_index(
        index: Arc<PeakIndex>,
        observation: &Observation,
        charge: u8,
        chemistry: &Chemistry,
    ) -> Self {
        let instrument = &observation.instrument;
        let precursor = instrument
            .corrected_precursor(observation.precursor_mz)
            .mass(charge);
        let precursor_tolerance = instrument.precursor_tolerance.at(precursor.0.max(1.0));
        let peaks = &index.peaks;
        let scan_range = (
            peaks.first().map_or(0.0, |peak| peak.mz),
            peaks.last().map_or(0.0, |peak| peak.mz),
        );
        Self {
            context: Context::new(&index, precursor, precursor_tolerance, charge, chemistry),
            index,
            charge,
            precursor,
            precursor_tolerance,
            resolves_isotopes: instrument.resolves_isotopes(precursor),
            enzyme: chemistry.enzyme.as_trained(),
            scan_range,
        }
    }

    pub fn precursor_fit(&self, peptide: Mass) -> PrecursorFit {
        let excess = self.precursor - peptide;
        let isotope = picked_isotope(excess, self.resolves_isotopes);
        PrecursorFit {
            isotope,
            error: ((excess - ISOTOPE_STEP * f64::from(isotope)).0 / self.precursor_tolerance)
                as f32,
        }
    }

    pub fn match_ions<const IONS: usize>(
        &self,
        cleavage: &Cleavage,
        slack: Slack,
    ) -> IonMatches<IONS> {
        let mut matches = [None; IONS];
        for (matched, kind) in matches.iter_mut().zip(&ION_KINDS) {
            if let Some(mz) = kind.mz(cleavage, self.charge) {
                let slack = if kind.is_prefix {
                    slack.prefix
                } else {
                    slack.suffix
                };
                *matched = self.index.find(mz, slack / f32::from(kind.charge));
            }
        }
        matches
    }

    /// Fills a zeroed row of [`CLEAVAGE_WIDTH`] inputs, or of [`NODE_WIDTH`] for the common ions.
    pub fn describe(&self, cleavage: &Cleavage, matches: &[Option<MatchedPeak>], row: &mut [f32]) {
        for (number, (matched, kind)) in matches.iter().zip(&ION_KINDS).enumerate() {
            let Some(matched) = *matched else { continue };
            let peak = self.index.peak(matched);
            if number < MAIN_IONS {
                let own = usize::from(kind.charge) - 1;
                // Half a step after a peak speaks against 1+; a whole step is no news to a higher charge.
                let rival = match own {
                    0 => peak.isotope_after[1].max(peak.isotope_after[2]),
                    _ if peak.isotope_after[own] > 0.0 => 0.0,
                    _ => peak.isotope_after.iter().copied().fold(0.0, f32::max),
                };
                let inputs = [
                    1.0,
                    matched.closeness(),
                    matched.error,
                    1.5 * peak.level,
                    1.5 * peak.standing,
                    peak.prominence,
                    peak.isotope_after[own] - rival,
                    peak.is_isotope,
                ];
                row[number * PER_MAIN_ION..][..PER_MAIN_ION].copy_from_slice(&inputs);
            } else {
                let trust = matched.closeness().sqrt() * (1.0 - 0.7 * peak.is_isotope);
                let inputs = [trust, 2.0 * trust * peak.level];
                let start = match number.checked_sub(COMMON_IONS) {
                    None => MINOR_START + (number - MAIN_IONS) * PER_MINOR_ION,
                    Some(rare) => NODE_WIDTH + rare * PER_MINOR_ION,
                };
                row[start..][..PER_MINOR_ION].copy_from_slice(&inputs);
            }
        }
        let Cleavage { prefix, suffix, .. } = *cleavage;
        let unseen = |number: usize| {
            let mz = ION_KINDS[number].mz(cleavage, self.charge);
            flag(mz.is_none_or(|mz| mz < self.scan_range.0 - 1.0 || mz > self.scan_range.1 + 1.0))
        };
        let standing = |number: usize| {
            let matched = matches.get(number).copied().flatten();
            matched.map_or(0.0, |matched| self.index.peak(matched).standing)
        };
        let [y, b] = [0, 1].map(|side| {
            standing(side)
                .max(standing(side + 2))
                .max(standing(side + 4))
        });
        let place = [
            unseen(0),
            unseen(1),
            unseen(2),
            unseen(3),
            prefix / 1000.0 - 0.7,
            suffix / 1000.0 - 0.7,
            2.0 * prefix / (prefix + suffix) - 1.0,
            (1.0 - prefix / 500.0).max(0.0),
            (1.0 - suffix / 500.0).max(0.0),
            flag(prefix < 190.0) + flag(prefix == 0.0),
            flag(suffix < 190.0) + flag(suffix == 0.0),
            (cleavage.prefix_loss + cleavage.suffix_loss) / 150.0,
            2.0 * y.min(b),
            2.0 * y.max(b),
            flag(y.max(b) == 0.0),
        ];
        row[PLACE_START..NODE_WIDTH - 1].copy_from_slice(&place);
    }
}
