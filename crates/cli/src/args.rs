//! The commands and their options.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand, ValueEnum};
use ionladder_core::chem::{Enzyme, Labelling, ModificationRule, ParseError, Tolerance};
use ionladder_core::export::Export;
use ionladder_core::settings::{Method, Settings};

/// De novo peptide sequencing and protein identification from tandem mass spectra.
#[derive(Debug, Parser)]
#[command(
    name = "ionladder",
    version,
    propagate_version = true,
    args_override_self = true
)]
pub struct Call {
    #[command(subcommand)]
    pub command: Command,
    #[command(flatten)]
    pub options: Options,
}

#[derive(Debug, Subcommand)]
pub enum Command {
    /// Read spectra and assign charges
    Inspect(Spectra),
    /// Sequence spectra de novo, with grouping and overlap correction
    Sequence(Spectra),
    /// Sequence spectra, search a database and infer proteins
    Identify {
        #[command(flatten)]
        spectra: Spectra,
        /// Protein database; give it again for each further file
        #[arg(long, value_name = "FILE", required = true)]
        fasta: Vec<PathBuf>,
    },
    /// Correct another tool's de novo reads by their overlaps
    Correct(Reads),
    /// Shortlist a database's proteins from another tool's de novo reads
    Shortlist {
        #[command(flatten)]
        reads: Reads,
        /// Protein database; give it again for each further file
        #[arg(long, value_name = "FILE", required = true)]
        fasta: Vec<PathBuf>,
    },
    /// Infer peptides and proteins from a search engine's results
    Infer {
        /// pepXML, mzIdentML, Percolator pin, Sage TSV or SQT
        #[arg(value_name = "PSMS", required = true)]
        psms: Vec<PathBuf>,
        /// The database that was searched, for coverage; give it again for each further file
        #[arg(long, value_name = "FILE")]
        fasta: Vec<PathBuf>,
    },
}

#[derive(Debug, Args)]
pub struct Spectra {
    /// MGF, mzML, mzXML, MS2, APL, DTA or PKL, gzipped or not; folders of them; saved projects
    #[arg(value_name = "SPECTRA", required = true)]
    pub paths: Vec<PathBuf>,
}

#[derive(Debug, Args)]
pub struct Reads {
    /// Results of PEAKS, Novor, Casanovo, InstaNovo, DeepNovo, PointNovo, PepNet or ionladder
    #[arg(value_name = "READS", required = true)]
    pub paths: Vec<PathBuf>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
pub enum Extra {
    /// mzTab 1.0: denovo.mztab, identifications.mztab
    Mztab,
    /// The de novo peptides: peptides.fasta
    Fasta,
    /// The spectra with their peptides: annotated.mgf
    Mgf,
    /// Percolator's input: psms.pin
    Pin,
    /// The whole run, to open in the page or to go on from: project.ionladder
    Project,
    /// All of these that the command can give
    All,
}

impl Extra {
    pub fn exports(self) -> &'static [Export] {
        use Export::*;
        match self {
            Extra::Mztab => &[DenovoMzTab, MzTab],
            Extra::Fasta => &[PeptideFasta],
            Extra::Mgf => &[AnnotatedMgf],
            Extra::Pin => &[Pin],
            Extra::Project => &[Project],
            Extra::All => &[DenovoMzTab, MzTab, PeptideFasta, AnnotatedMgf, Pin, Project],
        }
    }
}

#[derive(Debug, Clone)]
struct Rules(Vec<ModificationRule>);

fn rules(text: &str) -> Result<Rules, ParseError> {
    ModificationRule::parse_list(text).map(Rules)
}

#[derive(Debug, Args)]
pub struct Options {
    /// Folder for the results; made if it is missing
    #[arg(
        long,
        short,
        global = true,
        value_name = "DIR",
        default_value = "ionladder-results"
    )]
    pub out: PathBuf,
    /// Threads to use [default: one for each core]
    #[arg(long, global = true, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    pub threads: Option<u16>,
    /// Further files to write, joined by commas
    #[arg(
        long,
        global = true,
        value_name = "FORMATS",
        value_delimiter = ',',
        ignore_case = true
    )]
    pub export: Vec<Extra>,
    /// Print only errors and warnings
    #[arg(long, short, global = true)]
    pub quiet: bool,
    /// Settings to start from: an earlier run.json, or a file saved by the page. Options override it
    #[arg(long, global = true, value_name = "FILE", help_heading = "Settings")]
    pub settings: Option<PathBuf>,
    /// Like 20ppm or 0.02Da [default: estimated from each file]
    #[arg(long, global = true, value_name = "TOL", help_heading = "Settings")]
    precursor_tol: Option<Tolerance>,
    /// Like 20ppm or 0.02Da [default: estimated from each file]
    #[arg(long, global = true, value_name = "TOL", help_heading = "Settings")]
    fragment_tol: Option<Tolerance>,
    /// Candidates for each spectrum [default: 5]
    #[arg(long, global = true, value_name = "N", help_heading = "Settings")]
    top: Option<usize>,
    /// De novo method: learned or classic [default: learned]
    #[arg(long, global = true, value_name = "NAME", help_heading = "Settings")]
    method: Option<Method>,
    /// The classic method lists every path within this share of the best score [default: 0.8]
    #[arg(long, global = true, value_name = "SHARE", help_heading = "Settings")]
    alpha: Option<f64>,
    /// Heavy channels, like K8R10, K4R6,K8R10, K8 or dimethyl; light is implied [default: none]
    #[arg(long, global = true, value_name = "SCHEME", help_heading = "Settings")]
    labels: Option<Labelling>,
    /// Sequence each spectrum alone
    #[arg(long, global = true, help_heading = "Settings")]
    no_groups: bool,
    /// Leave out the correction by overlapping peptides
    #[arg(long, global = true, help_heading = "Settings")]
    no_overlap: bool,
    /// trypsin, lys-c, glu-c, asp-n, chymotrypsin or none [default: trypsin]
    #[arg(long, global = true, value_name = "NAME", help_heading = "Settings")]
    enzyme: Option<Enzyme>,
    /// Like TMT6plex@K,N-term, or none; repeatable; replaces the default [default: Carbamidomethyl@C]
    #[arg(long, global = true, value_name = "MODS", value_parser = rules, allow_hyphen_values = true, help_heading = "Settings")]
    fixed: Vec<Rules>,
    /// Like Phospho@STY or +15.9949@M, or none; repeatable; replaces the defaults [default: Oxidation@M,Deamidated@NQ,Acetyl@N-term]
    #[arg(long, global = true, value_name = "MODS", value_parser = rules, allow_hyphen_values = true, help_heading = "Settings")]
    variable: Vec<Rules>,
    /// Search the whole database beside the shortlist [default: if it is small enough]
    #[arg(long, global = true, help_heading = "Settings")]
    general_search: bool,
    /// Search the shortlist alone
    #[arg(
        long,
        global = true,
        conflicts_with = "general_search",
        help_heading = "Settings"
    )]
    no_general_search: bool,
    /// Keep confident proteins from raising the scores of their peptides
    #[arg(long, global = true, help_heading = "Settings")]
    no_feedback: bool,
}

impl Options {
    /// `base` with the options that were given laid over it.
    pub fn applied_to(&self, base: Settings) -> Settings {
        let mut settings = base;
        let chemistry = &mut settings.chemistry;
        for (given, rules) in [
            (&self.fixed, &mut chemistry.fixed),
            (&self.variable, &mut chemistry.variable),
        ] {
            if !given.is_empty() {
                *rules = given.iter().flat_map(|list| list.0.clone()).collect();
            }
        }
        chemistry.enzyme = self.enzyme.unwrap_or(chemistry.enzyme);
        if let Some(labels) = &self.labels {
            chemistry.labels = labels.clone();
        }
        settings.precursor_tolerance = self.precursor_tol.or(settings.precursor_tolerance);
        settings.fragment_tolerance = self.fragment_tol.or(settings.fragment_tolerance);
        settings.method = self.method.unwrap_or(settings.method);
        settings.top = self.top.unwrap_or(settings.top);
        settings.alpha = self.alpha.unwrap_or(settings.alpha);
        settings.groups &= !self.no_groups;
        settings.overlap &= !self.no_overlap;
        settings.feedback &= !self.no_feedback;
        if self.general_search || self.no_general_search {
            settings.general_search = Some(self.general_search);
        }
        settings
    }
}
