//! Search results as tables: Percolator's input, Sage's results, and others with like columns.

use super::identity::{Identity, run_and_rank, without_side};
use super::modifications::{add_static, with_listed};
use super::{Features, ImportedPsm, Parser, SearchedSpectrum, charge_of, kept, run_path};
use crate::chem::{Mass, Mz, PROTON, Peptide};
use crate::io::notation::read_peptide;
use crate::io::number::{number, scan_title};
use crate::io::problem::quoted;
use crate::io::scan_number::{first_scan, scan_in_title};
use crate::io::table::{PROTEINS, Table, plain_name};
use crate::io::{Problem, Text, accession_of, limits};

/// Numbers that name a spectrum or a protein, or say nothing of how good a match is.
const NOT_FEATURES: &[&str] = &[
    "specid",
    "psmid",
    "label",
    "decoy",
    "isdecoy",
    "scannr",
    "scan",
    "title",
    "index",
    "num",
    "file",
    "filename",
    "expmass",
    "calcmass",
    "expneutralmass",
    "calcneutralmass",
    "precursormz",
    "observedmz",
    "proteinstart",
    "proteinend",
    "rt",
    "retentiontime",
    "retentiontimesec",
    "retentionseconds",
    "numproteins",
    "proteincount",
    "duplicateproteincount",
];

pub(super) struct PsmTable<'a> {
    table: Table<'a>,
    is_pin: bool,
    id: Option<usize>,
    source: Option<usize>,
    scan: Option<usize>,
    /// A column in which a bare number is a scan.
    scan_number: Option<usize>,
    /// Our own tables tell spectra of one title apart by it.
    index: Option<usize>,
    rank: Option<usize>,
    modifications: Option<usize>,
    calculated_mass: Option<usize>,
    has_unexplained_mass: bool,
    proteins: Option<usize>,
    further_proteins: Option<usize>,
    label: Option<usize>,
    decoy: Option<usize>,
    charge: Option<usize>,
    /// A pin file has a column of 0 and 1 for each charge.
    charge_flags: Vec<(usize, u8)>,
    mz: Option<usize>,
    /// Other columns of times do not say their unit.
    seconds: Option<usize>,
    measured_mass: Option<usize>,
    /// Each with the first cell that was no number, which matters only once the column turns out to hold numbers.
    features: Vec<(usize, Option<Problem>)>,
}

impl<'a> PsmTable<'a> {
    pub fn open(text: Text<'a>) -> Result<Self, Problem> {
        let table = Table::open(text, |_| true)?;
        let header = &table.header;
        let names: Vec<String> = header.names.iter().map(|name| plain_name(name)).collect();
        let flag = |(column, name): (usize, &String)| {
            let charge = name.strip_prefix("charge").or(name.strip_prefix('z'))?;
            Some((
                column,
                charge.parse().ok().filter(|&charge: &u8| charge < 128)?,
            ))
        };
        let is_pin = header.has("specid");
        let proteins = header.column(PROTEINS);
        if is_pin && proteins.is_none() {
            table.warn("no column is named Proteins, so the file names none".to_owned());
        }
        if names.len() > limits::COLUMNS {
            let limit = limits::COLUMNS;
            table.warn(format!(
                "the scores past the limit of {limit} columns are not read"
            ));
        }
        let rank = header.column(&["rank", "num"]);
        Ok(Self {
            is_pin,
            id: header.column(&["specid"]),
            source: header.column(&["filename", "file", "rawfile", "specfile", "run"]),
            scan: header.column(&["scannr", "title", "scan", "spectrum", "psmid"]),
            scan_number: header.column(&["scannr", "scan"]),
            index: (header.column(&["index"])).filter(|_| header.has("title") && rank.is_none()),
            rank,
            modifications: header.column(&["assignedmodifications", "modifications"]),
            calculated_mass: header.column(&["calcmass", "calcneutralmass"]),
            has_unexplained_mass: false,
            proteins,
            further_proteins: header.column(&["mappedproteins"]),
            label: header.column(&["label"]),
            decoy: header.column(&["decoy", "isdecoy"]),
            charge: header.column(&["charge", "z"]),
            charge_flags: names.iter().enumerate().filter_map(flag).collect(),
            mz: header.column(&["precursormz", "observedmz"]),
            seconds: header.column(&["retentionseconds", "retentiontimesec"]),
            measured_mass: header.column(&["expmass", "expneutralmass"]),
            features: (0..names.len().min(limits::COLUMNS))
                .filter(|&column| {
                    !NOT_FEATURES.contains(&names[column].as_str()) && Some(column) != proteins
                })
                .map(|column| (column, None))
                .collect(),
            table,
        })
    }

    fn peptide(&mut self) -> Result<Peptide, String> {
        let table = &self.table;
        let spelt = read_peptide(table.peptide())?;
        let mut peptide = with_listed(&spelt, table.cell(self.modifications)).unwrap_or(spelt);
        if let Some(calculated) =
            number(table.cell(self.calculated_mass)).filter(|&mass| mass > 0.0)
            && let Err(missing) = add_static(&mut peptide, calculated)
            && !std::mem::replace(&mut self.has_unexplained_mass, true)
        {
            table.warn(format!(
                "the calculated mass is {missing:+.2} Da from that of {}, which no common static modification explains; such peptides stay as written",
                quoted(table.peptide())
            ));
        }
        Ok(peptide)
    }

    fn read_match(&mut self, features: &mut Features) -> Result<ImportedPsm, String> {
        let peptide = self.peptide();
        let table = &self.table;
        let flagged =
            (self.charge_flags.iter()).find(|(column, _)| table.number(Some(*column)) == Some(1.0));
        let label = table.number(self.label);
        if self.is_pin && label.is_none() {
            return Err(format!(
                "the label {} is not 1 or -1",
                quoted(table.cell(self.label))
            ));
        }
        let mut psm = ImportedPsm {
            peptide: peptide?,
            decoy: label.is_some_and(|label| label <= 0.0)
                || ["true", "1"]
                    .iter()
                    .any(|yes| table.cell(self.decoy).eq_ignore_ascii_case(yes)),
            charge: flagged.map_or(charge_of(table.number(self.charge)), |&(_, charge)| charge),
            ..ImportedPsm::default()
        };
        // In a pin file the proteins run on over further cells.
        let first = self.proteins.unwrap_or(table.width());
        let is_open_ended = first + 1 == table.header.names.len();
        let end = match is_open_ended {
            true => table.width(),
            false => first + 1,
        };
        if !is_open_ended {
            table.warn_if_too_wide();
        }
        for column in first..end {
            // Comet's table joins them with commas.
            let is_joint = |c| c == ';' || (c == ',' && table.header.has("plainpeptide"));
            let names = table.cell(Some(column)).split(is_joint).map(accession_of);
            (psm.proteins).extend(names.filter(|name| !name.is_empty()).map(str::to_owned));
        }
        let further = table.cell(self.further_proteins).split(',');
        let further = further.map(|name| accession_of(name.trim()));
        (psm.proteins).extend(further.filter(|name| !name.is_empty()).map(str::to_owned));
        for &mut (column, ref mut unread) in &mut self.features {
            let name = &table.header.names[column];
            match number(table.cell(Some(column))) {
                Some(value) => features.set(&mut psm, name, value),
                None if unread.is_none() => *unread = table.unreadable(column),
                None => {}
            }
            if let Some(problem) = unread.take_if(|_| features.has(name)) {
                table.monitor.warn(problem);
            }
        }
        Ok(psm)
    }

    fn scan_number(&self) -> Option<u32> {
        // Our own pin files count their spectra in `ScanNr`.
        let id = self.table.cell(self.id);
        let is_count = id.starts_with("file") && id.contains(".index");
        first_scan(self.table.cell(self.scan_number)).filter(|_| !is_count)
    }

    fn identity(&self, scan: &str) -> Identity {
        let table = &self.table;
        let (run_in_id, rank_in_id) = run_and_rank(table.cell(self.id), scan).unwrap_or_default();
        let run = match table.cell(self.source) {
            "" => run_in_id,
            // Crux may name its own results here.
            name if name.ends_with(".txt") => without_side(name),
            name => name.to_owned(),
        };
        let rank = number(table.cell(self.rank)).or(rank_in_id);
        let index = table.cell(self.index);
        Identity {
            run: run_path(&run),
            place: scan_title(index),
            mass: number(table.cell(self.measured_mass)).filter(|&mass| mass > 0.0),
            is_lower_rank: rank.is_some_and(|rank| rank > 1.0),
        }
    }
}

impl Parser for PsmTable<'_> {
    fn next_query(&mut self, features: &mut Features) -> Result<Option<SearchedSpectrum>, Problem> {
        loop {
            if !self.table.next_row()? {
                return Ok(None);
            }
            if !self
                .table
                .cell(self.id)
                .eq_ignore_ascii_case("DefaultDirection")
            {
                break;
            }
        }
        let psm = self.read_match(features);
        let table = &self.table;
        let psm = kept(psm, table.line, &table.monitor);
        let scan = table.cell(self.scan.or(self.id));
        let charge = psm
            .as_ref()
            .map(|psm| psm.charge)
            .filter(|&charge| charge > 0);
        // Engines disagree on whether a pin file's masses hold a proton.
        let neutral_mass = self.measured_mass.filter(|_| !self.is_pin);
        let from_mass = (table.number(neutral_mass).zip(charge))
            .filter(|&(mass, _)| mass > PROTON.0)
            .map(|(mass, charge)| Mass(mass).mz(charge));
        Ok(Some(SearchedSpectrum {
            title: match scan {
                "" => format!("line={}", table.line),
                _ if table.header.has("title") => scan.to_owned(),
                _ => scan_title(scan),
            },
            scan: self.scan_number().or_else(|| scan_in_title(scan)),
            identity: self.identity(scan),
            precursor_mz: table.number(self.mz).map(Mz).or(from_mass),
            retention_seconds: table.number(self.seconds).map(|seconds| seconds as f32),
            matches: Vec::from_iter(psm),
        }))
    }
}
