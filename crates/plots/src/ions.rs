//! What the peaks of a spectrum can be, given its peptide.

use std::ops::RangeInclusive;

use ionladder_core::chem::{
    CARBON_MONOXIDE, Fragment, ISOTOPE_STEP, IonSeries, Mass, Modification, Mz, NeutralLoss,
    Peptide,
};
use ionladder_core::spectrum::{
    Annotation, Instrument, Peak, Resolution, annotate, strongest_peak_near,
};

use crate::Ink;

/// Longer internal ions are rare, and their number would match peaks by chance.
const MAX_INTERNAL_LENGTH: usize = 6;
/// The mass at which a peptide's second isotope is as tall as its first.
const EQUAL_ISOTOPES_MASS: f64 = 1800.0;

/// What the user can turn on or off. An ion may be of several kinds: y7²⁺−H₂O is of three.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum IonKind {
    A,
    B,
    Y,
    Doubly,
    Triply,
    WaterLoss,
    AmmoniaLoss,
    PhosphateLoss,
    Isotope,
    Precursor,
    Immonium,
    Internal,
    Reporter,
}

/// A peak, explained.
#[derive(Debug, Clone, PartialEq)]
pub struct Ion {
    pub peak: usize,
    /// For the eye: `y12−H₂O²⁺`.
    pub name: String,
    /// For programs, as mzPAF writes it: `y12-H2O^2`.
    pub(crate) code: String,
    /// Reporter ions have none, since they are found by their range.
    pub(crate) exact: Option<Mz>,
    pub(crate) fragment: Option<Fragment>,
    pub(crate) kinds: Vec<IonKind>,
    pub(crate) ink: Ink,
}

impl Ion {
    /// The b or y ion that it is, if it has lost nothing.
    pub fn plain(&self) -> Option<Fragment> {
        self.fragment.filter(Fragment::is_plain)
    }

    fn of_fragment(&Annotation { peak, fragment }: &Annotation) -> Self {
        let series = match fragment.series {
            IonSeries::A => IonKind::A,
            IonSeries::B => IonKind::B,
            IonSeries::Y => IonKind::Y,
        };
        let charge = match fragment.charge {
            1 => None,
            2 => Some(IonKind::Doubly),
            _ => Some(IonKind::Triply),
        };
        let code = fragment.to_string();
        Self {
            peak,
            name: typeset(&code),
            code,
            exact: Some(fragment.mz),
            fragment: Some(fragment),
            kinds: [Some(series), charge, fragment.loss.map(kind_of_loss)]
                .into_iter()
                .flatten()
                .collect(),
            ink: series_ink(fragment.series),
        }
    }
}

pub(crate) fn series_ink(series: IonSeries) -> Ink {
    if series.is_prefix() {
        Ink::Prefix
    } else {
        Ink::Suffix
    }
}

fn kind_of_loss(loss: NeutralLoss) -> IonKind {
    match loss {
        NeutralLoss::Water => IonKind::WaterLoss,
        NeutralLoss::Ammonia => IonKind::AmmoniaLoss,
        NeutralLoss::PhosphoricAcid => IonKind::PhosphateLoss,
    }
}

/// An mzPAF code with its subscripts and superscripts in their places.
fn typeset(code: &str) -> String {
    const SIGNS: [(&str, &str); 5] = [
        ("-H2O", "−H₂O"),
        ("-NH3", "−NH₃"),
        ("-H3PO4", "−H₃PO₄"),
        ("^2", "²⁺"),
        ("^3", "³⁺"),
    ];
    (SIGNS.iter()).fold(code.to_owned(), |text, (plain, set)| {
        text.replace(plain, set)
    })
}

/// mzPAF's ending for a charge.
fn charge_code(charge: u8) -> String {
    match charge {
        1 => String::new(),
        _ => format!("^{charge}"),
    }
}

/// Looks for a peptide's ions among a spectrum's peaks.
pub(crate) struct Finder<'a> {
    pub peaks: &'a [Peak],
    pub instrument: &'a Instrument,
    pub peptide: &'a Peptide,
    pub charge: u8,
    pub reporters: &'a [RangeInclusive<f64>],
}

impl Finder<'_> {
    /// Every ion that has a peak. A peak's likeliest explanation comes first.
    pub fn all(&self) -> Vec<Ion> {
        let annotations = annotate(self.peaks, self.peptide, self.charge, self.instrument);
        let (plain, lesser): (Vec<_>, Vec<_>) =
            (annotations.iter().map(Ion::of_fragment)).partition(|ion| ion.plain().is_some());
        let isotopes = plain.iter().filter_map(|ion| self.isotope(ion)).collect();
        [
            plain,
            self.reporter_ions(),
            self.precursors(),
            isotopes,
            lesser,
            self.immonium_ions(),
            self.internal_ions(),
        ]
        .concat()
    }

    fn at(&self, exact: Mz, kind: IonKind, name: String, code: String) -> Option<Ion> {
        let half_width = self.instrument.fragment_tolerance.at(exact.0);
        let measured = self.instrument.measured_fragment(exact);
        Some(Ion {
            peak: strongest_peak_near(self.peaks, measured, half_width)?,
            name,
            code,
            exact: Some(exact),
            fragment: None,
            kinds: vec![kind],
            ink: Ink::Accent,
        })
    }

    /// The peak one neutron above a b or y ion, unless it is too tall to be that.
    fn isotope(&self, of: &Ion) -> Option<Ion> {
        let fragment = of.plain()?;
        if self.instrument.resolution == Resolution::Low {
            return None;
        }
        let mass = fragment.mz.mass(fragment.charge);
        let singly = Fragment {
            charge: 1,
            ..fragment
        };
        let mut ion = self.at(
            (mass + ISOTOPE_STEP).mz(fragment.charge),
            IonKind::Isotope,
            format!("{} isotope", of.name),
            format!("{singly}+i{}", charge_code(fragment.charge)),
        )?;
        ion.kinds.extend(&of.kinds);
        ion.ink = of.ink;
        let ratio = self.peaks[ion.peak].intensity / self.peaks[of.peak].intensity;
        (f64::from(ratio) <= 0.3 + 2.0 * mass.0 / EQUAL_ISOTOPES_MASS).then_some(ion)
    }

    fn precursors(&self) -> Vec<Ion> {
        if self.charge == 0 || self.peptide.is_empty() {
            return Vec::new();
        }
        let has_phosphate = (self.peptide.modifications().iter())
            .any(|(_, modification)| modification.weighs_like(Modification::PHOSPHO));
        let forms = [
            ("", None),
            ("-H2O", Some(NeutralLoss::Water)),
            ("-NH3", Some(NeutralLoss::Ammonia)),
            ("-H3PO4", Some(NeutralLoss::PhosphoricAcid)),
        ];
        let find = |(lost, loss): (&str, Option<NeutralLoss>)| {
            let mass = self.peptide.mass() - loss.map_or(Mass(0.0), NeutralLoss::mass);
            let mut ion = self.at(
                mass.mz(self.charge),
                IonKind::Precursor,
                format!("precursor{}", typeset(lost)),
                format!("p{lost}{}", charge_code(self.charge)),
            )?;
            ion.kinds.extend(loss.map(kind_of_loss));
            Some(ion)
        };
        (forms.into_iter())
            .filter(|(_, loss)| has_phosphate || *loss != Some(NeutralLoss::PhosphoricAcid))
            .filter_map(find)
            .collect()
    }

    fn immonium_ions(&self) -> Vec<Ion> {
        let masses = self.peptide.residue_masses();
        let find = |(index, &letter): (usize, &u8)| {
            let letter = char::from(letter);
            let tags: String = (self.peptide.modifications().iter())
                .filter(|(position, _)| self.peptide.residue_at(*position) == index)
                .map(|(_, modification)| format!("[{modification}]"))
                .collect();
            let exact = (masses[index] - CARBON_MONOXIDE).mz(1);
            let (name, code) = (format!("imm {letter}"), format!("I{letter}{tags}"));
            self.at(exact, IonKind::Immonium, name, code)
        };
        let letters = self.peptide.letters().iter().enumerate();
        once_a_peak(
            letters
                .filter(|(_, letter)| **letter != b'X')
                .filter_map(find),
        )
    }

    /// Stretches that have lost both ends of the peptide, shortest first.
    fn internal_ions(&self) -> Vec<Ion> {
        let (masses, letters) = (self.peptide.residue_masses(), self.peptide.sequence());
        let stretches = (2..=MAX_INTERNAL_LENGTH).flat_map(|length| {
            (1..masses.len().saturating_sub(length)).map(move |start| start..start + length)
        });
        once_a_peak(stretches.filter_map(|stretch| {
            let mass: Mass = masses[stretch.clone()].iter().copied().sum();
            let code = format!("m{}:{}", stretch.start + 1, stretch.end);
            let name = letters[stretch].to_owned();
            self.at(mass.mz(1), IonKind::Internal, name, code)
        }))
    }

    fn reporter_ions(&self) -> Vec<Ion> {
        let is_reporter =
            |peak: &Peak| (self.reporters.iter()).any(|range| range.contains(&peak.mz.into()));
        (self.peaks.iter().enumerate())
            .filter(|(_, peak)| is_reporter(peak))
            .map(|(peak, Peak { mz, .. })| Ion {
                peak,
                name: format!("tag {mz:.0}"),
                code: "_{reporter}".to_owned(),
                exact: None,
                fragment: None,
                kinds: vec![IonKind::Reporter],
                ink: Ink::Accent,
            })
            .collect()
    }
}

/// A residue or a stretch may occur twice in a peptide, and still makes one ion.
fn once_a_peak(ions: impl Iterator<Item = Ion>) -> Vec<Ion> {
    let mut ions: Vec<Ion> = ions.collect();
    ions.sort_by_key(|ion| ion.peak);
    ions.dedup_by_key(|ion| ion.peak);
    ions
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_kind_of_ion_is_found_at_its_known_mz() {
        let known = [
            (120.0808, 50.0, "IF", "imm F"),
            (126.1277, 50.0, "_{reporter}", "tag 126"),
            (147.1128, 100.0, "y1", "y1"),
            (148.1162, 8.0, "y1+i", "y1 isotope"),
            (227.1026, 50.0, "m3:4", "PE"),
            (330.6712, 50.0, "p-H2O^2", "precursor−H₂O"),
            (520.2766, 10.0, "y4", "y4"),
            (521.28, 90.0, "", ""),
        ];
        let peaks = known.map(|(mz, intensity, ..)| Peak { mz, intensity });
        let finder = Finder {
            peaks: &peaks,
            instrument: &Instrument::typical(Resolution::High),
            peptide: &"ASPEFK".parse().unwrap(),
            charge: 2,
            reporters: &[126.118..=126.165],
        };
        let ions = finder.all();
        for (peak, (mz, _, code, name)) in known.into_iter().enumerate() {
            let found = ions.iter().find(|ion| ion.peak == peak);
            let found = found.map_or(("", ""), |ion| (&ion.code, &ion.name));
            assert_eq!(found, (code, name), "m/z {mz}");
        }
    }
}
