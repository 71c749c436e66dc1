//! From files to entries.

mod account;
mod imported;
mod merge;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use account::Account;

use super::{Activity, Cancelled, Entry, Host, Progress, Run, Source, Stage};
pub use crate::io::Skip;
use crate::io::{
    FileKind, Format, Input, Monitor, Place, Problem, ReadReader, SpectrumReader, limits,
};
use crate::spectrum::Instrument;

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct InputFile {
    pub name: String,
    /// Estimated for files of spectra.
    pub instrument: Option<Instrument>,
    /// In bytes, as stored.
    pub size: u64,
    /// `None` if it was not recognised.
    pub format: Option<Format>,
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

/// What a file is, from its first bytes.
pub fn kind_of(source: &dyn Source) -> FileKind {
    (source.open()).map_or(FileKind::Unknown, |stored| {
        crate::io::kind_of(source.name(), stored)
    })
}

type Entries<'a> = Box<dyn Iterator<Item = Result<Entry, Problem>> + 'a>;

/// Tells the host how far the reading of several files is.
struct Meter<'a, H> {
    host: &'a H,
    before: u64,
    total: u64,
}

impl<H: Host> Meter<'_, H> {
    async fn tick(&self, monitor: &Monitor) -> Result<(), Cancelled> {
        self.host.progress(Progress {
            activity: Activity::Reading,
            done: (self.before + monitor.bytes_read()).min(self.total),
            total: self.total,
        });
        self.host.pause().await
    }
}

impl Run {
    /// Adds files of spectra, de novo reads or search results. A file that cannot be read gets its `error`,
    /// and the others go on.
    ///
    /// # Errors
    /// If the host cancels. The run keeps the files that had been read to their end.
    pub async fn read(
        &mut self,
        sources: &[&dyn Source],
        host: &impl Host,
    ) -> Result<(), Cancelled> {
        let mut meter = Meter {
            host,
            before: 0,
            total: sources.iter().map(|source| source.size()).sum(),
        };
        for &source in sources {
            let (file, first_entry) = (self.files.len(), self.entries.len());
            self.files.push(InputFile {
                name: source.name().to_owned(),
                size: source.size(),
                ..InputFile::default()
            });
            let opened = source.open().map_err(Problem::from);
            match opened.and_then(|stored| Input::open(source.name(), stored)) {
                Err(problem) => self.files[file].error = Some(problem),
                Ok(input) => {
                    self.fall_back_to(Stage::Read);
                    if let Err(cancelled) = self.read_file(file, input, &meter).await {
                        self.files.truncate(file);
                        self.entries.truncate(first_entry);
                        return Err(cancelled);
                    }
                }
            }
            meter.before += source.size();
            host.changed(self, &[]);
        }
        Ok(())
    }

    async fn read_file(
        &mut self,
        file: usize,
        input: Input<'_>,
        meter: &Meter<'_, impl Host>,
    ) -> Result<(), Cancelled> {
        let monitor = input.monitor();
        self.files[file].format = Some(input.format);
        let first = self.entries.len();
        let mut fault = match input.format.kind() {
            FileKind::Psms => self.add_search_results(file, input, meter).await?,
            _ => match entries_of(input, file) {
                Ok(entries) => self.add_entries(entries, &monitor, meter).await?,
                Err(problem) => Some(problem),
            },
        };
        let count = self.entries.len() - first;
        if let Some(cut_off) = fault.take_if(|fault| fault.cut_off && count > 0) {
            monitor.warn(cut_off);
        } else if count == 0 && fault.is_none() {
            let cause = match self.files[file].kind() {
                FileKind::Spectra => "the file holds no MS2 spectra",
                _ => "the file holds no results",
            };
            monitor.warn(Problem::new(Place::WholeFile, cause));
        }
        self.files[file].error = fault;
        self.files[file].warnings = monitor.warnings();
        Ok(())
    }

    /// Returns what ended them early.
    async fn add_entries(
        &mut self,
        entries: Entries<'_>,
        monitor: &Monitor,
        meter: &Meter<'_, impl Host>,
    ) -> Result<Option<Problem>, Cancelled> {
        let first = self.entries.len();
        let (mut shown, mut shown_bytes) = (first, 0);
        let mut fault = None;
        let mut entries = entries.peekable();
        while let Some(entry) = entries.next() {
            match entry.and_then(|entry| within_limit(self.entries.len() - first).map(|()| entry)) {
                Ok(entry) => self.entries.push(entry),
                Err(problem) => fault = Some(problem),
            }
            let is_last = fault.is_some() || entries.peek().is_none();
            let is_due =
                self.entries.len() - shown >= 500 || monitor.bytes_read() - shown_bytes > 1 << 21;
            if is_last || is_due {
                let new: Vec<usize> = (shown..self.entries.len()).collect();
                meter.host.changed(self, &new);
                (shown, shown_bytes) = (self.entries.len(), monitor.bytes_read());
                meter.tick(monitor).await?;
            }
            if is_last {
                break;
            }
        }
        Ok(fault)
    }
}

fn within_limit(count: usize) -> Result<(), Problem> {
    if count >= limits::RECORDS {
        let cause = format!("the file is past the limit of {} spectra", limits::RECORDS);
        return Err(Problem::new(Place::WholeFile, cause));
    }
    Ok(())
}

fn entries_of(input: Input<'_>, file: usize) -> Result<Entries<'_>, Problem> {
    if input.format.kind() == FileKind::Reads {
        return Ok(Box::new(imported::read_entries(
            ReadReader::new(input)?,
            file,
        )));
    }
    Ok(Box::new(SpectrumReader::new(input)?.map(move |read| {
        read.map(|read| Entry {
            file,
            spectrum: Arc::new(read.spectrum),
            skip: read.skip,
            ..Entry::default()
        })
    })))
}
