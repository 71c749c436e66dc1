//! The form of the two confidence models: a logistic regression, as one layer.

use crate::tensor::{LANES, Layout, Matrix, Pass, Value};

/// The first output of each row is its log odds.
pub fn weigh(pass: &mut Pass<'_>, inputs: Matrix) -> Value {
    let inputs = pass.input(inputs);
    pass.dense("odds", inputs, LANES)
}

pub(super) fn layout() -> Layout {
    Layout::of(|pass| _ = weigh(pass, Matrix::zeros(0, LANES)))
}
