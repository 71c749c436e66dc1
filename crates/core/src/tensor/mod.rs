//! What the learned models run on: kernels, the layers made of them, and the named tensors that the layers read.
//!
//! A network is a plain function that calls the layers of a [`Pass`]. Tracing it gives its [`Layout`], against which
//! stored tensors are checked before they become [`Weights`].

mod activation;
mod kernels;
mod layers;
mod layout;
mod matrix;
mod scratch;
mod storage;
mod weights;

pub use activation::{flag, sigmoid, softmax};
pub use kernels::LANES;
pub use kernels::float::add_product;
pub use kernels::rows::{Link, add_linked_rows};
pub(crate) use kernels::vector::{set_bits, vectorised, warm};
pub use layers::{Links, Pass, Step, Value, shifted_rows};
pub use layout::{Layout, Role, TensorError, TensorSpec};
pub use matrix::Matrix;
pub use weights::{Arithmetic, Weights};
