//! Which peaks a peptide explains, for the plots, the exports and the stages alike.

use std::ops::RangeInclusive;

use super::{Instrument, Ion, IonKind, Peak, strongest_peak_near};
use crate::chem::{
    CARBON_MONOXIDE, Fragment, ISOTOPE_STEP, Mass, Modification, Mz, NeutralLoss, Peptide,
    fragments,
};

/// Longer internal ions are rare, and their number would match peaks by chance.
const MAX_INTERNAL_LENGTH: usize = 6;
/// The mass at which a peptide's second isotope is as tall as its first.
const EQUAL_ISOTOPES_MASS: f64 = 1800.0;

/// An a, b or y ion that has a peak.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct FragmentPeak {
    /// An index into the peaks.
    pub peak: usize,
    pub fragment: Fragment,
}

/// An ion of any kind that has a peak.
#[derive(Debug, Clone, PartialEq)]
pub struct Annotation {
    /// An index into the peaks.
    pub peak: usize,
    pub ion: Ion,
    /// Reporter ions have none, since they are found by their range.
    pub exact: Option<Mz>,
}

/// Looks for a peptide's ions among a spectrum's peaks.
#[derive(Debug, Clone, Copy)]
pub struct Annotator<'a> {
    /// By rising m/z.
    pub peaks: &'a [Peak],
    pub peptide: &'a Peptide,
    pub charge: u8,
    pub instrument: &'a Instrument,
    /// The m/z ranges of an isobaric tag's reporter ions.
    pub reporters: &'a [RangeInclusive<f64>],
}

/// [`Annotator::fragments`], for those who need no other ion.
pub fn annotate(
    peaks: &[Peak],
    peptide: &Peptide,
    charge: u8,
    instrument: &Instrument,
) -> Vec<FragmentPeak> {
    let annotator = Annotator {
        peaks,
        peptide,
        charge,
        instrument,
        reporters: &[],
    };
    annotator.fragments()
}

impl Annotator<'_> {
    /// Every a, b and y ion that has a peak. A peak may serve several; its likeliest reading comes first.
    pub fn fragments(&self) -> Vec<FragmentPeak> {
        let matched = |fragment: Fragment| {
            let peak = self.peak_at(fragment.mz)?;
            Some(FragmentPeak { peak, fragment })
        };
        // A fragment needs a few residues for each proton that it holds.
        (fragments(self.peptide, self.charge.clamp(1, 3)).into_iter())
            .filter(|ion| ion.length >= 3 * usize::from(ion.charge - 1))
            .filter_map(matched)
            .collect()
    }

    /// Every ion that has a peak. A peak's likeliest explanation comes first.
    pub fn all(&self) -> Vec<Annotation> {
        let (plain, lesser): (Vec<_>, Vec<_>) =
            (self.fragments().into_iter()).partition(|found| found.fragment.is_plain());
        let annotation = |&FragmentPeak { peak, fragment }: &FragmentPeak| Annotation {
            peak,
            ion: Ion::Fragment(fragment),
            exact: Some(fragment.mz),
        };
        (plain.iter().map(annotation))
            .chain(self.reporter_ions())
            .chain(self.precursors())
            .chain(plain.iter().filter_map(|found| self.isotope(found)))
            .chain(lesser.iter().map(annotation))
            .chain(self.immonium_ions())
            .chain(self.internal_ions())
            .collect()
    }

    /// The likeliest ion of each peak that has one, by rising m/z, of the kinds that are marked by default.
    pub fn default_marks(&self) -> Vec<Annotation> {
        let is_shown = |found: &Annotation| !found.ion.is_any(&IonKind::HIDDEN_BY_DEFAULT);
        once_a_peak(self.all().into_iter().filter(is_shown))
    }

    fn peak_at(&self, exact: Mz) -> Option<usize> {
        let half_width = self.instrument.fragment_tolerance.at(exact.0);
        let measured = self.instrument.measured_fragment(exact);
        strongest_peak_near(self.peaks, measured, half_width)
    }

    fn at(&self, exact: Mz, ion: Ion) -> Option<Annotation> {
        Some(Annotation {
            peak: self.peak_at(exact)?,
            ion,
            exact: Some(exact),
        })
    }

    /// The peak one neutron above a b or y ion, unless it is too tall to be that.
    fn isotope(&self, &FragmentPeak { peak, fragment }: &FragmentPeak) -> Option<Annotation> {
        if !self.instrument.is_high_resolution() {
            return None;
        }
        let mass = fragment.mz.mass(fragment.charge);
        let exact = (mass + ISOTOPE_STEP).mz(fragment.charge);
        let found = self.at(exact, Ion::Isotope(fragment))?;
        let ratio = self.peaks[found.peak].intensity / self.peaks[peak].intensity;
        (f64::from(ratio) <= 0.3 + 2.0 * mass.0 / EQUAL_ISOTOPES_MASS).then_some(found)
    }

    fn precursors(&self) -> Vec<Annotation> {
        let charge = self.charge;
        if charge == 0 || self.peptide.is_empty() {
            return Vec::new();
        }
        let has_phosphate = (self.peptide.modifications().iter())
            .any(|(_, modification)| modification.weighs_like(Modification::PHOSPHO));
        let find = |loss: Option<NeutralLoss>| {
            let mass = self.peptide.mass() - loss.map_or(Mass(0.0), NeutralLoss::mass);
            self.at(mass.mz(charge), Ion::Precursor { charge, loss })
        };
        [None, Some(NeutralLoss::Water), Some(NeutralLoss::Ammonia)]
            .into_iter()
            .chain(has_phosphate.then_some(Some(NeutralLoss::PhosphoricAcid)))
            .filter_map(find)
            .collect()
    }

    fn immonium_ions(&self) -> Vec<Annotation> {
        let masses = self.peptide.residue_masses();
        let find = |(index, &letter): (usize, &u8)| {
            let ion = Ion::Immonium {
                letter: char::from(letter),
                modifications: (self.peptide.modifications().iter())
                    .filter(|(position, _)| self.peptide.residue_at(*position) == index)
                    .map(|&(_, modification)| modification)
                    .collect(),
            };
            self.at((masses[index] - CARBON_MONOXIDE).mz(1), ion)
        };
        let letters = self.peptide.letters().iter().enumerate();
        let known = letters.filter(|(_, letter)| **letter != b'X');
        // A residue may occur twice in a peptide, and still makes one ion. So may a stretch.
        once_a_peak(known.filter_map(find))
    }

    /// Of those on one peak, the shortest.
    fn internal_ions(&self) -> Vec<Annotation> {
        let masses = self.peptide.residue_masses();
        let stretches = (2..=MAX_INTERNAL_LENGTH).flat_map(|length| {
            (1..masses.len().saturating_sub(length)).map(move |start| start..start + length)
        });
        once_a_peak(stretches.filter_map(|stretch| {
            let mass: Mass = masses[stretch.clone()].iter().copied().sum();
            self.at(mass.mz(1), Ion::Internal(stretch))
        }))
    }

    fn reporter_ions(&self) -> impl Iterator<Item = Annotation> {
        let is_reporter =
            |peak: &Peak| (self.reporters.iter()).any(|range| range.contains(&peak.mz.into()));
        (self.peaks.iter().enumerate())
            .filter(move |(_, peak)| is_reporter(peak))
            .map(|(peak, _)| Annotation {
                peak,
                ion: Ion::Reporter,
                exact: None,
            })
    }
}

/// The first of each peak.
fn once_a_peak(annotations: impl Iterator<Item = Annotation>) -> Vec<Annotation> {
    let mut annotations = Vec::from_iter(annotations);
    annotations.sort_by_key(|found| found.peak);
    annotations.dedup_by_key(|found| found.peak);
    annotations
}
