//! From spectra to reads.

mod groups;
mod reuse;
mod single;
mod task;
mod units;

use std::sync::Arc;

pub use groups::Groups;
use reuse::{Earlier, Fingerprinter};
pub(super) use task::Sequencing;
pub(super) use units::Unit;

use super::pacing::BETWEEN_PAUSES;
use super::remote::{Registration, register};
use super::settings::{ByStage, SequencerSettings, SequencingSettings};
use super::stage::{Context, Stage};
use super::{Activity, Cancelled, Crashed, Entries, Goal, Host, Progress, Run, precursors};
use crate::chem::{Enzyme, Labelling};
use crate::denovo::Reading;
use crate::index::{EntryId, SharedList};
use crate::silac::suggest_labels;

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Reads {
    pub by_entry: SharedList<EntryId, Outcome>,
    /// Once the stage is finished, only those whose members were read as one peptide.
    pub groups: Arc<Groups>,
    /// The scheme that the precursors point to, where none is set.
    pub suggested_labels: Option<Labelling>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Outcome {
    /// It is skipped, is no spectrum, or has not had its turn.
    NotSequenced,
    Crashed,
    Read {
        reading: Arc<Reading>,
        /// Of all that the reading came from, if that is known.
        fingerprint: Option<u64>,
    },
}

impl Stage for Reads {
    type Inputs<'a> = (Entries<'a>, SequencingSettings);
    const TASKS: &'static [Registration] = &[register::<Sequencing>()];
    const REUSES: bool = true;

    fn inputs(run: &Run) -> Option<Self::Inputs<'_>> {
        let entries = run.entries_at(Goal::Charges)?;
        Some((entries, ByStage::of(run.settings()).sequencing))
    }

    async fn compute(
        (entries, settings): Self::Inputs<'_>,
        context: Context<'_, Self, impl Host>,
    ) -> Result<Self, Cancelled> {
        let mut work = Work {
            entries,
            settings: &settings.sequencer,
            reads: grouped(entries, &settings, context.host).await?,
            progress: Progress {
                activity: Activity::Sequencing,
                done: 0,
                total: 0,
            },
            context,
        };
        let waiting = work.take_over_earlier().await?;
        work.progress.total = waiting.iter().map(|unit| unit.entries.len() as u64).sum();
        // One bad spectrum must not take its group with it.
        let crashed = work.sequence(&waiting).await?;
        let chemistry = &settings.sequencer.chemistry;
        let members = (crashed.iter().flat_map(|unit| &unit.entries))
            .map(|&entry| Unit::alone(&entries.at(entry), chemistry));
        work.sequence(&Vec::from_iter(members)).await?;
        Ok(work.reads.without_false_groups(&crashed))
    }
}

/// The groups, with no read yet.
async fn grouped(
    entries: Entries<'_>,
    settings: &SequencingSettings,
    host: &impl Host,
) -> Result<Reads, Cancelled> {
    let labelling = &settings.sequencer.chemistry.labels;
    let index = precursors::index(entries, host).await?;
    let mut reads = Reads {
        by_entry: std::iter::repeat_n(Outcome::NotSequenced, entries.len()).collect(),
        ..Reads::default()
    };
    if !labelling.is_labelled() {
        reads.suggested_labels = suggest_labels(&index, &|count, ask| host.spread(0..count, &ask));
    }
    if settings.groups {
        let repeats = entries.store().repeats();
        reads.groups = Arc::new(Groups::find(&index, labelling, repeats, host).await?);
    }
    Ok(reads)
}

impl Reads {
    fn fill(&mut self, unit: &Unit, outcomes: impl IntoIterator<Item = Outcome>) {
        for (&entry, outcome) in unit.entries.iter().zip(outcomes) {
            self.by_entry.set(entry, outcome);
        }
    }

    /// Drops the groups that crashed, or whose members were read as different peptides.
    fn without_false_groups(self, crashed: &[&Unit]) -> Self {
        let crashed = Vec::from_iter(crashed.iter().map(|unit| self.groups.of(unit.lead())));
        let letters = |entry: EntryId| match &self.by_entry[entry] {
            Outcome::Read { reading, .. } => Some(reading.candidates.first()?.peptide.letters()),
            Outcome::NotSequenced | Outcome::Crashed => None,
        };
        let sound = (self.groups.members().iter_enumerated()).filter(|&(group, members)| {
            let agrees = |&entry: &EntryId| letters(entry) == letters(members[0]);
            members.len() > 1 && !crashed.contains(&Some(group)) && members.iter().all(agrees)
        });
        let groups = Arc::new(Groups::new(sound.map(|(_, members)| members.clone())));
        Self { groups, ..self }
    }
}

/// The reads, while they are being filled in.
struct Work<'a, H> {
    entries: Entries<'a>,
    settings: &'a SequencerSettings,
    context: Context<'a, Reads, H>,
    reads: Reads,
    progress: Progress,
}

impl<H: Host> Work<'_, H> {
    fn fingerprints(&self, unit: &Unit) -> Vec<u64> {
        let task = Sequencing::new(self.settings, unit.enzyme);
        Fingerprinter::new(self.context.host.models(), &task).of(&unit.spectra(self.entries))
    }

    fn show(&self) {
        (self.context.show)(self.reads.clone());
    }

    /// Returns the units that are still to be sequenced.
    async fn take_over_earlier(&mut self) -> Result<Vec<Unit>, Cancelled> {
        let earlier = Earlier::new(self.context.earlier);
        let (chemistry, host) = (&self.settings.chemistry, self.context.host);
        let mut units = Unit::all(self.entries, &self.reads.groups, chemistry, host);
        units.retain(Unit::can_be_sequenced);
        let mut waiting = Vec::new();
        for (number, unit) in units.into_iter().enumerate() {
            let known = (!earlier.is_empty()).then(|| earlier.find(&self.fingerprints(&unit)));
            match known.flatten() {
                Some(outcomes) => self.reads.fill(&unit, outcomes),
                None => waiting.push(unit),
            }
            if number % BETWEEN_PAUSES == 0 {
                host.pause().await?;
            }
        }
        self.show();
        Ok(waiting)
    }

    /// Shows the readings as they come. Returns the groups that crashed.
    async fn sequence<'u>(&mut self, units: &'u [Unit]) -> Result<Vec<&'u Unit>, Cancelled> {
        let (entries, host) = (self.entries, self.context.host);
        let mut crashed = Vec::new();
        for (enzyme, units) in Enzyme::partition(units, |unit| unit.enzyme) {
            let task = Sequencing::new(self.settings, enzyme);
            let (mut answered, mut shown) = (units.iter(), self.progress.done);
            let collect = |output: Result<_, Crashed>| {
                let Some(&unit) = answered.next() else { return };
                match output {
                    Ok(readings) => self.store(unit, readings),
                    Err(Crashed) if unit.entries.len() > 1 => return crashed.push(unit),
                    Err(Crashed) => self.reads.fill(unit, [Outcome::Crashed]),
                }
                self.progress.done += unit.entries.len() as u64;
                if self.progress.done - shown >= entries_between_showings(self.progress) {
                    shown = self.progress.done;
                    self.show();
                }
                host.progress(self.progress);
            };
            let jobs = units.iter().map(|unit| unit.spectra(entries));
            let outcome = host.map(task, jobs, collect).await;
            self.show();
            outcome?;
        }
        Ok(crashed)
    }

    fn store(&mut self, unit: &Unit, (readings, fingerprints): (Vec<Reading>, Vec<u64>)) {
        let outcome = |(reading, fingerprint)| Outcome::Read {
            reading: Arc::new(reading),
            fingerprint: Some(fingerprint),
        };
        let outcomes = readings.into_iter().zip(fingerprints);
        self.reads.fill(unit, outcomes.map(outcome));
    }
}

/// The first results show at once. Later ones show in larger steps, since a host may sort a table for each.
fn entries_between_showings(Progress { done, total, .. }: Progress) -> u64 {
    (done / 3).clamp(48, (total / 40).clamp(256, 4096))
}
