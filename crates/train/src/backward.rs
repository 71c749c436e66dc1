//! Gradients: a forward pass of the engine, walked backwards.

use ionladder_core::tensor::{
    Link, Matrix, Pass, Step, Value, add_linked_rows, add_product, shifted_rows,
};

pub fn zeros_like(matrix: &Matrix) -> Matrix {
    Matrix::zeros(matrix.height(), matrix.width)
}

pub fn add_into(sum: &mut [f32], terms: &[f32]) {
    sum.iter_mut()
        .zip(terms)
        .for_each(|(sum, term)| *sum += term);
}

fn reversed(links: &[Link]) -> Vec<Link> {
    Vec::from_iter(links.iter().map(|link| Link {
        into: link.from,
        from: link.into,
        scale: link.scale,
    }))
}

/// The gradient of the loss by each tensor of one network, summed over examples.
pub struct Gradient<'t> {
    transposed: &'t [Matrix],
    pub tensors: Vec<Matrix>,
}

impl<'t> Gradient<'t> {
    /// `transposed` holds the transpose of each of the network's tensors.
    pub fn new(transposed: &'t [Matrix]) -> Self {
        Self {
            transposed,
            tensors: transposed
                .iter()
                .map(|turned| Matrix::zeros(turned.width, turned.height()))
                .collect(),
        }
    }

    /// `slopes` holds the gradient of the loss by some of the pass's values.
    pub fn add(&mut self, pass: &Pass<'_>, slopes: Vec<(Value, Matrix)>) {
        let mut is_input = vec![true; pass.values.len()];
        for step in &pass.steps {
            if let Step::Bias { into, .. } | Step::Mix { into, .. } | Step::Copy { into, .. } = step
            {
                is_input[into.0] = false;
            }
        }
        let mut by_value: Vec<Option<Matrix>> = vec![None; pass.values.len()];
        slopes
            .into_iter()
            .for_each(|(value, slope)| by_value[value.0] = Some(slope));
        let mut last_transposed: Option<(Value, Matrix)> = None;
        for step in pass.steps.iter().rev() {
            let (Step::Product { into, .. }
            | Step::Bias { into, .. }
            | Step::Embed { into, .. }
            | Step::Mix { into, .. }
            | Step::Copy { into, .. }
            | Step::Rectify(into)
            | Step::Clear(into, _)) = step;
            let Some(mut slope) = by_value[into.0].take() else {
                continue;
            };
            let mut source = |from: Value, add: &dyn Fn(&mut Matrix)| {
                if !is_input[from.0] {
                    add(by_value[from.0].get_or_insert_with(|| zeros_like(pass.get(from))));
                }
            };
            match step {
                &Step::Product {
                    from,
                    tensor,
                    shift,
                    ..
                } => {
                    let (width, depth) = (slope.width, pass.get(from).width);
                    let [target, origin] = shifted_rows(slope.height(), shift);
                    let met = &slope.values[target.start * width..target.end * width];
                    let weights = &self.transposed[tensor].values;
                    source(from, &|sum| {
                        add_product(
                            &mut sum.values[origin.start * depth..origin.end * depth],
                            met,
                            weights,
                            depth,
                        )
                    });
                    last_transposed.take_if(|(value, _)| *value != from);
                    let inputs = &last_transposed
                        .get_or_insert_with(|| (from, pass.get(from).transposed()))
                        .1
                        .values;
                    let aligned = (shift != 0).then(|| {
                        let mut aligned = zeros_like(&slope);
                        aligned.values[origin.start * width..origin.end * width]
                            .copy_from_slice(met);
                        aligned
                    });
                    add_product(
                        &mut self.tensors[tensor].values,
                        inputs,
                        &aligned.as_ref().unwrap_or(&slope).values,
                        width,
                    );
                }
                &Step::Bias { tensor, .. } => add_linked_rows(
                    &mut self.tensors[tensor],
                    &slope,
                    &Vec::from_iter((0..slope.height()).map(|row| Link::new(0, row))),
                ),
                Step::Embed { tensor, links, .. } => {
                    add_linked_rows(&mut self.tensors[*tensor], &slope, &reversed(links))
                }
                Step::Mix { from, links, .. } => {
                    source(*from, &|sum| add_linked_rows(sum, &slope, &reversed(links)))
                }
                Step::Copy { from, .. } => {
                    source(*from, &|sum| add_into(&mut sum.values, &slope.values))
                }
                Step::Rectify(value) => {
                    for (slope, &output) in slope.values.iter_mut().zip(&pass.get(*value).values) {
                        *slope = if output > 0.0 { *slope } else { 0.0 };
                    }
                }
                Step::Clear(_, rows) => rows.iter().for_each(|&row| slope.row_mut(row).fill(0.0)),
            }
            by_value[into.0] = Some(slope);
        }
    }
}

#[cfg(test)]
mod tests {
    use std::rc::Rc;

    use ionladder_core::tensor::Layout;

    use super::*;
    use crate::optimiser::initial_tensors;

    fn every_kind_of_step(pass: &mut Pass<'_>) -> Value {
        let inputs = pass.input(Matrix {
            width: 16,
            values: (0..80).map(|n| (n as f32).sin()).collect(),
        });
        let links = Rc::new(vec![
            Link::new(0, 2),
            Link {
                scale: 0.5,
                ..Link::new(3, 1)
            },
        ]);
        let state = pass.dense("first", inputs, 16);
        pass.add_embeddings("table", state, 3, &links);
        pass.clear_rows(state, &Rc::new(vec![2]));
        let mixed = pass.dense("own", state, 32);
        pass.add_product("before", mixed, state, -1);
        pass.add_product("after", mixed, state, 1);
        pass.rectify(mixed);
        let output = pass.copy(state);
        pass.add_product("output", output, mixed, 0);
        pass.add_rows(output, state, &links);
        output
    }

    #[test]
    fn gradients_agree_with_finite_differences() {
        let mut tensors = initial_tensors(1, &Layout::of(|pass| _ = every_kind_of_step(pass)));
        let loss = |tensors: &[Matrix]| {
            let mut pass = Pass::new(tensors);
            let output = every_kind_of_step(&mut pass);
            pass.get(output)
                .values
                .iter()
                .map(|&x| f64::from(x).powi(2) / 2.0)
                .sum::<f64>()
        };
        let transposed: Vec<Matrix> = tensors.iter().map(Matrix::transposed).collect();
        let mut gradient = Gradient::new(&transposed);
        let mut pass = Pass::new(&tensors);
        let output = every_kind_of_step(&mut pass);
        gradient.add(&pass, vec![(output, pass.get(output).clone())]);
        drop(pass);
        for (tensor, slopes) in gradient.tensors.iter().enumerate() {
            for (index, &slope) in slopes.values.iter().enumerate().step_by(7) {
                let mut nudged = |step: f32| {
                    tensors[tensor].values[index] += step;
                    loss(&tensors)
                };
                let measured = (nudged(1e-3) - nudged(-2e-3)) / 2e-3;
                nudged(1e-3);
                assert!(
                    (measured - f64::from(slope)).abs() < 0.02,
                    "{tensor} {index}: {measured} {slope}"
                );
            }
        }
    }
}
