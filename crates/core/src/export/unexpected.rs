//! The tables of sites, shifts, substitutions and relatives.

use std::io::{self, Write};

use super::cell::{Maybe, Text};
use crate::infer::{ACCEPTED_Q, Identification};
use crate::io::gene_of;
use crate::pipeline::Run;

pub(super) fn sites(found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "protein\tposition\tresidue\tmodification\tprobability\tpsms\tdecided\tterminus\tpeptide\tgene\tother_proteins"
    )?;
    for site in found.sites(ACCEPTED_Q, None) {
        let (protein, peptide) = (&found.proteins[site.protein], found.psms[site.best].peptide);
        writeln!(
            out,
            "{}\t{}\t{}\t{}\t{:.4}\t{}\t{}\t{}\t{}\t{}\t{}",
            Text(&protein.accession),
            site.position + 1,
            Maybe(found.residue(site.protein, site.position)),
            Text(&site.modification.to_string()),
            site.probability,
            site.psms,
            site.is_decided,
            Maybe(site.terminus),
            found.peptides[peptide].peptide,
            Maybe(gene_of(&protein.description).map(Text)),
            Text(&super::identified::joined(
                found.accessions(peptide).skip(1)
            )),
        )?;
    }
    Ok(())
}

pub(super) fn shifts(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "mass\tspectra\tresidues\tname\tq\tpeptides\tevidence")?;
    for shift in run.shifts() {
        writeln!(
            out,
            "{:.4}\t{}\t{}\t{}\t{:.4}\t{}\t{}",
            shift.mass,
            shift.entries.len(),
            shift.residues(),
            shift.name(),
            shift.q,
            Maybe(Some(shift.peptides).filter(|&count| count > 0)),
            shift.shown_by(),
        )?;
    }
    Ok(())
}

pub(super) fn variants(run: &Run, found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "protein\tposition\tfrom\tto\tpeptide\tspectra\tq\tprobability\tgene\tfile\ttitle\tindex"
    )?;
    for variant in &found.variants {
        let (protein, best) = (
            &found.proteins[variant.protein],
            &found.shifted[variant.matches[0]],
        );
        let entry = run.entries().at(best.entry);
        writeln!(
            out,
            "{}\t{}\t{}\t{}\t{}\t{}\t{}\t{:.4}\t{}\t{}\t{}\t{}",
            Text(&protein.accession),
            variant.position + 1,
            Maybe(found.residue(variant.protein, variant.position)),
            char::from(variant.to),
            best.peptide,
            variant.matches.len(),
            variant.q,
            variant.probability,
            Maybe(gene_of(&protein.description).map(Text)),
            Text(&entry.file.name),
            Text(entry.heading.title),
            entry.heading.index_in_file,
        )?;
    }
    Ok(())
}

pub(super) fn relatives(found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        "protein\tbits\tdiffering_stretches\tidentical_peptides\tdescription"
    )?;
    for relative in &found.relatives {
        let protein = &found.proteins[relative.protein];
        writeln!(
            out,
            "{}\t{:.1}\t{}\t{}\t{}",
            Text(&protein.accession),
            relative.score,
            relative.differing,
            relative.identical,
            Text(&protein.description),
        )?;
    }
    Ok(())
}
