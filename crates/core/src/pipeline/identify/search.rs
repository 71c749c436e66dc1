//! The shortlist search and the general search, and the rescoring of their best hits.

use std::cell::RefCell;

use serde::{Deserialize, Serialize};

use super::database::{Databases, Record, in_chunks};
use crate::chem::{Chemistry, Enzyme, Tolerance};
use crate::infer::{Feature, Match};
use crate::pipeline::{Activity, Cancelled, Entry, Host, Progress, Run, Task};
use crate::search::{
    Assessment, BestHits, FEATURES, PRECURSOR_FEATURE, Query, Rescoring, Scope, Searcher,
    precursor_evidence,
};
use crate::spectrum::Observation;

/// The spectra searched in one pass. Every worker holds them, at about a kilobyte each.
const BATCH: usize = 16_000;
const LEAST_ESTIMATED_PPM: f64 = 40.0;
const RESCORINGS_A_JOB: usize = 32;
/// Matches that the prior weights put above this show how accurate the precursors are.
const CONFIDENT_SCORE: f32 = 3.0;

#[derive(Serialize, Deserialize)]
pub(super) struct QuickSearch {
    queries: Vec<Query>,
    chemistry: Chemistry,
    scope: Scope,
}

impl Task for QuickSearch {
    const NAME: &'static str = "database search";
    type Prepared = (Searcher, Self);
    /// Proteins, and each query's floor so far. Floors only spare work, so it does not matter how stale they are.
    type Job = (Vec<Record>, Vec<f32>);
    type Output = Vec<BestHits>;

    fn prepare(self) -> Self::Prepared {
        (Searcher::new(self.chemistry.clone(), self.scope), self)
    }

    fn work((searcher, task): &Self::Prepared, (records, floors): Self::Job) -> Self::Output {
        let records: Vec<Record> = Record::with_decoys(records, task.chemistry.enzyme).collect();
        let proteins: Vec<_> = records
            .iter()
            .map(|record| (record.sequence.as_bytes(), record.decoy))
            .collect();
        searcher.search(&task.queries, &floors, &proteins)
    }
}

#[derive(Serialize, Deserialize)]
pub(super) struct Rescore(Chemistry);

impl Task for Rescore {
    const NAME: &'static str = "rescoring";
    type Prepared = (Searcher, Chemistry);
    type Job = Vec<(usize, Rescoring)>;
    type Output = Vec<(usize, Vec<Assessment>)>;

    fn prepare(self) -> Self::Prepared {
        (Searcher::new(self.0.clone(), Scope::Shortlist), self.0)
    }

    fn work((searcher, chemistry): &Self::Prepared, job: Self::Job) -> Self::Output {
        job.into_iter()
            .map(|(entry, rescoring)| {
                (
                    entry,
                    rescoring.assess(crate::score::Models::shipped(), searcher, chemistry),
                )
            })
            .collect()
    }
}

#[derive(Default)]
pub(super) struct Searched {
    /// Entries in order, each with its best peptides.
    pub spectra: Vec<(usize, Vec<Assessment>)>,
    pub crashes: usize,
}

/// The residues whose peptides take a few megabytes.
fn chunk_residues(enzyme: Enzyme, scope: Scope) -> usize {
    match (enzyme, scope) {
        (Enzyme::None, _) => 6_000,
        (_, Scope::Shortlist) => 40_000,
        (_, Scope::General) => 250_000,
    }
}

/// An estimated precursor tolerance is widened: a peptide isolated beside the chosen precursor often gives the
/// spectrum, and the features weigh each error anyway.
fn observation(run: &Run, entry: &Entry) -> Option<Observation> {
    let mut observation = entry.observation(&run.files)?;
    if let (Tolerance::Ppm(ppm), None) = (
        &mut observation.instrument.precursor_tolerance,
        run.settings().precursor_tolerance,
    ) {
        *ppm = ppm.max(LEAST_ESTIMATED_PPM);
    }
    Some(observation)
}

/// Searches the shortlist, and all of `general` too if it is given.
pub(super) async fn search(
    run: &Run,
    shortlist: &[Record],
    general: Option<&Databases<'_>>,
    host: &impl Host,
) -> Result<Searched, Cancelled> {
    let chemistry = &run.settings().chemistry;
    let mass = |index: usize| {
        let entry = &run.entries[index];
        let mz = entry
            .spectrum
            .precursor_mz
            .filter(|_| entry.skip.is_none() && !entry.spectrum.peaks.is_empty())?;
        Some((mz.mass(entry.charge()?).0, index))
    };
    // A batch of like masses needs only a part of each digest.
    let mut by_mass: Vec<(f64, usize)> = (0..run.entries.len()).filter_map(mass).collect();
    by_mass.sort_by(|a, b| a.0.total_cmp(&b.0));
    let mut searched = Searched::default();
    let shortlist = in_chunks(
        shortlist,
        chunk_residues(chemistry.enzyme, Scope::Shortlist),
    );
    let passes = 3 * by_mass.len().div_ceil(BATCH);
    for (batch, pass) in by_mass.chunks(BATCH).zip((0..).step_by(3)) {
        let report = |pass: usize, done: usize, total: usize| {
            let done = (1000 * pass + 1000 * done / total.max(1)) as u64;
            host.progress(Progress {
                activity: Activity::DatabaseSearch,
                done,
                total: 1000 * passes as u64,
            });
        };
        let mut queries = Vec::new();
        for &(_, index) in batch {
            let entry = &run.entries[index];
            let observation = observation(run, entry);
            queries.extend(
                observation
                    .iter()
                    .flat_map(|seen| entry.charges.iter().map(|&charge| Query::new(seen, charge))),
            );
            if index % 1000 == 0 {
                host.pause().await?;
            }
        }
        let mut hits = vec![BestHits::default(); queries.len()];
        let task = |scope| QuickSearch {
            queries: queries.clone(),
            chemistry: chemistry.clone(),
            scope,
        };
        let chunks = shortlist.iter().enumerate().map(|(index, chunk)| {
            report(pass, index, shortlist.len());
            chunk.to_vec()
        });
        searched.crashes += quick_search(task(Scope::Shortlist), chunks, &mut hits, host).await?;
        if let Some(databases) = general {
            let residues = chunk_residues(chemistry.enzyme, Scope::General);
            let chunks =
                databases.chunks(residues, host, Activity::DatabaseSearch, (pass + 1, passes));
            searched.crashes += quick_search(task(Scope::General), chunks, &mut hits, host).await?;
        }

        let mut hits = hits.into_iter();
        let jobs = batch
            .chunks(RESCORINGS_A_JOB)
            .enumerate()
            .map(|(number, entries)| {
                report(pass + 2, number * RESCORINGS_A_JOB, batch.len());
                let rescoring = |&(_, index): &(f64, usize)| {
                    let entry = &run.entries[index];
                    let observation = observation(run, entry)?;
                    let hits = entry.charges.iter().copied().zip(&mut hits).collect();
                    Some((
                        index,
                        Rescoring {
                            observation,
                            read: entry.best().cloned(),
                            hits,
                        },
                    ))
                };
                entries.iter().filter_map(rescoring).collect()
            });
        host.map(
            Rescore(chemistry.clone()),
            jobs,
            |assessed| match assessed {
                Ok(assessed) => searched.spectra.extend(assessed),
                Err(_) => searched.crashes += 1,
            },
        )
        .await?;
    }
    searched.spectra.sort_by_key(|&(entry, _)| entry);
    keep_best(&mut searched.spectra, run);
    Ok(searched)
}

/// Adds to `hits`, and returns the number of chunks that were lost.
async fn quick_search(
    task: QuickSearch,
    chunks: impl Iterator<Item = Vec<Record>>,
    hits: &mut [BestHits],
    host: &impl Host,
) -> Result<usize, Cancelled> {
    let hits = RefCell::new(hits);
    let mut crashes = 0;
    let jobs = chunks.map(|chunk| (chunk, hits.borrow().iter().map(BestHits::floor).collect()));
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
fn keep_best(spectra: &mut [(usize, Vec<Assessment>)], run: &Run) {
    let features = Feature::list(&FEATURES);
    let score = |found: &Assessment| Feature::prior_score(&features, &found.features);
    let mut errors = vec![Vec::new(); run.files.len()];
    for (entry, found) in &*spectra {
        let best = found.iter().max_by(|a, b| score(a).total_cmp(&score(b)));
        errors[run.entries[*entry].file].extend(
            best.filter(|best| score(best) > CONFIDENT_SCORE)
                .map(|best| best.error),
        );
    }
    let evidence: Vec<_> = errors.into_iter().map(precursor_evidence).collect();
    for (entry, found) in spectra {
        let evidence = &evidence[run.entries[*entry].file];
        found
            .iter_mut()
            .for_each(|found| found.features[PRECURSOR_FEATURE] = evidence(found.error));
        found.sort_by(|a, b| score(b).total_cmp(&score(a)));
        found.truncate(Match::KEPT);
    }
}
