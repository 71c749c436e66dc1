//! The stable interface. Its types are opaque, so that what lies behind them can change.

use std::io::{self, Read, Write};
use std::pin::pin;
use std::task::{Context, Poll, Waker};

use ionladder_core::export::{self, Export, project, settings_json};
use ionladder_core::infer::{self, Identification};
use ionladder_core::io::{Problem, read_settings};
use ionladder_core::pipeline::{Cancelled, Entry, Run, SerialHost, Source, Stage};
use ionladder_core::settings;

/// Bad input. The message is one line that names the file, the place and the cause.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

impl Error {
    fn of(name: &str, problem: &Problem) -> Self {
        Self(format!("{name}: {problem}"))
    }
}

/// The choices for an [`Analysis`]. The default is trypsin, fixed carbamidomethyl C, variable oxidation, deamidation
/// and N-terminal acetyl, and tolerances estimated from each file.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Settings(settings::Settings);

impl Settings {
    /// Reads a `run.json`, or settings alone. What the JSON leaves out has its default.
    ///
    /// ```
    /// use ionladder_engine::Settings;
    ///
    /// let settings = Settings::from_json(r#"{"top": 1, "chemistry": {"variable": ["Phospho@STY"]}}"#)?;
    /// assert_eq!(Settings::from_json(&settings.to_json())?, settings);
    /// # Ok::<(), ionladder_engine::Error>(())
    /// ```
    ///
    /// # Errors
    /// If a name is unknown, or a value is past its limit.
    pub fn from_json(json: &str) -> Result<Self, Error> {
        (read_settings(json.as_bytes()).map(Self))
            .map_err(|problem| Error::of("settings", &problem))
    }

    /// The settings in full, as `ionladder --settings` and the page take them.
    pub fn to_json(&self) -> String {
        settings_json(&self.0)
    }
}

/// Files and their results. All work is done on the calling thread.
#[derive(Debug, Clone, Default)]
pub struct Analysis(Run);

/// The serial host never waits and never cancels, so its work is done at the first poll.
fn complete(work: impl Future<Output = Result<(), Cancelled>>) {
    let outcome = pin!(work).poll(&mut Context::from_waker(Waker::noop()));
    debug_assert_eq!(outcome, Poll::Ready(Ok(())));
}

impl Analysis {
    /// An analysis without files.
    pub fn new(settings: Settings) -> Self {
        Self(Run::new(settings.0))
    }

    /// Opens what [`Export::Project`] saved, in this release or an earlier one.
    ///
    /// # Errors
    /// If the file is no project, or is damaged.
    pub fn open_project(file: impl Read) -> Result<Self, Error> {
        (project::open(file).map(Self)).map_err(|problem| Error::of("project", &problem))
    }

    /// Reads a file of spectra, of another tool's de novo reads, or of a search engine's results. The format is
    /// found from the content, which may be gzipped.
    ///
    /// # Errors
    /// If the file is of another kind, or is damaged. Whatever came before the damage is kept.
    pub fn add(&mut self, file: &dyn Source) -> Result<(), Error> {
        complete(self.0.read(&[file], &SerialHost));
        let error = self.0.files.last().and_then(|file| file.error.as_ref());
        error.map_or(Ok(()), |problem| Err(Error::of(file.name(), problem)))
    }

    /// Sequences the spectra de novo, and corrects the reads by their overlaps.
    pub fn sequence(&mut self) {
        complete(self.0.advance(Stage::Corrected, &[], &SerialHost));
    }

    /// Sequences, unless that is done, and goes on to PSMs and proteins. A search engine's results need no database.
    ///
    /// # Errors
    /// If one of the FASTA files cannot be read to its end. The results then rest on what could be read.
    pub fn identify(&mut self, databases: &[&dyn Source]) -> Result<(), Error> {
        self.0.fall_back_to(Stage::Corrected);
        complete(self.0.advance(Stage::Identified, databases, &SerialHost));
        let mut databases = self
            .0
            .identification
            .iter()
            .flat_map(|found| &found.databases);
        (databases.find_map(|database| database.error.clone()))
            .map_or(Ok(()), |message| Err(Error(message)))
    }

    /// Every MS2 spectrum, in the order of the files, skipped ones too.
    pub fn spectra(&self) -> impl Iterator<Item = SpectrumResult<'_>> {
        self.0.entries.iter().map(|entry| SpectrumResult {
            file: &self.0.files[entry.file].name,
            entry,
        })
    }

    /// The target protein groups of the last [`identify`](Self::identify), best first; none once a further file is added.
    pub fn proteins(&self) -> impl Iterator<Item = ProteinGroup<'_>> {
        self.0.identified().into_iter().flat_map(|found| {
            let targets = found.groups.iter().filter(|group| !group.decoy);
            targets.map(move |group| ProteinGroup { found, group })
        })
    }

    /// What was odd about the files and the results, a line for each.
    pub fn warnings(&self) -> Vec<String> {
        let of_files = (self.0.files.iter())
            .flat_map(|file| file.warnings.iter().map(|problem| file.message(problem)));
        let of_results = self.0.identified().into_iter().flat_map(|found| {
            let of_databases = found
                .databases
                .iter()
                .flat_map(|database| database.warnings.clone());
            of_databases.chain(found.warnings.iter().map(ToString::to_string))
        });
        of_files.chain(of_results).collect()
    }

    /// Writes a table or another file. A table of a stage that has not run has only its header.
    ///
    /// # Errors
    /// If `out` fails.
    pub fn write(&self, export: Export, out: impl Write) -> io::Result<()> {
        let mut out = io::BufWriter::new(out);
        export::write(export, &self.0, &mut out)?;
        out.flush()
    }
}

/// A spectrum and its best de novo read. [`Export::Denovo`] has every candidate.
#[derive(Debug, Clone, Copy)]
pub struct SpectrumResult<'a> {
    file: &'a str,
    entry: &'a Entry,
}

impl<'a> SpectrumResult<'a> {
    /// The name of its file.
    pub fn file(&self) -> &'a str {
        self.file
    }

    /// The MGF title or the native id.
    pub fn title(&self) -> &'a str {
        &self.entry.spectrum.title
    }

    /// `ok`, or why it was skipped.
    pub fn status(&self) -> &'static str {
        self.entry.status()
    }

    /// In ProForma 2.0. L stands for I as well.
    pub fn peptide(&self) -> Option<String> {
        self.entry.best().map(|best| best.peptide.to_string())
    }

    /// The probability that the peptide is right.
    pub fn confidence(&self) -> Option<f32> {
        self.entry.best().map(|best| best.confidence)
    }
}

/// Proteins that the peptides cannot tell apart. [`Export::Proteins`] says more of each group.
#[derive(Debug, Clone, Copy)]
pub struct ProteinGroup<'a> {
    found: &'a Identification,
    group: &'a infer::ProteinGroup,
}

impl<'a> ProteinGroup<'a> {
    /// The first words of their FASTA headers.
    pub fn accessions(&self) -> Vec<&'a str> {
        let proteins = self.group.proteins.iter();
        (proteins.map(|&protein| self.found.proteins[protein].accession.as_str())).collect()
    }

    /// The lowest false discovery rate at which the group is accepted.
    pub fn q(&self) -> f32 {
        self.group.q
    }
}
