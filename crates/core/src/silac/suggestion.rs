//! Guesses the labelling of a run whose settings name none.
//!
//! A scheme is suggested where more precursors have a partner at its shifts than at nearby shifts that no label gives.

use super::groups::{MOST_COMPARED, RETENTION_WINDOW_SECONDS, Shift, confirm};
use crate::chem::{Labelling, Mass};
use crate::spectrum::{Precursor, PrecursorIndex};

/// Simpler schemes come first, and a later one must explain clearly more.
const SCHEMES: [&str; 9] = [
    "K8",
    "K8R10",
    "K6R6",
    "K6R10",
    "K4R6",
    "dimethyl4",
    "dimethyl8",
    "K4R6,K8R10",
    "dimethyl",
];
const MOST_TRIED: usize = 1500;
/// What the decoy shifts add to a scheme's, in nucleons. The labels' shifts are even, so none meets another's. One more
/// would meet the partners whose second isotope peak was picked.
const DECOY_OFFSETS: [f64; 8] = [3.0, 5.0, 7.0, 9.0, 11.0, 13.0, 15.0, 17.0];
/// Shifts of whole nucleons at this mass pair as many unrelated peptides as a label's do.
const PEPTIDE_MASS_A_NUCLEON: f64 = 1.0005;
/// An excess of four standard deviations comes by chance once in 30,000 tests, and a run has up to 18.
const LEAST_DEVIATIONS: f64 = 4.0;

/// What shows two precursors to be partners.
#[derive(Clone, Copy)]
enum Evidence {
    Fragments,
    /// One charge at one time, for spectra too poor to compare.
    Elution,
}

impl Evidence {
    fn has_partner(self, index: &PrecursorIndex, place: usize, mass: f64, shift: &Shift) -> bool {
        let own = &index.precursors[place];
        let mut others = index.precursors[index.above(place, mass, mass)].iter();
        let is_close = |seconds| seconds <= RETENTION_WINDOW_SECONDS;
        match self {
            Evidence::Fragments => others
                .filter(|other| seconds_apart(own, other).is_none_or(is_close))
                .take(MOST_COMPARED)
                .any(|other| confirm(own, other, shift).is_some()),
            // A tolerance is for the worst measurements, and only most pairs need to be counted.
            Evidence::Elution => others.any(|other| {
                other.charge == own.charge
                    && seconds_apart(own, other).is_some_and(is_close)
                    && ((other.mass - own.mass).0 - mass).abs() <= own.tolerance / 2.0
            }),
        }
    }
}

/// Between any two channels, for a peptide with one lysine or one arginine.
fn shifts(labelling: &Labelling) -> Vec<f64> {
    let channels = labelling.channels();
    let mut shifts = Vec::new();
    for (place, light) in channels.iter().enumerate() {
        for heavy in &channels[place + 1..] {
            shifts.extend([(1, 0), (0, 1)].map(|(k, r)| (heavy.shift(k, r) - light.shift(k, r)).0));
        }
    }
    shifts.retain(|&shift| shift > 0.0);
    shifts
}

fn seconds_apart(one: &Precursor, other: &Precursor) -> Option<f32> {
    Some((one.retention_seconds? - other.retention_seconds?).abs())
}

/// Puts a question to each number under a count, on as many threads as it likes.
type AskEach<'a> = &'a dyn Fn(usize, &(dyn Fn(usize) -> bool + Sync)) -> Vec<bool>;

struct Census<'a> {
    index: &'a PrecursorIndex,
    ask_each: AskEach<'a>,
    evidence: Evidence,
    /// The shifts met so far, each with the places that have a partner there.
    known: Vec<(f64, Vec<usize>)>,
}

impl Census<'_> {
    fn paired_at(&mut self, mass: f64) -> &[usize] {
        let found = (self.known.iter()).position(|(known, _)| (known - mass).abs() < 1e-3);
        let at = found.unwrap_or_else(|| {
            let (count, shift) = (self.index.precursors.len(), Shift::of(Mass(mass)));
            let (index, evidence) = (self.index, self.evidence);
            let step = count.div_ceil(MOST_TRIED).max(1);
            let has_partner =
                |tried: usize| evidence.has_partner(index, tried * step, mass, &shift);
            let answers = (self.ask_each)(count.div_ceil(step), &has_partner);
            let paired = (0..count).step_by(step).zip(answers).filter(|own| own.1);
            let paired = paired.map(|(place, _)| place).collect();
            self.known.push((mass, paired));
            self.known.len() - 1
        });
        &self.known[at].1
    }

    /// How many precursors have a partner at any of the shifts. One that was picked again and again counts once.
    fn count(&mut self, shifts: impl Iterator<Item = f64>) -> f64 {
        let mut places = Vec::new();
        shifts.for_each(|mass| places.extend_from_slice(self.paired_at(mass)));
        places.sort_unstable();
        let precursors = &self.index.precursors;
        places.dedup_by(|next, kept| precursors[*kept].is_below_by(&precursors[*next], Mass(0.0)));
        places.len() as f64
    }

    /// How many more have a partner under the scheme than chance gives, if chance cannot explain that.
    fn excess(&mut self, labelling: &Labelling) -> Option<f64> {
        let shifts = shifts(labelling);
        let count = self.count(shifts.iter().copied());
        // Most schemes fail even if no decoy has a pair, which spares counting those.
        significant_excess(count, &[0.0; DECOY_OFFSETS.len()])?;
        let decoys = DECOY_OFFSETS.map(|offset| {
            self.count((shifts.iter()).map(|shift| shift + offset * PEPTIDE_MASS_A_NUCLEON))
        });
        significant_excess(count, &decoys)
    }
}

/// A likelihood-ratio test of Poisson counts, which allows for decoys that scatter more than such counts do.
fn significant_excess(count: f64, decoys: &[f64]) -> Option<f64> {
    let (number, sum) = (decoys.len() as f64, decoys.iter().sum::<f64>());
    let (mean, pooled) = (sum / number, (sum + count) / (number + 1.0));
    let part = |seen: f64, expected: f64| match seen > 0.0 {
        true => 2.0 * seen * (seen / expected).ln(),
        false => 0.0,
    };
    let deviance = part(count, pooled) + part(sum, number * pooled);
    let squares: f64 = decoys.iter().map(|decoy| (decoy - mean).powi(2)).sum();
    let dispersion = (squares / (number - 1.0) / mean.max(1.0)).max(1.0);
    (count > mean && deviance / dispersion >= LEAST_DEVIATIONS.powi(2)).then_some(count - mean)
}

/// The scheme under which the most precursors have a heavier partner, if more have than by chance.
pub fn suggest_labels(index: &PrecursorIndex, ask_each: AskEach<'_>) -> Option<Labelling> {
    let best_by = |evidence| {
        let mut census = Census {
            index,
            ask_each,
            evidence,
            known: Vec::new(),
        };
        let (mut needed, mut best) = (0.0, None);
        for labelling in SCHEMES.iter().filter_map(|scheme| scheme.parse().ok()) {
            if let Some(excess) = census.excess(&labelling).filter(|&own| own >= needed) {
                (needed, best) = (1.15 * excess + 1.0, Some(labelling));
            }
        }
        best
    };
    best_by(Evidence::Fragments).or_else(|| best_by(Evidence::Elution))
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::chem::Mz;
    use crate::simulate::Simulation;
    use crate::spectrum::{Instrument, Resolution, Spectrum};

    #[test]
    fn an_excess_must_stand_out_from_the_decoys_and_their_scatter() {
        assert_eq!(significant_excess(4.0, &[0.0; 8]), Some(4.0));
        assert_eq!(significant_excess(3.0, &[0.0; 8]), None);
        assert_eq!(significant_excess(0.0, &[50.0; 8]), None);
        assert_eq!(significant_excess(70.0, &[50.0; 8]), None);
        assert_eq!(significant_excess(100.0, &[50.0; 8]), Some(50.0));
        assert_eq!(significant_excess(100.0, &[20.0, 80.0].repeat(4)), None);
    }

    /// Of a tryptic peptide that the seed chooses.
    fn simulated(seed: u64) -> Spectrum {
        let mut rng = Rng::with_seed(seed);
        let count = rng.usize(7..11);
        let letters = (0..count).map(|_| char::from(rng.choice(*b"AADEEFGHLLPSSTVVY").unwrap()));
        let peptide = (String::from_iter(letters) + "K").parse().unwrap();
        Simulation {
            seed,
            ..Simulation::default()
        }
        .spectrum(&peptide)
    }

    fn suggestion(spectra: impl Iterator<Item = Spectrum>) -> Option<String> {
        let instrument = Instrument::typical(Resolution::High);
        let precursor = |(id, spectrum)| Precursor::new(id, &spectrum, 2, &instrument);
        let index = PrecursorIndex::new(spectra.enumerate().filter_map(precursor).collect());
        suggest_labels(&index, &|count, ask| (0..count).map(ask).collect())
            .map(|labels| labels.to_string())
    }

    /// The spectrum, and one whose precursor and every other peak are so much heavier.
    fn with_partner(spectrum: Spectrum, shift: f64) -> [Spectrum; 2] {
        let mut heavy = spectrum.clone();
        heavy.precursor_mz = heavy.precursor_mz.map(|own| Mz(own.0 + shift / 2.0));
        heavy.peaks.edit(|peaks| {
            (peaks.iter_mut().step_by(2)).for_each(|peak| peak.mz += shift as f32);
            peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        });
        [spectrum, heavy]
    }

    #[test]
    fn one_pair_of_ions_that_is_picked_again_and_again_suggests_no_labels() {
        let pairs = |distinct: u64| {
            suggestion((0..30).flat_map(|seed| with_partner(simulated(seed % distinct), 8.0142)))
        };
        assert_eq!(pairs(1), None);
        assert_eq!(pairs(30).as_deref(), Some("K8"));
    }

    #[test]
    fn spectra_that_are_alike_at_any_shift_suggest_no_labels() {
        let series =
            |seed| (1..30).map(move |step| with_partner(simulated(seed), 1.0015 * step as f64));
        let pairs = (0..6).flat_map(series).flatten();
        assert_eq!(suggestion(pairs), None);
    }

    #[test]
    fn partners_that_elute_together_suggest_labels_without_their_fragments() {
        let eluting = |seconds_later: f32| {
            suggestion((0..12).flat_map(|seed| {
                let [mut light, mut heavy] = with_partner(simulated(seed), 6.0201);
                heavy.peaks = Vec::new().into();
                light.retention_seconds = Some(0.0);
                heavy.retention_seconds = Some(seconds_later);
                [light, heavy]
            }))
        };
        assert_eq!(eluting(10.0).as_deref(), Some("K6R6"));
        assert_eq!(eluting(600.0), None);
    }
}
