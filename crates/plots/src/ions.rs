//! The names and inks of the ions that the annotator finds.

use ionladder_core::chem::{Fragment, IonSeries, Mz, NeutralLoss};
use ionladder_core::spectrum::{Annotation, Annotator, Ion};

use crate::Ink;

/// A peak, explained.
#[derive(Debug, Clone, PartialEq)]
pub struct Mark {
    pub peak: usize,
    /// For the eye: `y12−H₂O²⁺`.
    pub name: String,
    pub(crate) ion: Ion,
    pub(crate) exact: Option<Mz>,
    pub(crate) ink: Ink,
}

impl Mark {
    pub(crate) fn new(Annotation { peak, ion, exact }: Annotation, of: &Annotator<'_>) -> Self {
        let name = match &ion {
            Ion::Fragment(fragment) => typeset(&fragment.to_string()),
            Ion::Isotope(fragment) => format!("{} isotope", typeset(&fragment.to_string())),
            Ion::Precursor { loss, .. } => {
                format!("precursor{}", typeset(loss.map_or("", NeutralLoss::code)))
            }
            Ion::Immonium { letter, .. } => format!("imm {letter}"),
            Ion::Internal(residues) => of.peptide.sequence()[residues.clone()].to_owned(),
            Ion::Reporter => format!("tag {:.0}", of.peaks[peak].mz),
        };
        let ink = match &ion {
            Ion::Fragment(fragment) | Ion::Isotope(fragment) => series_ink(fragment.series),
            _ => Ink::Accent,
        };
        Self {
            peak,
            name,
            ion,
            exact,
            ink,
        }
    }

    /// The b or y ion that it is, if it has lost nothing.
    pub fn plain(&self) -> Option<Fragment> {
        self.ion.fragment().filter(Fragment::is_plain)
    }
}

pub(crate) fn series_ink(series: IonSeries) -> Ink {
    if series.is_prefix() {
        Ink::Prefix
    } else {
        Ink::Suffix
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

#[cfg(test)]
mod tests {
    use ionladder_core::spectrum::{Instrument, Peak, Resolution};

    use crate::Trace;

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
        let instrument = Instrument::typical(Resolution::High);
        let read = ("ASPEFK".parse().unwrap(), 2);
        let ions = Trace::new(&peaks, instrument, read, &[126.118..=126.165]).ions;
        for (peak, (mz, _, code, name)) in known.into_iter().enumerate() {
            let found = ions.iter().find(|ion| ion.peak == peak);
            let found = found.map(|mark| (mark.ion.to_string(), mark.name.as_str()));
            assert_eq!(
                found.unwrap_or_default(),
                (code.to_owned(), name),
                "m/z {mz}"
            );
        }
    }
}
