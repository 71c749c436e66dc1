//! Training by gradient descent: orthogonalised momentum (Muon; Jordan et al. 2024) for hidden layers, Adam for the rest.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use fastrand::Rng;
use ionladder_core::tensor::{self, LANES, Layout, Matrix, TensorSpec, add_product};
use rayon::prelude::*;

use crate::backward::{Gradient, add_into, zeros_like};
use crate::checkpoint::Checkpoint;
use crate::random::normal;

#[derive(Clone, Copy, PartialEq)]
enum Role {
    Bias,
    Embedding,
    Hidden,
    Output,
}

fn roles(layout: &Layout) -> Vec<(Role, Matrix)> {
    let role = |(index, spec): (usize, &TensorSpec)| {
        let is_output = index + 1 == layout.0.len() || spec.width == LANES;
        let role = match spec.role {
            tensor::Role::Bias => Role::Bias,
            tensor::Role::Embedding => Role::Embedding,
            tensor::Role::Product if is_output => Role::Output,
            tensor::Role::Product => Role::Hidden,
        };
        (role, spec.zeros())
    };
    layout.0.iter().enumerate().map(role).collect()
}

pub fn initial_tensors(seed: u64, layout: &Layout) -> Vec<Matrix> {
    let mut rng = Rng::with_seed(seed);
    let fill = |(role, mut tensor): (Role, Matrix)| {
        let spread = match role {
            Role::Bias => 0.0,
            Role::Embedding => 0.1,
            Role::Hidden => 0.8 / (tensor.height() as f32).sqrt(),
            Role::Output => 0.02,
        };
        tensor
            .values
            .iter_mut()
            .for_each(|value| *value = spread * normal(&mut rng));
        tensor
    };
    roles(layout).into_iter().map(fill).collect()
}

pub struct Schedule {
    pub name: &'static str,
    pub seed: u64,
    pub examples: usize,
    pub batch: usize,
    pub learning_rate: f32,
    pub weight_decay: f32,
    /// Where the descent is saved, and taken up from. Its name stands for all that the result depends on.
    pub checkpoint: PathBuf,
    pub between_saves: Duration,
}

impl Schedule {
    pub fn steps(&self) -> usize {
        self.examples.div_ceil(self.batch)
    }
}

/// Trains from `tensors` on. `example` draws one example with the generator that it is given, adds its gradient, and returns
/// its loss. `report` describes the tensors' quality now and then. The result does not depend on the number of threads.
pub fn descend(
    schedule: &Schedule,
    layout: &Layout,
    tensors: Vec<Matrix>,
    example: impl Fn(&[Matrix], &mut Rng, &mut Gradient<'_>) -> f32 + Sync,
    report: impl Fn(&[Matrix]) -> String,
) -> Result<Vec<Matrix>> {
    descend_in_rounds(schedule, layout, tensors, |_, _| (1, &example), report)
}

/// Like [`descend`], for examples that are made with the tensors as they are at the start of a round. `prepare` is
/// also given the steps done, and says how many the round has. The descent is saved only between rounds.
pub fn descend_in_rounds<Example: Fn(&[Matrix], &mut Rng, &mut Gradient<'_>) -> f32 + Sync>(
    schedule: &Schedule,
    layout: &Layout,
    tensors: Vec<Matrix>,
    prepare: impl Fn(&[Matrix], usize) -> (usize, Example),
    report: impl Fn(&[Matrix]) -> String,
) -> Result<Vec<Matrix>> {
    const SHARDS: usize = 4;
    const REPORTS: usize = 5;
    const SAMPLE: u64 = 96;
    let roles = Vec::from_iter(roles(layout).into_iter().map(|(role, _)| role));
    let mut seeds = Rng::with_seed(schedule.seed);
    let steps = schedule.steps();
    // The loss of a step is that of other examples each time, so progress is judged on a fixed sample.
    let (_, first_example) = prepare(&tensors, 0);
    let sample_loss = |tensors: &[Matrix]| {
        let transposed: Vec<Matrix> = tensors.iter().map(Matrix::transposed).collect();
        let mut unused = Gradient::new(&transposed);
        let loss = |seed| first_example(tensors, &mut Rng::with_seed(seed), &mut unused);
        (0..SAMPLE).map(loss).sum::<f32>() / SAMPLE as f32
    };
    // A short trial must not spend all its steps warming up.
    let warm_up = (steps as f32 / 5.0).min(40.0);
    let before = sample_loss(&tensors);
    let mut state = Checkpoint::resume(&schedule.checkpoint, layout, tensors)?;
    if state.steps_done > 0 {
        eprintln!(
            "{}: taken up after {} of {steps} steps",
            schedule.name, state.steps_done
        );
    }
    (0..state.steps_done * SHARDS).for_each(|_| _ = seeds.u64(..));
    let mut saved = Instant::now();
    let (mut loss, mut seen) = (0.0, 0);
    let mut round = None;
    for step in state.steps_done + 1..=steps {
        let tensors = &state.tensors[..];
        let transposed: Vec<Matrix> = tensors.iter().map(Matrix::transposed).collect();
        let (steps_left, example) = round.get_or_insert_with(|| prepare(tensors, step - 1));
        *steps_left -= 1;
        let example = &*example;
        let shard = |mut rng: Rng| {
            let mut gradient = Gradient::new(&transposed);
            let loss: f32 = (0..schedule.batch / SHARDS)
                .map(|_| example(tensors, &mut rng, &mut gradient))
                .sum();
            (loss, gradient.tensors)
        };
        let shards: Vec<_> = [(); SHARDS]
            .map(|()| Rng::with_seed(seeds.u64(..)))
            .into_par_iter()
            .map(shard)
            .collect();
        loss += shards.iter().map(|shard| shard.0).sum::<f32>();
        seen += schedule.batch;
        let remaining = 1.0 - (step - 1) as f32 / steps as f32;
        let rate =
            schedule.learning_rate * (step as f32 / warm_up).min(1.0) * (remaining / 0.8).min(1.0);
        let each = (
            &mut state.tensors,
            &mut state.means,
            &mut state.squares,
            &roles,
        );
        each.into_par_iter()
            .enumerate()
            .for_each(|(index, (tensor, mean, squares, &role))| {
                let mut moments = Moments {
                    role,
                    mean,
                    squares,
                };
                let mut slope = zeros_like(tensor);
                shards
                    .iter()
                    .for_each(|shard| add_into(&mut slope.values, &shard.1[index].values));
                let direction = moments.direction(slope, step);
                let kept = if moments.role == Role::Bias {
                    1.0
                } else {
                    1.0 - rate * schedule.weight_decay
                };
                tensor
                    .values
                    .iter_mut()
                    .zip(direction.values)
                    .for_each(|(value, down)| *value = kept * *value - rate * down);
            });
        state.steps_done = step;
        round.take_if(|(steps_left, _)| *steps_left == 0);
        if step == steps || (round.is_none() && saved.elapsed() >= schedule.between_saves) {
            state.save(&schedule.checkpoint, layout)?;
            saved = Instant::now();
        }
        if step * REPORTS / steps != (step - 1) * REPORTS / steps {
            eprintln!(
                "{}: {} examples, loss {:.4}; {}",
                schedule.name,
                step * schedule.batch,
                loss / seen as f32,
                report(&state.tensors)
            );
            (loss, seen) = (0.0, 0);
        }
    }
    report_loss(schedule.name, before, sample_loss(&state.tensors));
    Ok(state.tensors)
}

/// The outcome of a fit, on one set of examples.
pub fn report_loss(name: &str, before: f32, after: f32) {
    println!("{name}: loss {before:.4} before, {after:.4} after");
}

struct Moments<'a> {
    role: Role,
    mean: &'a mut Matrix,
    squares: &'a mut Matrix,
}

impl Moments<'_> {
    fn direction(&mut self, mut slope: Matrix, step: usize) -> Matrix {
        const MOMENTUM: f32 = 0.93;
        const MEMORY: f32 = 0.995;
        let warmed = 1.0 - MEMORY.powi(step as i32);
        for ((slope, mean), square) in slope
            .values
            .iter_mut()
            .zip(&mut self.mean.values)
            .zip(&mut self.squares.values)
        {
            // The floor keeps the moments of unused weights from decaying into slow subnormal numbers.
            *mean = MOMENTUM * *mean + (1.0 - MOMENTUM) * *slope;
            *mean = if mean.abs() < 1e-12 { 0.0 } else { *mean };
            *square = (MEMORY * *square + (1.0 - MEMORY) * *slope * *slope).max(1e-12);
            let ahead = MOMENTUM * *mean + (1.0 - MOMENTUM) * *slope;
            *slope = if self.role == Role::Hidden {
                ahead
            } else {
                ahead / (*square / warmed).sqrt()
            };
        }
        if self.role == Role::Hidden {
            orthogonalised(slope)
        } else {
            slope
        }
    }
}

/// Evens out the singular values by Newton-Schulz steps, and scales the result to the usual size of Adam's.
fn orthogonalised(matrix: Matrix) -> Matrix {
    if matrix.height() > matrix.width {
        return orthogonalised(matrix.transposed()).transposed();
    }
    let product = |left: &Matrix, right: &Matrix| {
        let mut product = Matrix::zeros(left.height(), right.width);
        add_product(
            &mut product.values,
            &left.values,
            &right.values,
            right.width,
        );
        product
    };
    let scaled = |mut matrix: Matrix, factor: f32| {
        matrix.values.iter_mut().for_each(|value| *value *= factor);
        matrix
    };
    let norm = matrix
        .values
        .iter()
        .map(|value| value * value)
        .sum::<f32>()
        .sqrt();
    let mut matrix = scaled(matrix, 1.0 / (norm + 1e-9));
    for _ in 0..5 {
        let gram = product(&matrix, &matrix.transposed());
        let mut factor = scaled(product(&gram, &gram), 2.0315);
        add_into(&mut factor.values, &scaled(gram, -4.7750).values);
        (0..factor.width).for_each(|diagonal| factor.row_mut(diagonal)[diagonal] += 3.4445);
        matrix = product(&factor, &matrix);
    }
    let size = 0.2 * (matrix.width as f32).sqrt();
    scaled(matrix, size)
}

#[cfg(test)]
mod tests {
    use std::panic::{AssertUnwindSafe, catch_unwind};

    use ionladder_core::score::Model;

    use super::*;

    #[test]
    fn a_descent_that_was_cut_off_ends_as_one_that_was_not() {
        let (folder, layout) = (
            tempfile::tempdir().unwrap(),
            Model::PeptideConfidence.layout(),
        );
        let descend_until = |file: &str, cut: usize| {
            let schedule = Schedule {
                name: "test",
                seed: 1,
                examples: 120,
                batch: 4,
                learning_rate: 0.01,
                weight_decay: 0.03,
                checkpoint: folder.path().join(file),
                between_saves: Duration::ZERO,
            };
            let round = |tensors: &[Matrix], done: usize| {
                assert!(done < cut, "this descent is meant to be cut off");
                let at_start = tensors[0].values[0];
                let example = move |_: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
                    let slopes = gradient
                        .tensors
                        .iter_mut()
                        .flat_map(|tensor| &mut tensor.values);
                    slopes.for_each(|slope| *slope += at_start + normal(rng));
                    0.0
                };
                (4, example)
            };
            let tensors = initial_tensors(1, &layout);
            descend_in_rounds(&schedule, &layout, tensors, round, |_| String::new()).unwrap()
        };
        assert!(catch_unwind(AssertUnwindSafe(|| descend_until("cut", 10))).is_err());
        let saved = Checkpoint::resume(&folder.path().join("cut"), &layout, Vec::new()).unwrap();
        assert_eq!(saved.steps_done, 12);
        assert_eq!(descend_until("cut", 99), descend_until("whole", 99));
    }
}
