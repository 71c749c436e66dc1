//! A file of spectra, de novo reads or search results.

use crate::chem::Enzyme;
use crate::io::{FileKind, Format, Problem};

#[derive(Debug, Clone, Default, PartialEq)]
pub struct InputFile {
    pub name: String,
    /// Where it was read from, if that is known.
    pub path: Option<String>,
    /// In bytes, as stored.
    pub size: u64,
    /// `None` if it was not recognised.
    pub format: Option<Format>,
    /// What its sample was digested with, where that is not the enzyme of the settings.
    pub enzyme: Option<Enzyme>,
    /// The names of its matches' features, if it holds search results.
    pub feature_names: Vec<String>,
    /// How many scans of level 3 or higher it holds. They are not kept.
    pub ms3_scans: usize,
    /// What stopped the reading. Whatever came before it is kept.
    pub error: Option<Problem>,
    pub warnings: Vec<Problem>,
}

impl InputFile {
    pub fn kind(&self) -> FileKind {
        self.format.map_or(FileKind::Unknown, Format::kind)
    }

    /// One line with file, place and cause.
    pub fn message(&self, problem: &Problem) -> String {
        format!("{}: {problem}", self.name)
    }
}
