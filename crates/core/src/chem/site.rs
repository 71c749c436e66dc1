//! The sites of a modification rule: `STY`, `Ser/Thr`, `N-term:Q`, `Protein N-term`.

use std::fmt;
use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::amino_acid::letter_of_name;
use super::{Position, fold_isobaric, residue_mass};

/// A terminus with a letter counts only where that residue stands at the end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Residue(u8),
    /// Of any peptide.
    NTerm(Option<u8>),
    CTerm(Option<u8>),
    ProteinNTerm(Option<u8>),
    ProteinCTerm(Option<u8>),
}

/// Which ends of a peptide are those of its protein.
#[derive(
    Debug, Clone, Copy, Default, PartialEq, Eq, Hash, PartialOrd, Ord, Serialize, Deserialize,
)]
pub struct ProteinEnds {
    pub n_term: bool,
    pub c_term: bool,
}

impl ProteinEnds {
    pub const NEITHER: Self = Self {
        n_term: false,
        c_term: false,
    };
    pub const BOTH: Self = Self {
        n_term: true,
        c_term: true,
    };

    /// Those of a stretch of a protein. Cells often take off the first methionine, and `*` is a stop.
    pub fn of(protein: &[u8], stretch: Range<usize>) -> Self {
        Self {
            n_term: matches!(protein[..stretch.start], [] | [b'M']),
            c_term: matches!(protein[stretch.end..], [] | [b'*', ..]),
        }
    }

    pub fn has(self, position: Position) -> bool {
        match position {
            Position::NTerm => self.n_term,
            Position::Residue(_) => false,
            Position::CTerm => self.c_term,
        }
    }

    pub fn include(self, other: Self) -> bool {
        self.n_term >= other.n_term && self.c_term >= other.c_term
    }
}

impl Site {
    /// `Residue(0)` stands for any residue.
    pub(super) fn position(self) -> Position {
        match self {
            Site::Residue(_) => Position::Residue(0),
            Site::NTerm(_) | Site::ProteinNTerm(_) => Position::NTerm,
            Site::CTerm(_) | Site::ProteinCTerm(_) => Position::CTerm,
        }
    }

    pub(super) fn letter(self) -> Option<u8> {
        match self {
            Site::Residue(letter) => Some(letter),
            Site::NTerm(letter)
            | Site::CTerm(letter)
            | Site::ProteinNTerm(letter)
            | Site::ProteinCTerm(letter) => letter,
        }
    }

    pub(super) fn is_protein_terminal(self) -> bool {
        matches!(self, Site::ProteinNTerm(_) | Site::ProteinCTerm(_))
    }

    /// Whether it is `position`, whose residue is `letter`, of a peptide with these `ends`.
    pub(crate) fn is_at(self, position: Position, letter: u8, ends: ProteinEnds) -> bool {
        let position = match position {
            Position::Residue(_) => Position::Residue(0),
            terminus => terminus,
        };
        self.position() == position
            && (self.letter()).is_none_or(|own| fold_isobaric(own) == fold_isobaric(letter))
            && (!self.is_protein_terminal() || ends.has(position))
    }

    /// Whether every place that `other` means is one of this site's.
    pub(super) fn covers(self, other: Self) -> bool {
        let letter = |site: Self| site.letter().map(fold_isobaric);
        self.position() == other.position()
            && (letter(self).is_none() || letter(self) == letter(other))
            && (!self.is_protein_terminal() || other.is_protein_terminal())
    }
}

impl fmt::Display for Site {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match *self {
            Site::Residue(letter) => return write!(f, "{}", char::from(letter)),
            Site::NTerm(_) => "N-term",
            Site::CTerm(_) => "C-term",
            Site::ProteinNTerm(_) => "Protein N-term",
            Site::ProteinCTerm(_) => "Protein C-term",
        })?;
        (self.letter()).map_or(Ok(()), |letter| write!(f, ":{}", char::from(letter)))
    }
}

const JOINERS: [char; 4] = [' ', '-', ':', '_'];

pub(super) fn parse_sites(text: &str) -> Option<Vec<Site>> {
    let text = text.replace(" and ", ",").replace(" or ", ",");
    let mut sites = Vec::new();
    for piece in text.split([',', '/', '|']) {
        let joined: String = piece.to_ascii_uppercase().split(JOINERS).collect();
        if joined.contains("TERM") {
            sites.push(terminus(&joined)?);
            continue;
        }
        let is_telling = |word: &&str| !word.is_empty() && !word.eq_ignore_ascii_case("acid");
        for word in piece.split(JOINERS).filter(is_telling) {
            for site in residues(word)?.into_iter().map(Site::Residue) {
                // A letter twice means that this is a misspelt word, not a list of residues.
                sites.push((!sites.contains(&site)).then_some(site)?);
            }
        }
    }
    (!sites.is_empty()).then_some(sites)
}

/// From upper case without joiners, like `PROTEINNTERMINALGLY`.
fn terminus(text: &str) -> Option<Site> {
    let (before, after) = text.split_once("TERM")?;
    let residue = (after.strip_prefix("INUS").or(after.strip_prefix("INAL"))).unwrap_or(after);
    let letter = match residue.as_bytes() {
        [] => None,
        [only] => Some(known_letter(*only)?),
        _ => Some(letter_of_name(residue.trim_end_matches("ACID"))?),
    };
    Some(match before {
        "N" | "ANYN" | "PEPTIDEN" => Site::NTerm(letter),
        "C" | "ANYC" | "PEPTIDEC" => Site::CTerm(letter),
        "PROTEINN" | "PROTN" => Site::ProteinNTerm(letter),
        "PROTEINC" | "PROTC" => Site::ProteinCTerm(letter),
        _ => return None,
    })
}

fn known_letter(byte: u8) -> Option<u8> {
    let letter = byte.to_ascii_uppercase();
    (residue_mass(letter).is_some() && letter != b'X').then_some(letter)
}

/// A name, three-letter codes in a row, or else single letters.
fn residues(word: &str) -> Option<Vec<u8>> {
    let code = |code: &[u8]| letter_of_name(str::from_utf8(code).ok()?);
    let named = letter_of_name(word).or_else(|| letter_of_name(word.strip_suffix(['s', 'S'])?));
    let bytes = word.as_bytes();
    (named.map(|letter| vec![letter]))
        .or_else(|| bytes.chunks(3).map(code).collect())
        .or_else(|| {
            // Nearly every word spells residues, so one that looks like a misspelt name is refused.
            let is_word = bytes.len() >= 3
                && bytes[1..].iter().all(u8::is_ascii_lowercase)
                && (bytes[0].is_ascii_uppercase() || code(&bytes[..3]).is_some())
                && word != "Sty";
            (bytes
                .iter()
                .map(|&byte| known_letter(byte).filter(|_| !is_word)))
            .collect()
        })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn read(text: &str) -> Option<String> {
        let sites = parse_sites(text)?;
        Some(Vec::from_iter(sites.iter().map(Site::to_string)).join(","))
    }

    #[test]
    fn names_are_residues_and_letters_stay_letters() {
        for (texts, sites) in [
            (&["Lys", "LYS", "lys", "Lysine", "lysines", "k"][..], "K"),
            (&["Met", "methionine"], "M"),
            (&["Ser/Thr/Tyr", "SerThrTyr", "Ser, Thr or Tyr"], "S,T,Y"),
            (
                &["STY", "sty", "Sty", "S T Y", "S/T/Y", "Ser-Thr-Y"],
                "S,T,Y",
            ),
            (&["KR", "Kr", "Lys and Arg"], "K,R"),
            (&["Asp,Glu", "aspartic acid/glutamate"], "D,E"),
            (&["Cys,Sec", "cysteine,selenocysteine"], "C,U"),
            (&["L,Y,S", "L Y S"], "L,Y,S"),
            (
                &["N-term:Gln", "N-terminal glutamine", "Any N-term Q"],
                "N-term:Q",
            ),
            (&["Protein N-term", "protein_n-terminus"], "Protein N-term"),
            (&["Lys/Protein C-term:Gly"], "K,Protein C-term:G"),
        ] {
            for text in texts {
                assert_eq!(read(text).as_deref(), Some(sites), "{text}");
            }
        }
        for bad in ["Lysin", "Try", "meth", "KK", "X", "", "Protein-term", "é"] {
            assert_eq!(read(bad), None, "{bad}");
        }
    }

    #[test]
    fn a_protein_starts_with_or_without_its_first_methionine() {
        let starts = |protein: &[u8], start| ProteinEnds::of(protein, start..4).n_term;
        assert!(starts(b"MAGKA", 0) && starts(b"MAGKA", 1));
        assert!(!starts(b"KAGKA", 1) && !starts(b"MMGKA", 2));
        let ends = |protein: &[u8]| ProteinEnds::of(protein, 0..4).c_term;
        assert!(ends(b"MAGK") && ends(b"MAGK*") && !ends(b"MAGKA"));
    }
}
