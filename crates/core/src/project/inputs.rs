//! The stored form of a run's files and of what they hold.

use super::chemistry::Peptide;
use super::form::{Form, form};
use super::reads::Reading;
use crate::chem::{Enzyme, Mz};
use crate::index::EntryId;
use crate::spectrum::StoredPeaks;

form!(struct InputFile for crate::store::InputFile {
    name: String,
    path: Option<String>,
    size: u64,
    format: Option<Format>,
    enzyme: Option<Enzyme>,
    feature_names: Vec<String>,
    #[serde(default)]
    ms3_scans: usize,
    #[serde(default)]
    survey_scans: Option<usize>,
    #[serde(default)]
    sample: String,
    #[serde(default)]
    fraction: String,
    error: Option<Problem>,
    warnings: Vec<Problem>,
});

form!(#[derive(Clone, Copy)] enum Format for crate::io::Format {
    Mgf, MzMl, MzXml, Ms2, Apl, Dta, Pkl, PeakList, Fasta, ReadTable, MzTab, PepXml, MzIdentMl, Pin, PsmTable, Sqt,
    Project, Settings, ThermoRaw, Design,
});

form!(struct Problem for crate::io::Problem {
    place: Place,
    cause: String,
    cut_off: bool,
});

form!(enum Place for crate::io::Place {
    WholeFile,
    Line(line: u64),
    Byte(byte: u64),
});

form!(enum Record for crate::store::Record {
    Spectrum(spectrum: FileSpectrum),
    Reads(reads: ImportedReads),
    Matches(matches: ImportedMatches),
});

form!(#[derive(Default)] struct Repeats for crate::store::Repeats {
    compared: usize,
    originals: Vec<(EntryId, EntryId)>,
    shared_scans: Vec<(EntryId, EntryId)>,
});

form!(struct FileSpectrum for crate::io::FileSpectrum {
    spectrum: Spectrum,
    skip: Option<Skip>,
});

form!(struct Spectrum for crate::spectrum::Spectrum {
    title: String,
    index_in_file: u32,
    precursor_mz: Option<Mz>,
    file_charges: Vec<i8>,
    retention_seconds: Option<f32>,
    peaks: StoredPeaks,
    peaks_in_file: u32,
    scan: Option<u32>,
    #[serde(default)]
    acquisition: Acquisition,
    #[serde(default)]
    survey: SurveyFindings,
});

form!(#[derive(Default)] struct SurveyFindings for crate::spectrum::SurveyFindings {
    replaced_mz: Option<Mz>,
    charge: Option<u8>,
    purity: Option<f32>,
});

form!(#[derive(Default)] struct Acquisition for crate::spectrum::Acquisition {
    activation: Option<Activation>,
    analyser: Option<Analyser>,
    isolation: Option<IsolationWindow>,
    parent_scan: Option<u32>,
});

form!(enum Activation for crate::spectrum::Activation {
    Cid, Hcd, Etd, Ecd, EtHcd, EtCid, Uvpd, Other,
});

form!(enum Analyser for crate::spectrum::Analyser {
    Orbitrap, Icr, FourierTransform, TimeOfFlight, IonTrap, Quadrupole, Other,
});

form!(struct IsolationWindow for crate::spectrum::IsolationWindow {
    lower: Mz,
    upper: Mz,
});

form!(#[derive(Clone, Copy, PartialEq)] enum Skip for crate::io::Skip {
    NoPeaks, NoPrecursor, HighCharge, MassOutOfRange, Crashed, NegativeMode, ElectronActivation, TooManyPeaks,
    Malformed, NoPeptide, Dia, Uvpd, NotProductScan, Repeat,
});

form!(struct Reference for crate::store::Reference {
    title: String,
    scan: Option<u32>,
    index_in_file: u32,
    precursor_mz: Option<Mz>,
    charge: Option<i8>,
    retention_seconds: Option<f32>,
    #[serde(default)]
    source: String,
    #[serde(default)]
    activation: Option<Activation>,
});

form!(struct ImportedReads for crate::store::ImportedReads {
    of: Reference,
    reading: Reading,
    skip: Option<Skip>,
});

form!(struct ImportedMatches for crate::store::ImportedMatches {
    of: Reference,
    matches: Vec<ReportedMatch>,
});

form!(struct ReportedMatch for crate::infer::ReportedMatch {
    peptide: Peptide,
    charge: u8,
    proteins: Vec<String>,
    decoy: bool,
    score: Option<f32>,
    features: Vec<f32>,
});
