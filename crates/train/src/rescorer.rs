//! Trains the rescorer to put the truth first in a list, and to say of each residue whether it is right.

use fastrand::Rng;
use ionladder_core::denovo::Effort;
use ionladder_core::denovo::learned::{Interpretation, rank};
use ionladder_core::score::chain::Chain;
use ionladder_core::score::rescorer::{RESIDUE_OUTPUT, SCORE_OUTPUT, rescore};
use ionladder_core::score::{Model, Models, fit_chains};
use ionladder_core::spectrum::Resolution;
use ionladder_core::tensor::{Matrix, Pass, flag, sigmoid, softmax};
use rayon::prelude::*;

use crate::backward::{Gradient, zeros_like};
use crate::corpus::{Corpus, Problem};
use crate::optimiser::{Schedule, descend_with};
use crate::random::chance;

/// The search's list and a few edits: cheap, and enough to start with.
pub const SEARCHED: Effort = Effort {
    beam_width: 40,
    listed: 14,
    edits: 4,
    rounds: 1,
    margin: 9.0,
    sure_odds: 2.0,
};
/// Close to what the rescorer meets in use.
pub const THOROUGH: Effort = Effort {
    beam_width: 64,
    listed: 20,
    edits: 12,
    rounds: 2,
    margin: 10.0,
    sure_odds: 2.0,
};

/// The candidates under each interpretation.
type Lists<'a> = Vec<(Interpretation<'a>, Vec<Chain>)>;

/// The head of the rescorer's own ranking, which holds nearly all of the gradient, and the truth if it was listed.
/// The truth is never slipped in: the rescorer would learn to favour what the search dislikes.
fn own_mistakes<'a>(
    models: &'a Models,
    problem: &'a Problem,
    effort: Effort,
    rng: &mut Rng,
) -> Lists<'a> {
    let candidates = rank(models, &problem.alphabet, &problem.group, effort, 4);
    let best = candidates.best_first.first().map_or(0.0, |best| best.score);
    let mut lists = vec![Vec::new(); candidates.interpretations.len()];
    for (place, mut candidate) in candidates.best_first.into_iter().enumerate() {
        let is_close = place < 2 || (place < 7 && candidate.score > best - 3.5);
        if is_close || problem.is_right(&candidate.chains[0]) || chance(rng, 0.04) {
            lists[candidate.interpretation].push(candidate.chains.swap_remove(0));
        }
    }
    candidates.interpretations.into_iter().zip(lists).collect()
}

/// A database search meets peptides that fit the precursor and little else.
fn add_stranger(problem: &Problem, lists: &mut Lists<'_>, rng: &mut Rng) {
    let mut letters = problem.example.peptide.letters().to_vec();
    let (start, end) = (rng.usize(..=letters.len() / 3), letters.len() - 1);
    rng.shuffle(&mut letters[start..end]);
    let chemistry = &problem.example.chemistry;
    if let (Some(peptide), Some(list)) = (
        ionladder_core::chem::Peptide::from_letters(&letters),
        lists.first_mut(),
    ) {
        let chain = Chain::new(&chemistry.with_fixed(&peptide), chemistry);
        if (chain.mass - problem.truth.mass).0.abs() < 0.01 && !problem.is_right(&chain) {
            list.1.push(chain);
        }
    }
}

/// `tensors` take the place of the rescorer in `models`.
fn learn(
    tensors: &[Matrix],
    models: &Models,
    problem: &Problem,
    lists: &Lists<'_>,
    gradient: &mut Gradient<'_>,
) -> f32 {
    const RESIDUE_WEIGHT: f32 = 0.25;
    let mut passes = Vec::new();
    let (mut scores, mut merits) = (Vec::new(), Vec::new());
    for (interpretation, chains) in lists.iter().filter(|list| !list.1.is_empty()) {
        let mut pass = Pass::new(tensors);
        let rescored = rescore(&mut pass, models, &interpretation.members[0], chains);
        let fits = rescored.fits(&pass, chains);
        let right: Vec<Vec<bool>> = chains
            .iter()
            .map(|chain| problem.right_residues(chain))
            .collect();
        scores.extend(fits.iter().map(|fit| fit.score));
        for (right, chain) in right.iter().zip(chains) {
            let count = right.iter().filter(|&&is_right| is_right).count();
            // Acetyl-serine weighs what glutamate does, and counts as right for it, but should not lead.
            let is_exact = problem.is_right(chain)
                && (chain.mass - problem.truth.mass).0.abs() < 0.01
                && chain.is_blocked == problem.truth.is_blocked;
            merits.push(
                1.5 * count as f32 + 30.0 * flag(problem.is_right(chain)) + 5.0 * flag(is_exact),
            );
        }
        passes.push((pass, rescored, fits, right));
    }
    // Without the truth, the list's nearest misses stand in for it.
    let has_truth = lists
        .iter()
        .flat_map(|list| &list.1)
        .any(|chain| problem.is_right(chain));
    let weight = if has_truth { 1.0 } else { 0.3 };
    let (shares, wanted) = (softmax(&scores), softmax(&merits));
    let mut pulls = shares.iter().zip(&wanted);
    for (pass, rescored, fits, right) in passes {
        let mut slope = zeros_like(pass.get(rescored.outputs));
        for (((fit, right), &start), (share, wanted)) in fits
            .iter()
            .zip(&right)
            .zip(&rescored.batch.starts)
            .zip(&mut pulls)
        {
            (start..=start + right.len())
                .for_each(|row| slope.row_mut(row)[SCORE_OUTPUT] = weight * (share - wanted));
            // Confidence is read off the leading candidates, so they count most.
            let stake = RESIDUE_WEIGHT * (share + 0.08);
            for (row, (&odds, &is_right)) in (start..).zip(fit.residue_odds.iter().zip(right)) {
                slope.row_mut(row)[RESIDUE_OUTPUT] = stake * (sigmoid(odds) - flag(is_right));
            }
        }
        gradient.add(&pass, vec![(rescored.outputs, slope)]);
    }
    -weight
        * shares
            .iter()
            .zip(&wanted)
            .map(|(share, wanted)| wanted * share.max(1e-20).ln())
            .sum::<f32>()
}

/// By kind of spectrum: how often the truth comes first, how often it is listed, and how often it would come first
/// if it were always listed, which parts the search's faults from the rescorer's.
pub fn report(models: &Models, held_out: &[Problem]) -> String {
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

/// Goes on from the rescorer in `models`.
pub fn train(
    schedule: &Schedule,
    effort: Effort,
    models: &Models,
    corpus: &Corpus<'_>,
    held_out: &[Problem],
) -> Vec<Matrix> {
    let mut tensors = models.rescorer.tensors().to_vec();
    let with = |tensors: &[Matrix]| Models {
        rescorer: (Model::Rescorer.weights(tensors.to_vec()))
            .unwrap_or_else(|error| panic!("the training diverged: {error}")),
        ..models.clone()
    };
    let lesson = |tensors: &[Matrix]| {
        let models = with(tensors);
        move |tensors: &[Matrix], rng: &mut Rng, gradient: &mut Gradient<'_>| {
            let problem = corpus.draw(rng);
            let mut lists = own_mistakes(&models, &problem, effort, rng);
            if chance(rng, 0.25) {
                add_stranger(&problem, &mut lists, rng);
            }
            learn(tensors, &models, &problem, &lists, gradient)
        }
    };
    descend_with(
        schedule,
        &Model::Rescorer.layout(),
        &mut tensors,
        lesson,
        |tensors| report(&with(tensors), held_out),
    );
    tensors
}
