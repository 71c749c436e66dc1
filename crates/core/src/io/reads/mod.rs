//! Other tools' de novo results: PEAKS, Novor, Casanovo, InstaNovo, DeepNovo, PointNovo and PepNet, and our own.

mod columns;
mod mztab;

use columns::{Columns, Scale};

use super::notation::read_peptide;
use super::number::{charge, number};
use super::scan_number::{first_scan, scan_in_title};
use super::table::Table;
use super::{FileKind, Format, Input, Problem, Skip, limits};
use crate::chem::{Chemistry, Mz, Peptide, Position};

/// One row of another tool's de novo results.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct ImportedRead {
    pub title: String,
    pub scan: Option<u32>,
    /// Its place among the rows, from 0.
    pub index: u32,
    /// From 1; above that, the row is a further candidate for the spectrum before it.
    pub rank: u32,
    pub precursor_mz: Option<Mz>,
    pub charge: Option<u8>,
    pub retention_seconds: Option<f32>,
    /// Why there is no peptide.
    pub skip: Option<Skip>,
    pub peptide: Peptide,
    /// The tool's own; higher is better.
    pub score: f32,
    /// From 0 to 1, as the tool states it: not calibrated.
    pub confidence: f32,
    /// From 0 to 1, one for each residue.
    pub residue_confidence: Vec<f32>,
}

/// Streams the rows of a file. It ends after an error.
pub struct ReadReader<'a> {
    table: Table<'a>,
    columns: Columns,
    /// The files that an mzTab file's rows refer to.
    mztab_runs: Option<Vec<(String, String)>>,
    count: u32,
    has_failed: bool,
}

impl<'a> ReadReader<'a> {
    /// What a read is worth where its tool says nothing.
    const UNSTATED_CONFIDENCE: f32 = 0.5;

    /// # Errors
    /// If the file holds no reads.
    pub fn new(input: Input<'a>) -> Result<Self, Problem> {
        if input.format.kind() != FileKind::Reads {
            return Err(input.is_not("de novo reads"));
        }
        let is_mztab = input.format == Format::MzTab;
        let table = Table::open(input.into_text(), |header| {
            // The peptide section of mzTab has a column of sequences too.
            !is_mztab || header.has("psh")
        })?;
        let columns = Columns::of(&table.header);
        if columns.confidence.or(columns.residues).is_none() {
            table.warn("no column gives a confidence, so every read counts as 50% sure".to_owned());
        }
        Ok(Self {
            columns,
            mztab_runs: is_mztab.then(|| mztab::runs(&table.preamble)),
            table,
            count: 0,
            has_failed: false,
        })
    }

    fn next_read(&mut self) -> Result<Option<ImportedRead>, Problem> {
        while self.table.next_row()? {
            if self.mztab_runs.is_none() || self.table.cell(Some(0)).eq_ignore_ascii_case("PSM") {
                let read = self.read_row();
                self.count = self.count.saturating_add(1);
                return Ok(Some(read));
            }
        }
        Ok(None)
    }

    fn read_row(&self) -> ImportedRead {
        let (table, columns) = (&self.table, &self.columns);
        table.warn_if_too_wide();
        let mut read = ImportedRead {
            title: limits::shortened(&self.title()).to_owned(),
            scan: first_scan(table.cell(columns.scan))
                .or_else(|| scan_in_title(table.cell(columns.title))),
            index: self.count,
            rank: table.number(columns.rank).map_or(1, |rank| rank as u32),
            precursor_mz: (table.number(columns.mz).filter(|&mz| limits::is_mz(mz))).map(Mz),
            charge: (charge(table.cell(columns.charge)).filter(|&z| z > 0)).map(i8::unsigned_abs),
            retention_seconds: (table.number(columns.time))
                .map(|time| (time * columns.seconds_a_unit).clamp(0.0, 1e9) as f32),
            ..ImportedRead::default()
        };
        match self.peptide() {
            Ok(Some(peptide)) => read.peptide = peptide,
            Ok(None) => read.skip = Some(Skip::NoPeptide),
            Err(cause) => {
                table.warn(format!("the row is skipped: {cause}"));
                read.skip = Some(Skip::Malformed);
            }
        }
        let stated =
            (table.number(columns.confidence)).and_then(|value| columns.scale.probability(value));
        let residues =
            residue_confidences(table.cell(columns.residues), columns.scale, &read.peptide);
        if residues.is_none() {
            table.warn_unless_empty(columns.residues);
        }
        let product = residues.as_ref().map(|values| values.iter().product());
        read.confidence = stated.or(product).unwrap_or(Self::UNSTATED_CONFIDENCE);
        read.residue_confidence =
            residues.unwrap_or_else(|| vec![read.confidence; read.peptide.len()]);
        read.score = (table.number(columns.score))
            .map_or(read.confidence, |score| score.clamp(-1e9, 1e9) as f32);
        read
    }

    fn title(&self) -> String {
        let name = self.table.cell(self.columns.title);
        let source = self.table.cell(self.columns.source);
        match &self.mztab_runs {
            _ if name.is_empty() => format!("index={}", self.count),
            Some(runs) => mztab::title(name, runs),
            // PEAKS puts the fraction before the scan, in some versions.
            None if source.is_empty() || name.contains(':') => name.to_owned(),
            None => format!("{source}:{name}"),
        }
    }

    fn peptide(&self) -> Result<Option<Peptide>, String> {
        let text = self.table.cell(self.columns.peptide);
        if text.is_empty() {
            return Ok(None);
        }
        let mut peptide = read_peptide(text)?;
        if self.mztab_runs.is_some() && peptide.modifications().is_empty() {
            mztab::modify(&mut peptide, self.table.cell(self.columns.modifications))?;
        }
        if self.columns.implies_carbamidomethyl {
            peptide = Chemistry::default().with_fixed(&peptide);
        }
        Ok(Some(peptide))
    }
}

impl Iterator for ReadReader<'_> {
    type Item = Result<ImportedRead, Problem>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let read = self.next_read().transpose()?;
        self.has_failed = read.is_err();
        Some(read)
    }
}

/// Reads `96 98 99`, `11-15-39`, `0.9,0.8` or `[-0.1, -0.2]`.
fn residue_confidences(text: &str, scale: Scale, peptide: &Peptide) -> Option<Vec<f32>> {
    let is_gap = |c: char| " ,;|[]".contains(c) || (c == '-' && scale == Scale::Percent);
    let mut values: Vec<f32> = (text.split(is_gap).filter(|value| !value.is_empty()))
        .take(2 * limits::PEPTIDE_LENGTH)
        .map(|value| scale.probability(number(value)?))
        .collect::<Option<_>>()?;
    // Some tools score an N-terminal modification, or the end of the peptide, as a residue; some leave out the last.
    let is_capped = peptide.modifications_at(Position::NTerm).next().is_some();
    if is_capped && values.len() > peptide.len() {
        values.remove(0);
    }
    let last = *values.last()?;
    values.resize(peptide.len(), last);
    Some(values)
}
