//! What a peak can be, given the peptide.

use std::fmt;
use std::ops::Range;

use crate::chem::{Fragment, IonSeries, Modification, NeutralLoss};

#[derive(Debug, Clone, PartialEq)]
pub enum Ion {
    Fragment(Fragment),
    /// One neutron above this b or y ion.
    Isotope(Fragment),
    Precursor {
        charge: u8,
        loss: Option<NeutralLoss>,
    },
    Immonium {
        letter: char,
        modifications: Vec<Modification>,
    },
    /// These residues, which have lost both ends of the peptide.
    Internal(Range<usize>),
    /// Of an isobaric tag.
    Reporter,
}

/// What can be turned on or off. An ion may be of several kinds: y7²⁺−H₂O is of three.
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

impl IonKind {
    /// What is not marked unless someone asks. There are so many internal ions that some match by chance.
    pub const HIDDEN_BY_DEFAULT: [Self; 1] = [Self::Internal];

    fn of_loss(loss: NeutralLoss) -> Self {
        match loss {
            NeutralLoss::Water => Self::WaterLoss,
            NeutralLoss::Ammonia => Self::AmmoniaLoss,
            NeutralLoss::PhosphoricAcid => Self::PhosphateLoss,
        }
    }

    fn of_fragment(fragment: &Fragment) -> [Option<Self>; 3] {
        let series = match fragment.series {
            IonSeries::A => Self::A,
            IonSeries::B => Self::B,
            IonSeries::Y => Self::Y,
        };
        let charge = match fragment.charge {
            1 => None,
            2 => Some(Self::Doubly),
            _ => Some(Self::Triply),
        };
        [Some(series), charge, fragment.loss.map(Self::of_loss)]
    }
}

impl Ion {
    pub fn is(&self, kind: IonKind) -> bool {
        let describes = |fragment| IonKind::of_fragment(fragment).contains(&Some(kind));
        match self {
            Self::Fragment(fragment) => describes(fragment),
            Self::Isotope(fragment) => kind == IonKind::Isotope || describes(fragment),
            Self::Precursor { loss, .. } => {
                kind == IonKind::Precursor || loss.map(IonKind::of_loss) == Some(kind)
            }
            Self::Immonium { .. } => kind == IonKind::Immonium,
            Self::Internal(_) => kind == IonKind::Internal,
            Self::Reporter => kind == IonKind::Reporter,
        }
    }

    pub fn is_any(&self, kinds: &[IonKind]) -> bool {
        kinds.iter().any(|&kind| self.is(kind))
    }

    /// The a, b or y ion that it is.
    pub fn fragment(&self) -> Option<Fragment> {
        match self {
            Self::Fragment(fragment) => Some(*fragment),
            _ => None,
        }
    }
}

impl fmt::Display for Ion {
    /// As mzPAF writes it: `y12-H2O^2`, `y7+i`, `p^2`, `IF`, `m3:4`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let write_charge = |f: &mut fmt::Formatter<'_>, charge| match charge {
            1 => Ok(()),
            _ => write!(f, "^{charge}"),
        };
        match self {
            Self::Fragment(fragment) => fragment.fmt(f),
            Self::Isotope(fragment) => {
                let singly = Fragment {
                    charge: 1,
                    ..*fragment
                };
                write!(f, "{singly}+i")?;
                write_charge(f, fragment.charge)
            }
            Self::Precursor { charge, loss } => {
                write!(f, "p{}", loss.map_or("", NeutralLoss::code))?;
                write_charge(f, *charge)
            }
            Self::Immonium {
                letter,
                modifications,
            } => {
                write!(f, "I{letter}")?;
                modifications
                    .iter()
                    .try_for_each(|modification| match modification.entry() {
                        // Lists of ions are parted by blanks and colons, so such a name yields to the mass.
                        Some(entry) if entry.name.contains([' ', ':']) => {
                            write!(f, "[{:+}]", entry.mass.0)
                        }
                        _ => write!(f, "[{modification}]"),
                    })
            }
            Self::Internal(residues) => write!(f, "m{}:{}", residues.start + 1, residues.end),
            Self::Reporter => f.write_str("_{reporter}"),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_immonium_ion_is_written_without_blanks_or_colons() {
        let written = |letter, name: &str| {
            let modifications = vec![name.parse().unwrap()];
            Ion::Immonium {
                letter,
                modifications,
            }
            .to_string()
        };
        assert_eq!(written('Y', "Phospho"), "IY[Phospho]");
        assert_eq!(written('K', "Label:13C(6)"), "IK[+6.020129]");
    }
}
