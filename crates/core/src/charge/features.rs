//! The signs of a precursor's charge in its fragments.

use crate::chem::{AMINO_ACIDS, AMMONIA, Mz, PROTON, WATER, residue_mass};
use crate::spectrum::cleaning::PeakIndex;
use crate::spectrum::{MAX_CHARGE, Observation, Resolution};

pub const FEATURE_COUNT: usize = 21;
pub type Features = [f32; FEATURE_COUNT];

const KEPT_PEAKS: usize = 100;
/// Whole daltons by which a wrong precursor mass is off, to count the pairs that arise by chance.
const WRONG_MASSES: [f32; 4] = [-11.0, -7.0, 5.0, 9.0];
/// Peptide masses cluster at multiples of this.
const CLUSTER_SPACING: f32 = 1.000_495;
const H: f32 = PROTON.0 as f32;

/// A peak that is neither an isotope nor the precursor.
#[derive(Debug, Clone, Copy)]
struct Ion {
    mz: f32,
    /// By its isotopes; 0 if they don't tell.
    charge: u8,
    /// 1 for the most prominent, falling with rank.
    weight: f32,
    /// Its part of the ion current.
    share: f32,
}

struct Ions {
    by_mz: Vec<Ion>,
    precursor: f32,
    tolerance: f32,
}

/// From 1+ up.
pub fn features_of_each_charge(observation: &Observation) -> [Features; MAX_CHARGE as usize] {
    let instrument = &observation.instrument;
    let is_high = instrument.is_high_resolution();
    let index = PeakIndex::of(&observation.peaks, instrument);
    let peaks = &index.peaks;
    // The precursor's own bias is not to be trusted yet: it was estimated from reads at guessed charges.
    let precursor_mz = instrument.corrected_fragment(observation.precursor_mz);
    let ions = Ions::new(&index, precursor_mz);
    let precursor = ions.precursor;
    let current = |counts: &dyn Fn(&Ion) -> bool| {
        ions.by_mz
            .iter()
            .filter(|ion| counts(ion))
            .map(|ion| ion.share)
            .sum::<f32>()
            .sqrt()
    };
    let count = |counts: &dyn Fn(&Ion) -> bool| {
        ions.by_mz
            .iter()
            .filter(|ion| counts(ion))
            .map(|ion| ion.weight)
            .sum::<f32>()
            .ln_1p()
    };
    let least_mass = |ion: &Ion| (ion.mz - H) * f32::from(ion.charge.max(1));
    let base_peak = peaks
        .iter()
        .map(|peak| peak.intensity)
        .fold(f32::MIN_POSITIVE, f32::max);
    let half_residue_steps = ions.half_residue_steps();
    let pairs = |mass: f32, first: u8, second: u8| {
        let weigh = |mass| {
            ions.pairs(mass, first, second)
                .map(|(a, b)| (a.weight * b.weight).sqrt())
                .sum::<f32>()
        };
        let by_chance = WRONG_MASSES
            .iter()
            .map(|error| weigh(mass + error * CLUSTER_SPACING))
            .sum::<f32>()
            / 4.0;
        (weigh(mass) - by_chance) / if first == second { 2.0 } else { 1.0 }
    };
    std::array::from_fn(|place| {
        let charge = place as u8 + 1;
        let mass = precursor_mz.mass(charge).0 as f32;
        let over_two = f32::from(charge > 2);
        let multiply_charged_pairs = match charge {
            ..=2 => 0.0,
            3 => pairs(mass, 1, 2),
            _ => pairs(mass, 1, 2) + pairs(mass, 1, charge - 1) + pairs(mass, 2, charge - 2),
        };
        let defect = (mass / CLUSTER_SPACING + 0.5).fract() - 0.5;
        let loss = |lost: &f64| {
            let mz = (precursor_mz.0 - lost / f64::from(charge)) as f32;
            let near = &peaks[index.between(mz - ions.tolerance, mz + ions.tolerance)];
            (near.iter().map(|peak| peak.intensity).fold(0.0, f32::max) / base_peak).sqrt()
        };
        let size = (mass.max(100.0) / 1500.0).ln();
        [
            damped(pairs(mass, 1, 1)),
            damped(multiply_charged_pairs),
            current(&|ion| least_mass(ion) > mass),
            current(&|ion| least_mass(ion) > mass - 50.0),
            current(&|ion| (0.6 * mass..mass - 50.0).contains(&least_mass(ion))),
            current(&|ion| ion.mz > precursor) * f32::from(charge == 1),
            current(&|ion| ion.mz > precursor) * over_two,
            current(&|ion| ion.mz > 1.5 * precursor) * over_two,
            damped(half_residue_steps) * over_two,
            [WATER.0, AMMONIA.0].iter().map(loss).sum(),
            f32::from(is_high)
                * (0.03 + (-0.5 * (defect / (0.03 + 2.5e-5 * mass)).powi(2)).exp()).ln(),
            count(&|ion| ion.charge > 1 && ion.mz > precursor) * over_two,
            count(&|ion| ion.charge > 1) * over_two,
            count(&|ion| ion.charge > 2) * f32::from(charge > 3),
            size,
            size * size,
            f32::from(charge == 1),
            f32::from(charge > 2),
            f32::from(charge > 3),
            f32::from(charge > 4),
            f32::from(charge > 5),
        ]
    })
}

/// Like a square root, but straight through 0.
fn damped(value: f32) -> f32 {
    ((value.abs() + 0.25).sqrt() - 0.5).copysign(value)
}

impl Ions {
    fn new(index: &PeakIndex, precursor: Mz) -> Self {
        let (peaks, is_high) = (&index.peaks, index.resolution == Resolution::High);
        let precursor = precursor.0 as f32;
        let around_precursor = precursor - if is_high { 1.0 } else { 20.0 }..precursor + 3.0;
        let mut kept: Vec<usize> = (0..peaks.len())
            .filter(|&at| peaks[at].is_monoisotopic() && !around_precursor.contains(&peaks[at].mz))
            .collect();
        kept.sort_by(|&a, &b| peaks[b].intensity.total_cmp(&peaks[a].intensity));
        kept.truncate(3 * KEPT_PEAKS);
        let obscurity = |(rank, &at): (usize, &usize)| {
            let stronger_nearby = kept[..rank]
                .iter()
                .filter(|&&other| (peaks[other].mz - peaks[at].mz).abs() < 50.0);
            ((stronger_nearby.count() + 1) * (rank + 10), at)
        };
        let mut ranked: Vec<(usize, usize)> = kept.iter().enumerate().map(obscurity).collect();
        ranked.sort_unstable();
        ranked.truncate(KEPT_PEAKS);
        let height = |at: usize| {
            if is_high {
                peaks[at].intensity.sqrt()
            } else {
                peaks[at].intensity
            }
        };
        let total: f32 = ranked.iter().map(|&(_, at)| height(at)).sum();
        let ion = |(rank, &(_, peak)): (usize, &(usize, usize))| Ion {
            mz: peaks[peak].mz,
            charge: peaks[peak].charge().filter(|_| is_high).unwrap_or(0),
            weight: 1.0 / (1.0 + rank as f32 / 20.0),
            share: if total.is_finite() {
                height(peak) / total
            } else {
                0.0
            },
        };
        let mut by_mz: Vec<Ion> = ranked.iter().enumerate().map(ion).collect();
        by_mz.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        Self {
            by_mz,
            precursor,
            tolerance: if is_high { 0.02 } else { 0.65 },
        }
    }

    /// The ions that add up to `mass` when they have these charges.
    fn pairs(&self, mass: f32, first: u8, second: u8) -> impl Iterator<Item = (&Ion, &Ion)> {
        let width = self.tolerance * f32::from(first + second) / f32::from(2 * second);
        let may_have = |ion: &Ion, charge| ion.charge == 0 || ion.charge == charge;
        // As the first ion rises, its partner falls.
        let mut lower = self.by_mz.iter().rev().peekable();
        self.by_mz
            .iter()
            .filter(move |ion| may_have(ion, first))
            .filter_map(move |ion| {
                let wanted = (mass - (ion.mz - H) * f32::from(first)) / f32::from(second) + H;
                while lower.next_if(|other| other.mz > wanted + width).is_some() {}
                let partner = lower
                    .peek()
                    .filter(|other| other.mz >= wanted - width && may_have(other, second))?;
                Some((ion, *partner))
            })
    }

    /// The ladder of 2+ ions above the precursor's m/z, where a 2+ precursor can put none, less what chance gives.
    fn half_residue_steps(&self) -> f32 {
        let steps =
            AMINO_ACIDS.map(|letter| residue_mass(letter).map_or(0.0, |mass| mass.0 as f32 / 2.0));
        let is_step = |gap: f32| {
            f32::from(
                steps
                    .iter()
                    .any(|step| (gap - step).abs() < 0.5 * self.tolerance),
            )
        };
        let ions: Vec<&Ion> = (self.by_mz.iter())
            .filter(|ion| (self.precursor..1.5 * self.precursor).contains(&ion.mz))
            .collect();
        let mut excess = 0.0;
        for (index, low) in ions.iter().enumerate() {
            for high in ions[index + 1..]
                .iter()
                .take_while(|high| high.mz - low.mz < 98.0)
            {
                let gap = high.mz - low.mz;
                excess += (low.weight * high.weight).sqrt()
                    * (is_step(gap) - 0.5 * (is_step(gap - 4.0) + is_step(gap + 4.0)));
            }
        }
        excess
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    #[test]
    fn a_wrong_estimate_of_the_precursor_s_bias_changes_nothing() {
        let mut observation =
            observed(Simulation::default().spectrum(&"LVNELTEFAK".parse().unwrap()));
        let unbiased = features_of_each_charge(&observation);
        observation.instrument.precursor_bias_ppm = -30.0;
        assert_eq!(features_of_each_charge(&observation), unbiased);
    }

    #[test]
    fn the_true_charge_has_the_complementary_pairs() {
        let spectrum = Simulation::default().spectrum(&"LVNELTEFAK".parse().unwrap());
        let observation = observed(spectrum);
        let index = PeakIndex::of(&observation.peaks, &observation.instrument);
        let ions = Ions::new(&index, observation.precursor_mz);
        let pairs = |charge: u8| {
            let mass = observation.precursor_mz.mass(charge).0 as f32;
            Vec::from_iter(ions.pairs(mass, 1, charge - 1))
        };
        // Two singly charged ions are found once from either side.
        assert!(pairs(2).len() >= 10 && pairs(3).len() <= 1);
        for (b, y) in pairs(2) {
            assert!((b.mz + y.mz - 1164.638).abs() < 0.02);
        }
    }
}
