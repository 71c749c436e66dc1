//! The tables of spectra and their reads.

use std::io::{self, Write};

use super::cell::{Joined, Maybe, Probabilities, Text};
use crate::index::GroupId;
use crate::pipeline::Run;
use crate::sites::Localisation;

pub(super) fn spectra(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "file\ttitle\tprecursor_mz\tfile_charge\tcharge\tpeaks\tstatus\tindex\tretention_seconds\tscan\tactivation\tanalyser\trepeat_of_file\trepeat_of_index\tcorrected_mz\tpurity"
    )?;
    for entry in run.entries().iter() {
        let spectrum = entry.heading;
        let survey = entry.spectrum().map(|own| own.survey).unwrap_or_default();
        let original = entry.repeat_of.map(|first| run.entries().at(first));
        writeln!(
            out,
            "{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{:.3}",
            Text(&entry.file.name),
            Text(spectrum.title),
            Maybe(survey.replaced_mz.or(spectrum.precursor_mz).map(|mz| mz.0)),
            Joined(spectrum.file_charges, ","),
            Maybe(entry.charge()),
            entry.spectrum().map_or(0, |own| own.peaks_in_file),
            if run.is_cut_short() && entry.awaits_sequencing() {
                "not sequenced"
            } else {
                entry.status()
            },
            spectrum.index_in_file,
            Maybe(spectrum.retention_seconds),
            Maybe(spectrum.scan),
            Maybe(entry.record.activation()),
            Maybe(entry.spectrum().and_then(|own| own.acquisition.analyser)),
            Maybe(original.map(|first| Text(&first.file.name))),
            Maybe(original.map(|first| first.heading.index_in_file)),
            Maybe(survey.replaced_mz.and(spectrum.precursor_mz).map(|mz| mz.0)),
            Maybe(survey.purity),
        )?;
    }
    Ok(())
}

pub(super) fn denovo(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "file\ttitle\trank\tpeptide\tscore\tconfidence\tresidue_confidence\tppm\tgroup\tindex\tprecursor_mz\tcharge\tisotope\tbefore_correction\tscan\tq\tsite_probability\tsource\tactivation\tcluster"
    )?;
    let (q_values, clusters) = (run.read_q_values(), run.entries().clusters());
    for entry in run.entries().iter() {
        let spectrum = entry.heading;
        let (before, sites) = (
            entry.before_correction(),
            run.localisation_of_read(entry.id),
        );
        for (index, candidate) in entry.candidates().iter().enumerate() {
            let charge = Some(candidate.charge).filter(|&charge| charge > 0);
            writeln!(
                out,
                "{}\t{}\t{}\t{}\t{:.3}\t{:.4}\t{}\t{:.2}\t{}\t{}\t{}\t{}\t{}\t{}\t{}\t{:.4}\t{:.4}\t{}\t{}\t{}",
                Text(&entry.file.name),
                Text(spectrum.title),
                index + 1,
                candidate.peptide,
                Maybe(candidate.stated_score()),
                Maybe(candidate.stated_confidence()),
                Probabilities(candidate.stated_residue_confidence()),
                Maybe(charge.and(spectrum.precursor_mz).map(|_| candidate.ppm)),
                Maybe(entry.group.map(GroupId::number)),
                spectrum.index_in_file,
                Maybe(spectrum.precursor_mz.map(|mz| mz.0)),
                Maybe(charge),
                candidate.isotope,
                Maybe(
                    before
                        .map(|read| &read.peptide)
                        .filter(|&old| index == 0 && *old != candidate.peptide)
                ),
                Maybe(spectrum.scan),
                Maybe(q_values[entry.id].filter(|_| index == 0)),
                Maybe(
                    sites
                        .and_then(Localisation::probability)
                        .filter(|_| index == 0)
                ),
                Maybe(entry.record.source().map(Text)),
                Maybe(entry.record.activation()),
                Maybe(clusters.get(&entry.id)),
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
    for pair in run.entries().pairs() {
        let (a, b) = (
            run.entries().at(pair.shorter),
            run.entries().at(pair.longer),
        );
        writeln!(
            out,
            "{}\t{}\t{:.3}\t{}\t{}\t{}\t{}",
            Text(a.heading.title),
            Text(b.heading.title),
            pair.score,
            Text(&a.file.name),
            Text(&b.file.name),
            a.heading.index_in_file,
            b.heading.index_in_file,
        )?;
    }
    Ok(())
}
