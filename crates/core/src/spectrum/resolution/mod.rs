//! The resolution of each spectrum, from its peaks alone.
//!
//! A small network weighs one spectrum's signs. Faint spectra show few, so the spectra of a file are judged together.

mod features;
mod mixture;

pub use features::{FEATURE_COUNT, features};
pub use mixture::resolutions;

use super::Peak;
use crate::tensor::{LANES, Layout, Matrix, Pass, Value, Weights};

const HIDDEN: usize = 32;

/// The first output of each row of features is the log odds of low resolution.
pub fn network(pass: &mut Pass<'_>, features: Matrix) -> Value {
    let features = pass.input(features);
    let hidden = pass.hidden("hidden", features, HIDDEN);
    pass.dense("odds", hidden, LANES)
}

pub(crate) fn layout() -> Layout {
    Layout::of(|pass| _ = network(pass, Matrix::zeros(0, FEATURE_COUNT)))
}

/// For each spectrum, the log odds that it is of low resolution. `model` is the resolution model.
pub fn odds_of_low<'a>(model: &Weights, spectra: impl Iterator<Item = &'a [Peak]>) -> Vec<f32> {
    let rows = Matrix {
        width: FEATURE_COUNT,
        values: spectra.flat_map(features).collect(),
    };
    let mut pass = model.pass();
    let outputs = network(&mut pass, rows);
    let outputs = pass.get(outputs);
    Vec::from_iter((0..outputs.height()).map(|row| outputs.row(row)[0]))
}
