//! What a spectrum says of one cleavage, as a network's input.

use std::sync::Arc;

use super::ions::{COMMON_IONS, Cleavage, ION_KINDS, MAIN_IONS, possible_ions, rough_mzs};
use crate::chem::{Chemistry, Enzyme, ISOTOPE_STEP, Mass};
use crate::spectrum::cleaning::{MatchedPeak, PeakIndex, picked_isotope};
use crate::spectrum::{Observation, Resolution};
use crate::tensor::{flag, set_bits};

const PER_MAIN_ION: usize = 8;
const PER_MINOR_ION: usize = 2;
const MINOR_START: usize = MAIN_IONS * PER_MAIN_ION;
const PLACE_START: usize = MINOR_START + (COMMON_IONS - MAIN_IONS) * PER_MINOR_ION;
const CONTEXT_START: usize = PLACE_START + 12;
const CONTEXT_WIDTH: usize = 19;
/// The inputs for the common ions. The last is left to the caller.
pub const NODE_WIDTH: usize = CONTEXT_START + CONTEXT_WIDTH + 1;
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
    scan_range: (f32, f32),
    context: [f32; CONTEXT_WIDTH],
}

impl ProcessedSpectrum {
    pub fn new(observation: &Observation, charge: u8, chemistry: &Chemistry) -> Self {
        Self::with_index(
            Arc::new(PeakIndex::new(observation, chemistry)),
            observation,
            charge,
            chemistry.enzyme,
        )
    }

    pub fn with_index(
        index: Arc<PeakIndex>,
        observation: &Observation,
        charge: u8,
        enzyme: Enzyme,
    ) -> Self {
        let enzyme = enzyme.as_trained();
        let instrument = &observation.instrument;
        let precursor = instrument
            .corrected_precursor(observation.precursor_mz)
            .mass(charge);
        let precursor_tolerance = instrument.precursor_tolerance.at(precursor.0.max(1.0));
        let precursor_mz = observation.precursor_mz.0 as f32;
        let peaks = &index.peaks;
        let scan_range = (
            peaks.first().map_or(0.0, |peak| peak.mz),
            peaks.last().map_or(0.0, |peak| peak.mz),
        );
        let total = peaks
            .iter()
            .map(|peak| peak.intensity)
            .sum::<f32>()
            .max(1e-6);
        let share = |low, high| {
            peaks[index.between(low, high)]
                .iter()
                .map(|peak| peak.intensity)
                .sum::<f32>()
                / total
        };
        let with_isotopes = peaks
            .iter()
            .filter(|peak| peak.rank < 30 && peak.isotope_after.iter().any(|&fit| fit > 0.4));
        let context = [
            flag(charge == 1),
            flag(charge == 2),
            flag(charge == 3),
            f32::from(charge.saturating_sub(3)).sqrt(),
            precursor.0 as f32 / 1500.0 - 1.0,
            flag(index.resolution == Resolution::Low),
            (index.tolerance_at(800.0) / 0.016).ln() / 3.0,
            (peaks.len() as f32 / 120.0).max(0.01).ln() / 2.0,
            2.0 * peaks.iter().map(|peak| peak.level).fold(1.0, f32::min) - 0.6,
            // A trap loses the ions below about a quarter of the precursor's m/z.
            flag(scan_range.0 > 0.25 * precursor_mz && scan_range.0 > 140.0),
            share(0.0, 260.0).sqrt(),
            share(precursor_mz + 3.0, f32::MAX).sqrt(),
            share(precursor_mz - 1.0, precursor_mz + 2.0).sqrt(),
            with_isotopes.count() as f32 / 20.0,
            flag(enzyme.cuts_after().contains(&b'K')),
            flag(enzyme.cuts_after().contains(&b'R')),
            flag(enzyme == Enzyme::GluC),
            flag(enzyme == Enzyme::AspN),
            flag(enzyme == Enzyme::Chymotrypsin),
        ];
        Self {
            index,
            charge,
            precursor,
            precursor_tolerance,
            resolves_isotopes: instrument.resolves_isotopes(precursor),
            enzyme,
            scan_range,
            context,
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
        let (mzs, mut likely) = (rough_mzs::<IONS>(cleavage), 0);
        let most = slack.prefix.max(slack.suffix);
        for &mz in mzs.iter().rev() {
            likely = likely << 1 | u32::from(self.index.may_find(mz, most));
        }
        let sheds = (cleavage.prefix_loss > 0.0) | (cleavage.suffix_loss > 0.0);
        let mut matches = [None; IONS];
        for number in set_bits(likely & possible_ions(self.charge, sheds)) {
            let kind = &ION_KINDS[number];
            if let Some(mz) = kind.mz(cleavage, self.charge) {
                let slack = if kind.is_prefix {
                    slack.prefix
                } else {
                    slack.suffix
                };
                matches[number] = self.index.find(mz, slack / f32::from(kind.charge));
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
        ];
        row[PLACE_START..CONTEXT_START].copy_from_slice(&place);
        row[CONTEXT_START..][..CONTEXT_WIDTH].copy_from_slice(&self.context);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::score::chain::Chain;
    use crate::simulate::Simulation;
    use crate::testing::{observed, seeded};

    proptest! {
        #![proptest_config(seeded(32))]

        #[test]
        fn every_ion_is_matched_as_if_looked_up_by_itself(
            text in r"([ADEGLPV]|S\[Phospho\]|M\[Oxidation\]){6,25}K", charge in 1..=6_u8, slack in 0.0..0.04_f32, seed: u64,
        ) {
            let (chemistry, peptide) = (Chemistry::default(), text.parse().unwrap());
            let simulated = Simulation { noise_peaks: 400, seed, ..Simulation::default() }.spectrum(&peptide);
            let spectrum = ProcessedSpectrum::new(&observed(simulated), charge, &chemistry);
            for cleavage in Chain::new(&peptide, &chemistry).cleavages {
                let matches: IonMatches = spectrum.match_ions(&cleavage, Slack { prefix: slack, suffix: 0.0 });
                for (matched, kind) in matches.iter().zip(&ION_KINDS) {
                    let slack = flag(kind.is_prefix) * slack / f32::from(kind.charge);
                    let alone = kind.mz(&cleavage, charge).and_then(|mz| spectrum.index.find(mz, slack));
                    prop_assert_eq!(matched.map(|own| own.peak), alone.map(|own| own.peak));
                }
            }
        }
    }
}
