//! The names and shapes of the tensors that a model needs.

use super::kernels::rounded::MAX_DEPTH;
use super::{LANES, Matrix};

/// How a layer uses a tensor.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    Bias,
    Embedding,
    /// The right side of a product: a row for each input, and a column for each output.
    Product,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TensorSpec {
    pub name: String,
    pub height: usize,
    pub width: usize,
    pub role: Role,
}

/// A model's tensors, in the order in which its layers read them.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Layout(pub Vec<TensorSpec>);

/// Why some tensors are not a model's.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum TensorError {
    #[error("not a safetensors file: {0}")]
    Format(String),
    #[error("the tensor {0} is missing")]
    Missing(String),
    #[error("no layer reads the tensor {0}")]
    Unused(String),
    #[error("the tensor {name} has the shape {found:?}, but its layer needs {needed:?}")]
    Shape {
        name: String,
        found: Vec<usize>,
        needed: [usize; 2],
    },
    #[error("the tensor {name} holds {found}, not F32")]
    Type { name: String, found: String },
    #[error("the tensor {0} holds a number that is not finite")]
    NotFinite(String),
    #[error(
        "the tensor {name} takes {depth} inputs, but the integer kernel sums at most {MAX_DEPTH}"
    )]
    TooDeep { name: String, depth: usize },
    #[error("the integer kernel needs both sides of the tensor {0} to be multiples of {LANES}")]
    Ragged(String),
}

impl TensorSpec {
    pub fn zeros(&self) -> Matrix {
        Matrix::zeros(self.height, self.width)
    }

    pub(super) fn check_shape(&self, found: &[usize]) -> Result<(), TensorError> {
        let needed = [self.height, self.width];
        if found == needed {
            return Ok(());
        }
        Err(TensorError::Shape {
            name: self.name.clone(),
            found: found.to_vec(),
            needed,
        })
    }
}

impl Layout {
    pub fn zeros(&self) -> Vec<Matrix> {
        self.0.iter().map(TensorSpec::zeros).collect()
    }

    pub(super) fn check(&self, tensors: &[Matrix]) -> Result<(), TensorError> {
        if let Some(spec) = self.0.get(tensors.len()) {
            return Err(TensorError::Missing(spec.name.clone()));
        }
        if tensors.len() > self.0.len() {
            return Err(TensorError::Unused(format!("at index {}", self.0.len())));
        }
        for (spec, tensor) in self.0.iter().zip(tensors) {
            spec.check_shape(&[tensor.height(), tensor.width])?;
            if !tensor.values.iter().all(|value| value.is_finite()) {
                return Err(TensorError::NotFinite(spec.name.clone()));
            }
        }
        Ok(())
    }
}
