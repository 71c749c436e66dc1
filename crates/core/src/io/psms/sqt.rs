//! SQT (McDonald et al. 2004): an S line for a spectrum at one charge, M lines for its matches, L lines for their proteins.

use super::{Features, Identity, ImportedPsm, Parser, SearchedSpectrum, charge_of, kept};
use crate::chem::{Mass, PROTON, Position, residue_mass};
use crate::io::notation::{by_mass, read_peptide};
use crate::io::number::{number, scan_title};
use crate::io::scan_number::scan_number;
use crate::io::{Monitor, Place, Problem, Text, limits};

pub(super) struct Sqt<'a> {
    text: Text<'a>,
    monitor: Monitor,
    declared: Declared,
    open: Option<SearchedSpectrum>,
    charge: u8,
    /// Whether the last M line was read, so that L lines belong to the last match.
    has_match: bool,
}

/// The modifications that the header names.
#[derive(Default)]
struct Declared {
    fixed: Vec<(u8, f64)>,
    symbols: Vec<(char, f64)>,
}

impl Declared {
    /// Reads `StaticMod C=160.139`, which gives the residue's whole mass, and `DiffMod M*=+15.99`.
    fn add(&mut self, kind: &str, value: &str) -> Option<()> {
        let (sites, mass) = value.split_once('=')?;
        let (mass, last) = (number(mass)?, sites.chars().last()?);
        if self.fixed.len() + self.symbols.len() >= 50 {
            return None;
        }
        if kind.eq_ignore_ascii_case("StaticMod") {
            let letter = u8::try_from(last).ok()?;
            self.fixed.push((letter, mass - residue_mass(letter)?.0));
        } else if kind.eq_ignore_ascii_case("DiffMod") && !last.is_alphanumeric() {
            self.symbols.push((last, mass));
        }
        Some(())
    }

    fn read_match(&self, words: &[&str], features: &mut Features) -> Result<ImportedPsm, String> {
        let spelt = (words
            .get(9)
            .ok_or("the M line is too short")?
            .chars()
            .take(10 * limits::PEPTIDE_LENGTH))
        .map(
            |c| match self.symbols.iter().find(|(symbol, _)| *symbol == c) {
                Some((_, mass)) => format!("[{mass:+.4}]"),
                None => c.to_string(),
            },
        );
        let mut psm = ImportedPsm {
            peptide: read_peptide(&spelt.collect::<String>())?,
            ..ImportedPsm::default()
        };
        for (index, letter) in psm.peptide.letters().to_vec().into_iter().enumerate() {
            // Crux and Sequest state average masses here.
            let fixed = self.fixed.iter().find(|(site, _)| *site == letter);
            if let Some(modification) = fixed.and_then(|&(_, mass)| by_mass(mass, 0.2, letter)) {
                psm.peptide.modify(Position::Residue(index), modification);
            }
        }
        let names = [
            "",
            "",
            "sp_rank",
            "",
            "deltacn",
            "xcorr",
            "sp",
            "matched_ions",
            "total_ions",
        ];
        for (name, word) in names.iter().zip(words).filter(|(name, _)| !name.is_empty()) {
            if let Some(value) = number(word) {
                features.set(&mut psm, name, value);
            }
        }
        Ok(psm)
    }
}

impl<'a> Sqt<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self {
            monitor: text.monitor().clone(),
            text,
            declared: Declared::default(),
            open: None,
            charge: 0,
            has_match: false,
        }
    }
}

impl Parser for Sqt<'_> {
    fn next_query(&mut self, features: &mut Features) -> Result<Option<SearchedSpectrum>, Problem> {
        while let Some(line) = self.text.next_line()? {
            let words: Vec<&str> = line.text.split_whitespace().take(12).collect();
            match (&words[..], &mut self.open) {
                (["H" | "h", kind, value, ..], _) => _ = self.declared.add(kind, value),
                (["S" | "s", scan, _, charge, _, _, mass, ..], _) => {
                    (self.charge, self.has_match) = (charge_of(number(charge)), false);
                    let mass = number(mass).filter(|_| self.charge > 0);
                    let query = SearchedSpectrum {
                        title: format!("{} charge={charge}", scan_title(scan)),
                        scan: scan_number(scan),
                        identity: Identity {
                            place: line.number.to_string(),
                            ..Identity::default()
                        },
                        precursor_mz: mass.map(|mass| (Mass(mass) - PROTON).mz(self.charge)),
                        ..SearchedSpectrum::default()
                    };
                    if let Some(whole) = self.open.replace(query) {
                        return Ok(Some(whole));
                    }
                }
                (["M" | "m", ..], _) if line.is_unended => {
                    let detail = "inside its last spectrum, which is left out";
                    return Err(Problem::cut_off(Place::Line(line.number), detail));
                }
                (["M" | "m", ..], Some(query)) => {
                    let psm = self.declared.read_match(&words, features);
                    let (psm, charge) = (kept(psm, line.number, &self.monitor), self.charge);
                    self.has_match = psm.is_some();
                    (query.matches).extend(psm.map(|psm| ImportedPsm { charge, ..psm }));
                }
                (["L" | "l", protein, ..], Some(query)) if self.has_match => {
                    if let Some(psm) = query.matches.last_mut() {
                        psm.proteins.push((*protein).to_owned());
                    }
                }
                _ => {}
            }
        }
        Ok(self.open.take())
    }
}
