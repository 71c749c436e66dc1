//! pepXML, as the Trans-Proteomic Pipeline and most search engines write it.

use rustc_hash::FxHashMap;

use super::{Features, Identity, ImportedPsm, Parser, SearchedSpectrum, charge_of, kept, run_path};
use crate::chem::{Mass, Peptide, Position, residue_mass};
use crate::io::notation::{C_TERMINUS, N_TERMINUS, by_mass, position_at, read_peptide};
use crate::io::scan_number::{scan_in_title, scan_number};
use crate::io::xml::{Element, Node, Xml};
use crate::io::{Problem, Text, accession_of, limits};

const DEFAULT_SEARCH: &str = "1";

/// A modification of the search's summary.
struct Declared {
    letter: u8,
    change: f64,
    is_fixed: bool,
}

pub(super) struct PepXml<'a> {
    xml: Xml<'a>,
    source: String,
    /// For each `search_id` of the run.
    declared: FxHashMap<String, Vec<Declared>>,
    last_search: String,
}

impl<'a> PepXml<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self {
            xml: Xml::new(text),
            source: String::new(),
            declared: FxHashMap::default(),
            last_search: String::new(),
        }
    }

    fn read_matches(
        &mut self,
        charge: u8,
        features: &mut Features,
    ) -> Result<Vec<ImportedPsm>, Problem> {
        let monitor = self.xml.monitor.clone();
        let mut matches = Vec::new();
        let mut open: Option<ImportedPsm> = None;
        let of_search = |id: &str| {
            let known = self.declared.get(id);
            (known.or(self.declared.get(&self.last_search))).map_or(&[][..], Vec::as_slice)
        };
        let mut declared = of_search(DEFAULT_SEARCH);
        loop {
            let element = match self.xml.next_node()? {
                Node::Open(element) => element,
                Node::Close(tag) => {
                    match tag.local_name().as_ref() {
                        b"spectrum_query" => return Ok(matches),
                        b"search_hit" => {
                            matches.extend(open.take().map(|psm| with_fixed(psm, declared)))
                        }
                        _ => {}
                    }
                    continue;
                }
                Node::Other => continue,
                Node::End => return Ok(matches),
            };
            match (element.name(), &mut open) {
                (b"search_result", _) => declared = of_search(&search_id(&element)),
                (b"search_hit", _) => {
                    let psm = start_match(&element, charge, features);
                    open = kept(psm, element.line, &monitor);
                }
                (b"alternative_protein", Some(psm)) => add_protein(psm, &element),
                (b"search_score", Some(psm)) => features.set_named(psm, &element),
                (b"modification_info", Some(psm)) => modify_termini(&mut psm.peptide, &element),
                (b"mod_aminoacid_mass", Some(psm)) => {
                    let outcome = modify_residue(&mut psm.peptide, &element, declared);
                    outcome.unwrap_or_else(|| {
                        let cause = "a modification that fits no residue is left out";
                        monitor.warn(Problem::at_line(element.line, cause));
                    });
                }
                _ => {}
            }
        }
    }
}

fn search_id(element: &Element<'_>) -> String {
    (element.get("search_id")).map_or(DEFAULT_SEARCH.to_owned(), String::from)
}

fn start_match(
    hit: &Element<'_>,
    charge: u8,
    features: &mut Features,
) -> Result<ImportedPsm, String> {
    let mut psm = ImportedPsm {
        peptide: read_peptide(&hit.text("peptide"))?,
        charge,
        ..ImportedPsm::default()
    };
    add_protein(&mut psm, hit);
    let stated = [
        "num_matched_ions",
        "tot_num_ions",
        "massdiff",
        "num_tol_term",
        "num_missed_cleavages",
    ];
    for name in stated {
        if let Some(value) = hit.number(name) {
            features.set(&mut psm, name, value);
        }
    }
    if let Some(error) = hit.number("massdiff") {
        features.set(&mut psm, "abs(massdiff)", error.abs());
    }
    Ok(psm)
}

fn add_protein(psm: &mut ImportedPsm, element: &Element<'_>) {
    let name = element.text("protein");
    psm.proteins
        .extend((!name.is_empty()).then(|| accession_of(&name).to_owned()));
}

fn modify_termini(peptide: &mut Peptide, info: &Element<'_>) {
    let termini = [
        (0, "mod_nterm_mass", N_TERMINUS),
        (peptide.len() + 1, "mod_cterm_mass", C_TERMINUS),
    ];
    for (location, name, unmodified) in termini {
        let change = (info.number(name).filter(|&mass| mass != 0.0)).map(|mass| mass - unmodified);
        if let (Some(change), Some(position)) = (
            change.filter(|change| change.abs() > 0.01),
            position_at(location, peptide),
        ) && let Some(modification) = by_mass(
            change,
            0.001,
            peptide.letters()[peptide.residue_at(position)],
        ) {
            peptide.modify(position, modification);
        }
    }
}

fn modify_residue(
    peptide: &mut Peptide,
    element: &Element<'_>,
    declared: &[Declared],
) -> Option<()> {
    let position = position_at(element.number("position")? as usize, peptide)?;
    let Position::Residue(index) = position else {
        return None;
    };
    let letter = peptide.letters()[index];
    let change = element.number("mass")? - residue_mass(letter)?.0;
    // The whole mass may be an average, or rounded; the summary has the exact change.
    let distance = |known: &&Declared| (known.change - change).abs();
    let exact = (declared
        .iter()
        .filter(|known| known.letter == letter && distance(known) < 0.2))
    .min_by(|a, b| distance(a).total_cmp(&distance(b)));
    if let Some(modification) = by_mass(exact.map_or(change, |known| known.change), 0.001, letter) {
        peptide.modify(position, modification);
    }
    Some(())
}

/// Some engines leave the fixed modifications to the summary.
fn with_fixed(mut psm: ImportedPsm, declared: &[Declared]) -> ImportedPsm {
    for (index, letter) in psm.peptide.letters().to_vec().into_iter().enumerate() {
        let position = Position::Residue(index);
        if let Some(fixed) = declared
            .iter()
            .find(|known| known.is_fixed && known.letter == letter)
            && psm.peptide.modifications_at(position).next().is_none()
            && let Some(modification) = by_mass(fixed.change, 0.001, letter)
        {
            psm.peptide.modify(position, modification);
        }
    }
    psm
}

fn declaration(element: &Element<'_>) -> Option<Declared> {
    Some(Declared {
        letter: element.get("aminoacid")?.bytes().next()?,
        change: element.number("massdiff")?,
        is_fixed: element.text("variable") == "N" && element.text("peptide_terminus").is_empty(),
    })
}

impl Parser for PepXml<'_> {
    fn next_query(&mut self, features: &mut Features) -> Result<Option<SearchedSpectrum>, Problem> {
        loop {
            let element = match self.xml.next_node()? {
                Node::Open(element) => element,
                Node::End => return Ok(None),
                _ => continue,
            };
            match element.name() {
                b"msms_run_summary" => {
                    self.source = run_path(&element.text("base_name"));
                    self.declared.clear();
                }
                b"search_summary" if self.declared.len() < limits::COLUMNS => {
                    self.last_search = search_id(&element);
                    self.declared.entry(self.last_search.clone()).or_default();
                }
                b"aminoacid_modification" => {
                    let declared = self.declared.entry(self.last_search.clone()).or_default();
                    let has_room = declared.len() < limits::COLUMNS;
                    declared.extend(declaration(&element).filter(|_| has_room));
                }
                b"spectrum_query" => {
                    let charge = charge_of(element.number("assumed_charge"));
                    let mass = element
                        .number("precursor_neutral_mass")
                        .filter(|_| charge > 0);
                    return Ok(Some(SearchedSpectrum {
                        title: element.text("spectrum"),
                        scan: scan_number(&element.text("start_scan"))
                            .or_else(|| scan_in_title(&element.text("spectrum"))),
                        identity: Identity {
                            run: self.source.clone(),
                            place: ["start_scan", "spectrumNativeID", "retention_time_sec"]
                                .map(|name| element.text(name))
                                .join(" "),
                            ..Identity::default()
                        },
                        precursor_mz: mass.map(|mass| Mass(mass).mz(charge)),
                        retention_seconds: element
                            .number("retention_time_sec")
                            .map(|time| time as f32),
                        matches: self.read_matches(charge, features)?,
                    }));
                }
                _ => {}
            }
        }
    }
}
