//! The masses that the peptide may have. Complementary fragments sum to it, so they tell whether the
//! instrument picked an isotope peak, and sharpen a precursor that was measured poorly.

use crate::chem::{ISOTOPE_STEP, PROTON, WATER};
use crate::score::processed::ProcessedSpectrum;
use crate::spectrum::cleaning::ISOTOPE_ERRORS;

/// One assumption of the summed mass of the residues.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct MassHypothesis {
    /// The best estimate.
    pub mass: f32,
    /// How far off that estimate may be.
    pub slack: f32,
    /// A peptide fits if it lies within `tolerance` of `centre`.
    pub centre: f32,
    pub tolerance: f32,
    pub isotope: i8,
}

impl MassHypothesis {
    pub fn accepts(&self, mass: f32) -> bool {
        (mass - self.centre).abs() <= self.tolerance
    }
}

/// Two peaks read as a b and a y ion.
struct Pair {
    residues: f32,
    weight: f32,
    tolerance: f32,
}

struct Pairs(Vec<Pair>);

impl Pairs {
    fn near(spectrum: &ProcessedSpectrum, residues: f32, reach: f32) -> Self {
        let index = &spectrum.index;
        let (proton, water) = (PROTON.0 as f32, WATER.0 as f32);
        let is_usable = |number: &usize| {
            index.peaks[*number].rank < 120 && index.peaks[*number].is_isotope < 0.5
        };
        let mut pairs = Vec::new();
        for one in (0..index.peaks.len()).filter(is_usable) {
            let peak = &index.peaks[one];
            for charge in 1..=spectrum.charge.saturating_sub(1).clamp(1, 2) {
                let scale = f32::from(charge);
                let partner = (residues + water - (peak.mz - proton)) / scale + proton;
                for other in index
                    .between(partner - reach / scale, partner + reach / scale)
                    .filter(is_usable)
                {
                    let other_peak = &index.peaks[other];
                    if other != one && (charge > 1 || other > one) {
                        pairs.push(Pair {
                            residues: peak.mz - proton + (other_peak.mz - proton) * scale - water,
                            weight: peak.standing * other_peak.standing,
                            tolerance: index
                                .tolerance_at(peak.mz)
                                .hypot(scale * index.tolerance_at(other_peak.mz)),
                        });
                    }
                }
            }
        }
        Self(pairs)
    }

    /// The weight of the pairs that sum to about `mass`, and their mean sum.
    fn support(&self, mass: f32, slack: f32) -> (f32, f32) {
        let (mut total, mut shift) = (0.0, 0.0);
        for pair in &self.0 {
            let distance = (pair.residues - mass) / (pair.tolerance + slack);
            let weight = pair.weight * (1.0 - distance * distance).max(0.0);
            total += weight;
            shift += weight * (pair.residues - mass);
        }
        (total, mass + shift / total.max(1e-6))
    }
}

/// The measured mass first. Never empty.
pub fn mass_hypotheses(spectrum: &ProcessedSpectrum) -> Vec<MassHypothesis> {
    let measured = (spectrum.precursor - WATER).0 as f32;
    let tolerance = spectrum.precursor_tolerance as f32;
    let reach = if spectrum.resolves_isotopes { 3.6 } else { 2.6 };
    let pairs = Pairs::near(spectrum, measured, tolerance + reach);
    let fragment_tolerance = spectrum.index.tolerance_at(0.7 * measured);
    if !spectrum.resolves_isotopes {
        return from_pairs_alone(&pairs, measured, tolerance, fragment_tolerance);
    }
    let at_isotope = |isotope: i8| {
        let centre = measured - f32::from(isotope) * ISOTOPE_STEP.0 as f32;
        let (support, refined) = pairs.support(centre, 0.5 * tolerance);
        // Each estimate counts by the inverse of its variance.
        let [own, paired] = [
            tolerance.powi(-2),
            2.0 * support * fragment_tolerance.powi(-2),
        ];
        let mass = centre + (refined - centre) * paired / (own + paired);
        (
            support,
            MassHypothesis {
                mass,
                slack: 0.6 / (own + paired).sqrt(),
                centre,
                tolerance,
                isotope,
            },
        )
    };
    let (own_support, own) = at_isotope(0);
    let mut hypotheses = vec![own];
    // The rarer an error, the more support it needs.
    let needed = [
        0.8 * own_support - 0.2,
        1.5 * own_support + 0.3,
        2.0 * own_support + 0.5,
        2.0 * own_support + 0.5,
    ];
    for (&isotope, needed) in ISOTOPE_ERRORS[1..].iter().zip(needed) {
        let (support, hypothesis) = at_isotope(isotope);
        if support > needed {
            hypotheses.push(hypothesis);
        }
    }
    hypotheses
}

/// The best supported sums within a wide tolerance.
fn from_pairs_alone(
    pairs: &Pairs,
    measured: f32,
    tolerance: f32,
    fragment_tolerance: f32,
) -> Vec<MassHypothesis> {
    const MOST: usize = 3;
    let sums = pairs
        .0
        .iter()
        .map(|pair| pair.residues)
        .filter(|sum| (sum - measured).abs() <= tolerance);
    let mut peaks: Vec<(f32, f32)> = sums.map(|sum| pairs.support(sum, 0.0)).collect();
    peaks.sort_by(|a, b| b.0.total_cmp(&a.0));
    let strongest = peaks.first().map_or(0.0, |peak| peak.0);
    let width = (1.3 * fragment_tolerance).min(tolerance);
    let mut hypotheses: Vec<MassHypothesis> = Vec::new();
    for (_, mass) in peaks.into_iter().filter(|peak| peak.0 > 0.5 * strongest) {
        if hypotheses.len() < MOST
            && hypotheses
                .iter()
                .all(|hypothesis| (hypothesis.mass - mass).abs() > width)
        {
            hypotheses.push(MassHypothesis {
                mass,
                slack: 0.3 * width,
                centre: mass,
                tolerance: width,
                isotope: 0,
            });
        }
    }
    if strongest < 0.5 {
        hypotheses.truncate(MOST - 1);
        hypotheses.push(MassHypothesis {
            mass: measured,
            slack: 0.3 * width,
            centre: measured,
            tolerance: tolerance.min(1.5),
            isotope: 0,
        });
    }
    hypotheses
}
