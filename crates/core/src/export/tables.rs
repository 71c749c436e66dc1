//! The tables of spectra and their reads.

use std::io::{self, Write};

use super::cell::{Joined, Maybe, Text};
use crate::pipeline::Run;

pub(super) fn spectra(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "file\ttitle\tprecursor_mz\tfile_charge\tcharge\tpeaks\tstatus\tindex\tretention_seconds\tscan\tactivation\tanalyser"
    )?;
    for entry in &run.entries {
        let spectrum = &entry.spectrum;
        writeln!(
            out,
            "{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}",
            Text(&run.files[entry.file].name),
            Text(&spectrum.title),
            Maybe(spectrum.precursor_mz.map(|mz| mz.0)),
            Joined(&spectrum.file_charges, ","),
            Maybe(entry.charge()),
            spectrum.peaks_in_file,
            entry.status(),
            spectrum.index_in_file,
            Maybe(spectrum.retention_seconds),
            Maybe(spectrum.scan),
            Maybe(spectrum.acquisition.activation),
            Maybe(spectrum.acquisition.analyser),
        )?;
    }
    Ok(())
}

pub(super) fn denovo(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "file\ttitle\trank\tpeptide\tscore\tconfidence\tresidue_confidence\tppm\tgroup\tindex\tprecursor_mz\tcharge\tisotope\tbefore_correction"
    )?;
    for entry in &run.entries {
        let spectrum = &entry.spectrum;
        let before =
            (entry.correction.as_ref()).and_then(|change| change.before.candidates.first());
        for (index, candidate) in entry.reading.candidates.iter().enumerate() {
            let charge = Some(candidate.charge).filter(|&charge| charge > 0);
            writeln!(
                out,
                "{}\t{}\t{}\t{}\t{:.3}\t{:.4}\t{:.3}\t{:.2}\t{}\t{}\t{}\t{}\t{}\t{}",
                Text(&run.files[entry.file].name),
                Text(&spectrum.title),
                index + 1,
                candidate.peptide,
                candidate.score,
                candidate.confidence,
                Joined(&candidate.residue_confidence, ","),
                Maybe(charge.and(spectrum.precursor_mz).map(|_| candidate.ppm)),
                Maybe(entry.group.map(|group| group + 1)),
                spectrum.index_in_file,
                Maybe(spectrum.precursor_mz.map(|mz| mz.0)),
                Maybe(charge),
                candidate.isotope,
                Maybe(
                    before
                        .map(|read| &read.peptide)
                        .filter(|&old| index == 0 && *old != candidate.peptide)
                ),
            )?;
        }
    }
    Ok(())
}

pub(super) fn pairs(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "title_a\ttitle_b\tscore\tfile_a\tfile_b\tindex_a\tindex_b"
    )?;
    for pair in &run.pairs {
        let (a, b) = (&run.entries[pair.shorter], &run.entries[pair.longer]);
        writeln!(
            out,
            "{}\t{}\t{:.3}\t{}\t{}\t{}\t{}",
            Text(&a.spectrum.title),
            Text(&b.spectrum.title),
            pair.score,
            Text(&run.files[a.file].name),
            Text(&run.files[b.file].name),
            a.spectrum.index_in_file,
            b.spectrum.index_in_file,
        )?;
    }
    Ok(())
}
