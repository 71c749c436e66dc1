//! The PSMs and the protein groups.

use std::io::{self, Write};

use super::sequences::evidence_id;
use super::xml::{Escaped, measured, term, valued};
use crate::export::runs::Runs;
use crate::index::ProteinId;
use crate::infer::{ACCEPTED_Q, Identification, ProteinGroup};
use crate::pipeline::Run;

pub(super) fn psms(
    run: &Run,
    found: &Identification,
    runs: &Runs,
    out: &mut dyn Write,
) -> io::Result<()> {
    writeln!(out, r#"<SpectrumIdentificationList id="psms">"#)?;
    for (id, psm) in found.psms.iter_enumerated() {
        let (entry, identified) = (run.entries().at(psm.entry), &found.peptides[psm.peptide]);
        writeln!(
            out,
            r#"<SpectrumIdentificationResult id="spectrum_{}" spectraData_ref="file_{}" spectrumID="{}">
<SpectrumIdentificationItem id="psm_{}" rank="1" peptide_ref="peptide_{}" chargeState="{}" experimentalMassToCharge="{}" calculatedMassToCharge="{:.6}" passThreshold="{}">"#,
            entry.id.number(),
            entry.file_id.number(),
            Escaped(&runs.spectrum_id(&entry)),
            id.number(),
            psm.peptide.number(),
            psm.charge,
            entry.heading.precursor_mz.map_or(f64::NAN, |mz| mz.0),
            identified.peptide.mass().mz(psm.charge).0,
            !psm.decoy && psm.q <= ACCEPTED_Q,
        )?;
        for place in &identified.occurrences {
            writeln!(
                out,
                r#"<PeptideEvidenceRef peptideEvidence_ref="{}"/>"#,
                evidence_id(psm.peptide, place.protein)
            )?;
        }
        for (name, value) in [
            ("MS:1001153, search engine specific score", psm.score),
            ("MS:1002354, PSM-level q-value", psm.q),
            ("MS:1002357, PSM-level probability", psm.probability),
        ] {
            writeln!(out, "{}", valued(name, value))?;
        }
        if let Some(least) = psm.site_probability() {
            writeln!(
                out,
                r#"<userParam name="site_probability" value="{least:.4}"/>"#
            )?;
        }
        writeln!(
            out,
            "</SpectrumIdentificationItem>\n{}",
            valued("MS:1000796, spectrum title", entry.heading.title)
        )?;
        if let Some(scan) = entry.heading.scan {
            writeln!(out, "{}", valued("MS:1003057, scan number", scan))?;
        }
        if let Some(seconds) = entry.heading.retention_seconds {
            writeln!(
                out,
                "{}",
                measured(
                    "MS:1000016, scan start time",
                    seconds,
                    ("UO:0000010", "second")
                )
            )?;
        }
        writeln!(out, "</SpectrumIdentificationResult>")?;
    }
    writeln!(out, "</SpectrumIdentificationList>")
}

pub(super) fn groups(found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    writeln!(out, r#"<ProteinDetectionList id="proteins">"#)?;
    for (id, group) in found.groups.iter_enumerated() {
        let (id, passes) = (id.number(), !group.decoy && group.q <= ACCEPTED_Q);
        writeln!(out, r#"<ProteinAmbiguityGroup id="group_{id}">"#)?;
        for (place, &protein) in group.proteins.iter().enumerate() {
            writeln!(
                out,
                r#"<ProteinDetectionHypothesis id="group_{id}_protein_{0}" dBSequence_ref="protein_{0}" passThreshold="{passes}">"#,
                protein.number()
            )?;
            evidence(found, group, protein, out)?;
            if place == 0 {
                writeln!(out, "{}", term("MS:1002403, group representative"))?;
            }
            // The peptides cannot tell a group's proteins apart, so all of them lead it.
            writeln!(
                out,
                "{}\n</ProteinDetectionHypothesis>",
                term("MS:1002401, leading protein")
            )?;
        }
        writeln!(
            out,
            "{}\n{}\n{}\n</ProteinAmbiguityGroup>",
            valued("MS:1002415, protein group passes threshold", passes),
            valued("MS:1002373, protein group-level q-value", group.q),
            valued(
                "MS:1002368, search engine specific score for protein groups",
                group.score
            ),
        )?;
    }
    let count = valued(
        "MS:1002404, count of identified proteins",
        found.accepted_groups().count(),
    );
    writeln!(out, "{count}\n</ProteinDetectionList>")
}

fn evidence(
    found: &Identification,
    group: &ProteinGroup,
    protein: ProteinId,
    out: &mut dyn Write,
) -> io::Result<()> {
    for member in &group.peptides {
        let peptide = &found.peptides[member.peptide];
        if !peptide.occurrences.iter().any(|at| at.protein == protein) {
            continue;
        }
        write!(
            out,
            r#"<PeptideHypothesis peptideEvidence_ref="{}">"#,
            evidence_id(member.peptide, protein)
        )?;
        for psm in &peptide.psms {
            write!(
                out,
                r#"<SpectrumIdentificationItemRef spectrumIdentificationItem_ref="psm_{}"/>"#,
                psm.number()
            )?;
        }
        writeln!(out, "</PeptideHypothesis>")?;
    }
    Ok(())
}
