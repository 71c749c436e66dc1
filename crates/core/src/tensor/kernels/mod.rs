//! The inner loops. They know nothing of layers or of names.

pub(super) mod float;
pub(super) mod rounded;
pub(super) mod rounding;
pub(super) mod rows;
pub(super) mod vector;

/// The width of every layer is a multiple of this, so that the product needs no ragged edge.
pub const LANES: usize = 16;
