//! An engine's numeric values, as columns that every match of a file shares.

use rustc_hash::FxHashMap;

use super::{ImportedPsm, SearchedSpectrum};
use crate::io::limits;
use crate::io::table::plain_name;
use crate::io::xml::Element;

/// Endings of the plain names of main scores, the best first, each with the sign that makes higher better.
const MAIN_SCORES: &[(&str, f32)] = &[
    ("specevalue", 1.0),
    ("lnexpect", -1.0),
    ("log10evalue", -1.0),
    ("expect", 1.0),
    ("expectation", 1.0),
    ("expectationvalue", 1.0),
    ("evalue", 1.0),
    ("hyperscore", 1.0),
    ("ionscore", 1.0),
    ("mascotscore", 1.0),
    ("mvh", 1.0),
    ("xcorr", 1.0),
    ("xcorrscore", 1.0),
    ("rawscore", 1.0),
    ("score", 1.0),
];

struct Column {
    name: String,
    /// E-values and p-values span so many powers of ten that only their logarithm is of use.
    is_chance: bool,
}

#[derive(Default)]
pub(super) struct Features {
    columns: Vec<Column>,
    /// `None` for a value that is left out.
    by_name: FxHashMap<String, Option<usize>>,
}

/// Values that were made from the decoy labels would leak those into a model that is trained on them.
fn is_made_from_labels(plain: &str, name: &str) -> bool {
    let marks = [
        "qvalue",
        "decoy",
        "posterior",
        "probability",
        "discriminant",
        "fdr",
        "percolator",
        "prophet",
        // Sage groups the proteins of targets only.
        "proteingroup",
    ];
    marks.iter().any(|mark| plain.contains(mark))
        || matches!(plain, "q" | "pep" | "msgfpep")
        || (name.strip_suffix(['q', 'Q'])).is_some_and(|rest| rest.ends_with(['_', '-', ' ']))
}

impl Features {
    pub fn has(&self, name: &str) -> bool {
        self.by_name.get(name).is_some_and(Option::is_some)
    }

    pub fn set(&mut self, psm: &mut ImportedPsm, name: &str, value: f64) {
        if !self.by_name.contains_key(name) && self.by_name.len() < limits::COLUMNS {
            let plain = plain_name(name);
            let index = (!is_made_from_labels(&plain, name)).then_some(self.columns.len());
            self.by_name.insert(name.to_owned(), index);
            let is_logarithm = ["ln", "log", "neglog"]
                .iter()
                .any(|start| plain.starts_with(start));
            let is_chance = ([
                "expect",
                "expectation",
                "expectationvalue",
                "evalue",
                "pvalue",
            ]
            .iter())
            .any(|end| plain.ends_with(end));
            self.columns.extend(index.map(|_| Column {
                name: name.to_owned(),
                is_chance: is_chance && !is_logarithm,
            }));
        }
        if let Some(&Some(index)) = self.by_name.get(name) {
            psm.features
                .resize(psm.features.len().max(index + 1), f32::NAN);
            psm.features[index] = match self.columns[index].is_chance {
                true => -value.max(1e-300).log10(),
                false => value.clamp(-1e30, 1e30),
            } as f32;
        }
    }

    /// From an element with a `name` and a `value`, if that is a number.
    pub fn set_named(&mut self, psm: &mut ImportedPsm, element: &Element<'_>) {
        if let Some(value) = element.number("value") {
            self.set(psm, &element.text("name"), value);
        }
    }

    /// Gives every match its score and a value in every column, and returns the columns' names.
    pub fn complete(self, queries: &mut [SearchedSpectrum]) -> Vec<String> {
        let plain: Vec<String> = self
            .columns
            .iter()
            .map(|column| plain_name(&column.name))
            .collect();
        let mut sums = vec![(0.0_f64, 0.0_f64); plain.len()];
        for psm in queries.iter().flat_map(|query| &query.matches) {
            for (value, (sum, count)) in psm
                .features
                .iter()
                .zip(&mut sums)
                .filter(|(value, _)| !value.is_nan())
            {
                *sum += f64::from(*value);
                *count += 1.0;
            }
        }
        let present = MAIN_SCORES.iter().filter_map(|&(ending, sign)| {
            let exact = plain.iter().position(|name| name == ending);
            let is_like = |name: &String| name.ends_with(ending) && !name.contains("delta");
            Some((exact.or(plain.iter().position(is_like))?, sign))
        });
        // In a file from several engines, the score that the most matches have.
        let main = present.min_by(|a, b| sums[b.0].1.total_cmp(&sums[a.0].1));
        for psm in queries.iter_mut().flat_map(|query| &mut query.matches) {
            psm.features.resize(plain.len(), f32::NAN);
            psm.score = (main.map(|(index, sign)| sign * psm.features[index]))
                .filter(|score| !score.is_nan());
            for (value, (sum, count)) in psm
                .features
                .iter_mut()
                .zip(&sums)
                .filter(|(value, _)| value.is_nan())
            {
                *value = (sum / f64::max(*count, 1.0)) as f32;
            }
        }
        let name = |column: Column| match column.is_chance {
            true => format!("-log10({})", column.name),
            false => column.name,
        };
        self.columns.into_iter().map(name).collect()
    }
}
