//! Finds spectra whose peptides differ by one or two residues at one end. The ions of the shared end then stay where
//! they are, and those of the other end move by the difference of the precursors.

use crate::chem::{Chemistry, Mz, Peptide};
use crate::denovo::SidedPeak;
use crate::spectrum::{Instrument, PeakMatch, Precursor, PrecursorIndex, Resolution, annotate};

/// The most partners of one spectrum that are looked at closely, and the most that are reported.
const MOST_COMPARED: usize = 32;
const MOST_REPORTED: usize = 12;
const LEAST_SHARED_BITS: u32 = 7;

/// Two places in the index.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Pair {
    pub shorter: usize,
    pub longer: usize,
    /// From 0 to 1.
    pub score: f32,
}

/// A bit for the nominal mass of each strong peak, and one for what it leaves of the precursor. Peaks that stay share
/// the first kind and peaks that move the second, so a few instructions rule out most pairs.
#[derive(Clone, Copy)]
struct Signature([u64; 16]);

impl Signature {
    fn new(precursor: &Precursor) -> Self {
        let mut strongest = precursor.sketch.peaks.clone();
        crate::spectrum::keep_most_intense(&mut strongest, 28);
        let mut words = [0; 16];
        for peak in strongest {
            for (half, mass) in [
                f64::from(peak.mz),
                precursor.mass.0 + 2048.0 * 1.0005 - f64::from(peak.mz),
            ]
            .into_iter()
            .enumerate()
            {
                let bit = (mass / 1.0005).round() as usize % 512;
                words[8 * half + bit / 64] |= 1 << (bit % 64);
            }
        }
        Self(words)
    }

    fn shared_bits(&self, other: &Self) -> u32 {
        self.0
            .iter()
            .zip(&other.0)
            .map(|(own, other)| (own & other).count_ones())
            .sum()
    }
}

pub struct PairFinder<'a> {
    index: &'a PrecursorIndex,
    signatures: Vec<(u8, Signature)>,
    /// The masses of one and of two residues, rising.
    extensions: Vec<f64>,
}

impl<'a> PairFinder<'a> {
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
        Self {
            index,
            signatures: index
                .precursors
                .iter()
                .map(|precursor| (precursor.charge, Signature::new(precursor)))
                .collect(),
            extensions,
        }
    }

    /// The pairs in which this spectrum is the shorter, best first.
    pub fn pairs_from(&self, shorter: usize) -> Vec<Pair> {
        let (charge, signature) = &self.signatures[shorter];
        let mut likely = Vec::new();
        let mut seen = 0;
        for &extension in &self.extensions {
            let places = self.index.above(shorter, extension, extension);
            for longer in places.start.max(seen)..places.end {
                let (other_charge, other) = &self.signatures[longer];
                let shared = if other_charge == charge {
                    signature.shared_bits(other)
                } else {
                    0
                };
                if shared >= LEAST_SHARED_BITS {
                    likely.push((u32::MAX - shared, longer));
                }
            }
            seen = seen.max(places.end);
        }
        likely.sort_unstable();
        let precursors = &self.index.precursors;
        let pair = |&(_, longer): &(u32, usize)| {
            Some(Pair {
                shorter,
                longer,
                score: overlap_score(&precursors[shorter], &precursors[longer])?,
            })
        };
        let mut pairs: Vec<Pair> = likely.iter().take(MOST_COMPARED).filter_map(pair).collect();
        pairs.sort_by(|a, b| b.score.total_cmp(&a.score));
        pairs.truncate(MOST_REPORTED);
        pairs
    }
}

const STAYED: usize = 0;
const MOVED: usize = 1;

fn peak_matches(own: &Precursor, other: &Precursor) -> Vec<PeakMatch> {
    let difference = (other.mass - own.mass).0 as f32;
    let shifts = [0.0, difference, difference / 2.0, difference / 3.0];
    own.sketch.matches(
        &other.sketch,
        &shifts[..1 + usize::from(own.charge.clamp(1, 3))],
    )
}

/// The cosine of the peaks that stay or move, if it is beyond chance.
fn overlap_score(shorter: &Precursor, longer: &Precursor) -> Option<f32> {
    let matches = peak_matches(shorter, longer);
    let cosine: f32 = matches.iter().map(PeakMatch::weight).sum();
    let (least_peaks, least_cosine) = match shorter.resolution {
        Resolution::High => (8, 0.3),
        // Without an accurate precursor, nearly every spectrum lies some residues' mass away.
        Resolution::Low if shorter.tolerance > 0.2 => (14, 0.5),
        Resolution::Low => (10, 0.34),
    };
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
    let matches: Vec<PeakMatch> = peak_matches(own, partner)
        .into_iter()
        .filter(|found| found.shift <= MOVED)
        .collect();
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
