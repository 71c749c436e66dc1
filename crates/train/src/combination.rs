//! Fits the weights of the terms of a candidate's score.

use ionladder_core::denovo::Effort;
use ionladder_core::denovo::learned::{Ranked, rank};
use ionladder_core::score::Models;
use ionladder_core::score::combination::term;
use ionladder_core::tensor::Matrix;
use rayon::prelude::*;

use crate::choice::{self, Choice, as_column};
use crate::corpus::Problem;

/// The best of the right candidates, against the wrong ones. `None` if none is right.
fn choice(models: &Models, problem: &Problem, weight: f64) -> Option<Choice<{ term::COUNT }>> {
    let candidates = rank(models, &problem.alphabet, &problem.group, Effort::FULL, 5);
    let (right, wrong): (Vec<&Ranked>, Vec<_>) = (candidates.best_first.iter())
        .partition(|candidate| problem.is_right(&candidate.chains[0]));
    let options = [*right.first()?].into_iter().chain(wrong);
    Some(Choice {
        features: options
            .map(|candidate| candidate.terms.map(f64::from))
            .collect(),
        truth: 0,
        weight,
    })
}

/// The lists are those that `models` make.
pub fn train(models: &Models, problems: &[(Problem, f64)]) -> Vec<Matrix> {
    let of_one = |(problem, weight): &(Problem, f64)| choice(models, problem, *weight);
    let choices: Vec<_> = problems.par_iter().filter_map(of_one).collect();
    let weights = choice::fit("combination", &choices);
    eprintln!(
        "combination: {} lists, weights {weights:.3?}",
        choices.len()
    );
    vec![as_column(&weights)]
}
