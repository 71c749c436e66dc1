//! Fits the two confidence models on the held-out peptides.

use anyhow::{Result, ensure};
use fastrand::Rng;
use ionladder_core::denovo::learned::rank;
use ionladder_core::denovo::{Assignment, Effort};
use ionladder_core::score::logistic::weigh;
use ionladder_core::score::{Model, Models};
use ionladder_core::tensor::{Matrix, Pass, flag, sigmoid};
use rayon::prelude::*;

use crate::augment::augment;
use crate::backward::{Gradient, zeros_like};
use crate::corpus::Problem;
use crate::labelled::Example;
use crate::optimiser::{Schedule, descend, initial_tensors};
use crate::random::pick;

/// A model's inputs, and for each row whether it was right.
type Outcome = (Matrix, Vec<bool>);

/// Each spectrum counts as measured, and a few times more as other instruments might have measured it.
const VERSIONS: u64 = 4;

fn augmented(example: &Example, seed: u64) -> Problem {
    let mut example = example.clone();
    if !seed.is_multiple_of(VERSIONS) {
        augment(&mut Rng::with_seed(seed), &mut example);
    }
    Problem::plain(&example)
}

/// The example as a group with the next spectrum of its peptide, if there is one.
fn with_repeat(examples: &[Example], index: usize) -> Option<Problem> {
    let first = &examples[index];
    let resolution = |example: &Example| example.observation.instrument.resolution;
    let is_repeat =
        |other: &&Example| other.peptide == first.peptide && resolution(other) == resolution(first);
    let repeat = examples[index + 1..].iter().find(is_repeat)?;
    let mut problem = Problem::plain(first);
    problem.group.members.push(repeat.observation.clone());
    for hypothesis in &mut problem.group.hypotheses {
        hypothesis.push(Assignment {
            charge: repeat.charge,
            ..hypothesis[0]
        });
    }
    Some(problem)
}

fn outcomes(models: &Models, problem: &Problem) -> Option<[Outcome; 2]> {
    let candidates = rank(models, &problem.alphabet, &problem.group, Effort::FULL, 5);
    let best = candidates.best_first.first()?;
    let features = candidates.features(best);
    Some([
        (features.peptide, vec![problem.is_right(&best.chains[0])]),
        (features.residues, problem.right_residues(&best.chains[0])),
    ])
}

fn fit(model: Model, schedule: &Schedule, outcomes: &[Outcome]) -> Vec<Matrix> {
    let layout = model.layout();
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        let (inputs, right) = pick(rng, outcomes);
        let mut pass = Pass::new(tensors);
        let outputs = weigh(&mut pass, inputs.clone());
        let mut slope = zeros_like(pass.get(outputs));
        let mut loss = 0.0;
        for (row, &is_right) in right.iter().enumerate() {
            let miss = sigmoid(pass.get(outputs).row(row)[0]) - flag(is_right);
            slope.row_mut(row)[0] = miss;
            loss -= (1.0 - miss.abs()).max(1e-6).ln() / right.len() as f32;
        }
        gradient.add(&pass, vec![(outputs, slope)]);
        loss
    };
    let mut tensors = initial_tensors(schedule.seed, &layout);
    descend(schedule, &layout, &mut tensors, example, |_| {
        format!("{} spectra", outcomes.len())
    });
    tensors
}

/// The models for peptides and for residues.
pub fn train(
    schedule: &Schedule,
    models: &Models,
    held_out: &[Example],
) -> Result<[(Model, Vec<Matrix>); 2]> {
    let alone = (0..held_out.len() as u64 * VERSIONS)
        .map(|number| augmented(&held_out[(number / VERSIONS) as usize], number));
    let problems: Vec<Problem> = alone
        .chain((0..held_out.len()).filter_map(|index| with_repeat(held_out, index)))
        .collect();
    let all: Vec<[Outcome; 2]> = problems
        .par_iter()
        .filter_map(|problem| outcomes(models, problem))
        .collect();
    ensure!(!all.is_empty(), "no held-out spectrum could be sequenced");
    let (peptides, residues): (Vec<_>, Vec<_>) = all
        .into_iter()
        .map(|[peptide, residues]| (peptide, residues))
        .unzip();
    let fitted = [
        (Model::PeptideConfidence, "peptide confidence", peptides),
        (Model::ResidueConfidence, "residue confidence", residues),
    ];
    Ok(fitted.map(|(model, name, outcomes)| {
        (
            model,
            fit(model, &Schedule { name, ..*schedule }, &outcomes),
        )
    }))
}
