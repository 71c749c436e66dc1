//! Trains the rescorer to put the truth first in a list, and to say of each residue whether it is right.

use anyhow::Result;
use fastrand::Rng;
use ionladder_core::denovo::Effort;
use ionladder_core::denovo::learned::rank;
use ionladder_core::score::rescorer::{RESIDUE_OUTPUT, SCORE_OUTPUT, rescore};
use ionladder_core::score::{Model, Models, fit_chains};
use ionladder_core::spectrum::Resolution;
use ionladder_core::tensor::{Matrix, Pass, flag, sigmoid, softmax};
use rayon::prelude::*;

use crate::backward::{Gradient, zeros_like};
use crate::corpus::{Corpus, Problem};
use crate::optimiser::{Schedule, descend_in_rounds, initial_tensors};
use crate::random::Lottery;
use crate::rivals::Rivals;

/// The search's list and a few edits: cheap, and enough to start with.
const SEARCHED: Effort = Effort {
    beam_width: 40,
    listed: 14,
    edits: 4,
    rounds: 1,
    margin: 9.0,
    sure_odds: 2.0,
    further_searches: 0,
};
/// Close to what the rescorer meets in use.
const THOROUGH: Effort = Effort {
    beam_width: 64,
    listed: 20,
    edits: 12,
    rounds: 2,
    margin: 10.0,
    sure_odds: 2.0,
    further_searches: 0,
};

/// A list costs more to find than to learn from, so it is drawn this often on average.
const USES: usize = 3;
/// A round's lists are found with one state of the rescorer. They are many, so that the uses of one lie far apart.
const LONGEST_ROUND: usize = 1200;

/// `tensors` take the place of the rescorer in `models`. The gradient and the loss count `scale` times.
fn learn(
    tensors: &[Matrix],
    models: &Models,
    rivals: &Rivals,
    scale: f32,
    gradient: &mut Gradient<'_>,
) -> f32 {
    const RESIDUE_WEIGHT: f32 = 0.25;
    let (mut passes, mut scores) = (Vec::new(), Vec::new());
    for (spectrum, chains) in &rivals.lists {
        let mut pass = Pass::new(tensors);
        let rescored = rescore(&mut pass, models, spectrum, chains);
        let fits = rescored.fits(&pass, chains);
        scores.extend(fits.iter().map(|fit| fit.score));
        passes.push((pass, rescored, fits));
    }
    let (shares, weight) = (softmax(&scores), scale * rivals.weight);
    let mut answers = shares.iter().zip(&rivals.deserved).zip(&rivals.right);
    for (pass, rescored, fits) in passes {
        let mut slope = zeros_like(pass.get(rescored.outputs));
        for ((fit, &start), ((share, deserved), right)) in
            fits.iter().zip(&rescored.batch.starts).zip(&mut answers)
        {
            (start..=start + right.len())
                .for_each(|row| slope.row_mut(row)[SCORE_OUTPUT] = weight * (share - deserved));
            // Confidence is read off the leading candidates, so they count most.
            let stake = scale * RESIDUE_WEIGHT * (share + 0.08);
            for (row, (&odds, &is_right)) in (start..).zip(fit.residue_odds.iter().zip(right)) {
                slope.row_mut(row)[RESIDUE_OUTPUT] = stake * (sigmoid(odds) - flag(is_right));
            }
        }
        gradient.add(&pass, vec![(rescored.outputs, slope)]);
    }
    let terms = shares.iter().zip(&rivals.deserved);
    -weight
        * terms
            .map(|(share, deserved)| deserved * share.max(1e-20).ln())
            .sum::<f32>()
}

/// By kind of spectrum: how often the truth comes first, how often it is listed, and how often it would come first
/// if it were always listed, which parts the search's faults from the rescorer's.
fn report(models: &Models, held_out: &[Problem]) -> String {
    let judge = |problem: &Problem| {
        let candidates = rank(models, &problem.alphabet, &problem.group, Effort::FULL, 5);
        let shares = softmax(
            &candidates
                .best_first
                .iter()
                .map(|candidate| candidate.score)
                .collect::<Vec<_>>(),
        );
        let right: Vec<f32> = candidates
            .best_first
            .iter()
            .map(|candidate| flag(problem.is_right(&candidate.chains[0])))
            .collect();
        let share: f32 = shares
            .iter()
            .zip(&right)
            .map(|(share, right)| share * right)
            .sum();
        let (first, is_listed) = (right.first().copied().unwrap_or(0.0), right.contains(&1.0));
        let truth = fit_chains(
            models,
            &problem.example.processed(),
            std::slice::from_ref(&problem.truth),
        );
        let would_lead = candidates
            .best_first
            .first()
            .is_none_or(|best| truth[0].score >= best.score);
        let is_low = problem.example.observation.instrument.resolution == Resolution::Low;
        let kind = if is_low {
            2
        } else {
            usize::from(problem.example.charge > 2)
        };
        (
            kind,
            [
                first,
                flag(is_listed),
                first.max(flag(would_lead)),
                if is_listed {
                    -share.max(1e-4).ln()
                } else {
                    0.0
                },
            ],
        )
    };
    let verdicts: Vec<(usize, [f32; 4])> = held_out.par_iter().map(judge).collect();
    let describe = |(kind, name): (usize, &str)| {
        let own: Vec<_> = verdicts
            .iter()
            .filter(|verdict| verdict.0 == kind)
            .collect();
        let [first, listed, at_best, loss] = std::array::from_fn(|column| {
            own.iter().map(|verdict| verdict.1[column]).sum::<f32>() / own.len() as f32
        });
        format!(
            "{name} first {first:.3} listed {listed:.3} at best {at_best:.3} loss {:.3}",
            loss / listed
        )
    };
    format!(
        "held out: {}",
        ["2+", "3+ and up", "trap"]
            .into_iter()
            .enumerate()
            .map(describe)
            .collect::<Vec<_>>()
            .join(", ")
    )
}

pub fn train(
    schedule: &Schedule,
    models: &Models,
    corpus: &Corpus<'_>,
    held_out: &[Problem],
) -> Result<Vec<Matrix>> {
    let with = |tensors: &[Matrix]| Models {
        rescorer: (Model::Rescorer.weights(tensors.to_vec()))
            .unwrap_or_else(|error| panic!("the training diverged: {error}")),
        ..models.clone()
    };
    let round = |tensors: &[Matrix], done: usize| {
        // The rescorer changes fast at first, and its mistakes with it.
        let steps = (done / 6)
            .clamp(8, LONGEST_ROUND)
            .min(schedule.steps() - done);
        let effort = if 4 * done < schedule.steps() {
            SEARCHED
        } else {
            THOROUGH
        };
        let (ranker, mut seeds) = (
            with(tensors),
            Rng::with_seed(!schedule.seed ^ ((done as u64) << 32)),
        );
        let seeds = Vec::from_iter((0..steps * schedule.batch / USES).map(|_| seeds.u64(..)));
        let find = |seed: u64| {
            let rng = &mut Rng::with_seed(seed);
            Rivals::find(&ranker, &corpus.draw(rng), effort, rng)
        };
        let pool: Vec<Rivals> = seeds.into_par_iter().filter_map(find).collect();
        // Lists that it gets right teach little, so they are drawn less often, and count more when they are.
        let need = |rivals: &Rivals| 0.25 + rivals.weight * rivals.miss;
        let mean_need = pool.iter().map(need).sum::<f32>() / pool.len() as f32;
        let lottery = Lottery::new(pool.iter().map(|rivals| need(rivals).into()));
        let example = move |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
            (pool.get(lottery.draw(rng))).map_or(0.0, |rivals| {
                learn(tensors, models, rivals, mean_need / need(rivals), gradient)
            })
        };
        (steps, example)
    };
    let layout = Model::Rescorer.layout();
    let tensors = initial_tensors(schedule.seed, &layout);
    descend_in_rounds(schedule, &layout, tensors, round, |tensors| {
        report(&with(tensors), held_out)
    })
}
