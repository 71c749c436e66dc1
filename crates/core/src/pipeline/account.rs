//! The account that ends a run.

use std::collections::BTreeMap;
use std::fmt;

use serde::{Deserialize, Serialize};

use super::{Goal, Run};
use crate::io::FileKind;

/// What became of every entry of a run.
#[derive(Debug, Clone, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Account {
    pub read: usize,
    pub sequenced: usize,
    /// Not skipped, and yet without a read: no peptide fits, or sequencing has not run.
    pub without_read: usize,
    /// Those that a run which was cut short did not reach.
    pub not_sequenced: usize,
    /// Other tools' results that were given beside the spectra. They are not among those read.
    pub imported: usize,
    /// By status text.
    pub skipped: BTreeMap<String, usize>,
    /// Scans of level 3 or higher. They are not among those read.
    pub ms3_scans: usize,
    pub has_sequenced: bool,
    /// The entries are rows of another tool's de novo results.
    pub is_of_reads: bool,
}

impl fmt::Display for Account {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let noun = match (self.is_of_reads, self.read) {
            (true, 1) => "de novo result",
            (true, _) => "de novo results",
            (false, 1) => "spectrum",
            (false, _) => "spectra",
        };
        write!(f, "{} {noun} read", self.read)?;
        if self.has_sequenced {
            write!(f, ", {} sequenced", self.sequenced)?;
            if self.without_read > 0 {
                write!(f, ", {} with no peptide that fits", self.without_read)?;
            }
        }
        if self.not_sequenced > 0 {
            write!(f, ", {} not sequenced", self.not_sequenced)?;
        }
        write!(f, ", {} skipped", self.skipped.values().sum::<usize>())?;
        if !self.skipped.is_empty() {
            let reasons = (self.skipped.iter()).map(|(reason, count)| format!("{reason}: {count}"));
            write!(f, " ({})", reasons.collect::<Vec<_>>().join("; "))?;
        }
        if self.ms3_scans > 0 {
            write!(
                f,
                "; MS3 scans, which are not sequenced: {}",
                self.ms3_scans
            )?;
        }
        if self.imported > 0 {
            write!(f, "; results of other tools: {}", self.imported)?;
        }
        Ok(())
    }
}

impl Run {
    pub fn account(&self) -> Account {
        let has = |kind| self.store().has_file_of(kind);
        let is_cut_short = self.is_cut_short();
        let mut account = Account {
            read: self.entries().len(),
            ms3_scans: self.files().iter().map(|file| file.ms3_scans).sum(),
            has_sequenced: (self.has(Goal::Reads) || is_cut_short) && has(FileKind::Spectra),
            is_of_reads: has(FileKind::Reads) && !has(FileKind::Spectra),
            ..Account::default()
        };
        let has_spectra = has(FileKind::Spectra);
        for entry in self.entries().iter() {
            match (entry.skip, entry.best()) {
                (None, _) if has_spectra && entry.spectrum().is_none() => account.imported += 1,
                (Some(skip), _) => {
                    *account.skipped.entry(skip.status().to_owned()).or_default() += 1
                }
                (None, Some(_)) => account.sequenced += 1,
                (None, None) if is_cut_short && entry.awaits_sequencing() => {
                    account.not_sequenced += 1
                }
                (None, None) => account.without_read += 1,
            }
        }
        account.read -= account.imported;
        account
    }
}
