//! A change of mass, known by its Unimod name or by its mass alone.

use std::fmt;
use std::str::FromStr;

use super::{Mass, ParseError, UnimodEntry, serde_as_text, unimod};

/// Masses are held in millionths of a dalton, as Unimod gives them, so that they compare and print exactly.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Modification {
    microdaltons: i64,
    accession: Option<u16>,
}

impl Modification {
    pub const ACETYL: Self = Self::known(1, 42_010_565);
    pub const CARBAMIDOMETHYL: Self = Self::known(4, 57_021_464);
    pub const DEAMIDATED: Self = Self::known(7, 984_016);
    pub const PHOSPHO: Self = Self::known(21, 79_966_331);
    pub const OXIDATION: Self = Self::known(35, 15_994_915);
    pub(super) const GG: Self = Self::known(121, 114_042_927);
    pub(super) const TMT_ZERO: Self = Self::known(739, 224_152_478);

    pub(crate) const MAX_DA: f64 = 20_000.0;

    const fn known(accession: u16, microdaltons: i64) -> Self {
        Self {
            microdaltons,
            accession: Some(accession),
        }
    }

    pub fn from_mass(mass: Mass) -> Self {
        Self {
            microdaltons: (mass.0 * 1e6).round() as i64,
            accession: None,
        }
    }

    pub fn from_accession(accession: u16) -> Option<Self> {
        find_entry(accession).map(Self::from)
    }

    pub fn mass(self) -> Mass {
        Mass(self.microdaltons as f64 / 1e6)
    }

    pub fn entry(self) -> Option<&'static UnimodEntry> {
        find_entry(self.accession?)
    }

    /// Whether the two are the same change of mass, however each was named or rounded.
    pub fn weighs_like(self, other: Self) -> bool {
        self.microdaltons.abs_diff(other.microdaltons) < 5_000
    }

    pub(crate) fn is_weightless(self) -> bool {
        self.weighs_like(Self::from_mass(Mass(0.0)))
    }
}

fn find_entry(accession: u16) -> Option<&'static UnimodEntry> {
    let index = unimod().binary_search_by_key(&accession, |entry| entry.accession);
    index.ok().map(|index| &unimod()[index])
}

impl From<&UnimodEntry> for Modification {
    fn from(entry: &UnimodEntry) -> Self {
        Self {
            accession: Some(entry.accession),
            ..Self::from_mass(entry.mass)
        }
    }
}

impl fmt::Display for Modification {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.entry() {
            Some(entry) => f.write_str(entry.name),
            None => write!(f, "{:+}", self.mass().0),
        }
    }
}

impl FromStr for Modification {
    type Err = ParseError;

    /// Reads `Oxidation`, `U:Oxidation`, `UNIMOD:35` or `+15.995`, in any letter case.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.trim();
        if let Ok(mass) = text.parse::<f64>() {
            return (mass.abs() <= Self::MAX_DA)
                .then(|| Self::from_mass(Mass(mass)))
                .ok_or_else(|| {
                    let limit = Self::MAX_DA;
                    ParseError(format!(
                        "the mass \"{text}\" is past the limit of {limit} Da"
                    ))
                });
        }
        let lower = text.to_ascii_lowercase();
        let found = match lower.strip_prefix("unimod:") {
            Some(number) => number.parse().ok().and_then(find_entry),
            None => {
                let name = official_name(lower.strip_prefix("u:").unwrap_or(&lower));
                (unimod().iter()).find(|entry| entry.name.eq_ignore_ascii_case(name))
            }
        };
        found.map(Self::from).ok_or_else(|| {
            ParseError(format!(
                "\"{text}\" is not a known modification: give its Unimod name, like Oxidation, or its mass, like +15.9949"
            ))
        })
    }
}

/// The Unimod names of what people say in the lab.
fn official_name(spoken: &str) -> &str {
    match spoken.replace([' ', '-', '_'], "").as_str() {
        "acetylation" => "Acetyl",
        "carbamidomethylation" | "cam" => "Carbamidomethyl",
        "carbamylation" => "Carbamyl",
        "deamidation" => "Deamidated",
        "methylation" => "Methyl",
        "phosphorylation" => "Phospho",
        "dimethylation" => "Dimethyl",
        "trimethylation" => "Trimethyl",
        "amidation" => "Amidated",
        "glygly" | "digly" | "diglycine" => "GG",
        "tmt0" | "tmtzero" => "TMT",
        "tmt2" | "tmt2plex" => "TMT2plex",
        "tmt6" | "tmt6plex" | "tmt10" | "tmt10plex" | "tmt11" | "tmt11plex" => "TMT6plex",
        "tmtpro" | "tmt16" | "tmt16plex" | "tmtpro16" | "tmtpro16plex" | "tmt18" | "tmt18plex"
        | "tmtpro18" | "tmtpro18plex" | "tmt32plex" | "tmtpro32plex" | "tmt35plex"
        | "tmtpro35plex" => "TMTpro",
        "tmtpro0" | "tmtprozero" => "TMTpro_zero",
        "itraq" | "itraq4" | "itraq4plex" => "iTRAQ4plex",
        "itraq8" | "itraq8plex" => "iTRAQ8plex",
        _ => spoken,
    }
}

serde_as_text!(Modification);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_spelling_of_a_name_gives_the_same_modification() {
        for text in ["Oxidation", "u:oxidation", "UNIMOD:35"] {
            assert_eq!(text.parse(), Ok(Modification::OXIDATION));
        }
        assert_eq!("acetylation".parse(), Ok(Modification::ACETYL));
        assert_eq!("CAM".parse(), Ok(Modification::CARBAMIDOMETHYL));
        assert_eq!("Deamidated".parse(), Ok(Modification::DEAMIDATED));
        assert_eq!("Phospho".parse(), Ok(Modification::PHOSPHO));
        assert_eq!("diGly".parse(), Ok(Modification::GG));
        assert_eq!("TMTzero".parse(), Ok(Modification::TMT_ZERO));
    }

    #[test]
    fn every_unimod_entry_reads_back_from_its_name() {
        assert!(unimod().len() > 700);
        for entry in unimod() {
            assert_eq!(entry.name.parse(), Ok(Modification::from(entry)));
        }
    }

    #[test]
    fn masses_must_be_finite() {
        for bad in ["nan", "inf", "1e9", "Oxydation", ""] {
            assert!(bad.parse::<Modification>().is_err(), "{bad}");
        }
    }
}
