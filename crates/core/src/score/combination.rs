//! A candidate's score: a weighted sum of what its spectra, the search and overlapping reads say of it.

use crate::tensor::{Layout, Matrix, Role, TensorSpec, Weights};

/// The terms of the sum.
pub mod term {
    /// The mean of the rescorer's scores for a group's members.
    pub const FIT: usize = 0;
    /// That, times the logarithm of the number of members, and of the number of their kinds (charges and labels).
    /// Repeats share their mistakes, so they add less than a spectrum of another kind.
    pub const FIT_BY_MEMBERS: usize = 1;
    pub const FIT_BY_KINDS: usize = 2;
    /// The log frequency of the residues, times the logarithm of the number of members. Each member's score holds it.
    pub const PRIOR_BY_MEMBERS: usize = 3;
    /// How many ions two members show a label apart.
    pub const SHIFTED_IONS: usize = 4;
    /// How many peaks it reads as the end that an overlapping spectrum shows, and as the other end.
    pub const RIGHT_SIDE: usize = 5;
    pub const WRONG_SIDE: usize = 6;
    /// The support that other reads give to its residues: up to one vote each, and beyond that.
    pub const FIRST_VOTE: usize = 7;
    pub const FURTHER_VOTES: usize = 8;
    /// Its score in the search, against the best path's.
    pub const SEARCH: usize = 9;
    pub const COUNT: usize = 10;
}

pub type Terms = [f32; term::COUNT];

pub fn combine(weights: &Weights, terms: &Terms) -> f32 {
    let weights = &weights.tensors()[0].values;
    weights
        .iter()
        .zip(terms)
        .map(|(weight, term)| weight * term)
        .sum()
}

/// The tensors under which the rescorer alone counts.
pub fn rescorer_alone() -> Vec<Matrix> {
    let mut tensors = layout().zeros();
    tensors[0].values[term::FIT] = 1.0;
    tensors
}

pub(super) fn layout() -> Layout {
    Layout(vec![TensorSpec {
        name: "terms.weight".to_owned(),
        height: term::COUNT,
        width: 1,
        role: Role::Product,
    }])
}
