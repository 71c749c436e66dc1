//! The workers' part in explaining spectra by mass shifts, and the error rates of what they find.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Activity, Cancelled, Entries, Entry, Host, Progress, Task};
use crate::chem::{Chemistry, Enzyme, Peptide};
use crate::index::EntryId;
use crate::infer::{Feature, rate_matches};
use crate::score::Models;
use crate::settings::SearchLimits;
use crate::shifts::{Anchor, FEATURES, ShiftQuestion, ShiftSearcher, ShiftedMatch};

const SPECTRA_A_JOB: usize = 32;

#[derive(Serialize, Deserialize)]
pub(super) struct ShiftSearch {
    pub chemistry: Chemistry,
    pub limits: SearchLimits,
}

impl Task for ShiftSearch {
    const NAME: &'static str = "shift search";
    type Prepared = (Arc<Models>, ShiftSearcher);
    type Job = Vec<ShiftQuestion>;
    type Output = Vec<ShiftedMatch>;

    fn prepare(self, models: &Arc<Models>) -> Self::Prepared {
        (
            models.clone(),
            ShiftSearcher::new(self.chemistry, self.limits),
        )
    }

    fn work((models, searcher): &Self::Prepared, job: Self::Job) -> Self::Output {
        (job.iter()
            .filter_map(|question| question.answer(models, searcher)))
        .collect()
    }
}

impl Entry<'_> {
    /// Whether it is a spectrum with a read, whose precursor is exact enough to name a shift by.
    pub(super) fn can_show_shifts(&self) -> bool {
        let is_exact = |read: &crate::denovo::Candidate| {
            self.instrument.resolves_isotopes(read.peptide.mass())
        };
        self.spectrum().is_some() && self.best().is_some_and(is_exact)
    }
}

impl ShiftSearch {
    /// `context` gives an entry's anchors and its match in the database. Also returns how many jobs were lost.
    pub async fn run(
        &self,
        entries: Entries<'_>,
        asked: &[EntryId],
        context: impl Fn(&Entry) -> (Vec<Anchor>, Option<Peptide>),
        activity: Activity,
        host: &impl Host,
    ) -> Result<(Vec<ShiftedMatch>, usize), Cancelled> {
        let question = |&id: &EntryId| {
            let entry = entries.at(id);
            let ((anchors, matched), read) = (context(&entry), entry.best()?);
            (!anchors.is_empty()).then_some(ShiftQuestion {
                entry: id,
                observation: entry.observation()?,
                charge: read.charge,
                read: read.peptide.clone(),
                matched,
                anchors,
            })
        };
        let (mut found, mut crashes) = (Vec::new(), 0);
        let mut progress = Progress {
            activity,
            done: 0,
            total: asked.len() as u64,
        };
        let enzyme_of = |&entry: &EntryId| entries.at(entry).enzyme(self.chemistry.enzyme);
        for (enzyme, asked) in Enzyme::partition(asked.iter().copied(), enzyme_of) {
            let jobs = asked.chunks(SPECTRA_A_JOB).map(|job| {
                progress.done += job.len() as u64;
                host.progress(progress);
                job.iter().filter_map(question).collect()
            });
            let task = Self {
                chemistry: self.chemistry.with_enzyme(enzyme),
                limits: self.limits,
            };
            host.map(task, jobs, |output| match output {
                Ok(matches) => found.extend(matches),
                Err(_) => crashes += 1,
            })
            .await?;
        }
        Ok((found, crashes))
    }
}

/// Gives the matches their probabilities and q-values, and puts the best first.
pub(super) fn rank(matches: Vec<ShiftedMatch>) -> Vec<ShiftedMatch> {
    let rows = Vec::from_iter(matches.iter().map(|own| (&own.features[..], own.decoy)));
    let rated = rate_matches(&Feature::list(&FEATURES), &rows);
    let with_rates = |(index, (probability, q)): (usize, (f32, f32))| ShiftedMatch {
        probability,
        q,
        ..matches[index].clone()
    };
    rated.into_iter().map(with_rates).collect()
}
