//! What the rescorer learns from: the head of its own ranking of a spectrum's candidates, with the right answers.

use fastrand::Rng;
use ionladder_core::chem::Peptide;
use ionladder_core::denovo::Effort;
use ionladder_core::denovo::learned::rank;
use ionladder_core::score::chain::Chain;
use ionladder_core::score::ions::MAIN_IONS;
use ionladder_core::score::processed::{ProcessedSpectrum, Slack};
use ionladder_core::score::{Models, fit_chains};
use ionladder_core::tensor::{flag, softmax};

use crate::corpus::Problem;
use crate::random::chance;

pub struct Rivals {
    /// The candidates under each interpretation of the spectrum.
    pub lists: Vec<(ProcessedSpectrum, Vec<Chain>)>,
    /// For each candidate, through all the lists: which residues are right, and the share of belief that it deserves.
    pub right: Vec<Vec<bool>>,
    pub deserved: Vec<f32>,
    /// Without the truth, the nearest misses stand in for it, and count less.
    pub weight: f32,
    /// The share of the belief that the rescorer gave to the wrong ones.
    pub miss: f32,
}

/// A database search meets peptides that fit the precursor and little else.
fn stranger(problem: &Problem, rng: &mut Rng) -> Option<Chain> {
    let mut letters = problem.example.peptide.letters().to_vec();
    let (start, end) = (rng.usize(..=letters.len() / 3), letters.len() - 1);
    rng.shuffle(&mut letters[start..end]);
    let chemistry = &problem.example.chemistry;
    let chain = Chain::new(
        &chemistry.with_fixed(&Peptide::from_letters(&letters)?),
        chemistry,
    );
    ((chain.mass - problem.truth.mass).0.abs() < 0.01 && !problem.is_right(&chain)).then_some(chain)
}

/// What a database search meets in a spectrum that is too poor to read: the truth, and the strangers that match the
/// most peaks. `None` if the truth does not fit the precursor.
fn database_hits(
    problem: &Problem,
    spectrum: &ProcessedSpectrum,
    rng: &mut Rng,
) -> Option<Vec<Chain>> {
    const DRAWN: usize = 60;
    const KEPT: usize = 3;
    if spectrum.precursor_fit(problem.truth.mass).error.abs() > 1.0 {
        return None;
    }
    let with_support = |chain: Chain| {
        let matches = (chain.cleavages.iter().skip(1))
            .flat_map(|cleavage| spectrum.match_ions::<MAIN_IONS>(cleavage, Slack::default()));
        let standings = matches
            .flatten()
            .map(|matched| spectrum.index.peak(matched).standing);
        (standings.sum::<f32>(), chain)
    };
    let mut strangers = Vec::from_iter(
        (0..DRAWN)
            .filter_map(|_| stranger(problem, rng))
            .map(with_support),
    );
    strangers.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut hits = Vec::from_iter(strangers.into_iter().take(KEPT).map(|(_, chain)| chain));
    hits.push(problem.truth.clone());
    (hits.len() > 1).then_some(hits)
}

fn merit(problem: &Problem, chain: &Chain, right: &[bool]) -> f32 {
    let count = right.iter().filter(|&&is_right| is_right).count();
    let is_right = problem.is_right(chain);
    // Acetyl-serine weighs what glutamate does, and counts as right for it, but should not lead.
    let is_exact = is_right
        && (chain.mass - problem.truth.mass).0.abs() < 0.01
        && chain.is_blocked == problem.truth.is_blocked;
    1.5 * count as f32 + 30.0 * flag(is_right) + 5.0 * flag(is_exact)
}

impl Rivals {
    /// The head of the ranking holds nearly all of the gradient. The truth joins it only if it was listed: were it
    /// slipped in, the rescorer would learn to favour what the search dislikes. Among strangers it can do no such harm.
    pub fn find(models: &Models, problem: &Problem, effort: Effort, rng: &mut Rng) -> Option<Self> {
        let candidates = rank(models, &problem.alphabet, &problem.group, effort, 4);
        let best = candidates.best_first.first()?.score;
        let mut lists = vec![Vec::new(); candidates.interpretations.len()];
        for (place, mut candidate) in candidates.best_first.into_iter().enumerate() {
            let is_close = place < 2 || (place < 7 && candidate.score > best - 3.5);
            if is_close || problem.is_right(&candidate.chains[0]) || chance(rng, 0.05) {
                lists[candidate.interpretation]
                    .push((candidate.chains.swap_remove(0), candidate.score));
            }
        }
        if chance(rng, 0.25) {
            lists[0].extend(stranger(problem, rng).map(|chain| (chain, f32::MIN)));
        }
        let is_listed = lists
            .iter()
            .flatten()
            .any(|(chain, _)| problem.is_right(chain));
        let spectrum = &candidates.interpretations[0].members[0];
        if !is_listed
            && chance(rng, 0.3)
            && let Some(hits) = database_hits(problem, spectrum, rng)
        {
            let scores = fit_chains(models, spectrum, &hits)
                .into_iter()
                .map(|fit| fit.score);
            lists.iter_mut().for_each(Vec::clear);
            lists[0].extend(hits.into_iter().zip(scores));
        }
        let chains = || lists.iter().flatten().map(|(chain, _)| chain);
        let right = Vec::from_iter(chains().map(|chain| problem.right_residues(chain)));
        let merits = chains()
            .zip(&right)
            .map(|(chain, right)| merit(problem, chain, right));
        let deserved = softmax(&Vec::from_iter(merits));
        let given = softmax(&Vec::from_iter(
            lists.iter().flatten().map(|(_, score)| *score),
        ));
        Some(Self {
            weight: if chains().any(|chain| problem.is_right(chain)) {
                1.0
            } else {
                0.3
            },
            miss: given
                .iter()
                .zip(&deserved)
                .map(|(given, deserved)| (given - deserved).max(0.0))
                .sum(),
            right,
            deserved,
            lists: (candidates.interpretations.into_iter().zip(lists))
                .filter(|(_, list)| !list.is_empty())
                .map(|(mut taken, list)| {
                    (
                        taken.members.swap_remove(0),
                        list.into_iter().map(|(chain, _)| chain).collect(),
                    )
                })
                .collect(),
        })
    }
}
