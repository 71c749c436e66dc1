//! The quick score: the weights of the peaks that a peptide's b and y ions fall on.

use std::ops::Range;

use super::Query;
use super::query::UNIT;
use super::steps::Steps;
use crate::chem::{PROTON, Peptide};

/// What a b ion, and a doubly charged ion of either series, counts against a y ion.
pub(super) const B_SHARE: f32 = 0.8;
pub(super) const DOUBLE_SHARE: f32 = 0.7;
/// The width of a cell in m/z. Few cells hold more than one peak.
const CELL_MZ: f32 = 4.0;

/// A query's weights over m/z bins.
pub struct BinnedWeights {
    /// Where each step of weight ends, and its weight. The last has no end.
    steps: Vec<(u32, u8)>,
    /// The step that each cell of `1 << cell_bits` bins starts in.
    cells: Vec<u16>,
    cell_bits: u32,
    bins_a_dalton: f32,
    has_doubles: bool,
    miss: f32,
}

impl BinnedWeights {
    pub fn new(query: &Query) -> Self {
        let bins_a_dalton = (3.0 / (query.width.0 + query.width.1 * 700.0)).min(250.0);
        let span = |&(mz, weight): &(f32, u8)| {
            let width = query.width.0 + query.width.1 * mz;
            let bin = |mz: f32| (mz * bins_a_dalton) as u32;
            (bin(mz - width)..bin(mz + width) + 1, 0, weight)
        };
        let flat = Steps::<1>::new(&Vec::from_iter(query.peaks.iter().map(span)));
        let steps = flat.iter().map(|(bins, &[weight])| (bins.end, weight));
        let steps = Vec::from_iter(steps.chain([(u32::MAX, 0)]));
        let cell_bits = ((CELL_MZ * bins_a_dalton) as u32).max(1).ilog2();
        let mut cells = Vec::new();
        for (step, (bins, _)) in (0..).zip(flat.iter()) {
            cells.resize(bins.end.div_ceil(1 << cell_bits) as usize, step);
        }
        cells.push(steps.len() as u16 - 1);
        cells.shrink_to_fit();
        Self {
            steps,
            cells,
            cell_bits,
            bins_a_dalton,
            has_doubles: query.charge > 2,
            miss: query.miss,
        }
    }

    /// The neutral masses at which an ion of this charge counts, with the weight that it has there.
    pub fn spans(&self, charge: u8) -> impl Iterator<Item = (Range<f64>, u8)> {
        let mass = move |bin: u32| {
            (f64::from(bin) / f64::from(self.bins_a_dalton) - PROTON.0) * f64::from(charge)
        };
        let starts = [0].into_iter().chain(self.steps.iter().map(|step| step.0));
        (starts.zip(&self.steps))
            .filter(move |(_, step)| step.1 > 0 && (charge == 1 || self.has_doubles))
            .map(move |(start, &(end, weight))| (mass(start)..mass(end), weight))
    }

    /// What the score takes off for the ions of so many bonds, found or not.
    pub fn cost(&self, bonds: usize) -> f32 {
        self.miss * (bonds as f32 * if self.has_doubles { 3.0 } else { 2.0 })
    }

    #[inline(always)]
    fn at(&self, mz: f32) -> u32 {
        let bin = ((mz * self.bins_a_dalton) as i32).max(0) as u32;
        let cell = ((bin >> self.cell_bits) as usize).min(self.cells.len() - 1);
        let mut step = usize::from(self.cells[cell]);
        // The two ends of one peak are passed without a branch to mispredict.
        step += usize::from(self.steps[step].0 <= bin);
        step += usize::from(self.steps[step].0 <= bin);
        while self.steps[step].0 <= bin {
            step += 1;
        }
        self.steps[step].1.into()
    }

    pub fn of_peptide(&self, peptide: &Peptide) -> f32 {
        let residues = Vec::from_iter(peptide.residue_masses().iter().map(|mass| mass.0 as f32));
        self.score(&residues, peptide.mass().0 as f32)
    }

    /// The part of [`Self::score`] that is due to the bond after residues of mass `prefix`.
    pub fn of_bond(&self, prefix: f32, mass: f32) -> f32 {
        let at = |mass: f32| self.at(mass + PROTON.0 as f32) as f32;
        let mut weight = at(mass - prefix) + B_SHARE * at(prefix);
        if self.has_doubles {
            weight += DOUBLE_SHARE * (at(0.5 * prefix) + at(0.5 * (mass - prefix)));
        }
        weight * UNIT - self.cost(1)
    }

    /// About the log likelihood ratio of a peptide's b and y ions, given its residue masses and their sum with water.
    pub fn score(&self, residues: &[f32], mass: f32) -> f32 {
        let proton = PROTON.0 as f32;
        let cleavages = &residues[..residues.len() - 1];
        let (mut prefix, mut b, mut y, mut double) = (0.0, 0, 0, 0);
        for residue in cleavages {
            prefix += residue;
            b += self.at(prefix + proton);
            y += self.at(mass - prefix + proton);
            if self.has_doubles {
                double += self.at(0.5 * prefix + proton) + self.at(0.5 * (mass - prefix) + proton);
            }
        }
        (y as f32 + B_SHARE * b as f32 + DOUBLE_SHARE * double as f32) * UNIT
            - self.cost(cleavages.len())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chem::Tolerance;
    use crate::simulate::Simulation;
    use crate::testing::{observed, seeded};

    proptest! {
        #![proptest_config(seeded(16))]

        #[test]
        fn an_ion_has_the_weight_of_the_heaviest_peak_that_reaches_its_bin(seed: u64, is_trap: bool) {
            let simulation = Simulation { noise_peaks: 150, seed, ..Simulation::default() };
            let mut observation = observed(simulation.spectrum(&"LVNELTEFAK".parse().unwrap()));
            if is_trap {
                observation.instrument.fragment_tolerance = Tolerance::Da(0.5);
            }
            let query = Query::new(&observation, 2);
            let binned = BinnedWeights::new(&query);
            let bin = |mz: f32| (mz * binned.bins_a_dalton) as u32;
            let near = query.peaks.iter().flat_map(|peak| (-20..=20).map(|step| peak.0 + 0.0002 * (step * step * step) as f32));
            for mz in near.chain([-5.0, 0.0, 9000.0]) {
                let reaches = |peak: &&(f32, u8)| {
                    let width = query.width.0 + query.width.1 * peak.0;
                    (bin(peak.0 - width)..=bin(peak.0 + width)).contains(&bin(mz))
                };
                let heaviest = query.peaks.iter().filter(reaches).map(|peak| peak.1).max();
                prop_assert_eq!(binned.at(mz), u32::from(heaviest.unwrap_or(0)));
            }
        }
    }
}
