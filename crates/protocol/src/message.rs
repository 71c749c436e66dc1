//! What the page and the coordinator say to each other.

use ionladder_core::chem::Peptide;
use ionladder_core::export::Export;
use ionladder_core::index::{EntryId, ProteinGroupId};
use ionladder_core::settings::Settings;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use crate::lesson::Experiment;
use crate::table::TableQuery;
use crate::view::Link;
use crate::{Held, Status};

pub use postcard::Error;

#[derive(Debug, Clone, Serialize, Deserialize)]
pub enum Command {
    /// The paths of the files that come with the message.
    AddFiles(Vec<String>),
    AddExample,
    Remove(Held),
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
    Spectrum(EntryId),
    /// `Option<Candidate>`: how a peptide fits an entry.
    Assess(EntryId, Peptide),
    /// `Option<`[`crate::view::GroupView`]`>`, by entry.
    Group(EntryId),
    /// `Option<`[`crate::view::OverlapView`]`>`, by entry.
    Overlap(EntryId),
    /// `Option<`[`crate::view::ProteinView`]`>`, by protein group.
    Protein(ProteinGroupId),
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

/// A command, an event or an answer as bytes, which pass between threads without a copy.
///
/// # Errors
/// If the value uses a serde feature that needs a self-describing format.
pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    postcard::to_stdvec(value)
}

/// # Errors
/// If the bytes do not hold a `T`.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    postcard::from_bytes(bytes)
}
