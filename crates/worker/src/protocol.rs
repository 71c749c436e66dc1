//! What the page and the coordinator say to each other. Both are of one build, so nothing here is versioned.

use ionladder_core::chem::{Labelling, Peptide};
use ionladder_core::export::Export;
use ionladder_core::pipeline::Activity;
use ionladder_core::settings::Settings;
use ionladder_core::spectrum::Instrument;
use serde::{Deserialize, Serialize};

use crate::lesson::Experiment;
use crate::table::TableQuery;
use crate::view::Link;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Command {
    /// The paths of the files that come with the message.
    AddFiles(Vec<String>),
    AddExample,
    RemoveDatabase(usize),
    SetSettings(Settings),
    Cancel,
    Resume,
    /// The number comes back with the answer.
    Ask(u32, Question),
}

/// Each question is answered with the type that it names.
#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Question {
    /// [`crate::table::TablePage`]
    Rows(TableQuery),
    /// `Option<usize>`: the place of a row in the sorted and filtered table.
    Locate(TableQuery, Link),
    /// `Option<`[`crate::view::SpectrumView`]`>`
    Spectrum(usize),
    /// `Option<Candidate>`: how a peptide fits an entry.
    Assess(usize, Peptide),
    /// `Option<`[`crate::view::GroupView`]`>`, by entry.
    Group(usize),
    /// `Option<`[`crate::view::OverlapView`]`>`, by entry.
    Overlap(usize),
    /// `Option<`[`crate::view::ProteinView`]`>`, by protein group.
    Protein(usize),
    /// [`crate::view::Summary`], at a q-value.
    Summary(f32),
    /// `Result<String, String>`: a pasted peak list as MGF.
    Pasted {
        peaks: String,
        precursor: String,
        charge: String,
    },
    /// `Result<(), String>`, with the file attached to the message.
    Export(Export),
    Lesson(Experiment),
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Event {
    Status(Box<Status>),
    /// A dropped project or settings file brought these.
    Settings(Settings),
    /// The question's number, and the encoded answer.
    Answer(u32, Vec<u8>),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Phase {
    /// There are no spectra yet.
    #[default]
    Waiting,
    Running,
    Stopped,
    Done,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Status {
    /// How many commands, other than questions, this status reflects.
    pub commands: u32,
    /// Rises whenever answers may have changed.
    pub revision: u32,
    pub phase: Phase,
    pub progress: Option<Pace>,
    pub files: Vec<FileStatus>,
    pub entries: usize,
    /// Spectra read, sequenced, and skipped by reason.
    pub account: String,
    pub errors: Vec<String>,
    pub warnings: Vec<String>,
    pub suggested_labels: Option<Labelling>,
    pub identified: bool,
    /// The lowest q-value of a target protein group.
    pub best_protein_q: Option<f32>,
    pub exports: Vec<Export>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Pace {
    pub activity: Activity,
    /// From 0 to 1.
    pub done: f64,
    /// For this activity, once it can be estimated.
    pub seconds_left: Option<f64>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct FileStatus {
    pub name: String,
    /// What it holds, in a few words.
    pub content: String,
    pub instrument: Option<Instrument>,
    pub failed: bool,
    /// Its index among the databases, if it is one that can be removed.
    pub database: Option<usize>,
}
