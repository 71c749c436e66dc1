//! mzIdentML 1.1 to 1.3. Its proteins and peptides come first, and the results refer to them.

use rustc_hash::FxHashMap;

use super::{Features, Identity, ImportedPsm, Parser, SearchedSpectrum, charge_of, kept, run_path};
use crate::chem::{Modification, Mz, Peptide};
use crate::io::notation::{by_mass, position_at, read_peptide};
use crate::io::scan_number::{first_scan, scan_in_title};
use crate::io::xml::{Element, Node, Xml};
use crate::io::{Problem, Text, accession_of, limits};

struct PeptideEvidence {
    peptide: String,
    protein: String,
    is_decoy: bool,
}

/// The file's sequence is the database's, from before this change.
struct Substitution {
    location: Option<f64>,
    original: String,
    replacement: String,
}

impl Substitution {
    fn applied_to(&self, peptide: &Peptide) -> Option<Peptide> {
        let (&[original], &[replacement @ b'A'..=b'Z']) =
            (self.original.as_bytes(), self.replacement.as_bytes())
        else {
            return None;
        };
        let mut letters = peptide.letters().to_vec();
        let mut places = (0..letters.len()).filter(|&index| letters[index] == original);
        let index = match self.location {
            Some(location) => (location as usize).checked_sub(1)?,
            None => places.next().filter(|_| places.next().is_none())?,
        };
        *(letters.get_mut(index)).filter(|letter| [original, replacement].contains(letter))? =
            replacement;
        let modifications = peptide.modifications().iter().copied();
        Some(Peptide::with_modifications(&letters, modifications))
    }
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
        let mut substitutions = Vec::new();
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
                    (b"SubstitutionModification", _)
                        if substitutions.len() < limits::PEPTIDE_LENGTH =>
                    {
                        substitutions.push(Substitution {
                            location: element.number("location"),
                            original: element.text("originalResidue"),
                            replacement: element.text("replacementResidue"),
                        });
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
                for substitution in substitutions {
                    peptide = (substitution.applied_to(&peptide)).ok_or_else(|| {
                        format!("a substitution in {peptide} fits no one residue")
                    })?;
                }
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
        // An item may leave it to its evidence to name the peptide.
        let (mut peptide_id, mut line) = (String::new(), 0);
        loop {
            let element = match self.xml.next_node()? {
                Node::Open(element) => element,
                Node::Close(tag) => {
                    match tag.local_name().as_ref() {
                        b"SpectrumIdentificationResult" => return Ok(()),
                        b"SpectrumIdentificationItem" => {
                            if let Some(psm) = open.take() {
                                let psm = (self.known.peptide(&peptide_id))
                                    .map(|peptide| ImportedPsm { peptide, ..psm });
                                query.matches.extend(kept(psm, line, &monitor));
                            }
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
                    (peptide_id, line) = (element.text("peptide_ref"), element.line);
                    open = Some(start_match(&element, features));
                }
                (b"PeptideEvidenceRef", Some(psm)) => {
                    if let Some(evidence) = self
                        .known
                        .evidence
                        .get(&element.text("peptideEvidence_ref"))
                    {
                        if peptide_id.is_empty() {
                            peptide_id.clone_from(&evidence.peptide);
                        }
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
    fn peptide(&self, id: &str) -> Result<Peptide, String> {
        (self
            .peptides
            .get(id)
            .ok_or("its peptide is not in the file")?)
        .clone()
    }
}

fn start_match(item: &Element<'_>, features: &mut Features) -> ImportedPsm {
    let mut psm = ImportedPsm {
        charge: charge_of(item.number("chargeState")),
        ..ImportedPsm::default()
    };
    let pair = item
        .number("experimentalMassToCharge")
        .zip(item.number("calculatedMassToCharge"));
    if let Some((measured, exact)) = pair {
        features.set(&mut psm, "abs(m/z error)", (measured - exact).abs());
    }
    psm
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
                        peptide: element.text("peptide_ref"),
                        protein: known.accessions.get(&protein).cloned().unwrap_or(protein),
                        is_decoy: matches!(element.text("isDecoy").as_str(), "true" | "1"),
                    };
                    known.evidence.insert(element.text("id"), evidence);
                }
                b"SpectraData" => {
                    known
                        .runs
                        .insert(element.text("id"), run_path(&element.text("location")));
                }
                b"SpectrumIdentificationResult" => {
                    let run = element.text("spectraData_ref");
                    let mut query = SearchedSpectrum {
                        title: element.text("spectrumID"),
                        scan: scan_in_title(&element.text("spectrumID")),
                        identity: Identity {
                            run: known.runs.get(&run).cloned().unwrap_or(run),
                            place: element.text("spectrumID"),
                            ..Identity::default()
                        },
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
