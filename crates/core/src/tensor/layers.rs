//! A few neural-network layers. A network is a function that calls them; each call names its tensors, takes them
//! in turn, and notes its step, so that the trainer can walk the same function backwards.

use std::fmt::Display;
use std::rc::Rc;

use super::kernels::rounded::{RoundedColumns, add_rounded_product, set_rounded_product};
use super::scratch::Scratch;
use super::{Layout, Link, Matrix, Role, TensorSpec, add_linked_rows, add_product, vectorised};

/// A matrix that a [`Pass`] holds. It must not be changed once another step has read it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Value(pub usize);

pub type Links = Rc<Vec<Link>>;

#[derive(Debug, Clone)]
pub enum Step {
    /// Each row of `into` gains the row `shift` further on in `from`, times the tensor.
    Product {
        into: Value,
        from: Value,
        tensor: usize,
        shift: isize,
    },
    Bias {
        into: Value,
        tensor: usize,
    },
    Embed {
        into: Value,
        tensor: usize,
        links: Links,
    },
    Mix {
        into: Value,
        from: Value,
        links: Links,
    },
    Copy {
        into: Value,
        from: Value,
    },
    Rectify(Value),
    Clear(Value, Rc<Vec<usize>>),
}

/// One forward pass.
pub struct Pass<'t> {
    tensors: &'t [Matrix],
    /// With these, products multiply integers, and the pass cannot be walked backwards.
    rounded: Option<&'t [Option<RoundedColumns>]>,
    /// How many tensors the layers have taken.
    taken: usize,
    /// The left side of the last product, which a convolution reads three times. Its rows are in `scratch`.
    last_rounded: Option<Value>,
    scratch: Scratch,
    /// While a network is traced, its layers note their tensors here and compute nothing.
    traced: Option<Vec<TensorSpec>>,
    pub values: Vec<Matrix>,
    pub steps: Vec<Step>,
}

impl Drop for Pass<'_> {
    fn drop(&mut self) {
        (0..self.values.len()).for_each(|value| self.forget(Value(value)));
        std::mem::take(&mut self.scratch).give_back();
    }
}

impl Layout {
    /// The tensors that a network asks for, when run on any input.
    pub fn of(network: impl FnOnce(&mut Pass<'_>)) -> Self {
        let mut pass = Pass::new(&[]);
        pass.traced = Some(Vec::new());
        network(&mut pass);
        Self(pass.traced.take().unwrap_or_default())
    }
}

/// The rows of the target and of the source that meet under a shift.
pub fn shifted_rows(height: usize, shift: isize) -> [std::ops::Range<usize>; 2] {
    let count = height.saturating_sub(shift.unsigned_abs());
    [-shift, shift]
        .map(|start| (start.max(0) as usize).min(height))
        .map(|start| start..start + count)
}

fn pair(values: &mut [Matrix], into: Value, from: Value) -> (&mut Matrix, &Matrix) {
    let [into, from] =
        (values.get_disjoint_mut([into.0, from.0])).expect("a layer never reads its own output");
    (into, from)
}

impl<'t> Pass<'t> {
    /// A pass in floats, for training. The tensors must start with those of the network's [`Layout`].
    pub fn new(tensors: &'t [Matrix]) -> Self {
        Self::over(tensors, None)
    }

    pub(super) fn over(
        tensors: &'t [Matrix],
        rounded: Option<&'t [Option<RoundedColumns>]>,
    ) -> Self {
        Self {
            tensors,
            rounded,
            taken: 0,
            last_rounded: None,
            scratch: Scratch::lent(),
            traced: None,
            values: Vec::new(),
            steps: Vec::new(),
        }
    }

    pub fn get(&self, value: Value) -> &Matrix {
        &self.values[value.0]
    }

    /// A value that no step will read again. It is copied only where the pass may be walked backwards.
    pub fn result(&mut self, value: Value) -> Matrix {
        let is_free = self.is_forward_only();
        let Matrix { width, values } = &mut self.values[value.0];
        let values = if is_free {
            std::mem::take(values)
        } else {
            values.clone()
        };
        Matrix {
            width: *width,
            values,
        }
    }

    pub fn input(&mut self, matrix: Matrix) -> Value {
        self.values.push(matrix);
        Value(self.values.len() - 1)
    }

    /// `None` only while tracing.
    fn next_tensor(
        &mut self,
        layer: &dyn Display,
        role: Role,
        height: usize,
        width: usize,
    ) -> Option<(usize, &'t Matrix)> {
        let part = match role {
            Role::Bias => "bias",
            Role::Embedding | Role::Product => "weight",
        };
        if let Some(traced) = &mut self.traced {
            traced.push(TensorSpec {
                name: format!("{layer}.{part}"),
                height,
                width,
                role,
            });
            return None;
        }
        let index = self.taken;
        self.taken += 1;
        // Stored tensors were checked when they were read, so only a mistake in the code ends here.
        let fits = |tensor: &Matrix| (tensor.width, tensor.values.len()) == (width, height * width);
        assert!(
            self.tensors.get(index).is_some_and(fits),
            "the pass lacks {layer}.{part}: it holds another network's tensors"
        );
        Some((index, &self.tensors[index]))
    }

    /// A dense layer with a bias.
    pub fn dense(&mut self, name: impl Display, from: Value, width: usize) -> Value {
        if self.is_forward_only() {
            return self.rounded_dense(&name, from, width, f32::MIN);
        }
        let height = self.get(from).height();
        let into = match self.next_tensor(&name, Role::Bias, 1, width) {
            Some((tensor, bias)) => {
                let into = self.input(Matrix {
                    width,
                    values: bias.values.repeat(height),
                });
                self.steps.push(Step::Bias { into, tensor });
                into
            }
            None => self.input(Matrix::zeros(height, width)),
        };
        self.add_product(name, into, from, 0);
        into
    }

    /// A dense layer and a rectifier.
    pub fn hidden(&mut self, name: impl Display, from: Value, width: usize) -> Value {
        if self.is_forward_only() {
            return self.rounded_dense(&name, from, width, 0.0);
        }
        let value = self.dense(name, from, width);
        self.rectify(value);
        value
    }

    /// Bias, product and rectifier in one go, into memory that an earlier layer left in the cache.
    fn rounded_dense(
        &mut self,
        name: &dyn Display,
        from: Value,
        width: usize,
        least: f32,
    ) -> Value {
        let (height, depth) = (self.get(from).height(), self.get(from).width);
        let bias = self.next_tensor(name, Role::Bias, 1, width);
        let weights = self.next_tensor(name, Role::Product, depth, width);
        let ((_, bias), (tensor, _)) = bias.zip(weights).expect("only floats are traced");
        let mut values = self.scratch.any_values(height * width);
        let weights = self.round(from, tensor);
        set_rounded_product(
            &mut values,
            &self.scratch.rounded,
            weights,
            &bias.values,
            least,
        );
        self.input(Matrix { width, values })
    }

    /// Leaves the left side of a product in `scratch`, and returns the right side.
    fn round(&mut self, from: Value, tensor: usize) -> &'t RoundedColumns {
        if self.last_rounded.replace(from) != Some(from) {
            self.scratch.rounded.set(&self.values[from.0]);
        }
        (self.rounded.and_then(|rounded| rounded[tensor].as_ref()))
            .expect("every product's tensor is rounded")
    }

    pub fn add_product(&mut self, name: impl Display, into: Value, from: Value, shift: isize) {
        let (depth, width) = (self.get(from).width, self.get(into).width);
        let Some((tensor, weights)) = self.next_tensor(&name, Role::Product, depth, width) else {
            return;
        };
        let [target, source] = shifted_rows(self.get(into).height(), shift);
        let target = target.start * width..target.end * width;
        if self.is_forward_only() {
            let weights = self.round(from, tensor);
            let sum = &mut self.values[into.0].values[target];
            return add_rounded_product(sum, &self.scratch.rounded, source.start, weights);
        }
        let (sum, left) = pair(&mut self.values, into, from);
        let left = &left.values[source.start * depth..source.end * depth];
        add_product(&mut sum.values[target], left, &weights.values, width);
        self.steps.push(Step::Product {
            into,
            from,
            tensor,
            shift,
        });
    }

    /// Adds rows of a learned table.
    pub fn add_embeddings(
        &mut self,
        name: impl Display,
        into: Value,
        table_height: usize,
        links: &Links,
    ) {
        if let Some((tensor, table)) =
            self.next_tensor(&name, Role::Embedding, table_height, self.get(into).width)
        {
            add_linked_rows(&mut self.values[into.0], table, links);
            self.steps.push(Step::Embed {
                into,
                tensor,
                links: links.clone(),
            });
        }
    }

    pub fn add_rows(&mut self, into: Value, from: Value, links: &Links) {
        let (sum, rows) = pair(&mut self.values, into, from);
        add_linked_rows(sum, rows, links);
        self.steps.push(Step::Mix {
            into,
            from,
            links: links.clone(),
        });
    }

    /// The same from the rows that earlier passes have left in `earlier`, and then those of `from`, which are left there too.
    pub fn add_rows_after(
        &mut self,
        into: Value,
        earlier: &mut Vec<f32>,
        from: Value,
        links: &Links,
    ) {
        let is_first = earlier.is_empty();
        // Growing would copy them.
        earlier.reserve(usize::from(is_first) * 8 * self.get(from).values.len());
        earlier.extend_from_slice(&self.get(from).values);
        if is_first {
            self.add_rows(into, from, links);
            return self.forget(from);
        }
        let all = Matrix {
            width: self.get(from).width,
            values: std::mem::take(earlier),
        };
        add_linked_rows(&mut self.values[into.0], &all, links);
        *earlier = all.values;
        self.forget(from);
    }

    /// A value to go on changing, in place of one that a step has read and none will read again.
    pub fn copy(&mut self, from: Value) -> Value {
        if self.is_forward_only() {
            self.last_rounded.take_if(|value| *value == from);
            return from;
        }
        let into = self.input(self.get(from).clone());
        self.steps.push(Step::Copy { into, from });
        into
    }

    /// Frees a value that no step will read again, so that the next one reuses memory that is in the cache.
    pub fn forget(&mut self, value: Value) {
        if self.is_forward_only() {
            self.scratch
                .keep(std::mem::take(&mut self.values[value.0].values));
        }
    }

    /// Rounded products are never walked backwards.
    fn is_forward_only(&self) -> bool {
        self.rounded.is_some()
    }

    pub fn rectify(&mut self, value: Value) {
        let numbers = &mut self.values[value.0].values;
        // On the bits: a float's `max` is slow in WebAssembly, and a comparison turns into a slow masked store.
        let rectified = |x: f32| f32::from_bits((x.to_bits() as i32).max(0) as u32);
        vectorised(
            #[inline(always)]
            |_| numbers.iter_mut().for_each(|x| *x = rectified(*x)),
        );
        self.steps.push(Step::Rectify(value));
    }

    pub fn clear_rows(&mut self, value: Value, rows: &Rc<Vec<usize>>) {
        rows.iter()
            .for_each(|&row| self.values[value.0].row_mut(row).fill(0.0));
        self.steps.push(Step::Clear(value, rows.clone()));
    }
}
