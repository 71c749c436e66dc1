//! A spectral library, in NIST's MSP format.

use std::io::{self, Write};

use rustc_hash::FxHashSet;

use super::cell::one_line;
use super::identified::joined;
use crate::chem::Peptide;
use crate::infer::{ACCEPTED_Q, Identification, Psm};
use crate::pipeline::Run;
use crate::sites::SURE_SITE;
use crate::spectrum::{Spectrum, annotate};

/// The best PSM of each peptide and charge. A library has one spectrum for many PSMs, so the peptides' q-values count too.
/// Whoever searches with it takes its sites as known, so a search that did not weigh them gives none.
pub(super) fn members<'a>(
    run: &'a Run,
    found: &'a Identification,
) -> impl Iterator<Item = (&'a Psm, &'a Spectrum)> {
    let mut seen = FxHashSet::default();
    let with_spectrum = |psm: &'a Psm| Some((psm, run.entries().at(psm.entry).spectrum()?));
    (found.accepted_psms(ACCEPTED_Q).filter_map(with_spectrum)).filter(move |(psm, _)| {
        found.is_checked_for_changes
            && found.peptides[psm.peptide].q <= ACCEPTED_Q
            && psm.site_probability().is_none_or(|own| own >= SURE_SITE)
            && seen.insert((psm.peptide, psm.charge))
    })
}

/// Several on one residue are joined by `+`. Listed apart, Skyline would take the first and drop the rest unnoticed.
fn modifications(peptide: &Peptide) -> String {
    let residues = (peptide.modifications())
        .chunk_by(|a, b| peptide.residue_at(a.0) == peptide.residue_at(b.0));
    let items = Vec::from_iter(residues.map(|own| {
        let index = peptide.residue_at(own[0].0);
        let names = Vec::from_iter(own.iter().map(|(_, own)| own.to_string())).join("+");
        let names = names.replace("++", "+").replace([' ', ',', '/'], "_");
        format!("/{index},{},{names}", char::from(peptide.letters()[index]))
    }));
    format!("{}{}", items.len(), items.concat())
}

/// A user's text, in which no reader that searches the comment for `key=` finds a field.
fn quoted(text: &str) -> String {
    format!("\"{}\"", one_line(text).replace('"', "'").replace('=', ":"))
}

pub(super) fn write(run: &Run, found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    for (psm, spectrum) in members(run, found) {
        let entry = run.entries().at(psm.entry);
        let (peptide, charge) = (&found.peptides[psm.peptide].peptide, psm.charge);
        let (mz, mods) = (peptide.mass().mz(charge).0, modifications(peptide));
        // As in NIST's libraries, the weight is the ion's.
        writeln!(
            out,
            "Name: {}/{charge}\nMW: {:.5}",
            peptide.sequence(),
            mz * f64::from(charge)
        )?;
        write!(
            out,
            "Comment: Spec=Single Mods={mods} Parent={mz:.5} Charge={charge}"
        )?;
        if let Some(seconds) = spectrum.retention_seconds {
            write!(out, " RetentionTime={seconds:.2}")?;
        }
        if let Some(probability) = psm.site_probability() {
            write!(out, " SiteProbability={probability:.4}")?;
        }
        writeln!(
            out,
            " ProForma={} Q={} Protein={} Origfile={} Index={}\nNum peaks: {}",
            quoted(&peptide.to_string()),
            psm.q,
            quoted(&joined(found.accessions(psm.peptide))),
            quoted(&entry.file.name),
            spectrum.index_in_file,
            spectrum.peaks.len(),
        )?;
        let peaks = spectrum.peaks.load();
        let matched = annotate(&peaks, peptide, charge, &entry.instrument);
        let mut ions = vec!["?".to_owned(); peaks.len()];
        for own in matched.iter().filter(|own| own.fragment.is_plain()) {
            ions[own.peak] = own.fragment.to_string();
        }
        for (peak, ion) in peaks.iter().zip(ions) {
            writeln!(out, "{}\t{}\t\"{ion}\"", peak.mz, peak.intensity)?;
        }
        writeln!(out)?;
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_residue_is_listed_once_with_all_that_it_bears() {
        for (peptide, written) in [
            ("PEPK", "0"),
            (
                "AC[Carbamidomethyl]M[Oxidation]K",
                "2/1,C,Carbamidomethyl/2,M,Oxidation",
            ),
            (
                "[Acetyl]-M[Oxidation]AK-[Amidated]",
                "2/0,M,Acetyl+Oxidation/2,K,Amidated",
            ),
            ("[Acetyl]-A[+1.5]K[-2.5]", "2/0,A,Acetyl+1.5/1,K,-2.5"),
        ] {
            assert_eq!(modifications(&peptide.parse().unwrap()), written);
        }
    }

    #[test]
    fn a_name_cannot_pass_for_a_field() {
        assert_eq!(quoted("a\" iRT=3\n"), "\"a' iRT:3 \"");
    }
}
