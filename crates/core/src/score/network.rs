//! A few neural-network layers. A network is a function that calls them; each call takes the next tensors
//! of a flat list and notes its step, so that the trainer can walk the same function backwards.

use std::rc::Rc;
use std::sync::Arc;

use super::matrix::{Matrix, add_product};
use super::rounded::{RoundedColumns, RoundedRows, add_rounded_product};
use super::vector::vectorised;

/// A matrix that a [`Pass`] holds. It must not be changed once another step has read it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Value(pub usize);

/// Adds `scale` times the row `from` to the row `into`.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub into: u32,
    pub from: u32,
    pub scale: f32,
}

impl Link {
    pub fn new(into: usize, from: usize) -> Self {
        Self {
            into: into as u32,
            from: from as u32,
            scale: 1.0,
        }
    }
}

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

/// The tensors of one network, with rounded copies for fast products.
#[derive(Debug, Clone, Default)]
pub struct Weights {
    pub tensors: Arc<[Matrix]>,
    rounded: Arc<[Option<RoundedColumns>]>,
}

impl Weights {
    pub fn new(tensors: Vec<Matrix>) -> Self {
        Self {
            rounded: tensors.iter().map(RoundedColumns::new).collect(),
            tensors: tensors.into(),
        }
    }

    pub fn pass(&self) -> Pass<'_> {
        Pass {
            rounded: &self.rounded,
            ..Pass::new(&self.tensors)
        }
    }
}

/// One forward pass.
pub struct Pass<'t> {
    tensors: &'t [Matrix],
    rounded: &'t [Option<RoundedColumns>],
    /// The left side of the last product, which a convolution reads three times.
    last_rounded: Option<(Value, RoundedRows)>,
    /// The height and width of each tensor asked for. One that the list lacks counts as zeros.
    pub shapes: Vec<(usize, usize)>,
    pub values: Vec<Matrix>,
    pub steps: Vec<Step>,
}

/// The rows of the target and of the source that meet under a shift.
pub fn shifted_rows(height: usize, shift: isize) -> [std::ops::Range<usize>; 2] {
    let count = height.saturating_sub(shift.unsigned_abs());
    [-shift, shift]
        .map(|start| (start.max(0) as usize).min(height))
        .map(|start| start..start + count)
}

pub fn add_linked_rows(into: &mut Matrix, from: &Matrix, links: impl Iterator<Item = Link>) {
    vectorised(
        #[inline(always)]
        |_| {
            for link in links {
                let (sums, _) = into.row_mut(link.into as usize).as_chunks_mut::<16>();
                for (sum, terms) in sums
                    .iter_mut()
                    .zip(from.row(link.from as usize).as_chunks::<16>().0)
                {
                    *sum = std::array::from_fn(|lane| sum[lane] + link.scale * terms[lane]);
                }
            }
        },
    );
}

fn pair(values: &mut [Matrix], into: Value, from: Value) -> (&mut Matrix, &Matrix) {
    let [into, from] =
        (values.get_disjoint_mut([into.0, from.0])).expect("a layer never reads its own output");
    (into, from)
}

impl<'t> Pass<'t> {
    pub fn new(tensors: &'t [Matrix]) -> Self {
        Self {
            tensors,
            rounded: &[],
            last_rounded: None,
            shapes: Vec::new(),
            values: Vec::new(),
            steps: Vec::new(),
        }
    }

    #[cfg(test)]
    pub fn used_every_tensor(&self) -> bool {
        self.shapes.iter().copied().eq(self
            .tensors
            .iter()
            .map(|tensor| (tensor.height(), tensor.width)))
    }

    pub fn get(&self, value: Value) -> &Matrix {
        &self.values[value.0]
    }

    pub fn take(mut self, value: Value) -> Matrix {
        self.values.swap_remove(value.0)
    }

    pub fn input(&mut self, matrix: Matrix) -> Value {
        self.values.push(matrix);
        Value(self.values.len() - 1)
    }

    fn next_tensor(&mut self, height: usize, width: usize) -> Option<(usize, &'t Matrix)> {
        let index = self.shapes.len();
        self.shapes.push((height, width));
        let tensor = self.tensors.get(index)?;
        ((tensor.height(), tensor.width) == (height, width)).then_some((index, tensor))
    }

    /// A dense layer with a bias.
    pub fn dense(&mut self, from: Value, width: usize) -> Value {
        let height = self.get(from).height();
        let into = match self.next_tensor(1, width) {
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
        self.add_product(into, from, 0);
        into
    }

    /// A dense layer and a rectifier.
    pub fn hidden(&mut self, from: Value, width: usize) -> Value {
        let value = self.dense(from, width);
        self.rectify(value);
        value
    }

    pub fn add_product(&mut self, into: Value, from: Value, shift: isize) {
        let (depth, width) = (self.get(from).width, self.get(into).width);
        let Some((tensor, weights)) = self.next_tensor(depth, width) else {
            return;
        };
        let (sum, left) = pair(&mut self.values, into, from);
        let [target, source] = shifted_rows(sum.height(), shift);
        let sum = &mut sum.values[target.start * width..target.end * width];
        if let Some(Some(weights)) = self.rounded.get(tensor) {
            self.last_rounded.take_if(|(value, _)| *value != from);
            let (_, left) =
                (self.last_rounded).get_or_insert_with(|| (from, RoundedRows::new(left)));
            add_rounded_product(sum, left, source.start, weights);
        } else {
            let left = &left.values[source.start * depth..source.end * depth];
            add_product(sum, left, &weights.values, width);
        }
        self.steps.push(Step::Product {
            into,
            from,
            tensor,
            shift,
        });
    }

    /// Adds rows of a learned table.
    pub fn add_embeddings(&mut self, into: Value, table_height: usize, links: &Links) {
        if let Some((tensor, table)) = self.next_tensor(table_height, self.get(into).width) {
            add_linked_rows(&mut self.values[into.0], table, links.iter().copied());
            self.steps.push(Step::Embed {
                into,
                tensor,
                links: links.clone(),
            });
        }
    }

    pub fn add_rows(&mut self, into: Value, from: Value, links: &Links) {
        let (sum, rows) = pair(&mut self.values, into, from);
        add_linked_rows(sum, rows, links.iter().copied());
        self.steps.push(Step::Mix {
            into,
            from,
            links: links.clone(),
        });
    }

    /// A value to go on changing, in place of one that a step has read and none will read again.
    pub fn copy(&mut self, from: Value) -> Value {
        if self.is_forward_only() {
            self.last_rounded.take_if(|(value, _)| *value == from);
            return from;
        }
        let into = self.input(self.get(from).clone());
        self.steps.push(Step::Copy { into, from });
        into
    }

    /// Frees a value that no step will read again, so that the next one reuses memory that is in the cache.
    pub fn forget(&mut self, value: Value) {
        if self.is_forward_only() {
            self.values[value.0].values = Vec::new();
        }
    }

    /// Rounded products are never walked backwards.
    fn is_forward_only(&self) -> bool {
        !self.rounded.is_empty()
    }

    pub fn rectify(&mut self, value: Value) {
        let numbers = &mut self.values[value.0].values;
        // Written as a comparison, since `max` must mind NaN and is slow in WebAssembly.
        vectorised(
            #[inline(always)]
            |_| {
                numbers
                    .iter_mut()
                    .for_each(|x| *x = if *x < 0.0 { 0.0 } else { *x })
            },
        );
        self.steps.push(Step::Rectify(value));
    }

    pub fn clear_rows(&mut self, value: Value, rows: &Rc<Vec<usize>>) {
        rows.iter()
            .for_each(|&row| self.values[value.0].row_mut(row).fill(0.0));
        self.steps.push(Step::Clear(value, rows.clone()));
    }
}

pub fn sigmoid(odds: f32) -> f32 {
    1.0 / (1.0 + (-odds).exp())
}

/// Each score's share of the total of their exponentials.
pub fn softmax(scores: &[f32]) -> Vec<f32> {
    let best = scores.iter().copied().fold(f32::MIN, f32::max);
    let weights: Vec<f32> = scores.iter().map(|score| (score - best).exp()).collect();
    let total: f32 = weights.iter().sum();
    weights.iter().map(|weight| weight / total).collect()
}

/// A yes or no as a network's input.
pub fn flag(condition: bool) -> f32 {
    f32::from(u8::from(condition))
}
