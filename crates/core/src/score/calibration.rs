//! The form of the two confidence models: a logistic regression, with one hidden layer beside it.

use crate::tensor::{LANES, Layout, Matrix, Pass, Value};

pub const PEPTIDE_WIDTH: usize = 32;
/// A residue has its peptide's inputs, and then its own.
pub const RESIDUE_WIDTH: usize = PEPTIDE_WIDTH + LANES;
/// The input that marks a simulated spectrum in training, so that those cannot shift the confidence of measured ones.
pub const SIMULATED: usize = PEPTIDE_WIDTH - 1;

/// The first output of each row is its log odds.
pub fn weigh(pass: &mut Pass<'_>, inputs: Matrix) -> Value {
    let inputs = pass.input(inputs);
    let hidden = pass.hidden("hidden", inputs, 32);
    let odds = pass.dense("odds", inputs, LANES);
    pass.add_product("odds.hidden", odds, hidden, 0);
    odds
}

pub(super) fn layout(width: usize) -> Layout {
    Layout::of(|pass| _ = weigh(pass, Matrix::zeros(0, width)))
}
