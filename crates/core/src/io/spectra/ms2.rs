//! The MS2 format (McDonald et al. 2004).

use super::draft::checked_mz;
use super::filter::Filter;
use super::lists::check_last_peak;
use super::{Draft, Parser, SelectedIon, names};
use crate::chem::PROTON;
use crate::io::number::{add_charge, charge, number, scan_title};
use crate::io::scan_number::scan_number;
use crate::io::{Problem, Text, limits};

pub(super) struct Ms2<'a> {
    text: Text<'a>,
    open: Option<Draft>,
    count: u32,
}

impl<'a> Ms2<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self {
            text,
            open: None,
            count: 0,
        }
    }
}

/// A `Z` line has a charge and the mass of MH+. Most writers work that out from the `S` line, which has the isolated
/// m/z; Bullseye and its kin put the accurate monoisotopic mass there, with a line for each ion in the window.
fn add_z_line(draft: &mut Draft, charge: i8, mass: &str) {
    /// A mass further than this from the isolated m/z is a placeholder.
    const FARTHEST: f64 = 5.0;
    /// Some writers take off hydrogen atoms, and not protons.
    const SAME: f64 = 0.0007;
    let (z, so_far) = (f64::from(charge), draft.precursor_mz.filter(|&mz| mz > 0.0));
    let mz = (number(mass).filter(|&mass| charge > 0 && mass > PROTON.0))
        .map(|mass| (mass - PROTON.0) / z + PROTON.0)
        // The tables would show digits that the file never had.
        .map(|mz| (mz * 1e6).round() / 1e6)
        .filter(|mz| so_far.is_none_or(|so_far| (mz - so_far).abs() <= FARTHEST));
    if let Some(mz) = mz {
        let decimals = (mass.rsplit_once(['.', ','])).map_or(0, |(_, rest)| rest.len().min(9));
        let rounding = 0.5 / 10_f64.powi(decimals as i32) / z;
        let differs = |by: f64| so_far.is_none_or(|so_far| (mz - so_far).abs() > by + rounding);
        if draft.charges.is_empty() {
            if differs(SAME) {
                draft.precursor_mz = Some(mz);
            }
        } else if differs(0.02) {
            if draft.further_precursors.len() + 1 < limits::PRECURSORS {
                draft.further_precursors.push(SelectedIon {
                    mz: checked_mz(mz),
                    charges: vec![charge],
                    ..SelectedIon::default()
                });
            }
            return;
        }
    }
    add_charge(&mut draft.charges, charge);
}

impl Parser for Ms2<'_> {
    fn next_draft(&mut self) -> Result<Option<Draft>, Problem> {
        while let Some(line) = self.text.next_line()? {
            let text = line.text.trim();
            let mut words = text.split_whitespace();
            let Some(first) = words.next().filter(|word| !word.starts_with('#')) else {
                continue;
            };
            let mut word = || words.next().unwrap_or_default();
            match (first, &mut self.open) {
                ("S" | "s", _) => {
                    let mut draft = Draft::new(line.number, self.count);
                    self.count = self.count.saturating_add(1);
                    let (scan, _, mz) = (word(), word(), word());
                    draft.title = scan_title(scan);
                    draft.scan = scan_number(scan);
                    draft.set_precursor(line.number, mz);
                    if let Some(whole) = self.open.replace(draft) {
                        return Ok(Some(whole));
                    }
                }
                ("H" | "h" | "D" | "d", _) | (_, None) => {}
                ("Z" | "z", Some(draft)) => {
                    add_z_line(draft, charge(word()).unwrap_or(0), word());
                }
                ("I" | "i", Some(draft)) => match word().to_ascii_lowercase().as_str() {
                    "rtime" | "rettime" => {
                        draft.retention_seconds = number(word()).map(|minutes| minutes * 60.0);
                    }
                    "activationtype" => draft.add_activation(word()),
                    "instrumenttype" => draft.acquisition.analyser = names::analyser(word()),
                    "precursorscan" => draft.acquisition.parent_scan = scan_number(word()),
                    "filter" => {
                        draft.filter = Filter::of(text);
                        draft.is_negative = text.contains("MS - ");
                        draft.is_electron_activated |= text.contains("@etd");
                    }
                    _ => {}
                },
                (_, Some(draft)) => {
                    check_last_peak(&line)?;
                    draft.add_peak_line(line.number, text);
                }
            }
        }
        Ok(self.open.take())
    }
}
