//! Writers: the tables and the exchange formats.

mod cell;
mod tables;

use std::io::{self, Write};

use serde::{Deserialize, Serialize};

use crate::pipeline::{Run, Stage};

/// A file that can be made from a run.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Export {
    /// Every MS2 spectrum of the input, with its status.
    Spectra,
    /// The de novo candidates of each spectrum.
    Denovo,
    /// The pairs of overlapping peptides.
    Pairs,
}

impl Export {
    /// Every export, the tables first.
    pub const ALL: &[Export] = &[Self::Spectra, Self::Denovo, Self::Pairs];

    /// The name that the command line and the page give the file.
    pub fn file_name(self) -> &'static str {
        match self {
            Self::Spectra => "spectra.tsv",
            Self::Denovo => "denovo.tsv",
            Self::Pairs => "pairs.tsv",
        }
    }

    /// A few words for a menu.
    pub fn label(self) -> &'static str {
        match self {
            Self::Spectra => "Spectra and their status",
            Self::Denovo => "De novo candidates",
            Self::Pairs => "Overlapping pairs",
        }
    }

    /// The file's media type.
    pub fn media_type(self) -> &'static str {
        "text/tab-separated-values"
    }

    /// Whether the run has come far enough for the file to mean something.
    #[doc(hidden)]
    pub fn is_available(self, run: &Run) -> bool {
        match self {
            Self::Spectra => true,
            Self::Denovo => run.stage() >= Stage::Sequenced,
            Self::Pairs => run.stage() >= Stage::Corrected,
        }
    }

    /// Writes in small pieces, so `out` should be buffered.
    ///
    /// # Errors
    /// If `out` fails.
    #[doc(hidden)]
    pub fn write(self, run: &Run, out: &mut dyn Write) -> io::Result<()> {
        match self {
            Self::Spectra => tables::spectra(run, out),
            Self::Denovo => tables::denovo(run, out),
            Self::Pairs => tables::pairs(run, out),
        }
    }
}
