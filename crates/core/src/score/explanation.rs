//! The rescorer's inputs that depend on the whole peptide: which peaks it claims, and how they fit what is expected.

use super::chain::Chain;
use super::fragmentation::OUTPUT_WIDTH;
use super::ions::{INNER_IONS, ION_KINDS, MAIN_IONS};
use super::processed::{IonMatches, ProcessedSpectrum};
use super::surprises::Sightings;
use crate::spectrum::Resolution;
use crate::spectrum::cleaning::{MatchedPeak, RatedPeak};
use crate::tensor::flag;

/// y, b, y2+ and b2+.
const LEADING_IONS: usize = 4;

const SHARED: usize = 0;
const CLAIMED: usize = SHARED + MAIN_IONS;
const DRIFT: usize = CLAIMED + 3;
const ALSO_MINOR: usize = DRIFT + LEADING_IONS;
const ALSO_INNER: usize = ALSO_MINOR + LEADING_IONS;
const SKIPPED: usize = ALSO_INNER + 2;
const INNER: usize = SKIPPED + 2;
const ENZYME: usize = INNER + 2 * INNER_IONS.len();
const WHOLE: usize = ENZYME + 3;
const PRECURSOR: usize = WHOLE + 16;
pub const EXPLANATION_WIDTH: usize = PRECURSOR + 8;

/// See the fields of [`Fit`](super::Fit).
pub struct Explained {
    pub intensity: f32,
    pub cosine: f32,
}

/// Which peaks have been explained so far.
struct Claims<'e> {
    peaks: &'e [RatedPeak],
    counts: Vec<u8>,
}

impl Claims<'_> {
    /// Returns the peak if no ion had claimed it yet.
    fn claim(&mut self, matched: MatchedPeak) -> Option<&RatedPeak> {
        let index = matched.peak.index();
        self.counts[index] = self.counts[index].saturating_add(1);
        (self.counts[index] == 1).then(|| &self.peaks[index])
    }

    /// The standing of the strongest among these peaks that nothing explains.
    fn strongest_left(&self, peaks: std::ops::Range<usize>) -> f32 {
        let left = peaks.filter(|&peak| self.counts[peak] == 0);
        let standings =
            left.map(|peak| self.peaks[peak].standing * (1.0 - self.peaks[peak].is_isotope));
        standings.fold(
            0.0,
            |most, standing| if standing > most { standing } else { most },
        )
    }

    /// The explained share of the intensity, of its square root, and of the 10 and 40 strongest peaks.
    fn shares(&self) -> [f32; 4] {
        let (mut explained, mut total) = ([0.0; 4], [1e-6; 4]);
        for (peak, &count) in self.peaks.iter().zip(&self.counts) {
            let weights = [
                peak.intensity,
                peak.intensity.sqrt(),
                flag(peak.rank < 10),
                flag(peak.rank < 40),
            ];
            let (stake, is_claimed) = (1.0 - peak.is_isotope, flag(count > 0));
            total = std::array::from_fn(|kind| total[kind] + stake * weights[kind]);
            explained =
                std::array::from_fn(|kind| explained[kind] + is_claimed * stake * weights[kind]);
        }
        std::array::from_fn(|kind| explained[kind] / total[kind])
    }
}

/// Fills a zeroed row for each cleavage.
/// `expected` holds the fragmentation network's row for each cleavage. The inner ions are added to `sightings`.
pub fn explain(
    spectrum: &ProcessedSpectrum,
    chain: &Chain,
    matches: &[&IonMatches],
    sightings: &mut [Sightings],
    expected: &[f32],
    rows: &mut [f32],
) -> Explained {
    let (rows, _) = rows.as_chunks_mut::<EXPLANATION_WIDTH>();
    let peaks = &spectrum.index.peaks;
    let mut claims = Claims {
        peaks,
        counts: vec![0; peaks.len()],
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
    let outer_counts = claims.counts.clone();
    describe_inner_ions(spectrum, chain, &mut claims, sightings, rows);
    let shares = claims.shares();

    let (bias, spread) = mass_errors(spectrum, matches);
    for (row, matches) in rows.iter_mut().zip(matches) {
        for (ion, matched) in matches[..MAIN_IONS].iter().enumerate() {
            let Some(matched) = matched else { continue };
            let peak = matched.peak.index();
            row[SHARED + ion] = flag(main_counts[peak] > 1);
            if ion < LEADING_IONS {
                row[DRIFT + ion] = ((matched.error - bias).abs() / (spread + 0.03) / 3.0).min(2.0);
                row[ALSO_MINOR + ion] = flag(outer_counts[peak] > main_counts[peak]);
            }
            // A run of internal ions passes for a ladder of b ions, and doubles a motif.
            if ion < 2 {
                row[ALSO_INNER + ion] = 2.0 * flag(claims.counts[peak] > outer_counts[peak]);
            }
        }
    }
    describe_skipped_peaks(spectrum, chain, &claims, rows);
    let mut sums = [0.0, 1e-6, 1e-6];
    let bonds = sightings.iter().zip(expected.chunks_exact(OUTPUT_WIDTH));
    (bonds.skip(1)).for_each(|(sightings, outputs)| sightings.add_to_cosine(outputs, &mut sums));
    let cosine = sums[0] / (sums[1] * sums[2]).sqrt();
    let above_precursor = (spectrum.index).between(
        spectrum.precursor.mz(spectrum.charge).0 as f32 + 3.0,
        f32::MAX,
    );
    describe_enzyme(spectrum, chain, rows);

    let bonds = matches.len().saturating_sub(2).max(1) as f32;
    let seen = matches[1..]
        .iter()
        .filter(|matches| matches[..MAIN_IONS].iter().any(Option::is_some))
        .count();
    let whole = [main_shares, shares]
        .concat()
        .into_iter()
        .chain([
            cosine,
            claims.strongest_left(0..peaks.len()),
            claims.strongest_left(above_precursor),
        ])
        .map(|share| 4.0 * share - 2.0);
    let whole: Vec<f32> = whole
        .chain([
            2.0 * seen as f32 / bonds - 1.5,
            4.0 * spread - 1.0,
            2.0 * bias,
            (bonds / 13.0).ln(),
            4.0 * (shares[1] - main_shares[1]) - 1.0,
        ])
        .collect();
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
    Explained {
        intensity: shares[0],
        cosine,
    }
}

fn describe_inner_ions(
    spectrum: &ProcessedSpectrum,
    chain: &Chain,
    claims: &mut Claims<'_>,
    sightings: &mut [Sightings],
    rows: &mut [[f32; EXPLANATION_WIDTH]],
) {
    // At low resolution nearly every such match would be chance.
    if spectrum.index.resolution == Resolution::Low {
        return;
    }
    for (number, ion) in INNER_IONS.iter().enumerate() {
        for (start, row) in rows.iter_mut().enumerate() {
            let Some(mz) = chain.inner_mz(ion, start) else {
                continue;
            };
            let matched = spectrum.index.find(mz, 0.0);
            sightings[start].note(spectrum, ION_KINDS.len() + number, mz, matched);
            let Some(matched) = matched else { continue };
            let peak = spectrum.index.peak(matched);
            let trust = matched.closeness().sqrt() * (1.0 - 0.7 * peak.is_isotope);
            let is_new = flag(claims.claim(matched).is_some());
            row[INNER + 2 * number] = 2.0 * trust * peak.level;
            row[INNER + 2 * number + 1] = trust * is_new;
            row[CLAIMED + 2] += trust * is_new * peak.standing;
        }
    }
}

/// The weighted mean of the main ions' errors, and their mean distance from it.
fn mass_errors(spectrum: &ProcessedSpectrum, matches: &[&IonMatches]) -> (f32, f32) {
    let weighted_mean = |value: &dyn Fn(f32) -> f32| {
        let found = matches
            .iter()
            .flat_map(|matches| matches[..LEADING_IONS].iter().flatten());
        let (sum, total) = found.fold((0.0, 1e-3), |(sum, total), &matched| {
            let weight = spectrum.index.peak(matched).standing.powi(2);
            (sum + weight * value(matched.error), total + weight)
        });
        sum / total
    };
    let bias = weighted_mean(&|error| error);
    (bias, weighted_mean(&|error| (error - bias).abs()))
}

/// A strong peak that is left between two rungs of a ladder may be the true rung.
fn describe_skipped_peaks(
    spectrum: &ProcessedSpectrum,
    chain: &Chain,
    claims: &Claims<'_>,
    rows: &mut [[f32; EXPLANATION_WIDTH]],
) {
    for (row, ends) in rows.iter_mut().zip(chain.cleavages.windows(2)) {
        for (ion, kind) in ION_KINDS[..2].iter().enumerate() {
            if let [Some(one), Some(other)] = [0, 1].map(|end| kind.mz(&ends[end], 1)) {
                let between = spectrum.index.between(one.min(other), one.max(other));
                row[SKIPPED + ion] = 2.0 * claims.strongest_left(between);
            }
        }
    }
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
