//! The rescorer's inputs that depend on the whole peptide: which peaks it claims, and how they fit what is expected.

use super::chain::Chain;
use super::fragmentation::{PREDICTED_IONS, REGIMES};
use super::ions::{INNER_IONS, ION_KINDS, MAIN_IONS};
use super::processed::{IonMatches, ProcessedSpectrum};
use crate::spectrum::Resolution;
use crate::spectrum::cleaning::{MatchedPeak, RatedPeak};
use crate::tensor::{LANES, flag, set_bits};

const SHARED: usize = 0;
const CLAIMED: usize = SHARED + MAIN_IONS;
const DRIFT: usize = CLAIMED + 3;
const INNER: usize = DRIFT + 2;
const SURPRISE: usize = INNER + 2 * INNER_IONS.len();
const ENZYME: usize = SURPRISE + REGIMES * PREDICTED_IONS;
const WHOLE: usize = ENZYME + 3;
const PRECURSOR: usize = WHOLE + 14;
pub const EXPLANATION_WIDTH: usize = PRECURSOR + 8;

/// What each peak of a spectrum adds to the intensity, to its square root, and to the 10 and 40 strongest peaks.
pub struct Stakes {
    by_peak: Vec<[f32; 4]>,
    total: [f32; 4],
}

fn add(one: [f32; 4], other: [f32; 4]) -> [f32; 4] {
    std::array::from_fn(|kind| one[kind] + other[kind])
}

impl Stakes {
    pub fn new(peaks: &[RatedPeak]) -> Self {
        let stakes = |peak: &RatedPeak| {
            let weights = [
                peak.intensity,
                peak.intensity.sqrt(),
                flag(peak.rank < 10),
                flag(peak.rank < 40),
            ];
            weights.map(|weight| (1.0 - peak.is_isotope) * weight)
        };
        let by_peak = Vec::from_iter(peaks.iter().map(stakes));
        let total = by_peak.iter().copied().fold([1e-6; 4], add);
        Self { by_peak, total }
    }
}

/// Which peaks have been explained so far.
struct Claims<'e> {
    peaks: &'e [RatedPeak],
    counts: Vec<u8>,
    /// A bit for each count that is not 0.
    claimed: Vec<u32>,
    stakes: &'e Stakes,
}

impl Claims<'_> {
    /// Returns the peak if no ion had claimed it yet.
    fn claim(&mut self, matched: MatchedPeak) -> Option<&RatedPeak> {
        let index = matched.peak.index();
        self.counts[index] = self.counts[index].saturating_add(1);
        self.claimed[index / 32] |= 1 << (index % 32);
        (self.counts[index] == 1).then(|| &self.peaks[index])
    }

    /// The explained share of each of the stakes.
    fn shares(&self) -> [f32; 4] {
        let words = self.claimed.iter().zip(self.stakes.by_peak.chunks(32));
        let claimed = words.flat_map(|(&bits, stakes)| set_bits(bits).map(|peak| stakes[peak]));
        let explained = claimed.fold([0.0; 4], add);
        std::array::from_fn(|kind| explained[kind] / self.stakes.total[kind])
    }
}

/// Fills a zeroed row for each cleavage, and returns the share of the ion current that the chain explains.
/// `levels` holds the fragmentation network's row for each cleavage.
pub fn explain(
    spectrum: &ProcessedSpectrum,
    stakes: &Stakes,
    chain: &Chain,
    matches: &[&IonMatches],
    levels: &[f32],
    rows: &mut [f32],
) -> f32 {
    let (rows, _) = rows.as_chunks_mut::<EXPLANATION_WIDTH>();
    let peaks = &spectrum.index.peaks;
    let mut claims = Claims {
        peaks,
        counts: vec![0; peaks.len()],
        claimed: vec![0; peaks.len().div_ceil(32)],
        stakes,
    };
    let mut claim_ions = |claims: &mut Claims<'_>, ions: std::ops::Range<usize>, column: usize| {
        for ion in ions {
            for (row, matched) in rows
                .iter_mut()
                .zip(matches)
                .filter_map(|(row, matches)| Some((row, matches[ion]?)))
            {
                row[column] += claims
                    .claim(matched)
                    .map_or(0.0, |peak| matched.closeness().sqrt() * peak.standing);
            }
        }
    };
    claim_ions(&mut claims, 0..MAIN_IONS, CLAIMED);
    let main_counts = claims.counts.clone();
    let main_shares = claims.shares();
    claim_ions(&mut claims, MAIN_IONS..ION_KINDS.len(), CLAIMED + 1);
    describe_inner_ions(spectrum, chain, &mut claims, rows);
    let shares = claims.shares();

    let (bias, spread) = mass_errors(spectrum, matches);
    for (row, matches) in rows.iter_mut().zip(matches) {
        for (ion, matched) in matches[..MAIN_IONS].iter().enumerate() {
            let Some(matched) = matched else { continue };
            row[SHARED + ion] = flag(main_counts[matched.peak.index()] > 1);
            if ion < 2 {
                row[DRIFT + ion] = ((matched.error - bias).abs() / (spread + 0.03) / 3.0).min(2.0);
            }
        }
    }
    let agreement = describe_surprises(spectrum, matches, levels, rows);
    describe_enzyme(spectrum, chain, rows);

    let bonds = matches.len().saturating_sub(2).max(1) as f32;
    let seen = matches[1..]
        .iter()
        .filter(|matches| matches[..MAIN_IONS].iter().any(Option::is_some))
        .count();
    let scaled =
        (main_shares.into_iter().chain(shares).chain(agreement)).map(|share| 4.0 * share - 2.0);
    let others = [
        2.0 * seen as f32 / bonds - 1.5,
        4.0 * spread - 1.0,
        2.0 * bias,
    ];
    let mut whole = [0.0; PRECURSOR - WHOLE];
    (whole.iter_mut().zip(scaled.chain(others))).for_each(|(slot, value)| *slot = value);
    rows.iter_mut()
        .for_each(|row| row[WHOLE..PRECURSOR].copy_from_slice(&whole));

    let fit = spectrum.precursor_fit(chain.mass);
    let error = fit.error.clamp(-1.5, 1.5);
    rows[0][PRECURSOR..].copy_from_slice(&[
        2.0 * error,
        3.0 * error.abs(),
        3.0 * error.abs().sqrt(),
        2.0 * flag(fit.isotope == 1),
        2.0 * flag(fit.isotope > 1),
        2.0 * flag(fit.isotope < 0),
        flag(!spectrum.resolves_isotopes),
        2.0 * flag(chain.is_blocked),
    ]);
    shares[0]
}

fn describe_inner_ions(
    spectrum: &ProcessedSpectrum,
    chain: &Chain,
    claims: &mut Claims<'_>,
    rows: &mut [[f32; EXPLANATION_WIDTH]],
) {
    // At low resolution nearly every such match would be chance.
    if spectrum.index.resolution == Resolution::Low {
        return;
    }
    let prefixes = Vec::from_iter(chain.cleavages.iter().map(|cleavage| cleavage.prefix));
    // The ions that may have a peak are listed without a branch, in the order in which they claim them.
    let (mut likely, mut count) = (vec![(0, 0); INNER_IONS.len() * prefixes.len()], 0);
    for (number, ion) in (0_u16..).zip(&INNER_IONS) {
        let ends = prefixes.get(ion.length..).unwrap_or_default();
        for ((first, last), start) in prefixes.iter().zip(ends).zip(0_u16..) {
            likely[count] = (number, start);
            count += usize::from(spectrum.index.may_find(last - first + ion.offset, 0.0));
        }
    }
    for &(number, start) in &likely[..count] {
        let (number, start) = (usize::from(number), usize::from(start));
        let mz = chain.inner_mz(&INNER_IONS[number], start);
        let Some(matched) = mz.and_then(|mz| spectrum.index.find(mz, 0.0)) else {
            continue;
        };
        let row = &mut rows[start];
        let peak = spectrum.index.peak(matched);
        let trust = matched.closeness().sqrt() * (1.0 - 0.7 * peak.is_isotope);
        let is_new = flag(claims.claim(matched).is_some());
        row[INNER + 2 * number] = 2.0 * trust * peak.level;
        row[INNER + 2 * number + 1] = trust * is_new;
        row[CLAIMED + 2] += trust * is_new * peak.standing;
    }
}

/// The weighted mean of the main ions' errors, and their mean distance from it.
fn mass_errors(spectrum: &ProcessedSpectrum, matches: &[&IonMatches]) -> (f32, f32) {
    let weighted_mean = |value: &dyn Fn(f32) -> f32| {
        let found = matches
            .iter()
            .flat_map(|matches| matches[..PREDICTED_IONS].iter().flatten());
        let (sum, total) = found.fold((0.0, 1e-3), |(sum, total), &matched| {
            let weight = spectrum.index.peak(matched).standing.powi(2);
            (sum + weight * value(matched.error), total + weight)
        });
        sum / total
    };
    let bias = weighted_mean(&|error| error);
    (bias, weighted_mean(&|error| (error - bias).abs()))
}

/// Writes how far each main ion lies from its predicted level, and returns the cosine for each regime.
fn describe_surprises(
    spectrum: &ProcessedSpectrum,
    matches: &[&IonMatches],
    levels: &[f32],
    rows: &mut [[f32; EXPLANATION_WIDTH]],
) -> [f32; REGIMES] {
    let (mut products, mut predicted_norms, mut found_norm) =
        ([0.0; REGIMES], [1e-6; REGIMES], 1e-6);
    // Cubed levels are close to the square roots of the intensities.
    let weight = |level: f32| level.max(0.0).powi(3);
    let bonds = rows.iter_mut().zip(matches).zip(levels.chunks_exact(LANES));
    for ((row, matches), levels) in bonds.take(matches.len() - 1).skip(1) {
        for ion in 0..PREDICTED_IONS {
            let found = matches[ion].map_or(0.0, |matched| spectrum.index.peak(matched).level);
            found_norm += weight(found).powi(2);
            for regime in 0..REGIMES {
                let predicted = levels[regime * PREDICTED_IONS + ion];
                row[SURPRISE + regime * PREDICTED_IONS + ion] = 2.5 * (found - predicted);
                products[regime] += weight(found) * weight(predicted);
                predicted_norms[regime] += weight(predicted).powi(2);
            }
        }
    }
    std::array::from_fn(|regime| products[regime] / (predicted_norms[regime] * found_norm).sqrt())
}

fn describe_enzyme(
    spectrum: &ProcessedSpectrum,
    chain: &Chain,
    rows: &mut [[f32; EXPLANATION_WIDTH]],
) {
    let (after, before) = (spectrum.enzyme.cuts_after(), spectrum.enzyme.cuts_before());
    let last = chain.residues.len();
    for (bond, row) in rows.iter_mut().enumerate() {
        let (left, right) = (
            chain.residues.get(bond.wrapping_sub(1)),
            chain.residues.get(bond),
        );
        let is_site = left.is_some_and(|left| left.is_any(after))
            || right.is_some_and(|right| right.is_any(before));
        let end_is_set = (bond == 0 && !before.is_empty()) || (bond == last && !after.is_empty());
        row[ENZYME] = flag(end_is_set && is_site);
        row[ENZYME + 1] = flag(end_is_set && !is_site);
        row[ENZYME + 2] = flag(!end_is_set && is_site);
    }
}
