//! The modifications and labels that a search tries.

use serde::{Deserialize, Serialize};

use crate::chem::{Channel, Chemistry, Modification, Position, ProteinEnds, residue_mass};

/// How wide a search is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Scope {
    /// The enzyme's own peptides, with acetyl only on a protein's N terminus.
    General,
    /// Semi-specific peptides too, and more modifications on a peptide.
    Shortlist,
}

/// A bound on the time that many variable modifications can take.
const MAX_COMBINATIONS: usize = 400;

/// Inside a protein, and at its ends.
const PLACES: [ProteinEnds; 2] = [ProteinEnds::NEITHER, ProteinEnds::BOTH];

pub(super) const fn letter_bit(letter: u8) -> u32 {
    1 << (letter & 31)
}

/// A variable modification on the sites where it adds one and the same mass.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Variable {
    pub modification: Modification,
    /// `Residue(0)` stands for any residue.
    pub position: Position,
    pub letters: u32,
    /// Whether its terminus must be the protein's, or must not be; `None` if either will do.
    pub at_protein_end: Option<bool>,
    /// Net of the fixed modification or label whose place it takes.
    pub delta: f64,
}

impl Variable {
    /// Whether one residue or terminus can have only one of the two.
    pub fn competes_with(&self, other: &Self) -> bool {
        self.position == other.position && self.modification.competes_with(other.modification)
    }
}

/// Variable modifications that a peptide carries together.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Combination {
    /// Rising indices into the variables; one may repeat.
    pub variables: Vec<usize>,
    pub delta: f64,
}

impl Combination {
    /// With more modifications, such peptides would be too many and too unlikely.
    pub fn suits_semi_specific(&self) -> bool {
        self.variables.len() <= 1
    }
}

/// The masses of one channel, by letter.
pub(super) struct Space {
    /// NaN where a letter has no mass.
    pub residues: [f64; 256],
    /// What a terminus adds inside a protein, and at the protein's end.
    n_term: [[f64; 256]; 2],
    c_term: [[f64; 256]; 2],
    pub variables: Vec<Variable>,
    pub combinations: Vec<Combination>,
}

impl Space {
    pub fn new(chemistry: &Chemistry, channel: &Channel, scope: Scope) -> Self {
        let mut residues = [f64::NAN; 256];
        let (mut n_term, mut c_term) = ([[0.0; 256]; 2], [[0.0; 256]; 2]);
        let mut variables: Vec<Variable> = Vec::new();
        for letter in (b'A'..=b'Z').filter(|&l| l != b'X' && residue_mass(l).is_some()) {
            let mass = |position, ends, variable: Option<Modification>| {
                let optional = Vec::from_iter(variable.map(|own| (position, own)));
                let form = chemistry.form(letter, position, ends, optional);
                let (residue, terminus) = form.masses_in(channel);
                (residue + terminus).0
            };
            let index = usize::from(letter);
            residues[index] = mass(Position::Residue(0), ProteinEnds::NEITHER, None);
            for (at_end, ends) in PLACES.into_iter().enumerate() {
                let added = |end| rounded(mass(end, ends, None) - residues[index]);
                n_term[at_end][index] = added(Position::NTerm);
                c_term[at_end][index] = added(Position::CTerm);
            }
            for position in [Position::NTerm, Position::Residue(0), Position::CTerm] {
                let [inside, at_end] = PLACES.map(|ends| {
                    let plain = mass(position, ends, None);
                    let all = chemistry.variable_at(position, letter, ends).into_iter();
                    let all =
                        all.map(|own| (own, rounded(mass(position, ends, Some(own)) - plain)));
                    Vec::from_iter(all.filter(|&(_, delta)| delta != 0.0))
                });
                for own @ &(modification, delta) in inside.iter().chain(&at_end) {
                    let new = Variable {
                        modification,
                        position,
                        letters: letter_bit(letter),
                        at_protein_end: (inside.contains(own) != at_end.contains(own))
                            .then(|| at_end.contains(own)),
                        delta,
                    };
                    let letters = new.letters;
                    let is_same = |known: &&mut Variable| Variable { letters, ..**known } == new;
                    match variables.iter_mut().find(is_same) {
                        Some(known) => known.letters |= letters,
                        None => variables.push(new),
                    }
                }
            }
        }
        let most = if scope == Scope::General { 2 } else { 3 };
        let combinations = combinations(&variables, most);
        Self {
            residues,
            n_term,
            c_term,
            variables,
            combinations,
        }
    }

    /// What the N terminus and the C terminus add to a peptide.
    pub fn termini(&self, letters: &[u8], ends: ProteinEnds) -> (f64, f64) {
        let (first, last) = (letters[0], letters[letters.len() - 1]);
        (
            self.n_term[usize::from(ends.n_term)][usize::from(first)],
            self.c_term[usize::from(ends.c_term)][usize::from(last)],
        )
    }

    /// Those of a peptide's `ends` that it owes a modification to, fixed or of the combination.
    pub fn modified_ends(
        &self,
        letters: &[u8],
        ends: ProteinEnds,
        combination: &Combination,
    ) -> ProteinEnds {
        let [own, inside] = [ends, ProteinEnds::NEITHER].map(|ends| self.termini(letters, ends));
        let needs = |end| {
            let mut variables = combination.variables.iter().map(|&at| &self.variables[at]);
            variables.any(|own| own.position == end && own.at_protein_end == Some(true))
        };
        ProteinEnds {
            n_term: own.0 != inside.0 || needs(Position::NTerm),
            c_term: own.1 != inside.1 || needs(Position::CTerm),
        }
    }
}

/// To the millionths that modifications have, so that equal differences compare equal.
fn rounded(mass: f64) -> f64 {
    (mass * 1e6).round() / 1e6
}

fn combinations(variables: &[Variable], most: usize) -> Vec<Combination> {
    let mut all = vec![Combination::default()];
    for size in 0..most {
        let mut larger = Vec::new();
        for smaller in all
            .iter()
            .filter(|combination| combination.variables.len() == size)
        {
            for (index, variable) in variables
                .iter()
                .enumerate()
                .skip(smaller.variables.last().map_or(0, |&last| last))
            {
                let is_taken = variable.position != Position::Residue(0)
                    && (smaller.variables.iter())
                        .any(|&other| variables[other].competes_with(variable));
                if !is_taken {
                    larger.push(Combination {
                        variables: [&smaller.variables[..], &[index]].concat(),
                        delta: smaller.delta + variable.delta,
                    });
                }
            }
        }
        if all.len() + larger.len() > MAX_COMBINATIONS {
            break;
        }
        all.append(&mut larger);
    }
    all
}
