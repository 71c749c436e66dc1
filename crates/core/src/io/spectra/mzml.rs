//! mzML 1.0 and 1.1, indexed or not.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::binary::{Numbers, Packing};
use super::{Draft, Parser};
use crate::io::number::{add_charge, charge};
use crate::io::xml::{Element, Node, Xml};
use crate::io::{Problem, Text, limits};

/// The terms of the PSI-MS vocabulary that matter here.
#[derive(Debug, Clone, Copy)]
enum Term {
    Level(u32),
    /// A kind of spectrum that is no MS2, whatever else it says.
    OtherKind,
    Profile(bool),
    Negative,
    StartSeconds(f64),
    SelectedMz(f64),
    IsolationTarget(f64),
    Charge(i8),
    PossibleCharge(i8),
    ElectronActivation,
    Array(Array),
    Precision(Numbers),
    Compression(Option<Numbers>, bool),
    UnknownCompression,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Array {
    Mz,
    Intensity,
}

fn term_of(element: &Element<'_>) -> Option<Term> {
    use Numbers::*;
    let accession: u32 = element
        .get("accession")?
        .strip_prefix("MS:")?
        .parse()
        .ok()?;
    let value = || element.number("value");
    let charge = || charge(&element.get("value")?);
    Some(match accession {
        1000511 => Term::Level(value()? as u32),
        // Absorption, emission and other spectra of light.
        1000804..=1000806 | 1000620 => Term::OtherKind,
        1000127 => Term::Profile(false),
        1000128 => Term::Profile(true),
        1000129 => Term::Negative,
        1000016 => Term::StartSeconds(element.seconds()?),
        1000744 | 1000040 => Term::SelectedMz(value()?),
        1000827 => Term::IsolationTarget(value()?),
        1000041 => Term::Charge(charge()?),
        1000633 => Term::PossibleCharge(charge()?),
        // ECD, ETD, EThcD, ETciD, negative ETD and EAD.
        1000250 | 1000598 | 1002631 | 1003182 | 1003247 | 1003294 => Term::ElectronActivation,
        1000514 => Term::Array(Array::Mz),
        1000515 => Term::Array(Array::Intensity),
        1000521 => Term::Precision(Float32),
        1000523 => Term::Precision(Float64),
        1000519 => Term::Precision(Integer32),
        1000522 => Term::Precision(Integer64),
        // Dropping low bits before deflating needs no undoing.
        1000574 | 1003088 => Term::Compression(None, true),
        1002312 => Term::Compression(Some(NumpressLinear), false),
        1002313 => Term::Compression(Some(NumpressInteger), false),
        1002314 => Term::Compression(Some(NumpressLogged), false),
        1002746 => Term::Compression(Some(NumpressLinear), true),
        1002747 => Term::Compression(Some(NumpressInteger), true),
        1002748 => Term::Compression(Some(NumpressLogged), true),
        // Predicting truncations and the zstd family.
        1003089 | 1003090 | 1003780..=1003785 => Term::UnknownCompression,
        _ => return None,
    })
}

#[derive(Default)]
struct OpenArray {
    kind: Option<Array>,
    precision: Numbers,
    numpress: Option<Numbers>,
    is_deflated: bool,
    is_unreadable: bool,
}

#[derive(Default)]
struct OpenSpectrum {
    draft: Draft,
    level: Option<u32>,
    precursors: usize,
    /// Of several precursors or selected ions, the first counts.
    selected_ions: usize,
    in_precursor: bool,
    isolation_target: Option<f64>,
    possible_charges: Vec<i8>,
    array: OpenArray,
    mz: Vec<f64>,
    intensity: Vec<f64>,
}

impl OpenSpectrum {
    fn is_ms2(&self) -> bool {
        self.level.map_or(self.precursors > 0, |level| level == 2)
    }

    fn apply(&mut self, term: Term) {
        let (draft, array) = (&mut self.draft, &mut self.array);
        let is_first = self.in_precursor && self.precursors == 1 && self.selected_ions <= 1;
        match term {
            Term::Level(level) if !self.in_precursor => _ = self.level.get_or_insert(level),
            Term::OtherKind => self.level = Some(0),
            Term::Profile(is_profile) => _ = draft.is_profile.get_or_insert(is_profile),
            Term::Negative => draft.is_negative = true,
            Term::StartSeconds(seconds) => _ = draft.retention_seconds.get_or_insert(seconds),
            Term::SelectedMz(mz) if is_first => draft.precursor_mz = Some(mz),
            Term::IsolationTarget(mz) if is_first => self.isolation_target = Some(mz),
            Term::Charge(charge) if is_first => add_charge(&mut draft.charges, charge),
            Term::PossibleCharge(charge) if is_first => {
                add_charge(&mut self.possible_charges, charge)
            }
            Term::ElectronActivation => draft.is_electron_activated = true,
            Term::Array(kind) => array.kind = Some(kind),
            Term::Precision(precision) => array.precision = precision,
            Term::Compression(numpress, is_deflated) => {
                array.numpress = array.numpress.or(numpress);
                array.is_deflated |= is_deflated;
            }
            Term::UnknownCompression => array.is_unreadable = true,
            _ => {}
        }
    }

    fn take_array(&mut self, line: u64, base64: &mut Vec<u8>) {
        if self.array.is_unreadable {
            let cause =
                "its compression is not supported: convert the file again with zlib or numpress";
            return self.draft.spoil(line, || cause.to_owned());
        }
        let packing = Packing {
            numbers: self.array.numpress.unwrap_or(self.array.precision),
            is_deflated: self.array.is_deflated,
            is_big_endian: false,
        };
        let values = self.draft.unpack(line, packing, base64);
        match self.array.kind {
            Some(Array::Mz) => self.mz = values,
            _ => self.intensity = values,
        }
    }

    fn finish(self) -> Draft {
        let mut draft = self.draft;
        draft.precursor_mz = (draft.precursor_mz.filter(|&mz| mz > 0.0)).or(self.isolation_target);
        if draft.charges.is_empty() {
            draft.charges = self.possible_charges;
        }
        draft.add_peaks(&self.mz, &self.intensity);
        draft
    }
}

pub(super) struct MzMl<'a> {
    xml: Xml<'a>,
    groups: FxHashMap<String, Rc<[Term]>>,
    base64: Vec<u8>,
    count: u32,
}

impl<'a> MzMl<'a> {
    pub fn new(text: Text<'a>) -> Self {
        Self {
            xml: Xml::new(text),
            groups: FxHashMap::default(),
            base64: Vec::new(),
            count: 0,
        }
    }

    fn read_group(&mut self) -> Result<Rc<[Term]>, Problem> {
        let mut terms = Vec::new();
        loop {
            match self.xml.next_node()? {
                Node::Open(element) if terms.len() < limits::COLUMNS => {
                    terms.extend(term_of(&element))
                }
                Node::Close(tag) if tag.local_name().as_ref() == b"referenceableParamGroup" => {
                    break;
                }
                Node::End => break,
                _ => {}
            }
        }
        Ok(terms.into())
    }

    fn read_spectrum(&mut self, spectrum: &mut OpenSpectrum) -> Result<(), Problem> {
        loop {
            let element = match self.xml.next_node()? {
                Node::Open(element) => element,
                Node::Close(tag) => {
                    match tag.local_name().as_ref() {
                        b"spectrum" => return Ok(()),
                        b"precursor" => spectrum.in_precursor = false,
                        _ => {}
                    }
                    continue;
                }
                Node::Other => continue,
                Node::End => return Ok(()),
            };
            match element.name() {
                _ if spectrum.level.is_some_and(|level| level != 2) => {}
                b"cvParam" => term_of(&element)
                    .into_iter()
                    .for_each(|term| spectrum.apply(term)),
                b"referenceableParamGroupRef" => {
                    let terms = self.groups.get(&element.text("ref"));
                    (terms.iter().flat_map(|terms| terms.iter()))
                        .for_each(|&term| spectrum.apply(term));
                }
                b"precursor" => {
                    spectrum.precursors += 1;
                    spectrum.in_precursor = true;
                }
                b"selectedIon" => spectrum.selected_ions += 1,
                b"binaryDataArray" => spectrum.array = OpenArray::default(),
                b"binary" if spectrum.array.kind.is_some() && spectrum.is_ms2() => {
                    let line = element.line;
                    self.xml.read_content(&mut self.base64)?;
                    spectrum.take_array(line, &mut self.base64);
                }
                _ => {}
            }
        }
    }
}

impl Parser for MzMl<'_> {
    fn next_draft(&mut self) -> Result<Option<Draft>, Problem> {
        loop {
            match self.xml.next_node()? {
                Node::Open(element) if element.name() == b"referenceableParamGroup" => {
                    let id = element.text("id");
                    let terms = self.read_group()?;
                    self.groups.insert(id, terms);
                }
                Node::Open(element) if element.name() == b"spectrum" => {
                    let mut spectrum = OpenSpectrum {
                        draft: Draft::new(element.line, self.count),
                        ..OpenSpectrum::default()
                    };
                    spectrum.draft.title = element.text("id");
                    self.count = self.count.saturating_add(1);
                    self.read_spectrum(&mut spectrum)?;
                    if spectrum.is_ms2() {
                        return Ok(Some(spectrum.finish()));
                    }
                }
                Node::End => return Ok(None),
                _ => {}
            }
        }
    }
}
