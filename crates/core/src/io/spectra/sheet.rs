//! The rows of a peak list as a spreadsheet gives them: columns in any order, quotes, and marks between thousands.

use super::draft::peak_of;
use crate::io::limits;
use crate::io::number::{fields, number, ungrouped};
use crate::io::table::plain_name;

/// Where a header puts the m/z and the intensity.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Columns([usize; 2]);

impl Columns {
    const USUAL: Self = Self([0, 1]);

    /// `None` unless the line names both.
    pub fn of(line: &str) -> Option<Self> {
        let delimiter = ['\t', ';', ',']
            .into_iter()
            .find(|&mark| line.contains(mark));
        let names = match delimiter {
            Some(delimiter) => cells(line, delimiter),
            // A name may hold blanks itself, so only two words are surely two names.
            None => Some(Vec::from_iter(fields(line).take(3))).filter(|words| words.len() == 2)?,
        };
        let column = |starts: &[&str]| {
            let is_it = |name: &&str| {
                starts
                    .iter()
                    .any(|start| plain_name(name).starts_with(start))
            };
            names.iter().position(is_it)
        };
        Some(Self([
            column(&["mz"]).or(column(&["mass"]))?,
            column(&["int", "abund", "height"]).or(column(&["relint", "relative"]))?,
        ]))
    }
}

fn cells(line: &str, delimiter: char) -> Vec<&str> {
    let mut in_quotes = false;
    let parts = |c: char| {
        in_quotes ^= c == '"';
        c == delimiter && !in_quotes
    };
    (line.split(parts).take(limits::COLUMNS))
        .map(|cell| cell.trim().trim_matches('"'))
        .collect()
}

/// The m/z and the intensity of a row.
pub(super) fn peak_of_row(line: &str, header: Option<Columns>) -> Option<(f64, f64)> {
    let delimiter = (['\t', ';'].into_iter().find(|&mark| line.contains(mark)))
        .or(line.contains("\",").then_some(','))
        .or(line.contains(",\"").then_some(','));
    // A blank after the decimal mark parts two numbers; before it, it groups thousands.
    let holds_two = |cell: &&str| {
        cell.split_once(['.', ','])
            .is_some_and(|(_, rest)| rest.contains(' '))
    };
    let mut row = (delimiter.map(|delimiter| cells(line, delimiter)))
        .filter(|row| !row.iter().take(2).any(holds_two))
        .unwrap_or_else(|| fields(line.trim()).take(limits::COLUMNS).collect());
    let columns = header.unwrap_or(Columns::USUAL);
    if columns == Columns::USUAL {
        row.retain(|cell| !cell.is_empty());
    }
    let [Some(mz), Some(intensity)] = columns.0.map(|column| row.get(column)) else {
        return peak_of(line.trim()).filter(|_| header.is_none());
    };
    // The m/z shows which mark is the decimal one; the other groups thousands.
    let plain = match mz.chars().rfind(|c| ".,".contains(*c)) {
        Some('.') => ungrouped(intensity, ',', intensity.len()),
        Some(_) => ungrouped(intensity, '.', intensity.len()),
        None => None,
    };
    Some((number(mz)?, number(plain.as_deref().unwrap_or(intensity))?))
}
