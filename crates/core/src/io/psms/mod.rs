//! Search engines' results: every format behind one reader.

mod features;
mod identity;
mod modifications;
mod mzidentml;
mod pepxml;
mod sqt;
mod tables;

use features::Features;
use identity::{Identity, Seen};

use super::table::run_names;
use super::{Format, Input, Monitor, Problem, limits};
use crate::chem::{Mz, Peptide};

/// One file of a search engine's results.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ImportedSearch {
    /// The engine's numeric values. Those made from target-decoy labels (q-values, posterior probabilities) are left out.
    pub feature_names: Vec<String>,
    pub queries: Vec<SearchedSpectrum>,
}

/// A spectrum that was searched.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct SearchedSpectrum {
    /// After the name of its run, if the results cover several.
    pub title: String,
    pub scan: Option<u32>,
    identity: Identity,
    pub precursor_mz: Option<Mz>,
    pub retention_seconds: Option<f32>,
    /// Of every rank, in the file's order; empty if nothing matched.
    pub matches: Vec<ImportedPsm>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct ImportedPsm {
    pub peptide: Peptide,
    /// Accessions.
    pub proteins: Vec<String>,
    /// Whether the file flags it. Formats without such a flag mark decoys by their accessions.
    pub decoy: bool,
    /// 0 if unknown.
    pub charge: u8,
    /// The engine's main score, turned so that higher is better.
    pub score: Option<f32>,
    /// One finite value for each of the feature names; where the file has none, the feature's mean.
    pub features: Vec<f32>,
}

trait Parser {
    fn next_query(&mut self, features: &mut Features) -> Result<Option<SearchedSpectrum>, Problem>;
}

/// Gathers a file's results step by step, so that its caller can attend to other things between.
pub struct PsmReader<'a> {
    parser: Box<dyn Parser + 'a>,
    features: Features,
    queries: Vec<SearchedSpectrum>,
    matches: usize,
    /// The matches of one spectrum may lie anywhere in a file.
    seen: Seen,
}

impl<'a> PsmReader<'a> {
    /// # Errors
    /// If the file holds no search results.
    pub fn new(input: Input<'a>) -> Result<Self, Problem> {
        let parser: Box<dyn Parser + 'a> = match input.format {
            Format::PepXml => Box::new(pepxml::PepXml::new(input.into_text())),
            Format::MzIdentMl => Box::new(mzidentml::MzIdentMl::new(input.into_text())),
            Format::Sqt => Box::new(sqt::Sqt::new(input.into_text())),
            Format::Pin | Format::PsmTable => Box::new(tables::PsmTable::open(input.into_text())?),
            _ => return Err(input.is_not("search results")),
        };
        Ok(Self {
            parser,
            features: Features::default(),
            queries: Vec::new(),
            matches: 0,
            seen: Seen::default(),
        })
    }

    /// Reads one more spectrum or row, or returns false at the end.
    ///
    /// # Errors
    /// If the file is damaged or past a limit. What was read before can still be had from `finish`.
    pub fn advance(&mut self) -> Result<bool, Problem> {
        let Some(mut query) = self.parser.next_query(&mut self.features)? else {
            return Ok(false);
        };
        self.matches += query.matches.len().max(1);
        if self.matches > limits::RECORDS {
            return Err(limits::too_many_records());
        }
        // Spare room would be a tenth of a large file's memory.
        for psm in &mut query.matches {
            psm.proteins.shrink_to_fit();
            psm.features.shrink_to_fit();
        }
        let index = self.seen.index_of(&query, self.queries.len());
        match self.queries.get_mut(index) {
            Some(known) => known.matches.extend(query.matches),
            None => self.queries.push(query),
        }
        Ok(true)
    }

    pub fn finish(self) -> ImportedSearch {
        drop(self.seen);
        let mut queries = self.queries;
        let matched = queries.iter().filter(|query| !query.matches.is_empty());
        let runs = run_names(matched.map(|query| query.identity.run.as_str()));
        for (index, query) in queries.iter_mut().enumerate() {
            if query.title.is_empty() {
                query.title = format!("index={index}");
            }
            if let Some(run) = runs.get(&query.identity.run)
                && runs.len() > 1
                && !query.title.starts_with(run)
            {
                query.title = format!("{run}:{}", query.title);
            }
            query.title = limits::shortened(&query.title).to_owned();
            query.precursor_mz = query.precursor_mz.filter(|mz| limits::is_mz(mz.0));
            query.retention_seconds =
                (query.retention_seconds).filter(|time| time.is_finite() && *time >= 0.0);
        }
        ImportedSearch {
            feature_names: self.features.complete(&mut queries),
            queries,
        }
    }
}

/// The match, or else a warning with the cause.
fn kept(psm: Result<ImportedPsm, String>, line: u64, monitor: &Monitor) -> Option<ImportedPsm> {
    let warning = |cause| Problem::at_line(line, format!("the match is left out: {cause}"));
    psm.map_err(|cause| monitor.warn(warning(cause))).ok()
}

/// A positive charge, or 0.
fn charge_of(value: Option<f64>) -> u8 {
    value.map_or(0, |charge| charge.clamp(0.0, 127.0) as u8)
}

/// A run's path, as every spectrum of it keeps it.
fn run_path(path: &str) -> String {
    limits::shortened(path).to_owned()
}
