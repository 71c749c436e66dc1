//! A spectrum with the peptide that it is read as.

use ionladder_engine::chem::{CARBON_MONOXIDE, Fragment, IonSeries, Mz, NeutralLoss, Peptide};
use ionladder_engine::spectrum::{Annotation, Instrument, Peak, annotate, strongest_peak_near};

use crate::Ink;

#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    pub caption: String,
    pub peaks: Vec<Peak>,
    pub instrument: Instrument,
    /// Empty where the spectrum has no read.
    pub peptide: Peptide,
    pub charge: u8,
    /// For each residue; empty if the peptide has none.
    pub confidence: Vec<f32>,
    /// A peak's likeliest reading comes first.
    pub annotations: Vec<Annotation>,
    /// Peaks that are the precursor or an immonium ion, with their names.
    pub others: Vec<(usize, String)>,
}

impl Trace {
    pub fn new(peaks: &[Peak], instrument: Instrument, peptide: Peptide, charge: u8) -> Self {
        Self {
            caption: String::new(),
            annotations: annotate(peaks, &peptide, charge, &instrument),
            others: other_ions(peaks, &peptide, charge, &instrument),
            peaks: peaks.to_vec(),
            instrument,
            peptide,
            charge,
            confidence: Vec::new(),
        }
    }

    /// How far an annotated peak lies above its ion, in daltons and in parts per million.
    pub fn error(&self, found: &Annotation) -> (f64, f64) {
        let exact = found.fragment.mz.0;
        let error = f64::from(self.peaks[found.peak].mz) - exact;
        (error, error / exact * 1e6)
    }

    /// The number of residues before the bond whose breaking gave this ion.
    pub fn cleavage(&self, ion: &Fragment) -> usize {
        if ion.series.is_prefix() {
            ion.length
        } else {
            self.peptide.len() - ion.length
        }
    }

    /// The likeliest reading of each peak that has one.
    pub(crate) fn readings(&self) -> Vec<&Annotation> {
        let mut seen = vec![false; self.peaks.len()];
        (self.annotations.iter())
            .filter(|found| !std::mem::replace(&mut seen[found.peak], true))
            .collect()
    }
}

fn other_ions(
    peaks: &[Peak],
    peptide: &Peptide,
    charge: u8,
    instrument: &Instrument,
) -> Vec<(usize, String)> {
    let precursor = (charge > 0 && !peptide.is_empty())
        .then(|| (peptide.mass().mz(charge), "precursor".to_owned()));
    let immonium =
        (peptide.letters().iter().zip(peptide.residue_masses())).map(|(&letter, mass)| {
            (
                (mass - CARBON_MONOXIDE).mz(1),
                format!("imm {}", char::from(letter)),
            )
        });
    let find = |(mz, name): (Mz, String)| {
        let half_width = instrument.fragment_tolerance.at(mz.0);
        Some((
            strongest_peak_near(peaks, instrument.measured_fragment(mz), half_width)?,
            name,
        ))
    };
    let mut found: Vec<_> = precursor
        .into_iter()
        .chain(immonium)
        .filter_map(find)
        .collect();
    found.sort();
    found.dedup_by_key(|(peak, _)| *peak);
    found
}

pub(crate) fn ion_ink(ion: &Fragment) -> Ink {
    if ion.series.is_prefix() {
        Ink::Prefix
    } else {
        Ink::Suffix
    }
}

/// `y7`, `b3−H₂O`, `y12²⁺`.
pub fn ion_name(ion: &Fragment) -> String {
    let series = match ion.series {
        IonSeries::A => 'a',
        IonSeries::B => 'b',
        IonSeries::Y => 'y',
    };
    let charge = match ion.charge {
        1 => "",
        2 => "²⁺",
        _ => "³⁺",
    };
    let loss = match ion.loss {
        None => "",
        Some(NeutralLoss::Water) => "−H₂O",
        Some(NeutralLoss::Ammonia) => "−NH₃",
        Some(NeutralLoss::PhosphoricAcid) => "−H₃PO₄",
    };
    format!("{series}{}{charge}{loss}", ion.length)
}

/// What a residue's modifications add, in whole daltons: `+16`. A gap gives its mass to a decimal.
pub fn residue_note(peptide: &Peptide, residue: usize) -> Option<String> {
    let added = (peptide.modifications().iter())
        .filter(|(position, _)| peptide.residue_at(*position) == residue)
        .map(|(_, modification)| modification.mass().0)
        .reduce(|sum, mass| sum + mass)?;
    Some(match peptide.letters()[residue] {
        b'X' => format!("{added:.1}"),
        _ => format!("{added:+.0}"),
    })
}
