//! A column, and when a table has it.

use ionladder_protocol::table::{Cell, Heading, Table};

use super::sheet::Sheet;

/// Gives the cell of an item.
type CellOf = fn(Sheet, usize) -> Cell;
type Text = &'static str;

/// Stands for the name that the files give their main score.
pub(super) const ENGINE_SCORE: &str = "Engine score";

#[derive(Clone, Copy)]
pub(super) enum Shown {
    Always,
    /// If any item has a value in it, whatever the filter.
    IfFilled,
    WithReads,
    InExport,
}

pub(super) struct Column {
    pub title: Text,
    hint: Text,
    width: Text,
    numeric: bool,
    shown: Shown,
    pub cell: CellOf,
}

pub(super) const fn text(title: Text, hint: Text, width: Text, cell: CellOf) -> Column {
    Column {
        title,
        hint,
        width,
        numeric: false,
        shown: Shown::Always,
        cell,
    }
}

pub(super) const fn number(title: Text, hint: Text, width: Text, cell: CellOf) -> Column {
    Column {
        numeric: true,
        ..text(title, hint, width, cell)
    }
}

/// For what the screen shows by a mark, or within another cell.
pub(super) const fn exported(title: Text, cell: CellOf) -> Column {
    text(title, "", "", cell).shown(Shown::InExport)
}

impl Column {
    pub const fn shown(self, shown: Shown) -> Self {
        Self { shown, ..self }
    }

    pub fn is_shown(&self, sheet: Sheet, table: Table) -> bool {
        match self.shown {
            Shown::Always => true,
            Shown::IfFilled => {
                (0..sheet.count(table)).any(|item| (self.cell)(sheet, item) != Cell::Empty)
            }
            Shown::WithReads => sheet.has_reads(),
            Shown::InExport => sheet.is_export,
        }
    }

    pub fn heading(&self, sheet: Sheet, column: usize) -> Heading {
        let (mut title, mut hint) = (self.title.to_owned(), self.hint.to_owned());
        if self.title == ENGINE_SCORE {
            let scores = &sheet.survey.engine_scores;
            let mut names = scores.values().map(|score| &score.name);
            if let Some(name) = names
                .next()
                .filter(|&first| names.all(|name| name == first))
            {
                title.clone_from(name);
            }
            for (&file, score) in scores {
                hint += &format!("\n{}: {}", sheet.run.files()[file].name, score.name);
            }
        }
        Heading {
            column,
            title,
            hint,
            width: self.width.to_owned(),
            numeric: self.numeric,
        }
    }
}
