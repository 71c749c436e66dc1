//! A model's tensors, checked and ready to run.

use std::hash::Hasher;
use std::sync::Arc;

use fnv::FnvHasher;

use super::kernels::rounded::{MAX_DEPTH, RoundedColumns};
use super::{Layout, Matrix, Pass, Role, TensorError, TensorSpec};

/// What a model's products multiply.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Arithmetic {
    /// 13-bit integers: faster, and alike on every processor.
    Integer,
    Float,
}

/// They never change, and a clone shares them.
#[derive(Debug, Clone)]
pub struct Weights {
    tensors: Arc<[Matrix]>,
    /// For integer arithmetic, a rounded copy of each tensor of a product.
    rounded: Option<Arc<[Option<RoundedColumns>]>>,
    digest: u64,
}

impl Weights {
    /// # Errors
    /// If the tensors do not have the layout, or the arithmetic cannot take one of them.
    pub fn new(
        layout: &Layout,
        tensors: Vec<Matrix>,
        arithmetic: Arithmetic,
    ) -> Result<Self, TensorError> {
        layout.check(&tensors)?;
        let named = || layout.0.iter().zip(&tensors);
        let rounded = (arithmetic == Arithmetic::Integer)
            .then(|| named().map(|(spec, tensor)| round(spec, tensor)).collect())
            .transpose()?;
        // Only bytes of a set order are hashed, so every platform gets one number.
        let mut digest = FnvHasher::default();
        for (spec, tensor) in named() {
            digest.write(spec.name.as_bytes());
            (tensor.values.iter()).for_each(|value| digest.write(&value.to_le_bytes()));
        }
        Ok(Self {
            tensors: tensors.into(),
            rounded,
            digest: digest.finish(),
        })
    }

    /// In the order of the layout.
    pub fn tensors(&self) -> &[Matrix] {
        &self.tensors
    }

    /// Of the tensors' names and values.
    pub fn digest(&self) -> u64 {
        self.digest
    }

    /// A forward pass, for the network that these weights were checked against.
    pub fn pass(&self) -> Pass<'_> {
        Pass::over(&self.tensors, self.rounded.as_deref())
    }
}

fn round(spec: &TensorSpec, tensor: &Matrix) -> Result<Option<RoundedColumns>, TensorError> {
    let (name, depth) = (spec.name.clone(), spec.height);
    match spec.role {
        Role::Bias | Role::Embedding => Ok(None),
        Role::Product if depth > MAX_DEPTH => Err(TensorError::TooDeep { name, depth }),
        Role::Product => (RoundedColumns::new(tensor).map(Some)).ok_or(TensorError::Ragged(name)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn dense(depth: usize) -> Layout {
        Layout::of(|pass| {
            let inputs = pass.input(Matrix::zeros(0, depth));
            pass.dense("only", inputs, 16);
        })
    }

    #[test]
    fn a_layer_that_the_integer_kernel_cannot_take_is_an_error() {
        let weights =
            |depth, arithmetic| Weights::new(&dense(depth), dense(depth).zeros(), arithmetic);
        assert!(weights(128, Arithmetic::Integer).is_ok());
        assert_eq!(
            weights(144, Arithmetic::Integer).unwrap_err().to_string(),
            "the tensor only.weight takes 144 inputs, but the integer kernel sums at most 128"
        );
        assert_eq!(
            weights(20, Arithmetic::Integer).unwrap_err(),
            TensorError::Ragged("only.weight".into())
        );
        assert!(weights(144, Arithmetic::Float).is_ok());
    }

    #[test]
    fn tensors_that_are_not_the_layout_s_are_an_error() {
        let error = |change: fn(&mut Vec<Matrix>)| {
            let mut tensors = dense(16).zeros();
            change(&mut tensors);
            Weights::new(&dense(16), tensors, Arithmetic::Float).unwrap_err()
        };
        assert_eq!(
            error(|tensors| tensors.truncate(1)),
            TensorError::Missing("only.weight".into())
        );
        assert_eq!(
            error(|tensors| tensors[1].values[7] = f32::NAN),
            TensorError::NotFinite("only.weight".into())
        );
        assert!(matches!(
            error(|tensors| tensors.reverse()),
            TensorError::Shape { .. }
        ));
        assert!(matches!(
            error(|tensors| tensors.push(Matrix::zeros(1, 16))),
            TensorError::Unused(_)
        ));
    }

    #[test]
    fn the_digest_is_fnv_1a_of_the_names_and_the_little_endian_values() {
        let mut tensors = dense(16).zeros();
        tensors[0].values[0] = 1.0;
        let weights = Weights::new(&dense(16), tensors, Arithmetic::Integer).unwrap();
        assert_eq!(weights.digest(), 0xd713_c113_64b8_b445);
    }
}
