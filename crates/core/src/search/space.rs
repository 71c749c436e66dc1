//! The modifications and labels that a search tries.

use serde::{Deserialize, Serialize};

use crate::chem::{Channel, Chemistry, Modification, Position, residue_mass};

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
    /// Net of the fixed modification or label whose place it takes.
    pub delta: f64,
}

/// Variable modifications that a peptide carries together.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Combination {
    /// Rising indices into the variables; one may repeat.
    pub variables: Vec<usize>,
    pub delta: f64,
}

/// The masses of one channel, by letter.
pub(super) struct Space {
    /// NaN where a letter has no mass.
    pub residues: [f64; 256],
    pub n_term: [f64; 256],
    pub c_term: [f64; 256],
    pub variables: Vec<Variable>,
    pub combinations: Vec<Combination>,
}

impl Space {
    pub fn new(chemistry: &Chemistry, channel: &Channel, scope: Scope) -> Self {
        let mass = |modification: Option<Modification>| modification.map_or(0.0, |m| m.mass().0);
        let (mut residues, mut n_term, mut c_term) = ([f64::NAN; 256], [0.0; 256], [0.0; 256]);
        let mut variables: Vec<Variable> = Vec::new();
        for letter in (b'A'..=b'Z').filter(|&letter| letter != b'X') {
            let Some(bare) = residue_mass(letter) else {
                continue;
            };
            let replaceable = |position| {
                let label = channel.n_term.filter(|_| position == Position::NTerm);
                mass(chemistry.fixed_at(position, letter).or(label))
            };
            let index = usize::from(letter);
            residues[index] =
                bare.0 + replaceable(Position::Residue(0)) + mass(channel.on_residue(letter));
            n_term[index] = replaceable(Position::NTerm);
            c_term[index] = replaceable(Position::CTerm);
            for position in [Position::NTerm, Position::Residue(0), Position::CTerm] {
                for modification in chemistry.variable_at(position, letter) {
                    let delta = modification.mass().0 - replaceable(position);
                    let is_same = |known: &&mut Variable| {
                        (known.modification, known.position, known.delta)
                            == (modification, position, delta)
                    };
                    match variables.iter_mut().find(is_same) {
                        Some(known) => known.letters |= letter_bit(letter),
                        None => variables.push(Variable {
                            modification,
                            position,
                            letters: letter_bit(letter),
                            delta,
                        }),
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
                        .any(|&other| variables[other].position == variable.position);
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
