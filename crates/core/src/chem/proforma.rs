//! ProForma 2.0 (LeDuc et al. 2022): the base level, with Unimod names and mass gaps.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Modification, ParseError, Peptide, Position, residue_mass, serde_as_text};

impl fmt::Display for Peptide {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let tags = |f: &mut fmt::Formatter<'_>, position| {
            (self.modifications_at(position)).try_for_each(|tag| write!(f, "[{tag}]"))
        };
        let is_modified = |position| self.modifications_at(position).next().is_some();
        if is_modified(Position::NTerm) {
            tags(f, Position::NTerm)?;
            f.write_char('-')?;
        }
        for (index, &letter) in self.letters().iter().enumerate() {
            f.write_char(char::from(letter))?;
            tags(f, Position::Residue(index))?;
        }
        if is_modified(Position::CTerm) {
            f.write_char('-')?;
            tags(f, Position::CTerm)?;
        }
        Ok(())
    }
}

impl FromStr for Peptide {
    type Err = ParseError;

    /// A charge at the end (`/2`) is allowed and ignored.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.trim();
        let fault = |rest: &str, cause: &str| {
            let column = text[..text.len() - rest.len()].chars().count() + 1;
            ParseError(format!("peptide \"{text}\", character {column}: {cause}"))
        };
        let mut peptide = Peptide::default();
        let mut position = Position::NTerm;
        let mut rest = text;
        while let Some(next) = rest.bytes().next() {
            let letter = next.to_ascii_uppercase();
            let mut length = 1;
            match next {
                b'[' => {
                    let close =
                        closing_bracket(rest).ok_or_else(|| fault(rest, "[ is never closed"))?;
                    let tag = read_tag(&rest[1..close]).map_err(|error| fault(rest, &error.0))?;
                    peptide.modify(position, tag);
                    length = close + 1;
                }
                b'-' if peptide.is_empty() && !peptide.modifications().is_empty() => {}
                b'-' if !peptide.is_empty() && rest[1..].starts_with('[') => {
                    position = Position::CTerm
                }
                b'/' if rest[1..].parse::<i8>().is_ok() => break,
                _ if position != Position::CTerm && residue_mass(letter).is_some() => {
                    position = Position::Residue(peptide.len());
                    peptide.push(letter, None);
                }
                _ => {
                    return Err(fault(
                        rest,
                        "expected a residue of known mass or a [modification]",
                    ));
                }
            }
            rest = &rest[length..];
        }
        if peptide.is_empty() {
            return Err(fault(rest, "there is no residue"));
        }
        Ok(peptide)
    }
}

/// Names such as `Cation:Fe[II]` hold brackets of their own.
fn closing_bracket(text: &str) -> Option<usize> {
    let mut depth = 0_usize;
    text.bytes().position(|byte| {
        depth = depth + usize::from(byte == b'[') - usize::from(byte == b']');
        depth == 0
    })
}

/// A tag may list synonyms, joined by `|`; the first that is known counts.
fn read_tag(tag: &str) -> Result<Modification, ParseError> {
    (tag.split('|').find_map(|synonym| synonym.parse().ok())).map_or_else(|| tag.parse(), Ok)
}

serde_as_text!(Peptide);

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chem::{Mass, unimod};
    use crate::testing::seeded;

    fn mass_of(text: &str) -> f64 {
        text.parse::<Peptide>().unwrap().mass().0
    }

    #[test]
    fn masses_match_published_values() {
        assert!((mass_of("PEPTIDE") - 799.359_964).abs() < 1e-5);
        assert!((mass_of("[Acetyl]-pepm[Oxidation]K/2") - 658.299_61).abs() < 1e-4);
        assert!((mass_of("GX[+200.1]G-[Amidated]") - 331.169_476).abs() < 1e-5);
    }

    #[test]
    fn errors_point_at_the_character() {
        let error = "PEB".parse::<Peptide>().unwrap_err();
        assert!(error.0.contains("character 3"), "{error}");
        for bad in [
            "",
            "[Acetyl]-",
            "PEP[Oxidation",
            "PEP[Unheard]",
            "PEP-[+1]K",
            "-PEP",
            "PÉP",
        ] {
            assert!(bad.parse::<Peptide>().is_err(), "{bad}");
        }
    }

    fn modification() -> impl Strategy<Value = Modification> {
        prop_oneof![
            (0..unimod().len()).prop_map(|index| Modification::from(&unimod()[index])),
            (-200.0..2000.0).prop_map(|mass| Modification::from_mass(Mass(mass))),
        ]
    }

    proptest! {
        #![proptest_config(seeded(256))]

        #[test]
        fn what_is_written_reads_back(
            letters in "[ACDEFGHIKLMNPQRSTVWXY]{1,20}",
            tags in prop::collection::vec((0..22_usize, modification()), 0..5),
        ) {
            let mut peptide = Peptide::from_letters(letters.as_bytes()).unwrap();
            for (place, tag) in tags {
                let position = match place {
                    20 => Position::NTerm,
                    21 => Position::CTerm,
                    index => Position::Residue(index % letters.len()),
                };
                peptide.modify(position, tag);
            }
            prop_assert_eq!(peptide.to_string().parse(), Ok(peptide));
        }

        #[test]
        fn any_text_is_read_or_refused(text in r"[\[\]A-Zé+./|0-9-]{0,16}") {
            if let Ok(peptide) = text.parse::<Peptide>() {
                prop_assert!(peptide.mass().0.is_finite());
            }
        }
    }
}
