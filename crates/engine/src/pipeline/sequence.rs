//! From spectra to reads.

mod correction;
mod instruments;
mod reuse;
mod units;

use serde::{Deserialize, Serialize};

pub(super) use correction::correct;
pub(super) use instruments::estimate_instruments;
use units::Unit;

use super::remote::{Registration, register};
use super::{Activity, Cancelled, Crashed, Host, Progress, Run, Skip, Task};
use crate::chem::Peptide;
use crate::denovo::classic::ClassicSequencer;
use crate::denovo::{Candidate, Effort, Query, Reading, Sequencer};
use crate::settings::{Method, Settings};
use crate::silac::sequence_group;

pub(super) const TASKS: &[Registration] =
    &[register::<Sequencing>(), register::<instruments::Pilot>()];

/// How many units are sequenced between two showings of the run, at most.
const LARGEST_WAVE: usize = 4096;

#[derive(Serialize, Deserialize)]
struct Sequencing(Settings);

enum Sequencers {
    Learned(Sequencer),
    Classic(ClassicSequencer),
}

impl Task for Sequencing {
    const NAME: &'static str = "sequence";
    type Prepared = (Sequencers, Settings);
    type Job = Query;
    type Output = Vec<Reading>;

    fn prepare(self) -> Self::Prepared {
        let sequencers = match self.0.method {
            Method::Learned => Sequencers::Learned(Sequencer::new(&self.0.chemistry)),
            Method::Classic => Sequencers::Classic(ClassicSequencer::new(&self.0.chemistry)),
        };
        (sequencers, self.0)
    }

    fn work((sequencers, settings): &Self::Prepared, query: Query) -> Vec<Reading> {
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
    let total = waiting.iter().map(|unit| unit.entries.len() as u64).sum();
    let mut done = 0;
    // Waves grow, so that the first results show at once and the workers seldom wait for a wave's last job.
    let mut wave_size = 64;
    while !waiting.is_empty() {
        let wave: Vec<Unit> = waiting.drain(..wave_size.min(waiting.len())).collect();
        let mut outputs = Vec::new();
        let collect = |output| {
            done += wave[outputs.len()].entries.len() as u64;
            outputs.push(output);
            host.progress(Progress {
                activity: Activity::Sequencing,
                done,
                total,
            });
        };
        host.map(
            Sequencing(run.settings.clone()),
            wave.iter().map(|unit| unit.query(run)),
            collect,
        )
        .await?;
        for (unit, output) in wave.iter().zip(outputs) {
            match output {
                Ok(readings) => reuse::store(run, unit, readings),
                Err(Crashed) if unit.entries.len() == 1 => {
                    run.entries[unit.entries[0]].skip = Some(Skip::Crashed)
                }
                // One bad spectrum must not take its group with it.
                Err(Crashed) => waiting.extend(units::disband(run, unit)),
            }
        }
        host.changed(
            run,
            &wave
                .iter()
                .flat_map(|unit| unit.entries.iter().copied())
                .collect::<Vec<_>>(),
        );
        wave_size = (wave_size * 3 / 2).min((total as usize / 40).clamp(256, LARGEST_WAVE));
    }
    let regrouped = units::drop_false_groups(run);
    host.changed(run, &regrouped);
    Ok(())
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
        Sequencer::new(&self.settings.chemistry).assess(unit.query(self), member, peptide)
    }
}
