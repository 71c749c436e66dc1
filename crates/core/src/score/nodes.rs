//! The network that scores the nodes of a mass graph. It first glances at each by itself, and then weighs in the
//! likely nodes that lie a residue away, or that claim the same peaks.

use super::chain::CLASSES;
use super::context::CONTEXT_WIDTH;
use super::processed::NODE_WIDTH;
use crate::tensor::{LANES, Layout, Links, Matrix, Pass, Value};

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
    /// For a labile and for a stable phosphate on the residue to either side.
    pub const PHOSPHATE_BEFORE: usize = FOLLOWS + LEADING_IONS;
    pub const PHOSPHATE_AFTER: usize = PHOSPHATE_BEFORE + 2;
    /// Added if the suffix has a labile phosphate, so that its ions can shed one.
    pub const SHEDS: usize = PHOSPHATE_AFTER + 2;
    pub const WIDTH: usize = 64;
}

/// How the nodes bear on each other, each as far as the first glance takes it for real.
pub struct Relations {
    /// To each node, from those a residue towards the C terminus, and towards the N terminus.
    pub neighbours: [Links; 2],
    /// From the nodes to one row, their mean.
    pub pool: Links,
    /// A row of [`LANES`] for each node.
    pub rivalries: Matrix,
}

pub struct ScoredNodes {
    /// The first column holds the log odds that a node is real, by its own peaks.
    pub glances: Value,
    pub outputs: Value,
}

/// `inputs` has a row of [`NODE_WIDTH`] for each node. `relate` is given the glances.
pub fn score_nodes(
    pass: &mut Pass<'_>,
    inputs: Matrix,
    context: Matrix,
    relate: impl FnOnce(&Matrix) -> Relations,
) -> ScoredNodes {
    const WIDE: usize = 96;
    const NARROW: usize = 64;
    let height = inputs.height();
    let (inputs, context) = (pass.input(inputs), pass.input(context));
    let first = pass.dense("first", inputs, WIDE);
    pass.add_to_all("first.context", first, context);
    pass.rectify(first);
    let second = pass.hidden("second", first, NARROW);
    let glances = pass.dense("glance", second, LANES);
    let relations = relate(pass.get(glances));

    let third = pass.dense("third", first, WIDE);
    pass.add_product("third.own", third, second, 0);
    for (side, links) in relations.neighbours.iter().enumerate() {
        let neighbours = pass.input(Matrix::zeros(height, NARROW));
        pass.add_rows(neighbours, second, links);
        pass.add_product(format_args!("third.neighbours{side}"), third, neighbours, 0);
        pass.forget(neighbours);
    }
    let rivalries = pass.input(relations.rivalries);
    pass.add_product("third.rivalries", third, rivalries, 0);
    let mean = pass.input(Matrix::zeros(1, NARROW));
    pass.add_rows(mean, second, &relations.pool);
    pass.add_to_all("third.mean", third, mean);
    pass.rectify(third);
    ScoredNodes {
        glances,
        outputs: pass.dense("output", third, output::WIDTH),
    }
}

pub(super) fn layout() -> Layout {
    let relations = |_: &Matrix| Relations {
        neighbours: Default::default(),
        pool: Links::default(),
        rivalries: Matrix::zeros(0, LANES),
    };
    let (inputs, context) = (
        Matrix::zeros(0, NODE_WIDTH),
        Matrix::zeros(1, CONTEXT_WIDTH),
    );
    Layout::of(|pass| _ = score_nodes(pass, inputs, context, relations))
}
