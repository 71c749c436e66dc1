//! Fits the combination and the two confidence models, on the held-out peptides as whole runs would hold them.

use anyhow::{Result, ensure};
use fastrand::Rng;
use ionladder_core::denovo::Effort;
use ionladder_core::denovo::learned::rank;
use ionladder_core::score::calibration::{SIMULATED, weigh};
use ionladder_core::score::{Model, Models};
use ionladder_core::tensor::{Matrix, Pass, flag, sigmoid};
use rayon::prelude::*;

use crate::augment::{augment, co_isolate, leave_noise, put_out_of_reach};
use crate::backward::{Gradient, zeros_like};
use crate::corpus::{Corpus, Problem};
use crate::labelled::{Example, Labelled, balanced, is_held_out};
use crate::optimiser::{Schedule, descend, initial_tensors};
use crate::random::{Lottery, chance};
use crate::{combination, relatives};

/// A held-out spectrum counts as measured, and as much again in so many versions from other instruments and runs.
const VERSIONS: usize = 5;
/// How many simulated spectra there are for each held-out one. They show what is rare among those.
const SIMULATED_FOR_EACH: usize = 8;

/// The best read of a problem.
struct Outcome {
    /// For the peptide and for its residues: the model's inputs, and for each row whether it was right.
    parts: [(Matrix, Vec<bool>); 2],
    weight: f64,
}

fn outcome(models: &Models, problem: &Problem, weight: f64) -> Option<Outcome> {
    let candidates = rank(models, &problem.alphabet, &problem.group, Effort::FULL, 5);
    let best = candidates.best_first.first()?;
    let (features, chain) = (candidates.features(best), &best.chains[0]);
    // Overlaps give a read a new confidence only where they change it.
    let is_unchanged = problem.group.guidance.proposals.first() == Some(&best.peptide);
    (!is_unchanged).then(|| Outcome {
        parts: [
            (features.peptide, vec![problem.is_right(chain)]),
            (features.residues, problem.right_residues(chain)),
        ],
        weight,
    })
}

fn outcomes(models: &Models, problems: &[(Problem, f64)]) -> Vec<Outcome> {
    let of_one = |(problem, weight): &(Problem, f64)| outcome(models, problem, *weight);
    problems.par_iter().filter_map(of_one).collect()
}

/// As another instrument might have measured it. Some are chimeras, some cannot be read, and some are only noise.
fn in_a_whole_run(rng: &mut Rng, example: &Example, labelled: &Labelled) -> Problem {
    let mut example = example.clone();
    if chance(rng, 0.03) {
        leave_noise(&mut example);
    }
    if chance(rng, 0.15) {
        let other = &labelled.training[labelled.draw(rng)];
        co_isolate(rng, &mut example, other);
    }
    augment(rng, &mut example);
    if chance(rng, 0.15) {
        put_out_of_reach(rng, &mut example);
    }
    Problem::plain(&example)
}

fn simulated(models: &Models, corpus: &Corpus<'_>, seed: u64) -> Option<Outcome> {
    let problem = corpus.draw(&mut Rng::with_seed(seed));
    let mut outcome = outcome(models, &problem, 2.0 / SIMULATED_FOR_EACH as f64)?;
    for (inputs, right) in &mut outcome.parts {
        (0..right.len()).for_each(|row| inputs.row_mut(row)[SIMULATED] = 1.0);
    }
    Some(outcome)
}

fn fit(schedule: &Schedule, model: Model, outcomes: &[Outcome]) -> Result<Vec<Matrix>> {
    let lottery = Lottery::new(outcomes.iter().map(|outcome| outcome.weight));
    let example = |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
        let (inputs, right) =
            &outcomes[lottery.draw(rng)].parts[usize::from(model == Model::ResidueConfidence)];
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
    let layout = model.layout();
    let tensors = initial_tensors(schedule.seed, &layout);
    descend(schedule, &layout, tensors, example, |_| {
        format!("{} reads", outcomes.len())
    })
}

/// Fills in the three models. `corpus` gives simulated spectra.
pub fn train(
    schedule: impl Fn(&'static str, &Models) -> Schedule,
    mut models: Models,
    corpus: &Corpus<'_>,
) -> Result<Models> {
    let calibrate = |models: &mut Models, outcomes: &[Outcome]| {
        ensure!(
            !outcomes.is_empty(),
            "no held-out spectrum could be sequenced"
        );
        let fitted = |name, model: Model| {
            anyhow::Ok(model.weights(fit(&schedule(name, models), model, outcomes)?)?)
        };
        (models.peptide_confidence, models.residue_confidence) = (
            fitted("peptide-confidence", Model::PeptideConfidence)?,
            fitted("residue-confidence", Model::ResidueConfidence)?,
        );
        Ok(())
    };
    let combine = |models: &mut Models, problems: &[(Problem, f64)]| {
        let tensors = combination::train(models, problems);
        models.combination = Model::Combination.weights(tensors)?;
        anyhow::Ok(())
    };
    let (labelled, rng) = (
        corpus.simulator.labelled,
        &mut Rng::with_seed(schedule("confidence", &models).seed),
    );
    let weights = balanced(&labelled.held_out);
    let mean = weights.iter().sum::<f64>() / weights.len() as f64;
    let held_out = || {
        labelled
            .held_out
            .iter()
            .zip(weights.iter().map(|weight| weight / mean))
    };
    let mut problems =
        Vec::from_iter(held_out().map(|(example, weight)| (Problem::plain(example), weight)));

    // Reads vote by their confidence, so a first one is needed to find what overlaps propose.
    let alone = outcomes(&models, &problems);
    calibrate(&mut models, &alone)?;
    let related = relatives::problems(&models, labelled, rng)?.into_iter();
    problems.extend(related.map(|problem| (problem, 1.0 / relatives::VERSIONS as f64)));
    // The weights steer the search, so they are fitted again on the lists that they make.
    combine(&mut models, &problems)?;
    combine(&mut models, &problems)?;

    problems.retain(|(problem, _)| is_held_out(&problem.example));
    for (example, weight) in held_out() {
        let version = |_| {
            (
                in_a_whole_run(rng, example, labelled),
                weight / VERSIONS as f64,
            )
        };
        problems.extend((0..VERSIONS).map(version));
    }
    let mut all = outcomes(&models, &problems);
    let seeds = Vec::from_iter((0..SIMULATED_FOR_EACH * weights.len()).map(|_| rng.u64(..)));
    all.par_extend(
        seeds
            .par_iter()
            .filter_map(|&seed| simulated(&models, corpus, seed)),
    );
    calibrate(&mut models, &all)?;
    Ok(models)
}
