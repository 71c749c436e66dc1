//! The MS2 format (McDonald et al. 2004).

use super::filter::Filter;
use super::lists::check_last_peak;
use super::{Draft, Parser, names};
use crate::io::number::{add_charge, charge, number, scan_title};
use crate::io::scan_number::scan_number;
use crate::io::{Problem, Text};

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
                    add_charge(&mut draft.charges, charge(word()).unwrap_or(0));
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
