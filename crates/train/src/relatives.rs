//! Held-out spectra among their relatives: in groups, in SILAC groups, and guided by overlapping peptides. The engine's
//! own pipeline finds these in each file, so they are what the models meet in use.

use std::any::Any;
use std::cell::RefCell;
use std::collections::HashMap;
use std::fs;
use std::sync::Arc;

use anyhow::{Context, Result};
use fastrand::Rng;
use ionladder_core::chem::{Chemistry, Labelling};
use ionladder_core::denovo::SpectrumGroup;
use ionladder_core::denovo::beam::MAX_MEMBERS;
use ionladder_core::pipeline::{Cancelled, Crashed, Goal, Host, Run, Task};
use ionladder_core::score::Models;
use ionladder_core::settings::Settings;
use ionladder_core::spectrum::Observation;
use ionladder_core::store::{MemorySource, Sources};
use rayon::prelude::*;

use crate::augment::{degrade_peaks, relabel};
use crate::corpus::Problem;
use crate::labelled::{Example, Labelled, is_held_out};
use crate::random::pick;

/// Such problems are few, so each counts as measured, and a few times more with fewer and rougher peaks.
pub const VERSIONS: usize = 4;

/// Runs the pipeline, and keeps what it asks the sequencer.
struct Recorder {
    models: Arc<Models>,
    asked: RefCell<Vec<SpectrumGroup>>,
}

impl Host for Recorder {
    fn models(&self) -> &Arc<Models> {
        &self.models
    }

    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let (prepared, jobs) = (task.prepare(&self.models), Vec::from_iter(jobs));
        let groups = jobs
            .iter()
            .filter_map(|job| (job as &dyn Any).downcast_ref());
        self.asked.borrow_mut().extend(groups.cloned());
        let outputs: Vec<_> = jobs
            .into_par_iter()
            .map(|job| T::work(&prepared, job))
            .collect();
        outputs.into_iter().map(Ok).for_each(done);
        Ok(())
    }
}

fn identity(observation: &Observation) -> (u64, usize) {
    (
        observation.precursor_mz.0.to_bits(),
        observation.peaks.len(),
    )
}

pub fn problems(models: &Models, labelled: &Labelled, rng: &mut Rng) -> Result<Vec<Problem>> {
    let recorder = Recorder {
        models: Arc::new(models.clone()),
        asked: RefCell::default(),
    };
    let schemes: [Labelling; 2] =
        ["K8R10", "K4R6,K8R10"].map(|text| text.parse().unwrap_or_default());
    let mut problems = Vec::new();
    for (source, path) in labelled.files.iter().enumerate() {
        let is_wanted = |example: &&Example| {
            example.source == source && example.chemistry == Chemistry::default()
        };
        let wanted = labelled
            .held_out
            .iter()
            .chain(&labelled.training)
            .filter(is_wanted);
        let known = HashMap::<_, _>::from_iter(
            wanted.map(|example| (identity(&example.observation), example)),
        );
        let name = path.display().to_string();
        let file = MemorySource {
            bytes: fs::read(path).context(name.clone())?,
            name,
        };
        let mut run = Run::new(Settings::default());
        pollster::block_on(run.read(&[&file], &recorder))?;
        pollster::block_on(run.advance(Goal::Corrections, Sources::default(), &recorder))?;
        for group in recorder.asked.take() {
            let Some(&lead) = known.get(&identity(&group.members[0])) else {
                continue;
            };
            let is_guided = !group.guidance.proposals.is_empty();
            // Few held-out spectra have overlaps, so the others join them there.
            let versions = match is_held_out(lead) {
                true if is_guided || group.members.len() > 1 => VERSIONS,
                true => 0,
                false => usize::from(is_guided),
            };
            for version in 0..versions {
                let group = degraded(&group, version, rng);
                if !is_guided {
                    problems.extend(with_labels(lead, group.clone(), pick(rng, &schemes), rng));
                }
                problems.push(Problem {
                    group,
                    ..Problem::plain(lead)
                });
            }
        }
    }
    let count =
        |is_it: fn(&Problem) -> bool| problems.iter().filter(|problem| is_it(problem)).count();
    eprintln!(
        "relatives: {} in all, {} labelled, {} guided by overlaps",
        count(|_| true),
        count(|problem| problem.example.chemistry.labels.is_labelled()),
        count(|problem| !problem.group.guidance.proposals.is_empty()),
    );
    Ok(problems)
}

fn degraded(group: &SpectrumGroup, version: usize, rng: &mut Rng) -> SpectrumGroup {
    let mut group = group.clone();
    group.members.truncate(MAX_MEMBERS);
    (group.hypotheses.iter_mut()).for_each(|hypothesis| hypothesis.truncate(MAX_MEMBERS));
    for member in group.members.iter_mut().filter(|_| version > 0) {
        member.peaks.edit(|peaks| degrade_peaks(rng, peaks));
    }
    group
}

/// A semi-synthetic SILAC group: the repeats take the scheme's labels in turn. `None` if no label would show.
fn with_labels(
    lead: &Example,
    mut group: SpectrumGroup,
    scheme: &Labelling,
    rng: &mut Rng,
) -> Option<Problem> {
    lead.peptide
        .letters()
        .iter()
        .find(|letter| b"KR".contains(letter))?;
    let (channels, first) = (scheme.channels(), rng.usize(..6));
    let mut assignments = (group.hypotheses.iter())
        .find(|taken| taken[0].charge == lead.charge)?
        .clone();
    let mut examples = Vec::new();
    for (place, (member, taken)) in group.members.iter_mut().zip(&mut assignments).enumerate() {
        let channel = (first + place) % channels.len();
        let mut example = Example {
            observation: member.clone(),
            charge: taken.charge,
            ..lead.clone()
        };
        example.chemistry.labels = scheme.clone();
        relabel(&mut example, &channels[channel]);
        (*member, taken.channel) = (example.observation.clone(), channel as u8);
        examples.push(example);
    }
    group.hypotheses = vec![assignments];
    Some(Problem {
        group,
        ..Problem::plain(&examples[0])
    })
}
