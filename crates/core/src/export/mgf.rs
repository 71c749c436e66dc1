//! Spectra as MGF, plain or with their peptides and ions.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::cell::one_line;
use crate::infer::{ACCEPTED_Q, Identification};
use crate::io::FileSpectrum;
use crate::pipeline::Run;
use crate::spectrum::{Annotator, Spectrum};
use crate::store::Record;

fn begin(spectrum: &Spectrum, charges: &[i8], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "BEGIN IONS\nTITLE={}", one_line(&spectrum.title))?;
    if let Some(mz) = spectrum.precursor_mz {
        writeln!(out, "PEPMASS={}", mz.0)?;
    }
    if !charges.is_empty() {
        let signed = |&charge: &i8| {
            format!(
                "{}{}",
                charge.unsigned_abs(),
                if charge < 0 { '-' } else { '+' }
            )
        };
        writeln!(
            out,
            "CHARGE={}",
            Vec::from_iter(charges.iter().map(signed)).join(" and ")
        )?;
    }
    if let Some(seconds) = spectrum.retention_seconds {
        writeln!(out, "RTINSECONDS={seconds}")?;
    }
    Ok(())
}

fn write_ions(annotator: Annotator<'_>, out: &mut dyn Write) -> io::Result<()> {
    let marks = annotator.default_marks().into_iter();
    let labels = marks.map(|mark| format!("{}:{}", annotator.peaks[mark.peak].mz, mark.ion));
    writeln!(out, "IONS={}", Vec::from_iter(labels).join(" "))
}

fn end(spectrum: &Spectrum, out: &mut dyn Write) -> io::Result<()> {
    for peak in &spectrum.peaks {
        writeln!(out, "{} {}", peak.mz, peak.intensity)?;
    }
    writeln!(out, "END IONS\n")
}

/// # Errors
/// If `out` fails.
pub fn write_mgf(spectra: &[Spectrum], out: &mut dyn Write) -> io::Result<()> {
    spectra.iter().try_for_each(|spectrum| {
        begin(spectrum, &spectrum.file_charges, out)?;
        end(spectrum, out)
    })
}

/// `SEQ` is the accepted PSM, or else the best read. The ions go in a parameter, since most readers take a third
/// column for a charge and fail on anything else.
pub(super) fn annotated(run: &Run, found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    let accepted: FxHashMap<_, _> = found
        .accepted_psms(ACCEPTED_Q)
        .map(|psm| (psm.entry, psm))
        .collect();
    let reporters = run.settings().chemistry.reporter_ranges();
    for entry in run.entries().iter() {
        let Record::Spectrum(FileSpectrum {
            spectrum,
            skip: None,
        }) = entry.record
        else {
            continue;
        };
        let from_database = accepted.get(&entry.id).map(|psm| {
            (
                &found.peptides[psm.peptide].peptide,
                psm.charge,
                psm.probability,
                "database",
            )
        });
        let from_read = entry
            .best()
            .map(|read| (&read.peptide, read.charge, read.confidence, "de novo"));
        let Some((peptide, charge, confidence, source)) = from_database.or(from_read) else {
            write_mgf(std::slice::from_ref(spectrum), out)?;
            continue;
        };
        begin(spectrum, &[charge.cast_signed()], out)?;
        writeln!(
            out,
            "SEQ={peptide}\nSEQ_SOURCE={source}\nSEQ_CONFIDENCE={confidence:.4}"
        )?;
        let annotator = Annotator {
            peaks: &spectrum.peaks,
            peptide,
            charge,
            instrument: &entry.instrument,
            reporters: &reporters,
        };
        write_ions(annotator, out)?;
        end(spectrum, out)?;
    }
    Ok(())
}
