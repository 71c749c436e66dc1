//! Mascot generic format, and MaxQuant's APL, which differs only in its words.

use super::filter::Filter;
use super::{Draft, Parser};
use crate::io::number::{charges, fields, number, two_plain_numbers};
use crate::io::problem::quoted;
use crate::io::scan_number::first_scan;
use crate::io::{Monitor, Place, Problem, Text, limits, scan_in_title};

/// The lines that open and close a spectrum.
#[derive(Clone, Copy)]
pub(super) struct Markers {
    begin: &'static str,
    end: &'static str,
}

pub(super) const MGF: Markers = Markers {
    begin: "BEGIN IONS",
    end: "END IONS",
};
pub(super) const APL: Markers = Markers {
    begin: "peaklist start",
    end: "peaklist end",
};

pub(super) struct Mgf<'a> {
    text: Text<'a>,
    monitor: Monitor,
    markers: Markers,
    /// What the parameters outside the spectra set.
    globals: Draft,
    open: Option<Draft>,
    count: u32,
    /// Takes the `SEQ=` line, if it is there to take it.
    pub label: Option<String>,
}

impl<'a> Mgf<'a> {
    pub fn new(text: Text<'a>, markers: Markers) -> Self {
        Self {
            monitor: text.monitor().clone(),
            text,
            markers,
            globals: Draft::default(),
            open: None,
            count: 0,
            label: None,
        }
    }
}

/// What the open spectrum has said for itself, in place of the global parameters.
#[derive(Default)]
struct Stated {
    charge: bool,
    activation: bool,
    scan: bool,
}

fn is_marker(line: &str, marker: &str) -> bool {
    let mut words = line.split_whitespace();
    let mut matches = |wanted| (words.next()).is_some_and(|word| word.eq_ignore_ascii_case(wanted));
    marker.split(' ').all(&mut matches) && words.next().is_none()
}

impl Parser for Mgf<'_> {
    fn next_draft(&mut self) -> Result<Option<Draft>, Problem> {
        let Markers { begin, end } = self.markers;
        let warn = |line, cause: String| self.monitor.warn(Problem::at_line(line, cause));
        let (mut stated, mut strays) = (Stated::default(), 0);
        while let Some(line) = self.text.next_line()? {
            if let Some((draft, (mz, intensity))) =
                self.open.as_mut().zip(two_plain_numbers(line.text))
            {
                draft.add_peak(mz, intensity);
                strays += 1;
                continue;
            }
            let (at, text) = (line.number, line.text.trim());
            if text.is_empty() || text.starts_with(['#', ';', '!', '/']) {
                continue;
            }
            // Joining files that lack a last line end leaves the next file's first line behind the end mark.
            let after_end = (text.split_at_checked(end.len()))
                .and_then(|(start, rest)| start.eq_ignore_ascii_case(end).then_some(rest));
            // A key may start with a digit too, as 1/K0 does.
            let starts_as_number =
                text.starts_with(|c: char| c.is_ascii_digit() || "+-.".contains(c));
            let has_key = || {
                (text.split_once('=')).is_some_and(|(key, _)| !key.trim_end().contains([' ', '\t']))
            };
            if starts_as_number && !has_key() {
                match &mut self.open {
                    Some(draft) => draft.add_peak_line(at, text),
                    None if strays == 0 => warn(at, format!("peaks without {begin} are left out")),
                    None => {}
                }
                strays += 1;
            } else if is_marker(text, begin) || after_end.is_some_and(|rest| is_marker(rest, begin))
            {
                let draft = Draft {
                    charges: self.globals.charges.clone(),
                    is_negative: self.globals.is_negative,
                    is_electron_activated: self.globals.is_electron_activated,
                    acquisition: self.globals.acquisition,
                    ..Draft::new(at, self.count)
                };
                self.count = self.count.saturating_add(1);
                if let Some(before) = self.open.replace(draft) {
                    if after_end.is_none() {
                        warn(at, format!("the spectrum before this line has no {end}"));
                    }
                    return Ok(Some(before));
                }
                stated = Stated::default();
            } else if after_end.is_some() || is_marker(text, end) {
                if self.open.is_some() {
                    return Ok(self.open.take());
                }
            } else if let Some((key, value)) = text.split_once('=') {
                let (key, value) = (key.trim().to_ascii_lowercase(), value.trim());
                if let (Some(label), "seq") = (&mut self.label, key.as_str()) {
                    value.clone_into(label);
                }
                let draft = self.open.as_mut().unwrap_or(&mut self.globals);
                set_parameter(draft, at, (&key, value), &mut stated, &self.monitor);
            } else if self.open.is_some() {
                if !line.is_unended {
                    warn(
                        at,
                        format!(
                            "{} is neither a peak nor a parameter, and is left out",
                            quoted(text)
                        ),
                    );
                }
            } else if line.is_unended && begin.starts_with(text) {
                return Err(Problem::cut_off(
                    Place::Line(at),
                    "at the start of a spectrum",
                ));
            }
        }
        let Some(draft) = self.open.take() else {
            return Ok(None);
        };
        let detail = format!(
            "inside spectrum {} (from line {}), which has no {end} and is left out",
            quoted(&draft.title),
            draft.line
        );
        Err(Problem::cut_off(Place::Line(self.text.line()), &detail))
    }
}

fn set_parameter(
    draft: &mut Draft,
    line: u64,
    (key, value): (&str, &str),
    stated: &mut Stated,
    monitor: &Monitor,
) {
    // A retention time may be a range, or a list of them.
    let time = || number(fields(value).next()?.split('-').next()?);
    // Mascot Distiller numbers the raw files that a spectrum is summed from, as in `SCANS[1]`. The first given counts.
    let key = match key.split_once('[') {
        Some(("scans", _)) if !stated.scan => "scans",
        Some(("rtinseconds", _)) if draft.retention_seconds.is_none() => "rtinseconds",
        _ => key,
    };
    match key {
        "title" | "header" => {
            let value = limits::shortened(value);
            value.clone_into(&mut draft.title);
            draft.filter = Filter::of(value);
            if !stated.scan {
                draft.scan = scan_in_title(value);
            }
        }
        "scans" | "scan" => {
            if let Some(scan) = first_scan(value) {
                (draft.scan, stated.scan) = (Some(scan), true);
            }
        }
        "pepmass" | "mz" | "precursormz" | "precursor_mz" => {
            let mut fields = fields(value);
            draft.set_precursor(line, fields.next().unwrap_or_default());
            if let Some(charges) = fields.nth(1).and_then(charges).filter(|_| !stated.charge) {
                draft.charges = charges;
            }
        }
        "charge" if !value.is_empty() => {
            draft.set_charges(line, value, monitor);
            stated.charge = true;
        }
        "rtinseconds" => draft.retention_seconds = number(value).or_else(time),
        "rtinminutes" => draft.retention_seconds = time().map(|minutes| minutes * 60.0),
        "ionmode" | "polarity" => {
            let mode = value.to_ascii_lowercase();
            draft.is_negative = mode == "n" || mode.starts_with("neg") || mode.starts_with('-');
        }
        "instrument" | "fragmentation" | "activation" | "activationmethod" => {
            if !std::mem::replace(&mut stated.activation, true) {
                (draft.is_electron_activated, draft.acquisition.activation) = (false, None);
            }
            draft.add_activation(value);
        }
        _ => {}
    }
}
