//! Lists of numbers: Sequest's DTA, Micromass's PKL, and peaks that someone typed or pasted.

use super::draft::peak_of;
use super::sheet::{Columns, peak_of_row};
use super::{Draft, Parser};
use crate::chem::PROTON;
use crate::io::number::{add_charge, charge, fields, number};
use crate::io::text::Line;
use crate::io::{Format, Place, Problem, Text, scan_in_title};

pub(super) struct Lists<'a> {
    text: Text<'a>,
    format: Format,
    open: Option<Draft>,
    count: u32,
    after_blank: bool,
    /// A DTA line after a blank one that could be a header or a peak: its number, its mass and its charge.
    undecided: Option<(u64, f64, i8)>,
    header: Option<Columns>,
    /// From the file's name, so it holds only if there is one spectrum.
    named_scan: Option<u32>,
}

impl<'a> Lists<'a> {
    pub fn new(text: Text<'a>, format: Format, named_scan: Option<u32>) -> Self {
        Self {
            text,
            format,
            open: None,
            count: 0,
            after_blank: true,
            undecided: None,
            header: None,
            named_scan,
        }
    }

    /// Returns the spectrum that the new one ends.
    fn start(&mut self, line: u64, mz: Option<f64>, charge: i8) -> Option<Draft> {
        let mut draft = Draft::new(line, self.count);
        self.count = self.count.saturating_add(1);
        draft.precursor_mz = mz;
        add_charge(&mut draft.charges, charge);
        self.open.replace(draft)
    }

    /// Peaks rise, and a spectrum's first peak lies below its precursor's mass; so a fall marks a header.
    fn decide(&mut self, next_mz: Option<f64>) -> Option<Draft> {
        let (line, mass, charge) = self.undecided.take()?;
        if let Some(draft) = (self.open.as_mut()).filter(|_| next_mz.is_none_or(|mz| mz >= mass)) {
            draft.add_peak(mass, f64::from(charge));
            return None;
        }
        let mz = (mass - PROTON.0) / f64::from(charge.unsigned_abs().max(1)) + PROTON.0;
        self.start(line, Some(mz), charge)
    }
}

/// Formats without an end mark show that they are cut only by a last line that stops short.
pub(super) fn check_last_peak(line: &Line<'_>) -> Result<(), Problem> {
    if line.is_unended && fields(line.text).count() < 2 {
        let detail = "inside its last spectrum, which is left out";
        return Err(Problem::cut_off(Place::Line(line.number), detail));
    }
    Ok(())
}

impl Parser for Lists<'_> {
    fn next_draft(&mut self) -> Result<Option<Draft>, Problem> {
        let mut content = String::new();
        while let Some(line) = self.text.next_line()? {
            line.text.trim_end().clone_into(&mut content);
            // A spreadsheet saves an empty row as its separators.
            let is_blank = fields(&content).next().is_none();
            let after_blank = std::mem::replace(&mut self.after_blank, is_blank);
            if is_blank || content.trim_start().starts_with('#') {
                self.after_blank |= after_blank;
                continue;
            }
            let at = line.number;
            let peak = match self.format {
                Format::PeakList => peak_of_row(&content, self.header),
                _ => peak_of(content.trim_start()),
            };
            let last = (self.format != Format::PeakList).then(|| check_last_peak(&line));
            last.transpose()?;
            let mut ended = self.decide(peak.map(|(mz, _)| mz));
            let charge_at = |index| fields(content.trim_start()).nth(index).and_then(charge);
            let may_start = after_blank || self.open.is_none();
            match (self.format, peak) {
                (Format::Pkl, Some((mz, _))) if charge_at(2).is_some() => {
                    ended = self.start(at, Some(mz), charge_at(2).unwrap_or(0));
                }
                (Format::Dta, Some((mass, _)))
                    if may_start && charge_at(1).is_some_and(|z| (-12..=12).contains(&z)) =>
                {
                    self.undecided = charge_at(1).map(|charge| (at, mass, charge));
                }
                _ => {
                    let draft = self.open.get_or_insert_with(|| Draft::new(at, 0));
                    let text = content.trim_start();
                    if peak.is_none() && self.format == Format::PeakList && draft.peaks.is_empty() {
                        // Below the names of the columns, a line with a number is no caption.
                        let is_row = self.header.is_some()
                            && fields(text).any(|field| number(field).is_some());
                        if read_heading(draft, text) || !is_row {
                            self.header = Columns::of(&content).or(self.header);
                            continue;
                        }
                    }
                    draft.add_peak_from(at, text, peak);
                }
            }
            if ended.is_some() {
                return Ok(ended);
            }
        }
        let mut last = self.decide(None).or_else(|| self.open.take());
        if let Some(only) = last.as_mut().filter(|_| self.count == 1) {
            only.scan = only.scan.or(self.named_scan);
        }
        Ok(last)
    }
}

/// Above a peak list, `precursor 500.27 2+`, `PEPMASS=500.27` and `charge: 2` count; other text is a caption.
/// Returns whether the line counted.
fn read_heading(draft: &mut Draft, line: &str) -> bool {
    let stated = |draft: &Draft| (draft.precursor_mz, draft.charges.len(), draft.title.len());
    let before = stated(draft);
    let spaced = line.to_ascii_lowercase().replace(['=', ':', '(', ')'], " ");
    let mut expects_charge = false;
    let mut expects_mz = false;
    for word in fields(&spaced) {
        match word {
            "precursor" | "pepmass" | "parent" | "precursor_mz" | "precursormz" => {
                expects_mz = true
            }
            "charge" | "z" | "precursor_charge" => (expects_mz, expects_charge) = (false, true),
            _ if expects_mz && number(word).is_some() => {
                draft.precursor_mz = number(word);
                expects_mz = false;
            }
            _ if expects_charge || (draft.precursor_mz.is_some() && word.contains('+')) => {
                add_charge(&mut draft.charges, charge(word).unwrap_or(0));
            }
            _ => {}
        }
    }
    if let Some((key, title)) = line.split_once(['=', ':'])
        && key.trim().eq_ignore_ascii_case("title")
    {
        title.clone_into(&mut draft.title);
        draft.scan = scan_in_title(title);
    }
    stated(draft) != before
}
