//! mzIdentML 1.1 to 1.3. Its proteins and peptides come first, and the results refer to them.

use rustc_hash::FxHashMap;

use super::{Features, ImportedPsm, Parser, SearchedSpectrum, charge_of, kept, run_name};
use crate::chem::{Modification, Mz, Peptide};
use crate::io::notation::{by_mass, position_at, read_peptide};
use crate::io::scan_number::{first_scan, scan_in_title};
use crate::io::xml::{Element, Node, Xml};
use crate::io::{Problem, Text, accession_of};

struct PeptideEvidence {
    protein: String,
    is_decoy: bool,
}

#[derive(Default)]
struct Known {
    accessions: FxHashMap<String, String>,
    peptides: FxHashMap<String, Result<Peptide, String>>,
    evidence: FxHashMap<String, PeptideEvidence>,
    runs: FxHashMap<String, String>,
}

pub(super) struct MzIdentMl<'a> {
    xml: Xml<'a>,
    known: Known,
}

impl<'a> MzIdentMl<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self {
            xml: Xml::new(text),
            known: Known::default(),
        }
    }

    /// The outer error stops the file; the inner one spoils this peptide alone.
    fn read_peptide(&mut self) -> Result<Result<Peptide, String>, Problem> {
        let mut sequence = Vec::new();
        let mut changes: Vec<(Option<f64>, Option<Modification>)> = Vec::new();
        loop {
            match self.xml.next_node()? {
                Node::Open(element) => match (element.name(), changes.last_mut()) {
                    (b"PeptideSequence", _) => self.xml.read_content(&mut sequence)?,
                    (b"Modification", _) => {
                        let mass = element
                            .number("monoisotopicMassDelta")
                            .or(element.number("avgMassDelta"));
                        changes.push((
                            element.number("location"),
                            mass.and_then(|mass| by_mass(mass, 0.001, b'X')),
                        ));
                    }
                    (b"cvParam", Some((_, modification))) => {
                        let accession = element.text("accession");
                        let named = accession
                            .starts_with("UNIMOD:")
                            .then(|| accession.parse().ok());
                        *modification = named.flatten().or(*modification);
                    }
                    _ => {}
                },
                Node::Close(tag) if tag.local_name().as_ref() == b"Peptide" => break,
                Node::End => break,
                _ => {}
            }
        }
        Ok(
            read_peptide(&String::from_utf8_lossy(&sequence)).and_then(|mut peptide| {
                for (location, modification) in changes {
                    let position =
                        location.and_then(|location| position_at(location as usize, &peptide));
                    let (position, modification) =
                        (position.zip(modification)).ok_or_else(|| {
                            format!("a modification of {peptide} has no place or no mass")
                        })?;
                    peptide.modify(position, modification);
                }
                Ok(peptide)
            }),
        )
    }

    fn read_result(
        &mut self,
        query: &mut SearchedSpectrum,
        features: &mut Features,
    ) -> Result<(), Problem> {
        let monitor = self.xml.monitor.clone();
        let (mut open, mut in_item) = (None::<ImportedPsm>, false);
        loop {
            let element = match self.xml.next_node()? {
                Node::Open(element) => element,
                Node::Close(tag) => {
                    match tag.local_name().as_ref() {
                        b"SpectrumIdentificationResult" => return Ok(()),
                        b"SpectrumIdentificationItem" => {
                            query.matches.extend(open.take());
                            in_item = false;
                        }
                        _ => {}
                    }
                    continue;
                }
                Node::Other => continue,
                Node::End => return Ok(()),
            };
            match (element.name(), &mut open) {
                (b"SpectrumIdentificationItem", _) => {
                    in_item = true;
                    query.precursor_mz = query
                        .precursor_mz
                        .or(element.number("experimentalMassToCharge").map(Mz));
                    let psm = self.known.start_match(&element, features);
                    open = kept(psm, element.line, &monitor);
                }
                (b"PeptideEvidenceRef", Some(psm)) => {
                    if let Some(evidence) = self
                        .known
                        .evidence
                        .get(&element.text("peptideEvidence_ref"))
                    {
                        // A peptide that any target holds is a target.
                        psm.decoy = evidence.is_decoy && (psm.decoy || psm.proteins.is_empty());
                        psm.proteins.push(evidence.protein.clone());
                    }
                }
                (b"cvParam" | b"userParam", Some(psm)) => features.set_named(psm, &element),
                (b"cvParam", None) if !in_item => describe(query, &element),
                _ => {}
            }
        }
    }
}

fn describe(query: &mut SearchedSpectrum, term: &Element<'_>) {
    match term.text("accession").as_str() {
        "MS:1000796" => {
            query.title = term.text("value");
            query.scan = query.scan.or(scan_in_title(&query.title));
        }
        // Peak list scans, scan number(s) and scan number.
        "MS:1000797" | "MS:1001115" | "MS:1003057" => {
            query.scan = first_scan(&term.text("value")).or(query.scan);
        }
        "MS:1000016" | "MS:1000894" => {
            query.retention_seconds = term.seconds().map(|seconds| seconds as f32);
        }
        _ => {}
    }
}

impl Known {
    fn start_match(
        &self,
        item: &Element<'_>,
        features: &mut Features,
    ) -> Result<ImportedPsm, String> {
        let peptide = self.peptides.get(&item.text("peptide_ref"));
        let mut psm = ImportedPsm {
            peptide: peptide.ok_or("its peptide is not in the file")?.clone()?,
            charge: charge_of(item.number("chargeState")),
            ..ImportedPsm::default()
        };
        let pair = item
            .number("experimentalMassToCharge")
            .zip(item.number("calculatedMassToCharge"));
        if let Some((measured, exact)) = pair {
            features.set(&mut psm, "abs(m/z error)", (measured - exact).abs());
        }
        Ok(psm)
    }
}

impl Parser for MzIdentMl<'_> {
    fn next_query(&mut self, features: &mut Features) -> Result<Option<SearchedSpectrum>, Problem> {
        loop {
            let element = match self.xml.next_node()? {
                Node::Open(element) => element,
                Node::End => return Ok(None),
                _ => continue,
            };
            let known = &mut self.known;
            match element.name() {
                b"DBSequence" => {
                    let accession = accession_of(&element.text("accession")).to_owned();
                    known.accessions.insert(element.text("id"), accession);
                }
                b"Peptide" => {
                    let id = element.text("id");
                    let peptide = self.read_peptide()?;
                    self.known.peptides.insert(id, peptide);
                }
                b"PeptideEvidence" => {
                    let protein = element.text("dBSequence_ref");
                    let evidence = PeptideEvidence {
                        protein: known.accessions.get(&protein).cloned().unwrap_or(protein),
                        is_decoy: matches!(element.text("isDecoy").as_str(), "true" | "1"),
                    };
                    known.evidence.insert(element.text("id"), evidence);
                }
                b"SpectraData" => {
                    known
                        .runs
                        .insert(element.text("id"), run_name(&element.text("location")));
                }
                b"SpectrumIdentificationResult" => {
                    let mut query = SearchedSpectrum {
                        title: element.text("spectrumID"),
                        scan: scan_in_title(&element.text("spectrumID")),
                        source: known
                            .runs
                            .get(&element.text("spectraData_ref"))
                            .cloned()
                            .unwrap_or_default(),
                        ..SearchedSpectrum::default()
                    };
                    self.read_result(&mut query, features)?;
                    return Ok(Some(query));
                }
                _ => {}
            }
        }
    }
}
