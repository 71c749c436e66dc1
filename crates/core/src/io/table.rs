//! Tables of results: comma, tab or semicolon, with anything above the header.

use csv::{ReaderBuilder, StringRecord};
use rustc_hash::{FxHashMap, FxHashSet};

use super::number::number;
use super::problem::quoted;
use super::{Monitor, Place, Problem, Text, limits};

/// What tools call the column of peptides, the more telling names first. Names are compared by [`plain_name`].
const PEPTIDE: &[&str] = &[
    "optglobalcvms1003169proformapeptidoformsequence",
    "optmsrun1proforma",
    "finalprediction",
    "denovopeptide",
    "modifiedpeptide",
    "peptide",
    "predictions",
    "prediction",
    "preds",
    "diffusionpredictions",
    "predictedsequence",
    "denovo",
    "proforma",
    "sequence",
    "plainpeptide",
];

pub(super) const PROTEINS: &[&str] = &["proteins", "protein", "proteinids", "proteinid"];

/// Only the letters and digits, in lower case, so that `ALC (%)` is `alc`.
pub(super) fn plain_name(name: &str) -> String {
    let kept = name.chars().filter(char::is_ascii_alphanumeric);
    kept.map(|letter| letter.to_ascii_lowercase()).collect()
}

/// As many columns as the start of a file, by which its format is told, can name. A pin file has its peptides last,
/// so they are looked for past the limit on scores.
const NAMED_COLUMNS: usize = 32 * limits::COLUMNS;

/// For each path its file's name, or the whole path where two share the name.
pub(super) fn run_names<'a>(paths: impl Iterator<Item = &'a str>) -> FxHashMap<String, String> {
    let name = |path: &'a str| path.rsplit(['/', '\\']).next().unwrap_or_default();
    let paths = FxHashSet::from_iter(paths);
    let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
    for path in &paths {
        *counts.entry(name(path)).or_default() += 1;
    }
    let named = |path: &'a str| match counts[name(path)] {
        1 => (path.to_owned(), name(path).to_owned()),
        _ => (path.to_owned(), path.to_owned()),
    };
    paths.into_iter().map(named).collect()
}

pub(super) struct Header {
    delimiter: u8,
    pub names: Vec<String>,
    plain_names: Vec<String>,
    /// The line is that one name, with no delimiter: the head of a bare list of peptides.
    is_alone: bool,
}

impl Header {
    /// The header that this line is, if it names a column of peptides.
    pub fn of(line: &str) -> Option<Self> {
        let split = |&delimiter: &u8| {
            let mut in_quotes = false;
            let parts = |c: char| {
                in_quotes ^= c == '"';
                c == char::from(delimiter) && !in_quotes
            };
            let mut names: Vec<String> = (line.split(parts).take(NAMED_COLUMNS))
                .map(|name| name.trim().trim_matches('"').to_owned())
                .collect();
            while names.pop_if(|last| last.is_empty()).is_some() {}
            Self {
                delimiter,
                is_alone: !line.contains(['|', ';', ',', '\t']),
                plain_names: names.iter().map(|name| plain_name(name)).collect(),
                names,
            }
        };
        (b"|;,\t".iter().map(split))
            .filter(|header| header.column(PEPTIDE).is_some())
            .max_by_key(|header| header.names.len())
            .filter(Self::is_convincing)
    }

    /// The column of the first of these plain names that the table has.
    pub fn column(&self, names: &[&str]) -> Option<usize> {
        (names.iter()).find_map(|wanted| self.plain_names.iter().position(|name| name == wanted))
    }

    pub fn has(&self, name: &str) -> bool {
        self.column(&[name]).is_some()
    }

    /// The column of peptides, and that of plain sequences if the first may be empty for an unmodified peptide.
    fn peptide_columns(&self) -> [Option<usize>; 2] {
        let first = self.column(PEPTIDE);
        let is_modified = (first.map(|column| &self.plain_names[column]))
            .is_some_and(|name| name.contains("modified") || name.contains("proforma"));
        let plain = self.column(&["peptide", "plainpeptide", "sequence"]);
        [first, plain.filter(|_| is_modified)]
    }

    /// A caption such as "Peptide, sample 3" names no second column that a reader knows.
    fn is_convincing(&self) -> bool {
        let others = [
            "score", "scan", "title", "alc", "label", "charge", "mz", "spec", "prob", "conf",
            "protein",
        ];
        let is_known = |name: &String| others.iter().any(|other| name.contains(other));
        self.is_alone || self.plain_names.iter().any(is_known)
    }
}

pub(super) struct Table<'a> {
    reader: csv::Reader<Text<'a>>,
    pub header: Header,
    header_line: u64,
    peptide_columns: [Option<usize>; 2],
    /// The lines above the header, as far as a limit.
    pub preamble: Vec<String>,
    row: StringRecord,
    /// Where the current row ends.
    pub line: u64,
    pub monitor: Monitor,
}

impl<'a> Table<'a> {
    /// Reads up to the first header that `is_wanted`.
    pub fn open(mut text: Text<'a>, is_wanted: impl Fn(&Header) -> bool) -> Result<Self, Problem> {
        let mut preamble = Vec::new();
        let (header, header_line) = loop {
            let Some(line) = text.next_line()? else {
                return Err(Problem::at_line(
                    text.line(),
                    "the file has no table of peptides",
                ));
            };
            match Header::of(line.text).filter(&is_wanted) {
                Some(header) => break (header, line.number),
                None if preamble.len() < limits::COLUMNS
                    && line.text.len() < limits::TITLE_CHARS =>
                {
                    preamble.push(line.text.to_owned());
                }
                None => {}
            }
        };
        let mut builder = ReaderBuilder::new();
        (builder.delimiter(header.delimiter).has_headers(false)).flexible(true);
        Ok(Self {
            monitor: text.monitor().clone(),
            reader: builder.from_reader(text),
            peptide_columns: header.peptide_columns(),
            header,
            header_line,
            preamble,
            row: StringRecord::new(),
            line: header_line,
        })
    }

    /// Moves on, past empty rows, comments and the repeated headers of joined files.
    pub fn next_row(&mut self) -> Result<bool, Problem> {
        loop {
            self.reader.get_mut().start_token();
            let has_row = self.reader.read_record(&mut self.row);
            let position = self.reader.position();
            let is_unended = self.reader.get_ref().stops_unended_at(position.byte());
            self.line = self.header_line + position.line() - u64::from(!is_unended);
            let has_row = has_row.map_err(|error| match error.kind() {
                csv::ErrorKind::Io(error) => Problem::from(error),
                _ => Problem::at_line(self.line, error.to_string()),
            })?;
            if !has_row {
                return Ok(false);
            }
            if self.row.as_slice().contains('\n') {
                self.warn("a cell in quotes runs over several lines; if a quote is missing, rows are lost in it".to_owned());
            }
            let first = self.cell(Some(0));
            let is_comment = first == "#" || first.starts_with("# ") || first.starts_with("#=");
            let is_header =
                (self.row.iter().zip(&self.header.names)).all(|(cell, name)| cell.trim() == name);
            if is_comment || is_header || self.row.iter().all(|cell| cell.trim().is_empty()) {
                continue;
            }
            if is_unended && self.row.len() < self.header.names.len() {
                let place = Place::Line(self.line);
                return Err(Problem::cut_off(
                    place,
                    "inside its last row, which is left out",
                ));
            }
            return Ok(true);
        }
    }

    /// Trimmed; empty where the column, the cell or its value is missing.
    pub fn cell(&self, column: Option<usize>) -> &str {
        let cell = column.and_then(|column| self.row.get(column));
        let cell = cell.unwrap_or_default().trim();
        // Our own tables guard such text from spreadsheets with an apostrophe.
        match cell.strip_prefix('\'') {
            Some(guarded) if guarded.starts_with(['=', '+', '-', '@']) => guarded,
            _ if matches!(cell, "null" | "nan" | "NaN" | "#N/A") => "",
            _ => cell,
        }
    }

    /// The row's peptide as it is spelt; empty if it has none.
    pub fn peptide(&self) -> &str {
        let mut cells = self.peptide_columns.iter().map(|&column| self.cell(column));
        cells.find(|cell| !cell.is_empty()).unwrap_or_default()
    }

    /// For a column of numbers: any other text gets a warning.
    pub fn number(&self, column: Option<usize>) -> Option<f64> {
        let cell = self.cell(column);
        let value = number(cell.trim_end_matches('%'));
        if value.is_none() {
            self.warn_unless_empty(column);
        }
        value
    }

    pub fn warn_unless_empty(&self, column: Option<usize>) {
        if let Some(problem) = column.and_then(|column| self.unreadable(column)) {
            self.monitor.warn(problem);
        }
    }

    /// What to say of a cell that gave no value, unless it is empty.
    pub fn unreadable(&self, column: usize) -> Option<Problem> {
        let cell = self.cell(Some(column));
        (!cell.is_empty() && cell != "-").then(|| {
            let (cell, name) = (quoted(cell), quoted(&self.header.names[column]));
            let cause = format!("{cell} in column {name} cannot be read and was taken as missing");
            Problem::at_line(self.line, cause)
        })
    }

    /// A separator within a cell, such as a decimal comma, shifts every cell after it.
    pub fn warn_if_too_wide(&self) {
        let mut beyond = self.row.iter().skip(self.header.names.len());
        if beyond.any(|cell| !cell.trim().is_empty()) {
            self.warn("the row has more cells than the header, so some may be misread".to_owned());
        }
    }

    pub fn width(&self) -> usize {
        self.row.len()
    }

    pub fn warn(&self, cause: String) {
        self.monitor.warn(Problem::at_line(self.line, cause));
    }
}
