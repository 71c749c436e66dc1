//! The proteins, the peptides, and which holds which.

use std::io::{self, Write};

use super::xml::{Escaped, modification_term, valued};
use crate::export::declared::place_number;
use crate::index::{PeptideId, ProteinId};
use crate::infer::Identification;

pub(super) fn evidence_id(peptide: PeptideId, protein: ProteinId) -> String {
    format!("peptide_{}_in_{}", peptide.number(), protein.number())
}

pub(super) fn write(found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, "<SequenceCollection>")?;
    for (id, protein) in found.proteins.iter_enumerated() {
        let (accession, sequence) = (Escaped(&protein.accession), &protein.sequence);
        write!(
            out,
            r#"<DBSequence id="protein_{}" accession="{accession}" searchDatabase_ref="database" length="{}">"#,
            id.number(),
            sequence.len()
        )?;
        // The schema allows no mark for a stop.
        if sequence.bytes().all(|letter| letter.is_ascii_uppercase()) {
            write!(out, "<Seq>{sequence}</Seq>")?;
        }
        if !protein.description.is_empty() {
            write!(
                out,
                "{}",
                valued("MS:1001088, protein description", &protein.description)
            )?;
        }
        writeln!(out, "</DBSequence>")?;
    }
    for (id, identified) in found.peptides.iter_enumerated() {
        let peptide = &identified.peptide;
        write!(
            out,
            r#"<Peptide id="peptide_{}"><PeptideSequence>{}</PeptideSequence>"#,
            id.number(),
            peptide.sequence()
        )?;
        for &(position, modification) in peptide.modifications() {
            let location = place_number(peptide, position);
            let (mass, term) = (modification.mass().0, modification_term(modification));
            write!(
                out,
                r#"<Modification location="{location}" monoisotopicMassDelta="{mass}">{term}</Modification>"#
            )?;
        }
        writeln!(out, "</Peptide>")?;
    }
    for (id, identified) in found.peptides.iter_enumerated() {
        for place in &identified.occurrences {
            write!(
                out,
                r#"<PeptideEvidence id="{}" peptide_ref="peptide_{}" dBSequence_ref="protein_{}" isDecoy="{}""#,
                evidence_id(id, place.protein),
                id.number(),
                place.protein.number(),
                found.proteins[place.protein].decoy,
            )?;
            if let Some((start, flanks)) = place.start.zip(found.flanks(id, place)) {
                let [pre, post] = <[char; 2]>::from(flanks)
                    .map(|own| if own.is_ascii_uppercase() { own } else { '-' });
                let end = start + identified.peptide.len();
                write!(
                    out,
                    r#" start="{}" end="{end}" pre="{pre}" post="{post}""#,
                    start + 1
                )?;
            }
            writeln!(out, "/>")?;
        }
    }
    writeln!(out, "</SequenceCollection>")
}
