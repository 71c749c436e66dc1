//! Finds spectra whose peptides differ by one or two residues at one end. The ions of the shared end then stay where
//! they are, and those of the other end move by the difference of the precursors.

use std::ops::Range;

use super::LogPeaks;
use super::signatures::{Lookup, Signature, Signatures};
use crate::chem::{Chemistry, Mz, Peptide};
use crate::denovo::SidedPeak;
use crate::spectrum::{
    Instrument, Outline, PeakMatch, Precursor, PrecursorIndex, Resolution, annotate,
};
use crate::tensor::warm;

/// The most partners of one spectrum that are looked at closely, and the most that are reported.
const MOST_COMPARED: usize = 32;
const MOST_REPORTED: usize = 12;
const LEAST_SHARED_BITS: u32 = 7;

/// Two places in the index.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pair {
    pub shorter: usize,
    pub longer: usize,
    /// A cosine, or else Yao's score.
    pub score: f32,
}

pub struct PairFinder<'a> {
    index: &'a PrecursorIndex,
    signatures: Signatures,
    /// For Yao's score: each spectrum's peaks, and the threshold.
    by_heights: Option<(Vec<LogPeaks>, f32)>,
    /// The masses of one and of two residues, rising.
    extensions: Vec<f64>,
    /// For each whole dalton, the first of those that is not lighter.
    from_dalton: Vec<usize>,
}

impl<'a> PairFinder<'a> {
    /// So many neighbours in the index are best given to [`Self::pairs_from`] together.
    pub const RUN: usize = 64;

    pub fn new(index: &'a PrecursorIndex, chemistry: &Chemistry) -> Self {
        let mut extensions = Vec::new();
        for channel in chemistry.labels.channels() {
            let forms = chemistry
                .residue_forms()
                .into_iter()
                .filter(|form| form.variable().next().is_none());
            let masses: Vec<f64> = forms.map(|form| form.masses_in(channel).0.0).collect();
            extensions.extend(
                masses
                    .iter()
                    .flat_map(|one| masses.iter().chain([&0.0]).map(move |other| one + other)),
            );
        }
        extensions.sort_by(f64::total_cmp);
        extensions.dedup_by(|a, b| *a - *b < 1e-3);
        let daltons = 0..=extensions.last().map_or(0, |&heaviest| heaviest as usize);
        let first_from = |dalton| extensions.partition_point(|&mass| mass < dalton as f64);
        let from_dalton = daltons.map(first_from).collect();
        let mut signatures = Signatures::default();
        (index.precursors.iter()).for_each(|own| signatures.push(&Signature::new(own)));
        Self {
            index,
            signatures,
            by_heights: None,
            extensions,
            from_dalton,
        }
    }

    /// Scores as Yao does. The peaks are in the order of the index.
    pub fn by_heights(self, peaks: Vec<LogPeaks>, threshold: f32) -> Self {
        Self {
            by_heights: Some((peaks, threshold)),
            ..self
        }
    }

    /// The pairs in which these spectra are the shorter, each one's best first.
    pub fn pairs_from(&self, places: Range<usize>) -> Vec<Pair> {
        let (precursors, extensions) = (&self.index.precursors, &self.extensions);
        let Some((&lightest, &heaviest)) = extensions.first().zip(extensions.last()) else {
            return Vec::new();
        };
        let lookup = |shorter: usize| {
            let reach = self.index.above(shorter, lightest, heaviest);
            let limits = (LEAST_SHARED_BITS, MOST_COMPARED);
            Lookup::new(&Signature::new(&precursors[shorter]), reach, limits)
        };
        let extends = |lookup: usize, longer: usize| {
            let (own, mass) = (&precursors[places.start + lookup], self.index.mass(longer));
            let (low, high) = (
                mass - own.mass.0 - own.tolerance,
                mass - own.mass.0 + own.tolerance,
            );
            let first = self.from_dalton.get(low as usize).copied();
            let mut near = extensions[first.unwrap_or(extensions.len())..].iter();
            near.find(|&&extension| extension >= low)
                .is_some_and(|&next| next <= high)
        };
        let mut lookups = Vec::from_iter(places.clone().map(lookup));
        self.signatures.look_up(&mut lookups, extends);
        let confirmed = |(shorter, lookup): (usize, &Lookup)| self.confirm(shorter, lookup);
        places.zip(&lookups).flat_map(confirmed).collect()
    }

    fn confirm(&self, shorter: usize, lookup: &Lookup) -> Vec<Pair> {
        let precursors = &self.index.precursors;
        let peaks = lookup
            .likest()
            .flat_map(|longer| precursors[longer].sketch.peaks.iter().step_by(8));
        warm(peaks.map(|peak| peak.mz.to_bits()));
        let own = &precursors[shorter];
        let outline = Outline::new(&own.sketch);
        let pair = |longer: usize| {
            let score = match &self.by_heights {
                None => overlap_score(own, &outline, &precursors[longer])?,
                Some((peaks, threshold)) => {
                    let difference = (precursors[longer].mass - own.mass).0 as f32;
                    Some(peaks[shorter].score(&peaks[longer], difference))
                        .filter(|score| score > threshold)?
                }
            };
            Some(Pair {
                shorter,
                longer,
                score,
            })
        };
        let mut pairs: Vec<Pair> = lookup.likest().filter_map(pair).collect();
        pairs.sort_by(|a, b| b.score.total_cmp(&a.score));
        pairs.truncate(MOST_REPORTED);
        pairs
    }
}

const STAYED: usize = 0;
const MOVED: usize = 1;

/// Calls `compare` with the shifts by which a fragment can stay or move.
fn with_shifts<T>(own: &Precursor, other: &Precursor, compare: impl FnOnce(&[f32]) -> T) -> T {
    let difference = (other.mass - own.mass).0 as f32;
    let shifts = [0.0, difference, difference / 2.0, difference / 3.0];
    compare(&shifts[..1 + usize::from(own.charge.min(other.charge).clamp(1, 3))])
}

fn peak_matches(own: &Precursor, other: &Precursor) -> Vec<PeakMatch> {
    with_shifts(own, other, |shifts| {
        own.sketch.matches(&other.sketch, shifts)
    })
}

/// The cosine of the peaks that stay or move, if it is beyond chance. The outline is the shorter's.
fn overlap_score(shorter: &Precursor, outline: &Outline, longer: &Precursor) -> Option<f32> {
    let (least_peaks, least_cosine) = match shorter.resolution {
        Resolution::High => (8, 0.3),
        // Without an accurate precursor, nearly every spectrum lies some residues' mass away.
        Resolution::Low if shorter.tolerance > 0.2 => (14, 0.5),
        Resolution::Low => (10, 0.34),
    };
    if !with_shifts(shorter, longer, |shifts| {
        outline.may_reach(&longer.sketch, shifts, least_cosine)
    }) {
        return None;
    }
    let matches = peak_matches(shorter, longer);
    let cosine: f32 = matches.iter().map(PeakMatch::weight).sum();
    (cosine >= least_cosine && matches.len() >= least_peaks).then_some(cosine)
}

/// The peaks of `own` that its partner shows to be prefix or suffix ions. Which end the two share is taken from the
/// `read` of either, with the instrument and charge that it has.
pub fn sided_peaks(
    own: &Precursor,
    partner: &Precursor,
    read: &Peptide,
    instrument: &Instrument,
) -> Vec<SidedPeak> {
    // A peak that both stays and moves tells nothing.
    let moved = own
        .sketch
        .matches(&partner.sketch, &[(partner.mass - own.mass).0 as f32]);
    let is_telling = |found: &PeakMatch| match found.shift {
        STAYED => moved.iter().all(|other| other.own.mz != found.own.mz),
        shift => shift == MOVED,
    };
    let matches = Vec::from_iter(peak_matches(own, partner).into_iter().filter(is_telling));
    let is_of_own = (read.mass() - own.mass).0.abs() < (read.mass() - partner.mass).0.abs();
    let unbiased = Instrument {
        fragment_bias_ppm: 0.0,
        ..*instrument
    };
    let mut prefixes_stay = 0.0;
    for found in &matches {
        let peak = if is_of_own { found.own } else { found.other };
        if let Some(ion) = annotate(&[peak], read, 1, &unbiased).first() {
            prefixes_stay += if ion.fragment.series.is_prefix() == (found.shift == STAYED) {
                found.weight()
            } else {
                -found.weight()
            };
        }
    }
    let side = |found: &PeakMatch| SidedPeak {
        mz: Mz(f64::from(found.own.mz)),
        is_prefix: (found.shift == STAYED) == (prefixes_stay > 0.0),
    };
    if prefixes_stay.abs() < 0.1 {
        Vec::new()
    } else {
        matches.iter().map(side).collect()
    }
}
