//! mzIdentML 1.2, for our own search.

mod protocol;
mod results;
mod sequences;
mod xml;

use std::io::{self, Write};

use xml::{Escaped, term, valued};

use super::runs::{Runs, file_url, location};
use crate::index::FileId;
use crate::infer::Identification;
use crate::io::FileKind;
use crate::pipeline::Run;
use crate::store::InputFile;

fn files(run: &Run) -> impl Iterator<Item = (FileId, &InputFile)> {
    let all = run.files().iter_enumerated();
    all.filter(|(_, file)| {
        file.format
            .is_some_and(|own| own.kind() == FileKind::Spectra)
    })
}

pub(super) fn write(run: &Run, found: &Identification, out: &mut dyn Write) -> io::Result<()> {
    // Another engine's matches lack what the format demands, and its protocol is not known.
    let nothing = Identification::default();
    let found = if run.store().has_file_of(FileKind::Psms) {
        &nothing
    } else {
        found
    };
    writeln!(
        out,
        r#"<?xml version="1.0" encoding="UTF-8"?>
<MzIdentML id="identifications" version="1.2.0" xmlns="http://psidev.info/psi/pi/mzIdentML/1.2">
<cvList>
<cv id="PSI-MS" fullName="PSI-MS" uri="https://purl.obolibrary.org/obo/ms.obo"/>
<cv id="UNIMOD" fullName="UNIMOD" uri="https://www.unimod.org/obo/unimod.obo"/>
<cv id="UO" fullName="Unit Ontology" uri="https://purl.obolibrary.org/obo/uo.obo"/>
</cvList>
<AnalysisSoftwareList><AnalysisSoftware id="ionladder" name="ionladder" version="{}"><SoftwareName>{}</SoftwareName></AnalysisSoftware></AnalysisSoftwareList>"#,
        env!("CARGO_PKG_VERSION"),
        valued("MS:1000799, custom unreleased software tool", "ionladder"),
    )?;
    sequences::write(found, out)?;
    analyses(run, out)?;
    protocol::write(run, out)?;
    let runs = Runs::of(run);
    writeln!(out, "<DataCollection>")?;
    inputs(run, found, &runs, out)?;
    writeln!(out, "<AnalysisData>")?;
    results::psms(run, found, &runs, out)?;
    results::groups(found, out)?;
    writeln!(out, "</AnalysisData>\n</DataCollection>\n</MzIdentML>")
}

fn analyses(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    writeln!(
        out,
        r#"<AnalysisCollection>
<SpectrumIdentification id="search" spectrumIdentificationProtocol_ref="search_protocol" spectrumIdentificationList_ref="psms">"#
    )?;
    for (id, _) in files(run) {
        writeln!(
            out,
            r#"<InputSpectra spectraData_ref="file_{}"/>"#,
            id.number()
        )?;
    }
    writeln!(
        out,
        r#"<SearchDatabaseRef searchDatabase_ref="database"/>
</SpectrumIdentification>
<ProteinDetection id="inference" proteinDetectionProtocol_ref="inference_protocol" proteinDetectionList_ref="proteins"><InputSpectrumIdentifications spectrumIdentificationList_ref="psms"/></ProteinDetection>
</AnalysisCollection>"#
    )
}

fn inputs(run: &Run, found: &Identification, runs: &Runs, out: &mut dyn Write) -> io::Result<()> {
    // The FASTA files are searched as one, and a protein does not keep which it came from.
    let names = Vec::from_iter(found.databases.iter().map(|own| own.name.as_str()));
    writeln!(
        out,
        r#"<Inputs>
<SearchDatabase id="database" location="{}"><FileFormat>{}</FileFormat><DatabaseName><userParam name="{}"/></DatabaseName></SearchDatabase>"#,
        file_url(names.first().unwrap_or(&"")),
        term("MS:1001348, FASTA format"),
        Escaped(&names.join(", ")),
    )?;
    for (id, file) in files(run) {
        let [format, ids] = runs.terms(id, file).unwrap_or_default().map(term);
        writeln!(
            out,
            r#"<SpectraData id="file_{}" name="{}" location="{}"><FileFormat>{format}</FileFormat><SpectrumIDFormat>{ids}</SpectrumIDFormat></SpectraData>"#,
            id.number(),
            Escaped(&file.name),
            location(file),
        )?;
    }
    writeln!(out, "</Inputs>")
}
