//! The learned method: the search lists candidates, and the rescorer ranks them.

use std::sync::Arc;

use super::alphabet::{Alphabet, FormId};
use super::beam::{MAX_MEMBERS, Path, Search};
use super::group::{Assignment, SpectrumGroup, nearest_shift};
use super::mass_graph::MassGraph;
use super::precursor::{MassHypothesis, mass_hypotheses};
use super::shifted_ions::count_shifted_ions;
use crate::chem::Peptide;
use crate::score::chain::Chain;
use crate::score::combination::{Terms, combine, term};
use crate::score::ions::MAIN_IONS;
use crate::score::processed::{ProcessedSpectrum, Slack};
use crate::score::{Fit, Models, fit_chains};
use crate::spectrum::cleaning::PeakIndex;

/// A path that the search puts further below its best counts as this far, and so does a peptide that is no path.
const FAR_BELOW: f32 = -12.0;

/// How many paths of the list, and how many edits, a sure candidate meets.
pub(super) const FEW: usize = 6;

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
    /// How often the search may run again for a candidate that is not sure.
    pub further_searches: usize,
}

impl Effort {
    pub const FULL: Self = Self {
        beam_width: 96,
        listed: 24,
        edits: 16,
        rounds: 3,
        margin: 9.0,
        sure_odds: 1.0,
        further_searches: 1,
    };
    /// Enough to read the easy spectra, which tell the instrument's accuracy.
    pub const QUICK: Self = Self {
        beam_width: 24,
        listed: 6,
        edits: 0,
        rounds: 0,
        margin: 6.0,
        sure_odds: 1.0,
        further_searches: 0,
    };
}

/// One way to take the members, with the spectra of those that are searched.
pub struct Interpretation<'a> {
    pub assignments: &'a [Assignment],
    pub members: Vec<ProcessedSpectrum>,
}

impl Interpretation<'_> {
    /// How many combinations of a charge and a label the searched members have.
    pub fn kinds(&self) -> usize {
        let searched = &self.assignments[..self.members.len()];
        let is_first = |&(place, taken): &(usize, &Assignment)| !searched[..place].contains(taken);
        searched.iter().enumerate().filter(is_first).count()
    }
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
    /// What the score is combined from.
    pub terms: Terms,
    /// The support that other reads give to each residue; empty if there are none.
    pub witnessed: Vec<f32>,
    /// The search that it fits and its path there, if edits can be made of it.
    pub(super) route: Option<(usize, Vec<FormId>)>,
}

pub struct RankedCandidates<'a> {
    pub interpretations: Vec<Interpretation<'a>>,
    pub best_first: Vec<Ranked>,
}

pub(super) struct Ranker<'a> {
    models: &'a Models,
    alphabet: &'a Alphabet,
    group: &'a SpectrumGroup,
    /// Each with the index of its interpretation.
    pub(super) searches: Vec<(usize, Search<'a>)>,
    /// The score of the best path of any of them.
    best_path: f32,
    pub(super) candidates: RankedCandidates<'a>,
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
            let mut terms = Terms::default();
            (group.guidance).add_sides(&interpretations[*number].members[0], cleavage, &mut terms);
            combine(&models.combination, &terms)
        });
    }
    let count = effort.listed.max(least);
    let paths =
        |(_, search): &(usize, Search<'_>)| search.best_paths(effort.beam_width.max(least), count);
    let paths = Vec::from_iter(searches.iter().map(paths));
    let mut ranker = Ranker {
        best_path: paths
            .iter()
            .flatten()
            .map(|path| path.score)
            .fold(f32::MIN, f32::max),
        models,
        alphabet,
        group,
        searches,
        candidates: RankedCandidates {
            interpretations,
            best_first: Vec::new(),
        },
    };
    ranker.add_proposals();
    ranker.add_listed(paths, effort, least);
    ranker.refine(effort);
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
            ProcessedSpectrum::with_index(index.clone(), member, taken.charge, chemistry)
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

    /// `paths` has a list for each search.
    fn add_listed(&mut self, paths: Vec<Vec<Path>>, effort: Effort, least: usize) {
        let count = effort.listed.max(least);
        let mut listed = Vec::new();
        for (number, paths) in paths.into_iter().enumerate() {
            // The search compares masses and charges less well than paths, so each one's best gets a start.
            let head_start = |place: usize| 4.0 / (1 + place) as f32;
            let paths = paths.into_iter().enumerate();
            listed.extend(
                paths.map(|(place, path)| (path.score + head_start(place), number, path.forms)),
            );
        }
        listed.sort_by(|a, b| b.0.total_cmp(&a.0));
        let floor = listed
            .first()
            .map_or(0.0, |best| best.0 - 4.0 - effort.margin);
        let worthwhile = listed
            .iter()
            .take_while(|path| path.0 >= floor)
            .count()
            .clamp(least, count);
        let mut paths = listed.into_iter().map(|(_, search, forms)| (search, forms));
        let first = worthwhile.min(FEW.max(least));
        self.add_paths(&mut paths, first);
        if !self.is_sure(effort.sure_odds) {
            self.add_paths(paths, worthwhile - first);
        }
    }

    pub(super) fn is_sure(&self, least_odds: f32) -> bool {
        self.candidates.best_first.first().is_some_and(|best| {
            (best.fits.iter()).any(|fit| fit.residue_odds.iter().all(|&odds| odds > least_odds))
        })
    }

    /// Rescores the first `count` of the paths that are new.
    pub(super) fn add_paths(
        &mut self,
        mut paths: impl Iterator<Item = (usize, Vec<FormId>)>,
        count: usize,
    ) {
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
        let mut terms = Terms::default();
        for cleavage in &chains[0].cleavages {
            guidance.add_sides(&members[0], cleavage, &mut terms);
        }
        terms[term::SHIFTED_IONS] = count_shifted_ions(members, &chains) as f32;
        terms[term::PRIOR_BY_MEMBERS] = chains[0].log_prior() * (chains.len() as f32).ln();
        terms[term::SEARCH] = route.as_ref().map_or(FAR_BELOW, |(search, path)| {
            (self.searches[*search].1.score(path) - self.best_path).clamp(FAR_BELOW, -FAR_BELOW)
        });
        Ranked {
            interpretation,
            chains,
            score: 0.0,
            witnessed: guidance.add_votes(&peptide, &mut terms),
            terms,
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
                let chains: Vec<Chain> = batch
                    .iter()
                    .map(|ranked| ranked.chains[member].clone())
                    .collect();
                for (ranked, fit) in
                    batch
                        .iter_mut()
                        .zip(fit_chains(self.models, spectrum, &chains))
                {
                    ranked.fits.push(fit);
                }
            }
            let (members, kinds) = (
                interpretation.members.len() as f32,
                interpretation.kinds() as f32,
            );
            for ranked in batch {
                let fit = ranked.fits.iter().map(|fit| fit.score).sum::<f32>() / members;
                ranked.terms[term::FIT] = fit;
                ranked.terms[term::FIT_BY_MEMBERS] = fit * members.ln();
                ranked.terms[term::FIT_BY_KINDS] = fit * kinds.ln();
                ranked.score = combine(&self.models.combination, &ranked.terms);
            }
        }
        self.candidates.best_first.extend(fresh);
        self.candidates
            .best_first
            .sort_by(|a, b| b.score.total_cmp(&a.score));
    }
}
