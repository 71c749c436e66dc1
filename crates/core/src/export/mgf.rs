//! Spectra as MGF, plain or with their peptides and ions.

use std::io::{self, Write};

use rustc_hash::FxHashMap;

use super::cell::one_line;
use super::titles::Titles;
use crate::denovo::SidedPeak;
use crate::infer::{ACCEPTED_Q, Identification};
use crate::io::FileSpectrum;
use crate::pipeline::{Entry, Run};
use crate::spectrum::{Annotator, Spectrum, strongest_peak_near};
use crate::store::Record;

fn begin(spectrum: &Spectrum, title: &str, charges: &[i8], out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "BEGIN IONS\nTITLE={}", one_line(title))?;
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
    if let Some(scan) = spectrum.scan {
        writeln!(out, "SCANS={scan}")?;
    }
    Ok(())
}

fn write_ions(annotator: Annotator<'_>, out: &mut dyn Write) -> io::Result<()> {
    let marks = annotator.default_marks().into_iter();
    let labels = marks.map(|mark| format!("{}:{}", annotator.peaks[mark.peak].mz, mark.ion));
    writeln!(out, "IONS={}", Vec::from_iter(labels).join(" "))
}

/// The peaks that an overlapping spectrum shows to hold one end, at the m/z that the list of peaks has.
fn write_sides(
    entry: &Entry,
    spectrum: &Spectrum,
    partner: &Entry,
    out: &mut dyn Write,
) -> io::Result<()> {
    let peaks = spectrum.peaks.load();
    let mut sided = entry.sided_peaks(partner).unwrap_or_default();
    sided.sort_by(|a, b| a.mz.0.total_cmp(&b.mz.0));
    for (key, is_prefix) in [("PREFIX_IONS", true), ("SUFFIX_IONS", false)] {
        let as_listed = |own: &SidedPeak| {
            let mz = entry.instrument.measured_fragment(own.mz);
            Some(
                peaks[strongest_peak_near(&peaks, mz, 0.002)?]
                    .mz
                    .to_string(),
            )
        };
        let listed = Vec::from_iter(
            sided
                .iter()
                .filter(|own| own.is_prefix == is_prefix)
                .filter_map(as_listed),
        );
        if !listed.is_empty() {
            writeln!(out, "{key}={}", listed.join(" "))?;
        }
    }
    Ok(())
}

fn end(spectrum: &Spectrum, out: &mut dyn Write) -> io::Result<()> {
    for peak in &spectrum.peaks.load() {
        writeln!(out, "{} {}", peak.mz, peak.intensity)?;
    }
    writeln!(out, "END IONS\n")
}

/// # Errors
/// If `out` fails.
pub fn write_mgf(spectra: &[Spectrum], out: &mut dyn Write) -> io::Result<()> {
    spectra.iter().try_for_each(|spectrum| {
        begin(spectrum, &spectrum.title, &spectrum.file_charges, out)?;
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
    let (titles, partners) = (Titles::of(run.entries()), run.entries().best_partners());
    for entry in (run.entries().iter()).filter(|entry| entry.repeat_of.is_none()) {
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
        let answer = from_database.or(from_read);
        let charges = answer.map_or(spectrum.file_charges.clone(), |(_, charge, ..)| {
            vec![charge.cast_signed()]
        });
        begin(spectrum, &titles.get(&entry), &charges, out)?;
        let (file, index) = (one_line(&entry.file.name), spectrum.index_in_file);
        writeln!(out, "SOURCE_FILE={file}\nSOURCE_INDEX={index}")?;
        if let Some(partner) = partners.get(&entry.id).map(|&own| run.entries().at(own)) {
            writeln!(out, "PARTNER={}", one_line(&titles.get(&partner)))?;
            write_sides(&entry, spectrum, &partner, out)?;
        }
        let Some((peptide, charge, confidence, source)) = answer else {
            end(spectrum, out)?;
            continue;
        };
        writeln!(
            out,
            "SEQ={peptide}\nSEQ_SOURCE={source}\nSEQ_CONFIDENCE={confidence:.4}"
        )?;
        let annotator = Annotator {
            peaks: &spectrum.peaks.load(),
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
