//! The page's tables. The coordinator filters and sorts them, and sends only the rows on screen.

use std::borrow::Cow;

use serde::{Deserialize, Serialize};

use crate::view::{Link, ReadView};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub enum Table {
    Spectra,
    Psms,
    Peptides,
    /// Confident de novo peptides that no protein holds.
    Unmatched,
    Proteins,
    /// The proteins that the tags point to.
    Shortlist,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sort {
    pub column: usize,
    pub descending: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct TableQuery {
    pub table: Table,
    pub filter: Filter,
    pub sort: Option<Sort>,
    pub rows: std::ops::Range<usize>,
}

#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct TablePage {
    pub headings: Vec<Heading>,
    pub tally: Tally,
    pub first: usize,
    pub rows: Vec<Row>,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Row {
    pub link: Link,
    pub cells: Vec<Cell>,
}

/// The head of a column.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct Heading {
    pub title: Cow<'static, str>,
    pub hint: Cow<'static, str>,
    /// As a track of a CSS grid.
    pub width: Cow<'static, str>,
    /// Numbers stand to the right, and sort from the highest first.
    pub numeric: bool,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub enum Cell {
    Empty,
    Text(String),
    /// Text whose end matters more than its start.
    Title(String),
    /// Stands where a value is missing, and says why.
    Remark(String),
    /// With its number of decimals.
    Number(f64, usize),
    /// From 0 to 1.
    Share(f32),
    QValue(f32),
    Read(ReadView),
}

/// Each table heeds the parts that its rows have.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Filter {
    /// Looked for in titles, file names, peptides (with I as L), accessions and descriptions.
    pub text: String,
    /// The range of neutral masses.
    pub mass: Option<(f64, f64)>,
    pub min_confidence: f32,
    pub max_q: f32,
    pub decoys: bool,
}

impl Default for Filter {
    fn default() -> Self {
        Self {
            text: String::new(),
            mass: None,
            min_confidence: 0.0,
            max_q: 1.0,
            decoys: false,
        }
    }
}

/// What passes a filter.
#[derive(Debug, Clone, Copy, Default, PartialEq, Serialize, Deserialize)]
pub struct Tally {
    pub rows: usize,
    /// The rows whose read has a calibrated confidence.
    pub reads: usize,
    /// How many of those reads should be wrong.
    pub wrong: f64,
    /// No target has the q-value that was asked for, so the rows are shown whatever theirs.
    pub none_passes: bool,
}
