//! From spectra to reads.

mod correction;
mod instruments;
mod reuse;
mod units;

use std::cell::RefCell;

use serde::{Deserialize, Serialize};

pub(super) use correction::correct;
pub(super) use instruments::estimate_instruments;
use units::Unit;

use super::remote::{Registration, register};
use super::{Activity, Cancelled, Crashed, Host, Progress, Run, Skip, Task};
use crate::chem::Peptide;
use crate::denovo::classic::ClassicSequencer;
use crate::denovo::{Candidate, Effort, Reading, Sequencer, SpectrumGroup};
use crate::settings::{Method, Settings};
use crate::silac::sequence_group;

pub(super) const TASKS: &[Registration] =
    &[register::<Sequencing>(), register::<instruments::Pilot>()];

#[derive(Serialize, Deserialize)]
struct Sequencing(Settings);

enum Sequencers {
    Learned(Sequencer),
    Classic(ClassicSequencer),
}

impl Task for Sequencing {
    const NAME: &'static str = "sequence";
    type Prepared = (Sequencers, Settings);
    type Job = SpectrumGroup;
    type Output = Vec<Reading>;

    fn prepare(self) -> Self::Prepared {
        let sequencers = match self.0.method {
            Method::Learned => Sequencers::Learned(Sequencer::new(
                crate::score::Models::shipped(),
                &self.0.chemistry,
            )),
            Method::Classic => Sequencers::Classic(ClassicSequencer::new(&self.0.chemistry)),
        };
        (sequencers, self.0)
    }

    fn work((sequencers, settings): &Self::Prepared, query: SpectrumGroup) -> Vec<Reading> {
        match sequencers {
            Sequencers::Learned(learned) => learned.sequence(&query, Effort::FULL, settings.top),
            Sequencers::Classic(classic) if query.members.len() == 1 => {
                vec![classic.sequence(&query, settings.alpha, settings.top)]
            }
            Sequencers::Classic(classic) => sequence_group(&classic.alphabet, &query, settings.top),
        }
    }
}

pub(super) async fn sequence(run: &mut Run, host: &impl Host) -> Result<(), Cancelled> {
    let measured: Vec<usize> = (0..run.entries.len())
        .filter(|&entry| !run.entries[entry].spectrum.peaks.is_empty())
        .collect();
    let mut earlier = reuse::Earlier::take(&mut run.entries);
    for &entry in &measured {
        let entry = &mut run.entries[entry];
        entry.skip.take_if(|skip| *skip == Skip::Crashed);
        (entry.group, entry.reading, entry.correction) = (None, Reading::default(), None);
    }
    run.pairs.clear();
    run.identification = None;
    units::group(run, host).await?;

    let mut waiting = Vec::new();
    for (number, unit) in units::units(run).into_iter().enumerate() {
        if !unit.hypotheses.is_empty() && !earlier.restore(run, &unit) {
            waiting.push(unit);
        }
        if number % units::BETWEEN_PAUSES == 0 {
            host.pause().await?;
        }
    }
    drop(earlier);
    host.changed(run, &measured);
    let mut progress = Progress {
        activity: Activity::Sequencing,
        done: 0,
        total: waiting.iter().map(|unit| unit.entries.len() as u64).sum(),
    };
    while !waiting.is_empty() {
        waiting = sequence_units(run, &waiting, &mut progress, host).await?;
    }
    let regrouped = units::drop_false_groups(run);
    host.changed(run, &regrouped);
    Ok(())
}

/// Stores and shows the readings as they come, so that no worker waits for a showing. Returns the members of groups
/// that crashed, to be tried alone: one bad spectrum must not take its group with it.
async fn sequence_units(
    run: &mut Run,
    units: &[Unit],
    progress: &mut Progress,
    host: &impl Host,
) -> Result<Vec<Unit>, Cancelled> {
    let task = Sequencing(run.settings.clone());
    let run = RefCell::new(run);
    let (mut answered, mut unshown, mut disbanded) = (units.iter(), Vec::new(), Vec::new());
    let collect = |output: Result<Vec<Reading>, Crashed>| {
        let (run, Some(unit)) = (&mut **run.borrow_mut(), answered.next()) else {
            return;
        };
        match output {
            Ok(readings) => reuse::store(run, unit, readings),
            Err(Crashed) if unit.entries.len() == 1 => {
                run.entries[unit.entries[0]].skip = Some(Skip::Crashed)
            }
            Err(Crashed) => return disbanded.extend(units::disband(run, unit)),
        }
        unshown.extend(&unit.entries);
        progress.done += unit.entries.len() as u64;
        if unshown.len() >= entries_between_showings(*progress) {
            host.changed(run, &std::mem::take(&mut unshown));
        }
        host.progress(*progress);
    };
    let queries = units.iter().map(|unit| unit.query(&run.borrow()));
    let outcome = host.map(task, queries, collect).await;
    host.changed(&run.borrow(), &unshown);
    outcome.map(|()| disbanded)
}

/// The first results show at once. Later ones show in larger steps, since a host may sort a table for each.
fn entries_between_showings(Progress { done, total, .. }: Progress) -> usize {
    (done / 3).clamp(48, (total / 40).clamp(256, 4096)) as usize
}

impl Run {
    /// What an entry's spectrum says without its group and its overlaps.
    pub fn sequence_alone(&self, entry: usize) -> Reading {
        let query = Unit::alone(self, entry).query(self);
        Sequencing::work(&Sequencing(self.settings.clone()).prepare(), query)
            .into_iter()
            .next()
            .unwrap_or_default()
    }

    /// Scores any peptide against an entry's spectrum, and its group's, with the learned scorer.
    /// One that does not fit the precursor has no confidence. `None` if the entry cannot be sequenced.
    pub fn assess(&self, entry: usize, peptide: &Peptide) -> Option<Candidate> {
        let unit = Unit::of(self, entry);
        let member = unit.entries.iter().position(|&other| other == entry)?;
        Sequencer::new(crate::score::Models::shipped(), &self.settings.chemistry).assess(
            unit.query(self),
            member,
            peptide,
        )
    }
}
