//! What each command reads, how far it goes, and what it writes.

use std::fmt;
use std::path::PathBuf;

use ionladder_engine::{Export, FileKind, Setting, Settings, Stage};

use crate::args::{Command, Extra};

/// The tables that are written only if the run has something for them.
pub const QUANTITIES: [Export; 3] = [
    Export::Reporters,
    Export::PeptideQuant,
    Export::ProteinQuant,
];
pub const CONTIGS: [Export; 2] = [Export::Contigs, Export::ContigFasta];

/// What files must hold, unless they are projects.
#[derive(Clone, Copy)]
pub struct Wanted(pub &'static [FileKind]);

impl Wanted {
    pub fn has(self, kind: FileKind) -> bool {
        self.0.contains(&kind)
    }
}

impl fmt::Display for Wanted {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&Vec::from_iter(self.0.iter().map(ToString::to_string)).join(" or "))
    }
}

pub struct Plan {
    pub inputs: Vec<PathBuf>,
    pub kinds: Wanted,
    /// What it takes beside those: the spectra that they came from, or reads of them.
    pub beside: Wanted,
    pub databases: Vec<PathBuf>,
    pub goal: Stage,
    pub tables: &'static [Export],
    /// What `--export` can add.
    extras: &'static [Export],
}

pub fn with(settings: &Settings, name: &str, value: &str) -> Settings {
    let changed = Setting::new(name, value).and_then(|change| settings.with(&[change]));
    changed.expect("the commands imply only settings that go with all others")
}

impl Plan {
    pub fn of(command: Command) -> Self {
        use Export::*;
        let plan = |inputs, kinds, databases, goal, tables, extras| Self {
            inputs,
            kinds: Wanted(kinds),
            beside: Wanted(&[]),
            databases,
            goal,
            tables,
            extras,
        };
        match command {
            Command::Inspect(spectra) => plan(
                spectra.paths,
                &[FileKind::Spectra],
                Vec::new(),
                Stage::Inspection,
                &[Spectra],
                &[AnnotatedMgf, Project],
            ),
            Command::Sequence(spectra) => plan(
                spectra.paths,
                &[FileKind::Spectra],
                Vec::new(),
                Stage::Modifications,
                &[
                    Spectra,
                    Denovo,
                    Pairs,
                    Shifts,
                    Reporters,
                    PeptideQuant,
                    Contigs,
                    ContigFasta,
                ],
                &[DenovoMzTab, Report, PeptideFasta, AnnotatedMgf, Project],
            ),
            Command::Identify { spectra, fasta } => plan(
                spectra.paths,
                &[FileKind::Spectra],
                fasta,
                Stage::Identification,
                &[
                    Spectra,
                    Denovo,
                    Pairs,
                    Shortlist,
                    Psms,
                    Peptides,
                    Proteins,
                    Unmatched,
                    UnmatchedFasta,
                    Tags,
                    ShortlistTable,
                    Sites,
                    Shifts,
                    Variants,
                    Relatives,
                    Reporters,
                    PeptideQuant,
                    ProteinQuant,
                    Contigs,
                    ContigFasta,
                ],
                Extra::All.exports(),
            ),
            Command::Correct { paths } => Self {
                beside: Wanted(&[FileKind::Spectra]),
                ..plan(
                    paths,
                    &[FileKind::Reads],
                    Vec::new(),
                    Stage::Correction,
                    &[Denovo, Pairs],
                    &[DenovoMzTab, Report, PeptideFasta, AnnotatedMgf, Project],
                )
            },
            Command::Shortlist { reads, fasta } => plan(
                reads.paths,
                &[FileKind::Reads],
                fasta,
                Stage::Identification,
                &[
                    Shortlist,
                    Unmatched,
                    UnmatchedFasta,
                    Relatives,
                    Tags,
                    ShortlistTable,
                ],
                &[DenovoMzTab, Report, PeptideFasta, Project],
            ),
            Command::Assemble { inputs, templates } => plan(
                inputs,
                &[FileKind::Spectra, FileKind::Reads],
                templates,
                Stage::Assembly,
                &[Denovo, Contigs, ContigFasta],
                &[DenovoMzTab, Report, PeptideFasta, Project],
            ),
            Command::Infer { psms, fasta } => Self {
                beside: Wanted(&[FileKind::Reads, FileKind::Spectra]),
                ..plan(
                    psms,
                    &[FileKind::Psms],
                    fasta,
                    Stage::Identification,
                    &[Psms, Peptides, Proteins, Tags, ShortlistTable],
                    &[MzTab, Report, Pin, Project],
                )
            },
        }
    }

    /// Those that the command runs with, unless a file or a project has others.
    pub fn defaults(&self) -> Settings {
        match self.goal {
            // Its digests are of many enzymes.
            Stage::Assembly => with(&Settings::default(), "enzyme", "none"),
            _ => Settings::default(),
        }
    }

    /// Whether it also assembles, where the settings say so.
    pub fn may_assemble(&self) -> bool {
        self.goal != Stage::Assembly && self.tables.contains(&Export::Contigs)
    }

    /// Those to run, but for the quantities.
    pub fn stages(&self) -> Vec<Stage> {
        match self.goal {
            // Its table of reads is that of the other commands.
            Stage::Assembly => vec![Stage::Correction, Stage::Assembly],
            goal if self.may_assemble() => vec![goal, Stage::Assembly],
            goal => vec![goal],
        }
    }

    /// The files that it writes only if it was given something beside its own kind.
    pub fn of_those_beside(&self) -> &'static [Export] {
        match self.beside.0 {
            [] => &[],
            _ => &[
                Export::Pairs,
                Export::AnnotatedMgf,
                Export::Tags,
                Export::ShortlistTable,
            ],
        }
    }

    /// Whether a format has nothing but such files.
    pub fn needs_those_beside(&self, extra: &Extra) -> bool {
        let mut given = extra
            .exports()
            .iter()
            .filter(|own| self.extras.contains(own));
        given.all(|own| self.of_those_beside().contains(own))
    }

    pub fn quantifies(&self) -> bool {
        self.tables.contains(&Export::PeptideQuant)
    }

    /// Everything to write, with run.json last: a folder that has it has the rest.
    ///
    /// # Errors
    /// A format that was asked for and that this command cannot give.
    pub fn exports(&self, asked: &[Extra]) -> Result<Vec<Export>, Extra> {
        let gives = |extra: &Extra| {
            extra
                .exports()
                .iter()
                .any(|export| self.extras.contains(export))
        };
        if let Some(&impossible) = asked.iter().find(|extra| !gives(extra)) {
            return Err(impossible);
        }
        let is_asked =
            |export: &&Export| asked.iter().any(|extra| extra.exports().contains(export));
        let extras = self.extras.iter().filter(is_asked);
        Ok(self
            .tables
            .iter()
            .chain(extras)
            .copied()
            .chain([Export::RunJson])
            .collect())
    }
}

/// How a file of this kind is given to the program.
pub fn how_to_give(kind: FileKind) -> &'static str {
    match kind {
        FileKind::Spectra => "give it to inspect, sequence, identify or assemble",
        FileKind::Fasta => "give it with --fasta, or with --templates",
        FileKind::Reads => "give it to correct, shortlist or assemble",
        FileKind::Psms => "give it to infer",
        FileKind::Settings => "give it with --settings",
        FileKind::Design => "give it with --design",
        _ => "give it as an input",
    }
}
