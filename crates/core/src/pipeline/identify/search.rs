//! The shortlist search and the general search, and the rescoring of their best hits.

use std::cell::RefCell;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::database::Databases;
use super::record::{Record, in_chunks};
use crate::chem::{Chemistry, Enzyme, folded};
use crate::index::{EntryId, FileId, TiVec};
use crate::infer::{Feature, Match};
use crate::pipeline::pacing::BETWEEN_PAUSES;
use crate::pipeline::settings::SearchSettings;
use crate::pipeline::{Activity, Cancelled, Entries, Entry, Host, Progress, Task};
use crate::score::Models;
use crate::search::{
    Assessment, BestHits, Digest, FEATURES, Hit, PRECURSOR_FEATURE, Query, QueryIndex, Rescoring,
    Scope, Searcher, is_rare_isotope_error, precursor_evidence,
};
use crate::settings::SearchLimits;
use crate::spectrum::Observation;

/// The most spectra that are searched in one pass. Every worker holds them, at about four kilobytes each.
const BATCH: usize = 20_000;
const RESCORINGS_A_JOB: usize = 32;
/// Matches that the prior weights put above this show how accurate the precursors are.
const CONFIDENT_SCORE: f32 = 3.0;
/// A shorter or less sure read may be a peptide of the database by chance.
const SETTLING_LENGTH: usize = 8;
const SETTLING_CONFIDENCE: f32 = 0.3;
/// Fewer would save little time. And a run with so few leans on priors that were fitted with semi-specific rivals for all.
const LEAST_SETTLED: usize = 1_000;

#[derive(Serialize, Deserialize)]
pub(super) struct QuickSearch {
    queries: Vec<Query>,
    chemistry: Chemistry,
    limits: SearchLimits,
    decoy_enzyme: Enzyme,
    scope: Scope,
    semi: bool,
}

impl Task for QuickSearch {
    const NAME: &'static str = "database search";
    const HAS_LONG_JOBS: bool = true;
    type Prepared = (Searcher, QueryIndex, Enzyme);
    /// Proteins, and each query's floor so far. Floors only spare work, so it does not matter how stale they are.
    type Job = (Vec<Record>, Vec<f32>);
    type Output = Vec<BestHits>;

    fn prepare(self, _: &Arc<Models>) -> Self::Prepared {
        let searcher = Searcher::new(self.chemistry, self.scope)
            .within(self.limits)
            .only(self.semi);
        let index = searcher.index(self.queries);
        (searcher, index, self.decoy_enzyme)
    }

    fn work(
        (searcher, index, decoy_enzyme): &Self::Prepared,
        (records, floors): Self::Job,
    ) -> Self::Output {
        let records: Vec<Record> = Record::with_decoys(records, *decoy_enzyme).collect();
        let proteins: Vec<_> = records
            .iter()
            .map(|record| (record.sequence.as_bytes(), record.decoy))
            .collect();
        searcher.search(index, &floors, &proteins)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Rescore(Chemistry);

impl Task for Rescore {
    const NAME: &'static str = "rescoring";
    type Prepared = (Arc<Models>, Searcher, Chemistry);
    type Job = Vec<(EntryId, Rescoring)>;
    type Output = Vec<(EntryId, Vec<Assessment>)>;

    fn prepare(self, models: &Arc<Models>) -> Self::Prepared {
        (
            models.clone(),
            Searcher::new(self.0.clone(), Scope::Shortlist),
            self.0,
        )
    }

    fn work((models, searcher, chemistry): &Self::Prepared, job: Self::Job) -> Self::Output {
        job.into_iter()
            .map(|(entry, rescoring)| (entry, rescoring.assess(models, searcher, chemistry)))
            .collect()
    }
}

#[derive(Default)]
pub(super) struct Searched {
    /// Entries in order, each with its best peptides.
    pub spectra: Vec<(EntryId, Vec<Assessment>)>,
    pub crashes: usize,
}

/// The residues whose peptides take about 25 megabytes.
fn chunk_residues(digest: &Digest, semi: bool) -> usize {
    let peptides = if semi { 120_000.0 } else { 500_000.0 };
    (peptides / digest.peptides_a_residue().max(1.0)) as usize
}

fn observation(entry: &Entry, settings: &SearchSettings) -> Option<Observation> {
    let mut observation = entry.observation()?;
    observation.instrument.precursor_tolerance =
        (entry.instrument).search_precursor_tolerance(settings.is_precursor_tolerance_given);
    Some(observation)
}

/// The proteins that are searched.
pub(super) struct Space<'a> {
    pub shortlist: &'a [Record],
    /// All of them, beside the shortlist.
    pub general: Option<&'a Databases<'a>>,
    /// The one whose cuts the decoys keep.
    pub decoy_enzyme: Enzyme,
}

pub(super) async fn search(
    entries: Entries<'_>,
    settings: &SearchSettings,
    space: &Space<'_>,
    host: &impl Host,
) -> Result<Searched, Cancelled> {
    let mass = |entry: Entry| {
        let mz = entry.observed_precursor()?;
        Some((mz.mass(entry.charge()?).0, entry.id))
    };
    // A batch of like masses needs only a part of each digest.
    let mut by_mass = Vec::from_iter(entries.iter().filter_map(mass));
    by_mass.sort_by(|a, b| a.0.total_cmp(&b.0));
    let by_enzyme = Enzyme::partition(by_mass.into_iter().map(|(_, entry)| entry), |&entry| {
        entries.at(entry).enzyme(settings.chemistry.enzyme)
    });
    let batches = (by_enzyme.iter()).flat_map(|(enzyme, own)| {
        // Of one size, so that all batches are searched alike.
        let size = own.len().div_ceil(own.len().div_ceil(BATCH));
        own.chunks(size).map(move |batch| (*enzyme, batch))
    });
    let passes = Batch::PASSES * batches.clone().count();
    let mut searched = Searched::default();
    for ((enzyme, batch), first_pass) in batches.zip((0..).step_by(Batch::PASSES)) {
        let observed = |&entry: &EntryId| {
            let entry = entries.at(entry);
            Some((entry, observation(&entry, settings)?))
        };
        let batch = Batch {
            spectra: batch.iter().filter_map(observed).collect(),
            chemistry: settings.chemistry.with_enzyme(enzyme),
            limits: settings.limits,
            first_pass,
            passes,
        };
        let hits = batch.search(space, &mut searched, host).await?;
        batch.rescore(hits, &mut searched, host).await?;
    }
    searched.spectra.sort_by_key(|&(entry, _)| entry);
    keep_best(&mut searched.spectra, entries);
    Ok(searched)
}

/// Spectra of one enzyme and of like masses.
struct Batch<'a> {
    spectra: Vec<(Entry<'a>, Observation)>,
    chemistry: Chemistry,
    limits: SearchLimits,
    /// Among the `passes` of all batches.
    first_pass: usize,
    passes: usize,
}

impl Batch<'_> {
    /// The shortlist's specific and semi-specific peptides, the whole database, and the rescoring.
    const PASSES: usize = 4;

    fn report(&self, host: &impl Host, pass: usize, done: usize, total: usize) {
        host.progress(Progress {
            activity: Activity::DatabaseSearch,
            done: (1000 * (self.first_pass + pass) + 1000 * done / total.max(1)) as u64,
            total: 1000 * self.passes as u64,
        });
    }

    /// The best hits of each spectrum at each of its charges.
    async fn search(
        &self,
        space: &Space<'_>,
        searched: &mut Searched,
        host: &impl Host,
    ) -> Result<Vec<BestHits>, Cancelled> {
        let mut queries = Vec::new();
        for spectra in self.spectra.chunks(BETWEEN_PAUSES) {
            for (entry, observation) in spectra {
                queries
                    .extend((entry.charges.iter()).map(|&charge| Query::new(observation, charge)));
            }
            host.pause().await?;
        }
        let mut hits = vec![BestHits::default(); queries.len()];
        let task = |queries, scope, semi| QuickSearch {
            queries,
            chemistry: self.chemistry.clone(),
            limits: self.limits,
            decoy_enzyme: space.decoy_enzyme,
            scope,
            semi,
        };
        let digest = Digest::new(&self.chemistry, self.limits);
        let shortlist = |pass: usize, semi: bool| {
            let chunks = in_chunks(space.shortlist, chunk_residues(&digest, semi));
            let count = chunks.len();
            chunks.into_iter().enumerate().map(move |(index, chunk)| {
                self.report(host, pass, index, count);
                chunk.to_vec()
            })
        };
        let specific = task(queries.clone(), Scope::Shortlist, false);
        let all = hits.iter_mut().collect();
        searched.crashes += quick_search(specific, shortlist(0, false), all, host).await?;
        if digest.enzyme != Enzyme::None {
            let is_open = self.are_open(&hits);
            let open = (queries.iter().zip(&mut hits).zip(is_open)).filter(|own| own.1);
            let (open, hits) = open.map(|((query, hits), _)| (query.clone(), hits)).unzip();
            let semi = task(open, Scope::Shortlist, true);
            searched.crashes += quick_search(semi, shortlist(1, true), hits, host).await?;
        }
        if let Some(databases) = space.general {
            let (residues, pass) = (
                chunk_residues(&digest, false),
                (self.first_pass + 2, self.passes),
            );
            let chunks = databases.chunks(residues, host, Activity::DatabaseSearch, pass);
            let (general, all) = (
                task(queries, Scope::General, false),
                hits.iter_mut().collect(),
            );
            searched.crashes += quick_search(general, chunks, all, host).await?;
        }
        Ok(hits)
    }

    /// For each query, whether a semi-specific peptide could still be its spectrum's. It cannot be where the best hit,
    /// target or decoy, is the read: that has already beaten all other sequences.
    fn are_open(&self, mut hits: &[BestHits]) -> Vec<bool> {
        let mut are_open = Vec::new();
        for (entry, _) in &self.spectra {
            let own = hits.split_off(..entry.charges.len()).unwrap_or_default();
            let is_settled = entry.best().is_some_and(|read| {
                let is_read = |hit: &Hit| hit.folded().eq(folded(read.peptide.letters()));
                read.peptide.len() >= SETTLING_LENGTH
                    && read.confidence >= SETTLING_CONFIDENCE
                    && own.iter().any(|hits| hits.0.first().is_some_and(is_read))
            });
            are_open.extend(own.iter().map(|_| !is_settled));
        }
        if are_open.iter().filter(|is_open| !**is_open).count() < LEAST_SETTLED {
            are_open.fill(true);
        }
        are_open
    }

    async fn rescore(
        &self,
        hits: Vec<BestHits>,
        searched: &mut Searched,
        host: &impl Host,
    ) -> Result<(), Cancelled> {
        let mut hits = hits.into_iter();
        let jobs = self.spectra.chunks(RESCORINGS_A_JOB).enumerate();
        let jobs = jobs.map(|(number, spectra)| {
            self.report(host, 3, number * RESCORINGS_A_JOB, self.spectra.len());
            let rescoring = |(entry, observation): &(Entry, Observation)| {
                let rescoring = Rescoring {
                    observation: observation.clone(),
                    read: entry.best().cloned(),
                    hits: entry.charges.iter().copied().zip(&mut hits).collect(),
                };
                (entry.id, rescoring)
            };
            spectra.iter().map(rescoring).collect()
        });
        let collect = |assessed| match assessed {
            Ok(assessed) => searched.spectra.extend(assessed),
            Err(_) => searched.crashes += 1,
        };
        host.map(Rescore(self.chemistry.clone()), jobs, collect)
            .await
    }
}

/// Adds to `hits`, and returns the number of chunks that were lost.
async fn quick_search(
    task: QuickSearch,
    chunks: impl Iterator<Item = Vec<Record>>,
    hits: Vec<&mut BestHits>,
    host: &impl Host,
) -> Result<usize, Cancelled> {
    let hits = RefCell::new(hits);
    let mut crashes = 0;
    let jobs = chunks.map(|chunk| {
        (
            chunk,
            hits.borrow().iter().map(|hits| hits.floor()).collect(),
        )
    });
    host.map(task, jobs, |found| {
        crashes += usize::from(found.is_err());
        for (best, new) in hits
            .borrow_mut()
            .iter_mut()
            .zip(found.into_iter().flatten())
        {
            new.0.into_iter().for_each(|hit| best.offer(hit));
        }
    })
    .await?;
    Ok(crashes)
}

/// Weighs the precursor errors by each file's own accuracy, and then keeps each spectrum's best few.
fn keep_best(spectra: &mut [(EntryId, Vec<Assessment>)], entries: Entries<'_>) {
    let features = Feature::list(&FEATURES);
    let score = |found: &Assessment| Feature::prior_score(&features, &found.features);
    let mut errors: TiVec<FileId, _> = vec![Vec::new(); entries.store().files().len()].into();
    for (entry, found) in &*spectra {
        let best = found.iter().max_by(|a, b| score(a).total_cmp(&score(b)));
        errors[entries.at(*entry).file_id].extend(
            best.filter(|best| score(best) > CONFIDENT_SCORE)
                .map(|best| best.error),
        );
    }
    let evidence: TiVec<FileId, _> = errors.into_iter().map(precursor_evidence).collect();
    for (entry, found) in spectra {
        let evidence = &evidence[entries.at(*entry).file_id];
        found
            .iter_mut()
            .for_each(|found| found.features[PRECURSOR_FEATURE] = evidence(found.error));
        // A dalton that is no isotope step, such as that of an amide, shows as an error that is odd for the file.
        found.retain(|found| {
            !is_rare_isotope_error(found.hit.isotope) || found.features[PRECURSOR_FEATURE] > 0.0
        });
        found.sort_by(|a, b| score(b).total_cmp(&score(a)));
        found.truncate(Match::KEPT);
    }
}
