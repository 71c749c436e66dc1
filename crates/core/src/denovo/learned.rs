//! The learned method: the search lists candidates, the rescorer ranks them, and edits of the best one join the list.

use std::cmp::Ordering;
use std::sync::Arc;

use super::alphabet::{Alphabet, FormId};
use super::beam::{MAX_MEMBERS, Search, member_weight};
use super::group::{Assignment, SpectrumGroup, nearest_shift};
use super::mass_graph::MassGraph;
use super::precursor::{MassHypothesis, mass_hypotheses};
use super::shifted_ions::{SHIFTED_ION_ODDS, count_shifted_ions};
use crate::chem::Peptide;
use crate::score::chain::Chain;
use crate::score::ions::MAIN_IONS;
use crate::score::processed::{ProcessedSpectrum, Slack};
use crate::score::rescorer::{Expectations, Findings};
use crate::score::{Fit, Models, fit_further};
use crate::spectrum::cleaning::PeakIndex;
use crate::tensor::sigmoid;

/// About how much of the residues' frequencies the rescorer has taken into its score.
const PRIOR_SHARE: f32 = 0.7;

/// What the search score of an edit gains at a residue that the rescorer takes for wrong.
const DOUBT_WEIGHT: f32 = 6.0;

/// How many paths of the list, and how many edits, a sure candidate meets.
const FEW: usize = 6;

/// How much work a spectrum gets.
#[derive(Debug, Clone, Copy)]
pub struct Effort {
    pub beam_width: usize,
    /// The most candidates rescored from the search, and then in each round of edits.
    pub listed: usize,
    pub edits: usize,
    pub rounds: usize,
    /// Candidates that the search puts this far below its best are not rescored.
    pub margin: f32,
    /// A candidate is sure, and seldom overturned, when each of its residues has these log odds.
    pub sure_odds: f32,
}

impl Effort {
    pub const FULL: Self = Self {
        beam_width: 96,
        listed: 24,
        edits: 16,
        rounds: 3,
        margin: 9.0,
        sure_odds: 1.0,
    };
    /// Enough to read the easy spectra, which tell the instrument's accuracy.
    pub const QUICK: Self = Self {
        beam_width: 24,
        listed: 6,
        edits: 0,
        rounds: 0,
        margin: 6.0,
        sure_odds: 1.0,
    };
}

/// One way to take the members, with the spectra of those that are searched.
pub struct Interpretation<'a> {
    pub assignments: &'a [Assignment],
    pub members: Vec<ProcessedSpectrum>,
}

/// A candidate with all that the rescorer said of it.
pub struct Ranked {
    /// An index into the interpretations.
    pub interpretation: usize,
    /// Unlabelled.
    pub peptide: Peptide,
    /// For each member that was searched.
    pub chains: Vec<Chain>,
    pub fits: Vec<Fit>,
    pub score: f32,
    /// What other reads add to the log odds of each residue; empty if there are none.
    pub witnessed: Vec<f32>,
    /// The search that it fits and its path there, if edits can be made of it.
    route: Option<(usize, Vec<FormId>)>,
}

pub struct RankedCandidates<'a> {
    pub interpretations: Vec<Interpretation<'a>>,
    pub best_first: Vec<Ranked>,
}

struct Ranker<'a> {
    models: &'a Models,
    alphabet: &'a Alphabet,
    group: &'a SpectrumGroup,
    /// Each with the index of its interpretation.
    searches: Vec<(usize, Search<'a>)>,
    candidates: RankedCandidates<'a>,
    expectations: Expectations,
    /// For each member of each interpretation.
    findings: Vec<Vec<Findings>>,
}

/// Ranks at least `least` candidates, where so many fit.
pub fn rank<'a>(
    models: &'a Models,
    alphabet: &'a Alphabet,
    group: &'a SpectrumGroup,
    effort: Effort,
    least: usize,
) -> RankedCandidates<'a> {
    let interpretations = interpret(alphabet, group);
    let mut searches = Vec::new();
    for (number, interpretation) in interpretations.iter().enumerate() {
        let own = searches_of(models, alphabet, interpretation);
        searches.extend(own.into_iter().map(|search| (number, search)));
    }
    for (number, search) in &mut searches {
        search.graphs[0].add_odds(|cleavage| {
            group
                .guidance
                .for_cleavage(&interpretations[*number].members[0], cleavage)
        });
    }
    let mut ranker = Ranker {
        models,
        alphabet,
        group,
        searches,
        expectations: Expectations::default(),
        findings: (interpretations.iter())
            .map(|own| own.members.iter().map(Findings::new).collect())
            .collect(),
        candidates: RankedCandidates {
            interpretations,
            best_first: Vec::new(),
        },
    };
    ranker.add_proposals();
    ranker.add_listed(effort, least);
    for _ in 0..effort.rounds {
        if !ranker.add_edits(effort) {
            break;
        }
    }
    ranker.candidates
}

pub(crate) fn interpret<'a>(
    alphabet: &Alphabet,
    group: &'a SpectrumGroup,
) -> Vec<Interpretation<'a>> {
    let chemistry = &alphabet.chemistry;
    let indices: Vec<_> = (group.members.iter().take(MAX_MEMBERS))
        .map(|member| Arc::new(PeakIndex::new(member, chemistry)))
        .collect();
    let interpret = |assignments: &'a [Assignment]| {
        let members = indices.iter().zip(&group.members).zip(assignments);
        let members = members.map(|((index, member), taken)| {
            ProcessedSpectrum::with_index(index.clone(), member, taken.charge, chemistry.enzyme)
        });
        Interpretation {
            assignments,
            members: members.collect(),
        }
    };
    group.feasible_hypotheses().map(interpret).collect()
}

/// One search for each mass that the first member may have; the others follow it by their labels.
fn searches_of<'a>(
    models: &Models,
    alphabet: &'a Alphabet,
    interpretation: &Interpretation<'_>,
) -> Vec<Search<'a>> {
    let Interpretation {
        assignments,
        members,
    } = interpretation;
    let channel =
        |taken: &Assignment| &alphabet.chemistry.labels.channels()[usize::from(taken.channel)];
    let search = |lead: MassHypothesis| {
        let graph = |(member, taken): (&ProcessedSpectrum, &Assignment)| {
            let shift = nearest_shift(
                channel(&assignments[0]),
                channel(taken),
                member.precursor - members[0].precursor,
            )
            .0 as f32;
            let hypothesis = MassHypothesis {
                mass: lead.mass + shift,
                centre: lead.centre + shift,
                ..lead
            };
            MassGraph::new(
                &mut models.nodes.pass(),
                member,
                alphabet,
                usize::from(taken.channel),
                hypothesis,
            )
        };
        Search {
            alphabet,
            graphs: members.iter().zip(*assignments).map(graph).collect(),
        }
    };
    mass_hypotheses(&members[0])
        .into_iter()
        .map(search)
        .collect()
}

/// Whether any member has a b or y ion of a bond.
pub(super) fn is_seen(members: &[ProcessedSpectrum], chains: &[Chain], bond: usize) -> bool {
    members.iter().zip(chains).any(|(member, chain)| {
        let matches = member.match_ions::<MAIN_IONS>(&chain.cleavages[bond], Slack::default());
        matches.iter().any(Option::is_some)
    })
}

/// The rescorer has met few very long peptides, and next to none with a whole ladder, so it would break such a ladder
/// for a likelier sequence. The first gap costs most; among many, one more costs little.
fn gap_cost(members: &[ProcessedSpectrum], chains: &[Chain]) -> f32 {
    const VERY_LONG_DA: f64 = 3600.0;
    const WEIGHT: f32 = 4.0;
    if members[0].precursor.0 < VERY_LONG_DA {
        return 0.0;
    }
    // The first bond seldom leaves a peak.
    let bonds = 2..chains[0].cleavages.len() - 1;
    let gaps = bonds.filter(|&bond| !is_seen(members, chains, bond));
    WEIGHT * (gaps.count() as f32).ln_1p()
}

/// Sorts only as much of a list as is read.
fn best_first<T>(
    mut items: &mut [T],
    order: impl Fn(&T, &T) -> Ordering,
) -> impl Iterator<Item = &T> {
    const AT_ONCE: usize = 32;
    let next = move || {
        if items.len() > AT_ONCE {
            items.select_nth_unstable_by(AT_ONCE, &order);
        }
        let best = items.split_off_mut(..items.len().min(AT_ONCE))?;
        best.sort_unstable_by(&order);
        (!best.is_empty()).then_some(&*best)
    };
    std::iter::from_fn(next).flatten()
}

impl Ranker<'_> {
    fn add_proposals(&mut self) {
        let mut fresh = Vec::new();
        for peptide in &self.group.guidance.proposals {
            let path = self.alphabet.path(peptide);
            for (number, interpretation) in self.candidates.interpretations.iter().enumerate() {
                let fits = |(spectrum, chain): (&ProcessedSpectrum, Chain)| {
                    spectrum.precursor_fit(chain.mass).error.abs() <= 1.0
                };
                let is_new = fresh.iter().all(|known: &Ranked| {
                    (known.interpretation, &known.peptide) != (number, peptide)
                });
                if is_new
                    && interpretation
                        .members
                        .iter()
                        .zip(self.chains(number, peptide))
                        .all(fits)
                {
                    let search = |path: &Vec<FormId>| {
                        self.searches
                            .iter()
                            .position(|(owner, search)| *owner == number && search.fits(path))
                    };
                    let route = path.clone().and_then(|path| Some((search(&path)?, path)));
                    fresh.push(self.unscored(number, peptide.clone(), route));
                }
            }
        }
        self.rescore(fresh);
    }

    fn add_listed(&mut self, effort: Effort, least: usize) {
        let count = effort.listed.max(least);
        let mut listed: Vec<(f32, usize, Vec<FormId>)> = Vec::new();
        // The search compares masses and charges less well than paths, so each one's best gets a start.
        let head_start = |place: usize| 4.0 / (1 + place) as f32;
        let span = head_start(0) + effort.margin;
        for (number, (_, search)) in self.searches.iter().enumerate() {
            let nth = |place: usize| listed.get(place).map_or(f32::MIN, |path| path.0);
            let needed = (nth(0) - span)
                .max(nth(count - 1))
                .min(nth(least.max(1) - 1));
            let paths = search
                .best_paths_above(needed - head_start(0), effort.beam_width.max(least), count)
                .into_iter()
                .enumerate();
            listed.extend(
                paths.map(|(place, path)| (path.score + head_start(place), number, path.forms)),
            );
            listed.sort_by(|a, b| b.0.total_cmp(&a.0));
        }
        let floor = listed.first().map_or(0.0, |best| best.0 - span);
        let worthwhile = listed
            .iter()
            .take_while(|path| path.0 >= floor)
            .count()
            .clamp(least, count);
        let mut paths = listed.into_iter().map(|(_, search, forms)| (search, forms));
        let first = worthwhile.min(FEW.max(least));
        self.add_paths(&mut paths, first);
        if !self.is_sure(effort) {
            self.add_paths(paths, worthwhile - first);
        }
    }

    fn is_sure(&self, effort: Effort) -> bool {
        self.candidates.best_first.first().is_some_and(|best| {
            (best.fits.iter())
                .any(|fit| fit.residue_odds.iter().all(|&odds| odds > effort.sure_odds))
        })
    }

    /// Returns whether the best candidate changed.
    fn add_edits(&mut self, effort: Effort) -> bool {
        let candidates = &self.candidates.best_first;
        let Some((number, best)) = candidates.first().and_then(|best| best.route.clone()) else {
            return false;
        };
        let (score, search) = (candidates[0].score, &self.searches[number].1);
        let donors = candidates
            .iter()
            .skip(1)
            .take(5)
            .filter_map(|donor| donor.route.as_ref())
            .filter(|route| route.0 == number);
        let splices: Vec<_> = donors
            .flat_map(|(_, donor)| search.splices(&best, donor))
            .collect();
        // An edit is worth most where the rescorer doubts the residues that it replaces.
        let odds = &candidates[0].fits[0].residue_odds;
        let doubts = Vec::from_iter(odds.iter().map(|&odds| DOUBT_WEIGHT * sigmoid(-odds)));
        let (mut edits, mut forms) = (Vec::new(), Vec::new());
        search.edits(&best, effort.margin, |edited, score, first| {
            let worth = score + doubts.get(first).unwrap_or(&0.0);
            edits.push((worth, score, forms.len()..forms.len() + edited.len()));
            forms.extend_from_slice(edited);
        });
        let edits = best_first(&mut edits, |a, b| {
            (b.0.total_cmp(&a.0).then(b.1.total_cmp(&a.1)))
                .then_with(|| forms[a.2.clone()].cmp(&forms[b.2.clone()]))
        });
        let edits = edits.map(|(_, _, own)| forms[own.clone()].to_vec());
        self.add_paths(
            splices
                .into_iter()
                .chain(edits)
                .map(|forms| (number, forms)),
            if self.is_sure(effort) {
                effort.edits.min(FEW)
            } else {
                effort.edits
            },
        );
        self.candidates.best_first[0].score > score
    }

    /// Rescores the first `count` of the paths that are new.
    fn add_paths(&mut self, mut paths: impl Iterator<Item = (usize, Vec<FormId>)>, count: usize) {
        let mut fresh: Vec<Ranked> = Vec::new();
        while fresh.len() < count
            && let Some((search, forms)) = paths.next()
        {
            let (interpretation, peptide) =
                (self.searches[search].0, self.alphabet.peptide(&forms));
            let is_twin =
                |known: &Ranked| known.interpretation == interpretation && known.peptide == peptide;
            if !self.candidates.best_first.iter().chain(&fresh).any(is_twin) {
                fresh.push(self.unscored(interpretation, peptide, Some((search, forms))));
            }
        }
        self.rescore(fresh);
    }

    fn chains(&self, interpretation: usize, peptide: &Peptide) -> Vec<Chain> {
        let chemistry = &self.alphabet.chemistry;
        let assignments = self.candidates.interpretations[interpretation]
            .assignments
            .iter()
            .take(MAX_MEMBERS);
        assignments
            .map(|taken| {
                Chain::new(
                    &chemistry.labels.channels()[usize::from(taken.channel)].apply(peptide),
                    chemistry,
                )
            })
            .collect()
    }

    fn unscored(
        &self,
        interpretation: usize,
        peptide: Peptide,
        route: Option<(usize, Vec<FormId>)>,
    ) -> Ranked {
        let (chains, guidance) = (self.chains(interpretation, &peptide), &self.group.guidance);
        let members = &self.candidates.interpretations[interpretation].members;
        let sides: f32 = chains[0]
            .cleavages
            .iter()
            .map(|cleavage| guidance.for_cleavage(&members[0], cleavage))
            .sum();
        let shifted = SHIFTED_ION_ODDS * count_shifted_ions(members, &chains) as f32;
        let gaps = gap_cost(members, &chains);
        let witnessed = guidance.for_residues(&peptide);
        // Each member's score holds the sequence's prior, which must count once only.
        let repeated_prior = PRIOR_SHARE
            * (chains.len() - 1) as f32
            * chains[0].log_prior()
            * member_weight(chains.len());
        Ranked {
            interpretation,
            chains,
            score: sides + shifted + witnessed.iter().sum::<f32>() - repeated_prior - gaps,
            witnessed,
            peptide,
            fits: Vec::new(),
            route,
        }
    }

    fn rescore(&mut self, mut fresh: Vec<Ranked>) {
        for (number, interpretation) in self.candidates.interpretations.iter().enumerate() {
            let mut batch: Vec<&mut Ranked> = fresh
                .iter_mut()
                .filter(|ranked| ranked.interpretation == number)
                .collect();
            for (member, spectrum) in interpretation.members.iter().enumerate() {
                let lend = |ranked: &mut &mut Ranked| std::mem::take(&mut ranked.chains[member]);
                let chains = Vec::from_iter(batch.iter_mut().map(lend));
                let known = (&mut self.expectations, &mut self.findings[number][member]);
                let fits = fit_further(self.models, spectrum, &chains, known);
                for ((ranked, fit), chain) in batch.iter_mut().zip(fits).zip(chains) {
                    ranked.score += fit.score * member_weight(interpretation.members.len());
                    ranked.fits.push(fit);
                    ranked.chains[member] = chain;
                }
            }
        }
        self.candidates.best_first.extend(fresh);
        self.candidates
            .best_first
            .sort_by(|a, b| b.score.total_cmp(&a.score));
    }
}
