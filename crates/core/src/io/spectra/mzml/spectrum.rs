//! A `spectrum` element while it is read.

use super::terms::{Array, Term};
use crate::io::limits;
use crate::io::number::add_charge;
use crate::io::spectra::SelectedIon;
use crate::io::spectra::binary::{Numbers, Packing};
use crate::io::spectra::draft::{Draft, checked_mz, window};
use crate::spectrum::{Activation, IsolationWindow};

#[derive(Default)]
struct OpenArray {
    kind: Option<Array>,
    precision: Numbers,
    numpress: Option<Numbers>,
    is_deflated: bool,
    is_unreadable: bool,
}

/// What the selected ions of one `precursor` element share.
#[derive(Default, Clone, Copy)]
struct Isolation {
    parent_scan: Option<u32>,
    target: Option<f64>,
    below: Option<f64>,
    above: Option<f64>,
}

impl Isolation {
    fn window(self) -> Option<IsolationWindow> {
        window(self.target? - self.below?, self.target? + self.above?)
    }
}

#[derive(Default)]
struct OpenIon {
    isolation: Isolation,
    /// Whether its `selectedIon` element has begun. A precursor may have none.
    is_selected: bool,
    mz: Option<f64>,
    charges: Vec<i8>,
    possible_charges: Vec<i8>,
}

impl OpenIon {
    fn apply(&mut self, term: Term) {
        match term {
            Term::SelectedMz(mz) => self.mz = Some(mz),
            Term::IsolationTarget(mz) => self.isolation.target = Some(mz),
            Term::IsolationBelow(offset) => self.isolation.below = Some(offset),
            Term::IsolationAbove(offset) => self.isolation.above = Some(offset),
            Term::Charge(charge) => add_charge(&mut self.charges, charge),
            Term::PossibleCharge(charge) => add_charge(&mut self.possible_charges, charge),
            _ => {}
        }
    }

    fn mz(&self) -> Option<f64> {
        (self.mz.filter(|&mz| mz > 0.0)).or(self.isolation.target)
    }

    fn finish(self) -> SelectedIon {
        SelectedIon {
            mz: self.mz().and_then(checked_mz),
            isolation: self.isolation.window(),
            parent_scan: self.isolation.parent_scan,
            charges: if self.charges.is_empty() {
                self.possible_charges
            } else {
                self.charges
            },
        }
    }
}

#[derive(Default)]
pub(super) struct OpenSpectrum {
    pub draft: Draft,
    /// 0 for a spectrum of light.
    pub stated_level: Option<u8>,
    is_survey: bool,
    scan_in_title: Option<u32>,
    precursors: usize,
    in_precursor: bool,
    /// One more than are kept, if there are more: that one takes the terms of all the rest.
    ions: Vec<OpenIon>,
    array: OpenArray,
    mz: Vec<f64>,
    intensity: Vec<f64>,
}

impl OpenSpectrum {
    pub fn new(draft: Draft) -> Self {
        Self {
            draft,
            ..Self::default()
        }
    }

    pub fn level(&self) -> Option<u8> {
        let implied = (self.precursors > 0)
            .then_some(2)
            .or(self.is_survey.then_some(1));
        self.stated_level.or(implied).filter(|&level| level > 0)
    }

    pub fn open_precursor(&mut self, parent_scan: Option<u32>) {
        self.precursors += 1;
        self.in_precursor = true;
        self.add_ion(Isolation {
            parent_scan,
            ..Isolation::default()
        });
    }

    pub fn close_precursor(&mut self) {
        self.in_precursor = false;
    }

    pub fn open_selected_ion(&mut self) {
        if let Some(before) = self.ions.last().filter(|ion| ion.is_selected) {
            self.add_ion(before.isolation);
        }
        if let Some(ion) = self.ions.last_mut() {
            ion.is_selected = true;
        }
    }

    fn add_ion(&mut self, isolation: Isolation) {
        self.ions.truncate(limits::PRECURSORS);
        self.ions.push(OpenIon {
            isolation,
            ..OpenIon::default()
        });
    }

    pub fn open_array(&mut self) {
        self.array = OpenArray::default();
    }

    pub fn is_in_peak_array(&self) -> bool {
        self.array.kind.is_some()
    }

    fn activate(&mut self, activation: Activation) {
        // Above MS2, the later precursors may be those of earlier stages.
        if self.precursors <= 1 || self.level() == Some(2) {
            self.draft.combine_activation(activation);
        }
    }

    pub fn apply(&mut self, term: Term) {
        if let Some(ion) = self.ions.last_mut().filter(|_| self.in_precursor) {
            ion.apply(term);
        }
        let (draft, array) = (&mut self.draft, &mut self.array);
        match term {
            Term::Level(level) if !self.in_precursor => _ = self.stated_level.get_or_insert(level),
            Term::Survey => self.is_survey = true,
            Term::OtherKind => self.stated_level = Some(0),
            Term::Profile(is_profile) => _ = draft.is_profile.get_or_insert(is_profile),
            Term::NotProductScan => draft.is_not_product_scan = true,
            Term::Dia => draft.is_dia = true,
            Term::MobilityArray => draft.has_mobility_scans = true,
            Term::Negative => draft.is_negative = true,
            Term::StartSeconds(seconds) => _ = draft.retention_seconds.get_or_insert(seconds),
            Term::Scan(scan) if !self.in_precursor => _ = draft.scan.get_or_insert(scan),
            Term::ScanInTitle(scan) => self.scan_in_title = Some(scan),
            Term::Filter(filter) => draft.filter = filter,
            Term::Activation(activation) => self.activate(activation),
            Term::ElectronActivation(activation) => {
                draft.is_electron_activated = true;
                self.activate(activation);
            }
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

    pub fn take_array(&mut self, line: u64, base64: &mut Vec<u8>) {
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

    pub fn finish(self, level: u8) -> Draft {
        let mut draft = self.draft;
        draft.level = level;
        draft.scan = draft.scan.or(self.scan_in_title);
        draft.precursor_mz = self.ions.first().and_then(OpenIon::mz);
        let mut ions = (self.ions.into_iter().take(limits::PRECURSORS)).map(OpenIon::finish);
        let first = ions.next().unwrap_or_default();
        draft.charges = first.charges;
        draft.acquisition.isolation = first.isolation;
        draft.acquisition.parent_scan = first.parent_scan;
        draft.further_precursors = ions.collect();
        draft.add_peaks(&self.mz, &self.intensity);
        draft
    }
}
