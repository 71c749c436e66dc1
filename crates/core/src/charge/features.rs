//! The signs of a precursor's charge in its fragments.

use crate::chem::{AMINO_ACIDS, AMMONIA, ISOTOPE_STEP, Mz, PROTON, WATER, residue_mass};
use crate::spectrum::{Instrument, MAX_CHARGE, Observation, Peak, Resolution, strongest_peak_near};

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
    /// An index into the spectrum's peaks.
    peak: usize,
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

/// The pairs of peaks that could be the two halves of the precursor at this charge.
pub fn complementary_pairs(
    peaks: &[Peak],
    precursor: Mz,
    charge: u8,
    instrument: &Instrument,
) -> Vec<(usize, usize)> {
    let ions = Ions::new(peaks, precursor, instrument.resolution);
    let mass = precursor.mass(charge).0 as f32;
    let pairs = ions
        .pairs(mass, 1, charge.max(2) - 1)
        .map(|(first, second)| (first.peak, second.peak));
    pairs
        .filter(|(first, second)| charge > 2 || first < second)
        .collect()
}

/// From 1+ up.
pub fn features_of_each_charge(observation: &Observation) -> [Features; MAX_CHARGE as usize] {
    let Observation {
        peaks,
        precursor_mz,
        instrument,
    } = observation;
    let is_high = instrument.is_high_resolution();
    let ions = Ions::new(peaks, *precursor_mz, instrument.resolution);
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
    std::array::from_fn(|index| {
        let charge = index as u8 + 1;
        let mass = precursor_mz.mass(charge).0 as f32;
        let over_two = f32::from(charge > 2);
        let multiply_charged_pairs = match charge {
            ..=2 => 0.0,
            3 => pairs(mass, 1, 2),
            _ => pairs(mass, 1, 2) + pairs(mass, 1, charge - 1) + pairs(mass, 2, charge - 2),
        };
        let defect = (mass / CLUSTER_SPACING + 0.5).fract() - 0.5;
        let loss = |lost: &f64| {
            let mz = Mz(precursor_mz.0 - lost / f64::from(charge));
            let peak = strongest_peak_near(peaks, mz, f64::from(ions.tolerance));
            peak.map_or(0.0, |peak| (peaks[peak].intensity / base_peak).sqrt())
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
    fn new(peaks: &[Peak], precursor: Mz, resolution: Resolution) -> Self {
        let is_high = resolution == Resolution::High;
        let precursor = precursor.0 as f32;
        let mut charges = vec![0; peaks.len()];
        let mut is_isotope = vec![false; peaks.len()];
        for charge in 1..=if is_high { 3 } else { 1 } {
            for (index, peak) in peaks.iter().enumerate() {
                let next = Mz(f64::from(peak.mz) + ISOTOPE_STEP.0 / f64::from(charge));
                let Some(next) =
                    strongest_peak_near(peaks, next, if is_high { 0.012 } else { 0.3 })
                else {
                    continue;
                };
                // The second isotope peak matches the first at about 1800 Da.
                let usual = peak.mz * f32::from(charge) / 1800.0;
                let most = if is_high { 1.0 + 1.5 * usual } else { 1.0 };
                if (0.15 * usual..most).contains(&(peaks[next].intensity / peak.intensity)) {
                    is_isotope[next] = true;
                    charges[index] = if is_high { charge } else { 0 };
                }
            }
        }
        let around_precursor = precursor - if is_high { 1.0 } else { 20.0 }..precursor + 3.0;
        let mut kept: Vec<usize> = (0..peaks.len())
            .filter(|&at| !is_isotope[at] && !around_precursor.contains(&peaks[at].mz))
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
            peak,
            mz: peaks[peak].mz,
            charge: charges[peak],
            weight: 1.0 / (1.0 + rank as f32 / 20.0),
            share: if total.is_finite() {
                height(peak) / total
            } else {
                0.0
            },
        };
        let mut by_mz: Vec<Ion> = ranked.iter().enumerate().map(ion).collect();
        by_mz.sort_by_key(|ion| ion.peak);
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

    #[test]
    fn the_true_charge_has_the_complementary_pairs() {
        let spectrum = Simulation::default().spectrum(&"LVNELTEFAK".parse().unwrap());
        let instrument = Instrument::typical(Resolution::High);
        let pairs = |charge| {
            complementary_pairs(
                &spectrum.peaks,
                spectrum.precursor_mz.unwrap(),
                charge,
                &instrument,
            )
        };
        assert!(pairs(2).len() >= 5 && pairs(3).len() <= 1);
        for (b, y) in pairs(2) {
            assert!((spectrum.peaks[b].mz + spectrum.peaks[y].mz - 1164.638).abs() < 0.02);
        }
    }
}
