//! The network that scores the nodes of a mass graph, each by itself.

use super::chain::CLASSES;
use super::processed::NODE_WIDTH;
use crate::tensor::{Layout, Matrix, Pass, Value};

/// The outputs for a node.
pub mod output {
    use super::CLASSES;

    pub const BASE: usize = 0;
    /// Times the squared mass error.
    pub const ERROR: usize = 1;
    /// Added if the path has used one of the node's peaks already.
    pub const REUSE: usize = 2;
    /// The log odds that the node is real.
    pub const IS_REAL: usize = 3;
    /// By the class of the residue on the node's N side, and on its C side.
    pub const BEFORE: usize = 4;
    pub const AFTER: usize = BEFORE + CLASSES;
    /// By the number of basic residues in the suffix, which hold its charges.
    pub const BASIC: usize = AFTER + CLASSES;
    pub const BASIC_COUNTS: usize = 4;
    /// By the leading ion of the node before: a series tends to go on.
    pub const FOLLOWS: usize = BASIC + BASIC_COUNTS;
    pub const LEADING_IONS: usize = 5;
    pub const WIDTH: usize = 64;
}

/// `inputs` has a row of [`NODE_WIDTH`] for each node.
pub fn score_nodes(pass: &mut Pass<'_>, inputs: Matrix) -> Value {
    let inputs = pass.input(inputs);
    let first = pass.hidden("first", inputs, 64);
    pass.forget(inputs);
    let second = pass.hidden("second", first, 64);
    pass.forget(first);
    pass.dense("output", second, output::WIDTH)
}

pub(super) fn layout() -> Layout {
    Layout::of(|pass| _ = score_nodes(pass, Matrix::zeros(0, NODE_WIDTH)))
}
