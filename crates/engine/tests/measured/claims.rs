//! The figures as the documentation gives them, and how far a measurement may fall short of one.

use std::fs;

use crate::in_repository;

/// Two points, for a share; 2%, for a count.
const SLACK: f64 = 0.02;
/// An error rate that is meant to be 1% cannot be allowed two points.
const FDR_SLACK: f64 = 0.005;

/// A number in the documentation.
#[derive(Debug, Clone)]
pub struct Figure {
    place: String,
    value: f64,
}

/// The numbers of a text. A percentage is taken as a share.
fn numbers<const N: usize>(text: &str, place: &str) -> [Figure; N] {
    let words = text.split(|c: char| !c.is_ascii_digit() && !".,%".contains(c));
    let mut values = words.filter_map(|word| {
        let word = word.replace(',', "");
        match word.strip_suffix('%') {
            Some(percent) => percent.parse().ok().map(|value: f64| value / 100.0),
            None => word.parse().ok(),
        }
    });
    std::array::from_fn(|index| Figure {
        place: format!("{place}, number {}", index + 1),
        value: (values.next()).unwrap_or_else(|| panic!("{place}: too few numbers")),
    })
}

pub struct Page {
    name: &'static str,
    text: String,
}

impl Page {
    pub fn open(name: &'static str) -> Self {
        let text = fs::read_to_string(in_repository(name)).unwrap();
        Self { name, text }
    }

    /// The first numbers in the cell of the row that starts so, in a table that has this column.
    pub fn cell<const N: usize>(&self, row: &str, column: &str) -> [Figure; N] {
        let place = format!("{}: \"{row}\", \"{column}\"", self.name);
        let lines = Vec::from_iter(self.text.lines());
        let mut tables = lines.split(|line| !line.starts_with('|'));
        let cell = tables.find_map(|table| {
            let index = (table.first()?.split('|')).position(|name| name.trim() == column)?;
            let line = table
                .iter()
                .find(|line| line[1..].trim().starts_with(row))?;
            line.split('|').nth(index)
        });
        numbers(
            cell.unwrap_or_else(|| panic!("{place}: no such cell")),
            &place,
        )
    }

    /// The first numbers after these words.
    pub fn after<const N: usize>(&self, words: &str) -> [Figure; N] {
        let place = format!("{}: after \"{words}\"", self.name);
        let text = self.text.replace('\n', " ");
        let (_, rest) =
            (text.split_once(words)).unwrap_or_else(|| panic!("{place}: no such words"));
        numbers(rest, &place)
    }
}

/// Gathers the comparisons of a test, so that one run shows every figure that does not hold.
#[derive(Default)]
pub struct Claims {
    broken: Vec<String>,
}

impl Claims {
    fn judge(&mut self, figure: &Figure, measured: f64, holds: bool) {
        let Figure { place, value } = figure;
        let line = format!("{place}: documented {value}, measured {measured:.4}");
        println!("{line}");
        if !holds {
            self.broken.push(line);
        }
    }

    /// A share of things that are right.
    pub fn share(&mut self, figure: &Figure, measured: f64) {
        self.judge(figure, measured, measured >= figure.value - SLACK);
    }

    /// A count of things that are right.
    pub fn count(&mut self, figure: &Figure, measured: usize) {
        let measured = measured as f64;
        self.judge(figure, measured, measured >= figure.value * (1.0 - SLACK));
    }

    /// A count of things that are wrong. These are small, so the ceiling is rounded up.
    pub fn faults(&mut self, figure: &Figure, measured: usize) {
        let (measured, most) = (measured as f64, (figure.value * (1.0 + SLACK)).ceil());
        self.judge(figure, measured, measured <= most);
    }

    pub fn calibration_error(&mut self, figure: &Figure, measured: f64) {
        self.judge(figure, measured, measured <= figure.value + SLACK);
    }

    pub fn false_discovery_rate(&mut self, figure: &Figure, measured: f64) {
        self.judge(figure, measured, measured <= figure.value + FDR_SLACK);
    }

    pub fn assert_hold(self) {
        assert!(self.broken.is_empty(), "\n{}", self.broken.join("\n"));
    }
}

#[test]
fn a_figure_is_found_and_a_shortfall_is_noticed() {
    let page = Page {
        name: "page",
        text: "| Set | old |\n| a | 1 |\n\n| Set | new |\n|---|---|\n| a: 2+ | **84%** (7,688) |\n"
            .to_owned(),
    };
    let [share, count] = page.cell("a:", "new");
    assert_eq!((share.value, count.value), (0.84, 7688.0));
    let mut claims = Claims::default();
    claims.share(&share, 0.821);
    claims.count(&count, 7535);
    assert!(claims.broken.is_empty());
    claims.share(&share, 0.819);
    claims.share(&share, f64::NAN);
    claims.count(&count, 7534);
    assert_eq!(claims.broken.len(), 3);
}
