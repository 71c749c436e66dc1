//! How the search was made.

use std::io::{self, Write};

use super::xml::{Escaped, measured, modification_term, term, valued};
use crate::chem::{Enzyme, Site, Tolerance};
use crate::export::declared::declared_modifications;
use crate::infer::ACCEPTED_Q;
use crate::pipeline::Run;

pub(super) fn write(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<AnalysisProtocolCollection>
<SpectrumIdentificationProtocol id="search_protocol" analysisSoftware_ref="ionladder">
<SearchType>{}</SearchType>
<AdditionalSearchParams>{}{}{}</AdditionalSearchParams>"#,
        term("MS:1001083, ms-ms search"),
        term("MS:1001211, parent mass type mono"),
        term("MS:1001256, fragment mass type mono"),
        term("MS:1002495, no special processing"),
    )?;
    modifications(run, out)?;
    enzymes(run, out)?;
    let accuracies = run.accuracies();
    let all = || accuracies.iter().flatten();
    tolerance(
        "Fragment",
        all().map(|own| own.instrument.fragment_tolerance),
        out,
    )?;
    tolerance(
        "Parent",
        all().filter_map(|own| own.search_precursor_tolerance),
        out,
    )?;
    writeln!(
        out,
        r#"<Threshold>{}</Threshold>
</SpectrumIdentificationProtocol>
<ProteinDetectionProtocol id="inference_protocol" analysisSoftware_ref="ionladder"><Threshold>{}</Threshold></ProteinDetectionProtocol>
</AnalysisProtocolCollection>"#,
        valued("MS:1002260, PSM:FDR threshold", ACCEPTED_Q),
        valued("MS:1001447, prot:FDR threshold", ACCEPTED_Q),
    )
}

fn modifications(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    let mut listed = Vec::new();
    for (is_fixed, rules) in [true, false].into_iter().zip(declared_modifications(run)) {
        for (modification, site) in rules {
            let (letter, end) = match site {
                Site::Residue(letter) => (Some(letter), None),
                Site::NTerm(letter) => (
                    letter,
                    Some("MS:1001189, modification specificity peptide N-term"),
                ),
                Site::CTerm(letter) => (
                    letter,
                    Some("MS:1001190, modification specificity peptide C-term"),
                ),
                Site::ProteinNTerm(letter) => (
                    letter,
                    Some("MS:1002057, modification specificity protein N-term"),
                ),
                Site::ProteinCTerm(letter) => (
                    letter,
                    Some("MS:1002058, modification specificity protein C-term"),
                ),
            };
            listed.push(format!(
                r#"<SearchModification fixedMod="{is_fixed}" massDelta="{}" residues="{}">{}{}</SearchModification>"#,
                modification.mass().0,
                letter.map_or('.', char::from),
                end.map_or(String::new(), |end| format!("<SpecificityRules>{}</SpecificityRules>", term(end))),
                modification_term(modification),
            ));
        }
    }
    if listed.is_empty() {
        return Ok(());
    }
    writeln!(
        out,
        "<ModificationParams>\n{}\n</ModificationParams>",
        listed.join("\n")
    )
}

fn enzymes(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    let (settings, mut seen) = (run.settings(), Vec::new());
    writeln!(out, r#"<Enzymes independent="true">"#)?;
    let of_files = super::files(run).map(|(_, file)| file.enzyme);
    for enzyme in of_files.map(|own| own.unwrap_or(settings.chemistry.enzyme)) {
        if seen.contains(&enzyme) {
            continue;
        }
        seen.push(enzyme);
        // The vocabulary's other enzymes do not all cut where ours of the same name do.
        let name = match enzyme {
            Enzyme::Trypsin => term("MS:1001251, Trypsin"),
            Enzyme::None => term("MS:1001956, unspecific cleavage"),
            _ => format!(r#"<userParam name="{}"/>"#, Escaped(&enzyme.to_string())),
        };
        let missed = (settings.missed_cleavages).unwrap_or(enzyme.usual_missed_cleavages());
        let missed = match enzyme {
            Enzyme::None => String::new(),
            _ => format!(r#" missedCleavages="{missed}""#),
        };
        writeln!(
            out,
            r#"<Enzyme id="enzyme_{}"{missed}><EnzymeName>{name}</EnzymeName></Enzyme>"#,
            seen.len()
        )?;
    }
    writeln!(out, "</Enzymes>")
}

/// The format has room for one, so it is the widest.
fn tolerance(
    kind: &str,
    all: impl Iterator<Item = Tolerance>,
    out: &mut dyn Write,
) -> io::Result<()> {
    let (value, unit) = match all.max_by(|a, b| a.at(1000.0).total_cmp(&b.at(1000.0))) {
        Some(Tolerance::Ppm(ppm)) => (ppm, ("UO:0000169", "parts per million")),
        Some(Tolerance::Da(da)) => (da, ("UO:0000221", "dalton")),
        None => return Ok(()),
    };
    writeln!(
        out,
        "<{kind}Tolerance>{}{}</{kind}Tolerance>",
        measured("MS:1001412, search tolerance plus value", value, unit),
        measured("MS:1001413, search tolerance minus value", value, unit),
    )
}
