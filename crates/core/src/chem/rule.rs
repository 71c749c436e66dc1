//! Where a modification may sit: `Oxidation@M`, `Phospho@STY`, `Acetyl@N-term`, `Gln->pyro-Glu@N-term:Q`.

use std::fmt;
use std::str::FromStr;

use super::{Modification, ParseError, Position, fold_isobaric, residue_mass, serde_as_text};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Site {
    Residue(u8),
    /// The peptide's N terminus; with a letter, only where the peptide starts with it.
    NTerm(Option<u8>),
    CTerm(Option<u8>),
}

/// A modification and the sites that can take it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ModificationRule {
    pub modification: Modification,
    pub sites: Vec<Site>,
}

impl ModificationRule {
    /// Whether the rule covers `position`, whose residue is `letter`.
    pub fn applies(&self, position: Position, letter: u8) -> bool {
        let is_it = |wanted| fold_isobaric(wanted) == fold_isobaric(letter);
        self.sites.iter().any(|site| match (*site, position) {
            (Site::Residue(wanted), Position::Residue(_)) => is_it(wanted),
            (Site::NTerm(wanted), Position::NTerm) | (Site::CTerm(wanted), Position::CTerm) => {
                wanted.is_none_or(is_it)
            }
            _ => false,
        })
    }

    /// Reads rules joined by commas or semicolons; `none` is the empty list.
    ///
    /// # Errors
    /// If a modification or a site is unknown.
    pub fn parse_list(text: &str) -> Result<Vec<Self>, ParseError> {
        if text.trim().is_empty() || text.trim().eq_ignore_ascii_case("none") {
            return Ok(Vec::new());
        }
        let mut rules: Vec<String> = Vec::new();
        for piece in text.split([',', ';']) {
            // A comma also parts the sites of one rule.
            let continues = piece.parse::<Self>().is_err()
                && parse_sites(piece.trim_end_matches(')')).is_some();
            match rules.last_mut() {
                Some(rule) if continues => *rule += &format!(",{piece}"),
                _ => rules.push(piece.to_owned()),
            }
        }
        rules.iter().map(|rule| rule.parse()).collect()
    }
}

fn parse_sites(text: &str) -> Option<Vec<Site>> {
    let letter = |byte: u8| residue_mass(byte).filter(|_| byte != b'X').map(|_| byte);
    let mut sites = Vec::new();
    for piece in text.to_ascii_uppercase().split(',') {
        let piece: String = piece.split([' ', '-', ':', '_']).collect();
        let piece = ["PROTEIN", "PEPTIDE", "ANY"]
            .iter()
            .find_map(|scope| {
                piece
                    .strip_prefix(scope)
                    .filter(|rest| rest.contains("TERM"))
            })
            .unwrap_or(&piece);
        let terminal = |end: &str| {
            let rest = piece.strip_prefix(end)?;
            match rest
                .strip_prefix("INUS")
                .or(rest.strip_prefix("INAL"))
                .unwrap_or(rest)
                .as_bytes()
            {
                [] => Some(None),
                [only] => letter(*only).map(Some),
                _ => None,
            }
        };
        if piece.contains("TERM") {
            sites
                .push((terminal("NTERM").map(Site::NTerm)).or(terminal("CTERM").map(Site::CTerm))?);
        } else {
            for byte in piece.bytes() {
                let site = Site::Residue(letter(byte)?);
                // A letter twice means that this is a misspelt word, not a list of residues.
                sites.push((!sites.contains(&site)).then_some(site)?);
            }
        }
    }
    (!sites.is_empty()).then_some(sites)
}

impl FromStr for ModificationRule {
    type Err = ParseError;

    /// Also reads `Phospho (STY)`, `Phospho:STY`, `M[Oxidation]`, and a bare Unimod name, which takes its usual sites.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let text = text.trim();
        let rule = |name: &str, sites: &str| {
            let modification = name.parse()?;
            let sites = parse_sites(sites).ok_or_else(|| {
                ParseError(format!(
                    "\"{text}\" needs its sites: write them like Phospho@STY, +42.0106@N-term or Gln->pyro-Glu@N-term:Q"
                ))
            })?;
            Ok(Self {
                modification,
                sites,
            })
        };
        if let Some((name, sites)) = text.rsplit_once('@') {
            return rule(name, sites);
        }
        let bare = (text.parse::<Modification>()).and_then(|modification| {
            rule(text, modification.entry().map_or("", |entry| entry.sites))
        });
        let swapped = |(sites, name)| (name, sites);
        let other_spellings = [
            text.strip_suffix(')')
                .and_then(|text| text.rsplit_once('(')),
            text.rsplit_once(':'),
            text.split_once(':').map(swapped),
            text.strip_suffix(']')
                .and_then(|text| text.split_once('['))
                .map(swapped),
        ];
        bare.or_else(|error| {
            (other_spellings.into_iter().flatten())
                .find_map(|(name, sites)| rule(name, sites).ok())
                .ok_or(error)
        })
    }
}

impl fmt::Display for ModificationRule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let terminal = |end: &str, letter: Option<u8>| match letter {
            Some(letter) => format!("{end}:{}", char::from(letter)),
            None => end.to_owned(),
        };
        let sites = self.sites.iter().map(|site| match *site {
            Site::Residue(letter) => char::from(letter).to_string(),
            Site::NTerm(letter) => terminal("N-term", letter),
            Site::CTerm(letter) => terminal("C-term", letter),
        });
        write!(
            f,
            "{}@{}",
            self.modification,
            sites.collect::<Vec<_>>().join(",")
        )
    }
}

serde_as_text!(ModificationRule);

#[cfg(test)]
mod tests {
    use super::*;

    fn normal(text: &str) -> Vec<String> {
        let rules = ModificationRule::parse_list(text).unwrap();
        rules.iter().map(ToString::to_string).collect()
    }

    #[test]
    fn the_usual_spellings_agree() {
        for text in [
            "Phospho@STY",
            "phospho (S,T,Y)",
            "Phospho:STY",
            "STY:Phospho",
            "STY[Phospho]",
            "Phospho@S,T,Y",
        ] {
            assert_eq!(normal(text), ["Phospho@S,T,Y"], "{text}");
        }
        assert_eq!(normal("Acetyl (Protein N-term)"), ["Acetyl@N-term"]);
        assert_eq!(normal("Gln->pyro-Glu"), ["Gln->pyro-Glu@N-term:Q"]);
    }

    #[test]
    fn lists_split_between_rules_but_not_between_sites() {
        assert_eq!(
            normal("TMT6plex@K,N-term, +15.9949@M"),
            ["TMT6plex@K,N-term", "+15.9949@M"]
        );
        assert!(normal("none").is_empty());
    }

    #[test]
    fn a_mass_needs_its_sites() {
        for bad in [
            "+15.99",
            "Oxidation@",
            "Oxidation@Z",
            "Unheard@M",
            "Oxidation@M,Phosho",
        ] {
            assert!(ModificationRule::parse_list(bad).is_err(), "{bad}");
        }
    }
}
