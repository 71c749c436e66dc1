//! The workers' part in placing modifications, for reads and for PSMs.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Activity, Cancelled, Entry, Host, Progress, Task};
use crate::chem::{Chemistry, Enzyme, Peptide};
use crate::score::Models;
use crate::sites::{Localisation, SiteQuestion};

const PEPTIDES_A_JOB: usize = 64;

#[derive(Serialize, Deserialize)]
pub(super) struct Localise {
    pub chemistry: Chemistry,
    pub may_move: bool,
}

impl Task for Localise {
    const NAME: &'static str = "sites";
    type Prepared = (Arc<Models>, Self);
    /// Each with the caller's number for it, and its file's enzyme.
    type Job = Vec<(usize, Enzyme, SiteQuestion)>;
    type Output = Vec<(usize, (Peptide, Localisation))>;

    fn prepare(self, models: &Arc<Models>) -> Self::Prepared {
        (models.clone(), self)
    }

    fn work((models, task): &Self::Prepared, job: Self::Job) -> Self::Output {
        let answer = |(number, enzyme, question): (usize, Enzyme, SiteQuestion)| {
            let chemistry = task.chemistry.with_enzyme(enzyme);
            (number, question.localise(models, &chemistry, task.may_move))
        };
        job.into_iter().map(answer).collect()
    }
}

impl Localise {
    /// `ask` gives the peptide of each of `count` numbers. The answers leave out those without a variable
    /// modification, and those of a job that was lost, which then have no probability. Also returns how many were.
    pub async fn run<'a>(
        self,
        count: usize,
        ask: impl Fn(usize) -> Option<(Entry<'a>, SiteQuestion)>,
        activity: Activity,
        host: &impl Host,
    ) -> Result<(<Self as Task>::Output, usize), Cancelled> {
        let chemistry = self.chemistry.clone();
        let mut questions = (0..count).filter_map(|number| {
            let (done, total) = (number as u64, count as u64);
            host.progress(Progress {
                activity,
                done,
                total,
            });
            let (entry, question) = ask(number).filter(|own| own.1.may_have_sites(&chemistry))?;
            Some((number, entry.enzyme(chemistry.enzyme), question))
        });
        let jobs = std::iter::from_fn(|| {
            Some(Vec::from_iter(questions.by_ref().take(PEPTIDES_A_JOB)))
                .filter(|job| !job.is_empty())
        });
        let (mut answers, mut crashes) = (Vec::new(), 0);
        host.map(self, jobs, |output| match output {
            Ok(output) => answers.extend(output),
            Err(_) => crashes += 1,
        })
        .await?;
        answers.retain(|(_, (_, found))| !found.sites.is_empty());
        Ok((answers, crashes))
    }
}
