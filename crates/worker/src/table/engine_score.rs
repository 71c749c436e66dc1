//! The main score of each file of search results, as its engine gave it.

use std::collections::BTreeMap;

use ionladder_core::chem::Peptide;
use ionladder_core::index::FileId;
use ionladder_core::pipeline::{Entries, Entry};
use ionladder_core::store::Record;
use ionladder_protocol::table::Cell;

/// How the readers hold an E-value of 0, which has no logarithm.
const ZERO_CHANCE: f64 = 300.0;

pub(super) struct EngineScore {
    pub name: String,
    feature: usize,
    /// An E-value, which is held as minus its logarithm.
    is_chance: bool,
}

impl EngineScore {
    /// A run keeps the main score without its name, so it is the feature that equals it throughout, but for its sign.
    pub fn by_file(entries: Entries<'_>) -> BTreeMap<FileId, Self> {
        let mut fitting: BTreeMap<FileId, Vec<usize>> = BTreeMap::new();
        let files = entries.store().files();
        for (file, record) in entries.store().records().iter() {
            let Record::Matches(imported) = record else {
                continue;
            };
            for found in &imported.matches {
                let Some(score) = found.score else { continue };
                let all = || (0..files[*file].feature_names.len()).collect();
                (fitting.entry(*file).or_insert_with(all)).retain(|&feature| {
                    (found.features.get(feature)).is_some_and(|value| value.abs() == score.abs())
                });
            }
        }
        let named = |(file, features): (FileId, Vec<usize>)| {
            let feature = *features.first()?;
            let name = &files[file].feature_names[feature];
            let chance = (name.strip_prefix("-log10(")).and_then(|rest| rest.strip_suffix(')'));
            let score = Self {
                name: chance.unwrap_or(name).to_owned(),
                feature,
                is_chance: chance.is_some(),
            };
            Some((file, score))
        };
        fitting.into_iter().filter_map(named).collect()
    }

    /// That of the entry's match to a peptide, which inference may have spelt as another match spells it.
    pub fn of(&self, entry: Entry<'_>, peptide: &Peptide, charge: u8) -> Option<Cell> {
        let Record::Matches(imported) = entry.record else {
            return None;
        };
        let letters = |peptide: &Peptide| peptide.sequence().replace('I', "L");
        let found = (imported.matches.iter())
            .filter(|found| letters(&found.peptide) == letters(peptide))
            .min_by_key(|found| (found.peptide != *peptide, found.charge != charge))?;
        // Where the file gives none, the feature is only the mean of the others.
        let value = f64::from(*found.score.and(found.features.get(self.feature))?);
        Some(match self.is_chance {
            true if value >= ZERO_CHANCE => Cell::Number(0.0, 0),
            true => Cell::Chance(10_f64.powf(-value)),
            false => Cell::Number(value, 3),
        })
    }
}
