//! Format 2: the settings, the store, and a part for each stage.

use serde::{Deserialize, Serialize, Serializer};

use super::chemistry::Settings;
use super::form::Form;
use super::inputs::{InputFile, Record, Repeats};
use super::integrity;
use super::proteins::Identification;
use super::reads::{Charges, Corrections, Instruments, Reads};
use crate::index::FileId;
use crate::pipeline::{Results, Run, Slot};
use crate::store::Store;

#[derive(Serialize, Deserialize)]
pub struct Project<Records = Vec<(FileId, Record)>> {
    pub settings: Settings,
    pub files: Vec<InputFile>,
    pub records: Records,
    #[serde(default)]
    pub repeats: Repeats,
    pub instruments: Part<Instruments>,
    pub charges: Part<Charges>,
    pub reads: Part<Reads>,
    pub corrections: Part<Corrections>,
    pub proteins: Part<Option<Identification>>,
    #[serde(default)]
    pub chosen_fdr: Option<f32>,
}

/// A stage's result. The part of a stage that is added later needs `#[serde(default)]`.
#[derive(Default, Serialize, Deserialize)]
pub enum Part<F> {
    #[default]
    Missing,
    Unfinished(F),
    Finished(F),
}

impl<S, F: Form<S>> Form<Slot<S>> for Part<F> {
    fn of(slot: &Slot<S>) -> Self {
        match (slot.finished(), slot.shown()) {
            (Some(result), _) => Self::Finished(F::of(result)),
            (None, Some(result)) => Self::Unfinished(F::of(result)),
            (None, None) => Self::Missing,
        }
    }

    fn restore(self) -> Slot<S> {
        match self {
            Self::Missing => Slot::default(),
            Self::Unfinished(result) => Slot::saved(result.restore(), false),
            Self::Finished(result) => Slot::saved(result.restore(), true),
        }
    }
}

/// Writes the records one by one, since a copy of them all would take as much memory as the store.
pub struct Streamed<'a>(&'a Store);

impl Serialize for Streamed<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let records = self.0.records().iter();
        serializer.collect_seq(records.map(<(FileId, Record)>::of))
    }
}

impl<'a> Project<Streamed<'a>> {
    pub fn of(run: &'a Run) -> Self {
        let results = run.results();
        Self {
            settings: Settings::of(run.settings()),
            files: Form::of(run.files()),
            records: Streamed(run.store()),
            repeats: Form::of(run.store().repeats()),
            instruments: Form::of(&results.instruments),
            charges: Form::of(&results.charges),
            reads: Form::of(&results.reads),
            corrections: Form::of(&results.corrections),
            proteins: Form::of(&results.proteins),
            chosen_fdr: run.chosen_fdr,
        }
    }
}

impl Project {
    /// # Errors
    /// The name of the first part that is unsound.
    pub fn restore(self) -> Result<Run, &'static str> {
        // Restoring groups makes room for their highest index, so that is checked first.
        if let Part::Unfinished(reads) | Part::Finished(reads) = &self.reads {
            integrity::check_groups(&reads.groups.0, self.records.len())?;
        }
        let settings = self.settings.restore().map_err(|_| "settings")?;
        let store = Store::new(
            self.files.restore(),
            self.records.restore(),
            self.repeats.restore(),
        );
        let results = Results {
            instruments: self.instruments.restore(),
            charges: self.charges.restore(),
            reads: self.reads.restore(),
            corrections: self.corrections.restore(),
            proteins: self.proteins.restore(),
        };
        let mut run = Run::restore(settings, store, results);
        run.chosen_fdr = self.chosen_fdr.filter(|fdr| (0.0..=1.0).contains(fdr));
        integrity::check(&run).map(|()| run)
    }
}
