//! A peptide as the networks see it. Modifications enter by their mass and a coarse mark, so any can be scored.

use super::ions::{Cleavage, InnerIon};
use crate::chem::{
    AMINO_ACIDS, Chemistry, Mass, Modification, PHOSPHORIC_ACID, Peptide, Position, WATER,
};

/// The 19 amino acids that differ in mass, and one class for any other residue.
pub const CLASSES: usize = AMINO_ACIDS.len() + 1;
pub const MARKS: usize = 5;
/// Methanesulfenic acid, from oxidised methionine.
const OXIDISED_METHIONINE_LOSS: f32 = 63.998_3;

/// A variable modification. Fixed ones and labels leave no mark.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Mark {
    #[default]
    None,
    OxidisedMethionine,
    /// On serine or threonine, which lose it readily.
    LabilePhosphate,
    StablePhosphate,
    Other,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Residue {
    pub class: u8,
    pub mark: Mark,
}

impl Residue {
    pub fn new(letter: u8, variable: Option<Modification>) -> Self {
        let is = |known| variable.is_some_and(|modification| modification.weighs_like(known));
        let (letter, mark) = match letter {
            b'M' if is(Modification::OXIDATION) => (letter, Mark::OxidisedMethionine),
            b'S' | b'T' if is(Modification::PHOSPHO) => (letter, Mark::LabilePhosphate),
            b'Y' if is(Modification::PHOSPHO) => (letter, Mark::StablePhosphate),
            b'N' if is(Modification::DEAMIDATED) => (b'D', Mark::Other),
            b'Q' if is(Modification::DEAMIDATED) => (b'E', Mark::Other),
            _ if variable.is_some() => (letter, Mark::Other),
            _ => (letter, Mark::None),
        };
        Self {
            class: class_of(letter),
            mark,
        }
    }

    pub fn is(&self, letter: u8) -> bool {
        self.class == class_of(letter)
    }

    #[inline(always)]
    pub fn is_basic(&self) -> bool {
        self.is(b'K') | self.is(b'R') | self.is(b'H')
    }

    pub fn is_any(&self, letters: &[u8]) -> bool {
        letters.iter().any(|&letter| self.is(letter))
    }
}

#[inline(always)]
fn class_of(letter: u8) -> u8 {
    const BY_LETTER: [u8; 256] = {
        let mut classes = [CLASSES as u8 - 1; 256];
        let mut class = 0;
        while class < AMINO_ACIDS.len() {
            classes[AMINO_ACIDS[class] as usize] = class as u8;
            class += 1;
        }
        classes[b'I' as usize] = classes[b'L' as usize];
        classes[b'J' as usize] = classes[b'L' as usize];
        classes
    };
    BY_LETTER[usize::from(letter)]
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Chain {
    pub residues: Vec<Residue>,
    /// One more than the residues: both ends count.
    pub cleavages: Vec<Cleavage>,
    /// Whether a variable modification sits on the N terminus.
    pub is_blocked: bool,
    pub mass: Mass,
}

impl Chain {
    pub fn new(peptide: &Peptide, chemistry: &Chemistry) -> Self {
        let letters = peptide.letters();
        let mut residues: Vec<Residue> = letters
            .iter()
            .map(|&letter| Residue::new(letter, None))
            .collect();
        let mut is_blocked = false;
        for &(position, modification) in peptide.modifications() {
            let index = peptide.residue_at(position);
            let Some(&letter) = letters.get(index) else {
                continue;
            };
            if chemistry.is_given(position, letter, modification) {
                continue;
            }
            match position {
                Position::NTerm => is_blocked = true,
                _ if residues[index].mark != Mark::None && modification.is_isotope_label() => {}
                _ => residues[index] = Residue::new(letter, Some(modification)),
            }
        }
        let masses = peptide.residue_masses();
        let total: Mass = masses.iter().copied().sum();
        let mut cleavages = Vec::with_capacity(masses.len() + 1);
        let mut prefix = 0.0;
        for mass in &masses {
            cleavages.push(Cleavage {
                prefix: prefix as f32,
                suffix: (total.0 - prefix) as f32,
                ..Cleavage::default()
            });
            prefix += mass.0;
        }
        cleavages.push(Cleavage {
            prefix: prefix as f32,
            ..Cleavage::default()
        });
        for (index, residue) in residues.iter().enumerate() {
            let loss = match residue.mark {
                Mark::LabilePhosphate => PHOSPHORIC_ACID.0 as f32,
                Mark::OxidisedMethionine => OXIDISED_METHIONINE_LOSS,
                _ => continue,
            };
            let (before, after) = cleavages.split_at_mut(index + 1);
            before
                .iter_mut()
                .for_each(|cleavage| cleavage.suffix_loss = cleavage.suffix_loss.max(loss));
            after
                .iter_mut()
                .for_each(|cleavage| cleavage.prefix_loss = cleavage.prefix_loss.max(loss));
        }
        Self {
            residues,
            cleavages,
            is_blocked,
            mass: total + WATER,
        }
    }

    /// The logarithm of the chance to draw these residues from proteins at large.
    pub fn log_prior(&self) -> f32 {
        /// In percent, in the order of the classes; L counts I too.
        const FREQUENCIES: [f32; CLASSES] = [
            7.0, 7.8, 7.2, 5.2, 6.5, 5.4, 1.7, 15.2, 3.9, 5.2, 4.2, 5.8, 6.7, 2.3, 2.4, 3.8, 5.5,
            2.9, 1.2, 1.0,
        ];
        self.residues
            .iter()
            .map(|residue| (FREQUENCIES[usize::from(residue.class)] / 100.0).ln())
            .sum()
    }

    /// The m/z of the inner ion that starts at residue `start`. Only single residues may touch an end.
    #[inline(always)]
    pub fn inner_mz(&self, ion: &InnerIon, start: usize) -> Option<f32> {
        let end = start + ion.length;
        let fits = if ion.length == 1 {
            end <= self.residues.len()
        } else {
            start > 0 && end < self.residues.len()
        };
        fits.then(|| self.cleavages[end].prefix - self.cleavages[start].prefix + ion.offset)
    }
}
