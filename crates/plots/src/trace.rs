//! A spectrum with the peptide that it is read as.

use std::ops::RangeInclusive;

use ionladder_core::chem::{Fragment, Mz, Peptide};
use ionladder_core::sites::deciding_peaks;
use ionladder_core::spectrum::{Annotator, Instrument, IonKind, Peak};

use crate::ions::Mark;

/// Which spectrum a trace is, for the heading of a saved plot.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Source {
    pub title: String,
    pub file: String,
    pub precursor_mz: Option<Mz>,
    pub charge: Option<u8>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Trace {
    pub source: Source,
    pub caption: String,
    pub peaks: Vec<Peak>,
    pub instrument: Instrument,
    /// Empty where the spectrum has no read.
    pub peptide: Peptide,
    /// For each residue; empty if the peptide has none.
    pub confidence: Vec<f32>,
    /// A peak's likeliest explanation comes first.
    pub ions: Vec<Mark>,
    /// The peaks that speak for this placement of its modifications, and against the other trace's.
    pub deciding: Vec<usize>,
}

impl Trace {
    /// `reporters` are the m/z ranges of an isobaric tag's reporter ions.
    pub fn new(
        peaks: &[Peak],
        instrument: Instrument,
        (peptide, charge): (Peptide, u8),
        reporters: &[RangeInclusive<f64>],
    ) -> Self {
        let annotator = Annotator {
            peaks,
            instrument: &instrument,
            peptide: &peptide,
            charge,
            reporters,
        };
        Self {
            source: Source::default(),
            caption: String::new(),
            ions: (annotator.all().into_iter())
                .map(|found| Mark::new(found, &annotator))
                .collect(),
            peaks: peaks.to_vec(),
            instrument,
            peptide,
            confidence: Vec::new(),
            deciding: Vec::new(),
        }
    }

    /// Without the ions that are of any of these kinds.
    pub fn without(mut self, kinds: &[IonKind]) -> Self {
        (self.ions).retain(|mark| !mark.ion.is_any(kinds));
        self
    }

    /// Marks the deciding peaks, if `rival` is the same peptide with its modifications elsewhere. Returns whether it is.
    pub fn set_against(&mut self, rival: &Peptide) -> bool {
        let modifications = |peptide: &Peptide| {
            let mut all = Vec::from_iter(peptide.modifications().iter().map(|own| own.1));
            all.sort();
            (peptide.sequence().replace('I', "L"), all)
        };
        let is_placement = modifications(rival) == modifications(&self.peptide)
            && rival.modifications() != self.peptide.modifications();
        if is_placement {
            let annotator = Annotator {
                peaks: &self.peaks,
                peptide: &self.peptide,
                charge: self.source.charge.unwrap_or(0),
                instrument: &self.instrument,
                reporters: &[],
            };
            self.deciding = deciding_peaks(&annotator, rival);
        }
        is_placement
    }

    /// How far an ion's peak lies above its exact m/z, in daltons and in parts per million.
    pub fn error(&self, ion: &Mark) -> Option<(f64, f64)> {
        let exact = ion.exact?.0;
        let error = f64::from(self.peaks[ion.peak].mz) - exact;
        Some((error, error / exact * 1e6))
    }

    /// A peak's intensity in percent of the tallest's.
    pub fn relative_intensity(&self) -> impl Fn(usize) -> f64 {
        let intensities = self.peaks.iter().map(|peak| peak.intensity);
        let base_peak = intensities.fold(f32::MIN_POSITIVE, f32::max);
        move |peak| f64::from(self.peaks[peak].intensity / base_peak) * 100.0
    }

    /// The share of the spectrum's intensity that its ions account for.
    pub fn explained_share(&self) -> f32 {
        let intensity = |ion: &Mark| self.peaks[ion.peak].intensity;
        let total: f32 = self.peaks.iter().map(|peak| peak.intensity).sum();
        let explained = (self.likeliest().map(intensity)).fold(0.0, |sum, one| sum + one);
        explained / total.max(f32::MIN_POSITIVE)
    }

    /// How many of the peptide's bonds have a b or y ion.
    pub fn bonds_seen(&self) -> usize {
        let is_seen = |&bond: &usize| self.plain().any(|ion| self.cleavage(&ion) == bond);
        (1..self.peptide.len()).filter(is_seen).count()
    }

    /// The b and y ions that have a peak and have lost nothing.
    pub fn plain(&self) -> impl Iterator<Item = Fragment> {
        self.ions.iter().filter_map(Mark::plain)
    }

    /// The number of residues before the bond whose breaking gave this ion.
    pub(crate) fn cleavage(&self, ion: &Fragment) -> usize {
        if ion.series.is_prefix() {
            ion.length
        } else {
            self.peptide.len() - ion.length
        }
    }

    /// The likeliest explanation of each peak that has one.
    pub(crate) fn likeliest(&self) -> impl Iterator<Item = &Mark> {
        let mut seen = vec![false; self.peaks.len()];
        (self.ions.iter()).filter(move |ion| !std::mem::replace(&mut seen[ion.peak], true))
    }
}
