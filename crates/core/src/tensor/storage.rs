//! Tensors as a safetensors file, each under its name, as F32 with two dimensions.

use safetensors::tensor::TensorView;
use safetensors::{Dtype, SafeTensorError, SafeTensors};

use super::{Layout, Matrix, TensorError, TensorSpec};

fn malformed(error: SafeTensorError) -> TensorError {
    TensorError::Format(error.to_string())
}

impl Layout {
    /// The file's tensors in this order.
    ///
    /// # Errors
    /// Unless the file holds exactly these tensors, in these shapes.
    pub fn read(&self, bytes: &[u8]) -> Result<Vec<Matrix>, TensorError> {
        let file = SafeTensors::deserialize(bytes).map_err(malformed)?;
        let read = |spec: &TensorSpec| {
            let name = || spec.name.clone();
            let stored = (file.tensor(&spec.name)).map_err(|_| TensorError::Missing(name()))?;
            if stored.dtype() != Dtype::F32 {
                return Err(TensorError::Type {
                    name: name(),
                    found: stored.dtype().to_string(),
                });
            }
            spec.check_shape(stored.shape())?;
            let (numbers, _) = stored.data().as_chunks();
            Ok(Matrix {
                width: spec.width,
                values: numbers.iter().copied().map(f32::from_le_bytes).collect(),
            })
        };
        let tensors = self.0.iter().map(read).collect::<Result<_, _>>()?;
        let is_unused = |name: &&str| self.0.iter().all(|spec| spec.name != *name);
        match file.names().into_iter().filter(is_unused).min() {
            Some(name) => Err(TensorError::Unused(name.to_owned())),
            None => Ok(tensors),
        }
    }

    /// # Errors
    /// Unless the tensors have this layout.
    pub fn write(&self, tensors: &[Matrix]) -> Result<Vec<u8>, TensorError> {
        self.check(tensors)?;
        let as_bytes = |tensor: &Matrix| {
            Vec::from_iter(tensor.values.iter().flat_map(|value| value.to_le_bytes()))
        };
        let data: Vec<Vec<u8>> = tensors.iter().map(as_bytes).collect();
        let mut views = Vec::new();
        for (spec, data) in self.0.iter().zip(&data) {
            let view = TensorView::new(Dtype::F32, vec![spec.height, spec.width], data);
            views.push((&spec.name, view.map_err(malformed)?));
        }
        safetensors::serialize(views, None).map_err(malformed)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Dense layers of these names and widths, on 16 inputs.
    fn layout(layers: &[(&str, usize)]) -> Layout {
        Layout::of(|pass| {
            let mut value = pass.input(Matrix::zeros(0, 16));
            for &(name, width) in layers {
                value = pass.dense(name, value, width);
            }
        })
    }

    fn file(layers: &[(&str, usize)]) -> Vec<u8> {
        layout(layers).write(&layout(layers).zeros()).unwrap()
    }

    #[test]
    fn tensors_come_back_by_name_with_their_very_values() {
        let layers = [("z", 16), ("a", 16)];
        let mut tensors = layout(&layers).zeros();
        let values = tensors.iter_mut().flat_map(|tensor| &mut tensor.values);
        (values.zip(1_u16..)).for_each(|(value, number)| *value = f32::from(number).sin());
        let bytes = layout(&layers).write(&tensors).unwrap();
        assert_eq!(layout(&layers).read(&bytes).unwrap(), tensors);
        tensors.rotate_left(2);
        let exchanged = layout(&[("a", 16), ("z", 16)]);
        assert_eq!(exchanged.read(&bytes).unwrap(), tensors);
    }

    #[test]
    fn a_missing_misshapen_or_unused_tensor_is_named() {
        let error = |stored: &[(&str, usize)]| {
            let read = layout(&[("first", 32), ("last", 16)]).read(&file(stored));
            read.unwrap_err().to_string()
        };
        assert_eq!(error(&[("first", 32)]), "the tensor last.bias is missing");
        assert_eq!(
            error(&[("first", 48), ("last", 16)]),
            "the tensor first.bias has the shape [1, 48], but its layer needs [1, 32]"
        );
        assert_eq!(
            error(&[("first", 32), ("last", 16), ("more", 16)]),
            "no layer reads the tensor more.bias"
        );
    }

    #[test]
    fn another_type_of_number_is_refused() {
        let halves = TensorView::new(Dtype::F16, vec![1, 16], &[0; 32]).unwrap();
        let bytes = safetensors::serialize([("only.bias", halves)], None).unwrap();
        assert_eq!(
            (layout(&[("only", 16)]).read(&bytes).unwrap_err()).to_string(),
            "the tensor only.bias holds F16, not F32"
        );
    }

    #[test]
    fn a_file_that_is_cut_off_anywhere_is_refused() {
        let (layout, bytes) = (layout(&[("only", 16)]), file(&[("only", 16)]));
        for length in 0..bytes.len() {
            let read = layout.read(&bytes[..length]);
            assert!(matches!(read, Err(TensorError::Format(_))), "{length}");
        }
    }
}
