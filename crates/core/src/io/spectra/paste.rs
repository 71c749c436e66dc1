//! A spectrum that someone pasted: a list of peaks, or a block of an MGF file.

use std::fmt::Write;

use super::lists::Lists;
use super::mgf::{MGF, Mgf};
use super::{Draft, Parser};
use crate::io::number::{charges, number};
use crate::io::problem::quoted;
use crate::io::{Bytes, Format, Place, Problem, Text};

fn refuse(cause: impl Into<String>) -> Problem {
    Problem::new(Place::WholeFile, cause.into())
}

fn text_of(pasted: &str) -> Result<Text<'_>, Problem> {
    Ok(Text::new(Bytes::open(pasted.as_bytes())?))
}

fn draft_of(pasted: &str) -> Result<Draft, Problem> {
    let upper = pasted.to_ascii_uppercase();
    let has_line = |start: &str| upper.lines().any(|line| line.trim().starts_with(start));
    if !has_line("BEGIN IONS") && !has_line("END IONS") && !has_line("TITLE=") {
        let mut lists = Lists::new(text_of(pasted)?, Format::PeakList, None);
        return Ok(lists.next_draft()?.unwrap_or_default());
    }
    // A selection often misses the block's first or last line.
    let missing = |marker: &str| {
        if has_line(marker) {
            String::new()
        } else {
            format!("{marker}\n")
        }
    };
    let (begin, end) = (missing("BEGIN IONS"), missing("END IONS"));
    let block = format!("{begin}{pasted}\n{end}");
    let mut mgf = Mgf::new(text_of(&block)?, MGF);
    let mut draft = mgf.next_draft()?.unwrap_or_default();
    if !matches!(mgf.next_draft(), Ok(None)) {
        return Err(refuse(
            "this is more than one spectrum: save it as an MGF file, and add that",
        ));
    }
    if let Some((line, _)) = draft.fault.as_mut().filter(|_| !begin.is_empty()) {
        *line -= 1;
    }
    Ok(draft)
}

/// Turns pasted peaks, with the precursor and charge as they were typed, into an MGF file. Either may be empty:
/// the precursor if a line above the peaks gives it, the charge if it is unknown.
///
/// # Errors
/// If a line is no peak, or the precursor or the charge cannot be read.
pub fn pasted_as_mgf(peaks: &str, precursor_mz: &str, charge: &str) -> Result<String, Problem> {
    let mut draft = draft_of(peaks)?;
    if let Some((line, cause)) = draft.fault {
        return Err(Problem::at_line(line, cause));
    }
    if draft.peaks.is_empty() {
        return Err(refuse(
            "there are no peaks: give an m/z and an intensity on each line",
        ));
    }
    if !precursor_mz.trim().is_empty() {
        draft.precursor_mz = number(precursor_mz);
    }
    let mz = (draft.precursor_mz.filter(|&mz| mz > 0.0))
        .ok_or_else(|| refuse("give the precursor m/z as a number, like 500.27"))?;
    if !charge.trim().is_empty() {
        draft.charges = charges(charge)
            .ok_or_else(|| refuse(format!("{} is not a charge, like 2", quoted(charge))))?;
    }
    let charges: Vec<String> = draft.charges.iter().map(i8::to_string).collect();
    if draft.title.is_empty() {
        draft.title = format!("pasted {mz}");
    }
    let mut mgf = format!(
        "BEGIN IONS\nTITLE={}\nPEPMASS={mz}\nCHARGE={}\n",
        draft.title,
        charges.join(",")
    );
    for peak in &draft.peaks {
        // Writing to a string cannot fail.
        let _ = writeln!(mgf, "{} {}", peak.mz, peak.intensity);
    }
    Ok(mgf + "END IONS\n")
}
