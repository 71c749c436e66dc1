//! A sequence of residues with its modifications.

use super::{Mass, Modification, WATER, residue_mass};

/// Where on a peptide a modification sits.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Position {
    NTerm,
    /// Counted from 0.
    Residue(usize),
    CTerm,
}

/// A peptide. It is written and read as ProForma 2.0; a gap of known mass is the residue `X[+mass]`.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Peptide {
    letters: Vec<u8>,
    /// Sorted by position.
    modifications: Vec<(Position, Modification)>,
}

impl Peptide {
    /// The unmodified peptide, or `None` if a letter has no mass.
    pub fn from_letters(letters: &[u8]) -> Option<Self> {
        let known = letters.iter().all(|&letter| residue_mass(letter).is_some());
        known.then(|| Self {
            letters: letters.to_vec(),
            modifications: Vec::new(),
        })
    }

    /// The peptide with these modifications. A letter without a mass counts as `X`.
    pub fn with_modifications(
        letters: &[u8],
        modifications: impl IntoIterator<Item = (Position, Modification)>,
    ) -> Self {
        let mut peptide = Self::default();
        for &letter in letters {
            peptide.push(letter, None);
        }
        for (position, modification) in modifications {
            peptide.modify(position, modification);
        }
        peptide
    }

    /// Appends a residue. A letter without a mass counts as `X`.
    pub fn push(&mut self, letter: u8, modifications: impl IntoIterator<Item = Modification>) {
        let position = Position::Residue(self.len());
        self.letters
            .push(residue_mass(letter).map_or(b'X', |_| letter));
        for modification in modifications {
            self.modify(position, modification);
        }
    }

    /// Adds a modification after any that the position already has.
    pub fn modify(&mut self, position: Position, modification: Modification) {
        let index = self
            .modifications
            .partition_point(|(at, _)| *at <= position);
        self.modifications.insert(index, (position, modification));
    }

    pub fn letters(&self) -> &[u8] {
        &self.letters
    }

    /// The letters alone, as text.
    pub fn sequence(&self) -> String {
        self.letters
            .iter()
            .map(|&letter| char::from(letter))
            .collect()
    }

    pub fn len(&self) -> usize {
        self.letters.len()
    }

    pub fn is_empty(&self) -> bool {
        self.letters.is_empty()
    }

    pub fn modifications(&self) -> &[(Position, Modification)] {
        &self.modifications
    }

    pub fn modifications_at(&self, position: Position) -> impl Iterator<Item = Modification> + '_ {
        (self.modifications.iter())
            .filter(move |(at, _)| *at == position)
            .map(|(_, modification)| *modification)
    }

    /// The residue that carries a position's mass.
    pub fn residue_at(&self, position: Position) -> usize {
        match position {
            Position::NTerm => 0,
            Position::Residue(index) => index,
            Position::CTerm => self.len().saturating_sub(1),
        }
    }

    /// One mass a residue; terminal modifications join the residue at their end.
    pub fn residue_masses(&self) -> Vec<Mass> {
        let mut masses = Vec::with_capacity(self.len());
        masses.extend(self.letters.iter().filter_map(|&l| residue_mass(l)));
        for &(position, modification) in &self.modifications {
            if let Some(mass) = masses.get_mut(self.residue_at(position)) {
                *mass = *mass + modification.mass();
            }
        }
        masses
    }

    /// The summed masses of the first 0, 1, 2 and so on to all residues, in daltons.
    pub fn prefix_masses(&self) -> Vec<f64> {
        let mut prefixes = Vec::with_capacity(self.len() + 1);
        prefixes.push(0.0);
        for mass in self.residue_masses() {
            prefixes.push(prefixes[prefixes.len() - 1] + mass.0);
        }
        prefixes
    }

    /// The neutral monoisotopic mass.
    pub fn mass(&self) -> Mass {
        let residues: Mass = self.letters.iter().filter_map(|&l| residue_mass(l)).sum();
        let modifications: Mass = self.modifications.iter().map(|(_, m)| m.mass()).sum();
        residues + modifications + WATER
    }

    /// The same peptide with only the modifications that `keep` accepts.
    pub fn retaining(&self, keep: impl Fn(Position, Modification) -> bool) -> Self {
        let mut peptide = self.clone();
        (peptide.modifications).retain(|&(position, modification)| keep(position, modification));
        peptide
    }
}
