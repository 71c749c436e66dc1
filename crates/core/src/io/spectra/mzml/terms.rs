//! The terms of the PSI-MS vocabulary (4.1.258) that matter here.

use crate::io::number::charge;
use crate::io::scan_number::{first_scan, scan_in_title};
use crate::io::spectra::binary::Numbers;
use crate::io::spectra::filter::Filter;
use crate::io::xml::Element;
use crate::spectrum::{Activation, Analyser};

#[derive(Debug, Clone, Copy)]
pub(super) enum Term {
    Level(u8),
    Survey,
    /// A kind of spectrum that has no MS level, whatever else it says.
    OtherKind,
    NotProductScan,
    Dia,
    /// DDA or PRM.
    ChosenPrecursors,
    MobilityArray,
    Profile(bool),
    Negative,
    StartSeconds(f64),
    SelectedMz(f64),
    IsolationTarget(f64),
    IsolationBelow(f64),
    IsolationAbove(f64),
    Charge(i8),
    PossibleCharge(i8),
    Activation(Activation),
    ElectronActivation(Activation),
    Analyser(Analyser),
    /// The instrument's model is one with an Orbitrap.
    OrbitrapModel,
    Filter(Filter),
    Scan(u32),
    ScanInTitle(u32),
    Array(Array),
    Precision(Numbers),
    Compression(Option<Numbers>, bool),
    UnknownCompression,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Array {
    Mz,
    Intensity,
}

/// By its name, since the vocabulary gains models every year.
pub(super) fn model_of(element: &Element<'_>) -> Option<Term> {
    let name = element.get("name")?;
    (name.contains("Orbitrap") || name.contains("Exactive")).then_some(Term::OrbitrapModel)
}

/// From a `cvParam` or a `userParam`; any other element has none.
pub(super) fn term_of(element: &Element<'_>) -> Option<Term> {
    use Numbers::*;
    let filter = || Some(Term::Filter(Filter::of(&element.get("value")?)));
    // OpenMS writes the filter line as a parameter of its own.
    if element.name() == b"userParam" && element.get("name")? == "filter string" {
        return filter();
    }
    let accession: u32 = element
        .get("accession")?
        .strip_prefix("MS:")?
        .parse()
        .ok()?;
    let value = || element.number("value");
    let charge = || charge(&element.get("value")?);
    Some(match accession {
        1000511 => Term::Level(value()? as u8),
        1000579 => Term::Survey,
        // Absorption, emission and other spectra of light.
        1000804..=1000806 | 1000620 => Term::OtherKind,
        // Spectra of neutral gain, neutral loss, precursor ions, SIM and SRM.
        1000325 | 1000326 | 1000341 | 1000582 | 1000583 => Term::NotProductScan,
        // DIA, its five kinds, and "no isolation".
        1003215 | 1003224..=1003228 | 1003159 => Term::Dia,
        1003221 | 1003907 => Term::ChosenPrecursors,
        // Mean and raw mobilities. Beside deconvoluted ones, each ion is one peak already.
        1002477 | 1002816 | 1003006..=1003008 | 1003153 => Term::MobilityArray,
        1000127 => Term::Profile(false),
        1000128 => Term::Profile(true),
        1000129 => Term::Negative,
        1000016 => Term::StartSeconds(element.seconds()?),
        1000744 | 1000040 => Term::SelectedMz(value()?),
        1000827 => Term::IsolationTarget(value()?),
        1000828 => Term::IsolationBelow(value()?),
        1000829 => Term::IsolationAbove(value()?),
        1000041 => Term::Charge(charge()?),
        1000633 => Term::PossibleCharge(charge()?),
        1000512 => filter()?,
        // Peak list scans, and scan number.
        1000797 | 1003057 => Term::Scan(first_scan(&element.get("value")?)?),
        1000796 => Term::ScanInTitle(scan_in_title(&element.get("value")?)?),
        // CID: of any kind, low-energy, trap-type and supplemental.
        1000133 | 1000433 | 1002472 | 1002679 => Term::Activation(Activation::Cid),
        // Beam-type CID: plain, higher-energy and supplemental.
        1000422 | 1002481 | 1002678 => Term::Activation(Activation::Hcd),
        1003246 => Term::Activation(Activation::Uvpd),
        // PD, PSD, SID, BIRD, IRMPD, SORI, photodissociation, PQD and LIFT.
        1000134..=1000136 | 1000242 | 1000262 | 1000282 | 1000435 | 1000599 | 1002000 => {
            Term::Activation(Activation::Other)
        }
        1000598 => Term::ElectronActivation(Activation::Etd),
        // The vocabulary has EAD as a kind of ECD.
        1000250 | 1003294 => Term::ElectronActivation(Activation::Ecd),
        1002631 => Term::ElectronActivation(Activation::EtHcd),
        1003182 => Term::ElectronActivation(Activation::EtCid),
        // Negative ETD.
        1003247 => Term::ElectronActivation(Activation::Other),
        1000484 => Term::Analyser(Analyser::Orbitrap),
        1000079 => Term::Analyser(Analyser::Icr),
        // The second is the Astral.
        1000084 | 1003379 => Term::Analyser(Analyser::TimeOfFlight),
        1000264 | 1000082 | 1000291 | 1000078 | 1000083 => Term::Analyser(Analyser::IonTrap),
        1000081 => Term::Analyser(Analyser::Quadrupole),
        // Magnetic and electrostatic sectors.
        1000080 | 1000254 => Term::Analyser(Analyser::Other),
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
        // Predicting truncations, the zstd family, and indices into a grid.
        1003089 | 1003090 | 1003780..=1003785 | 1003826 => Term::UnknownCompression,
        _ => return None,
    })
}
