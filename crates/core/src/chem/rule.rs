//! Where a modification may sit: `Oxidation@M`, `Phospho@STY`, `Acetyl@N-term`, `Gln->pyro-Glu@N-term:Q`.

use std::fmt;
use std::str::FromStr;

use super::amino_acid::letter_of_name;
use super::site::parse_sites;
use super::{Modification, ParseError, Position, ProteinEnds, Site, serde_as_text};

/// A modification and the sites that can take it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ModificationRule {
    pub modification: Modification,
    pub sites: Vec<Site>,
}

impl ModificationRule {
    /// Whether the rule covers `position`, whose residue is `letter`, of a peptide from inside a protein.
    pub fn applies(&self, position: Position, letter: u8) -> bool {
        self.applies_within(position, letter, ProteinEnds::NEITHER)
    }

    pub(super) fn applies_within(&self, position: Position, letter: u8, ends: ProteinEnds) -> bool {
        (self.sites.iter()).any(|site| site.is_at(position, letter, ends))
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
        for part in text.split(';') {
            for (index, piece) in part.split(',').enumerate() {
                // A comma also parts the sites of one rule. Unimod has entries named Lys and Arg, but after
                // other sites these are residues.
                let continues = |rule: &str| {
                    let follows_sites = index > 0 && rule.parse::<Modification>().is_err();
                    let is_residue = follows_sites && letter_of_name(piece.trim()).is_some();
                    (is_residue || piece.parse::<Self>().is_err())
                        && parse_sites(piece.trim_end_matches(')')).is_some()
                };
                match rules.last_mut() {
                    Some(rule) if continues(rule) => *rule += &format!(",{piece}"),
                    _ => rules.push(piece.to_owned()),
                }
            }
        }
        rules.iter().map(|rule| rule.parse()).collect()
    }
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
                    "\"{text}\" needs its sites: write them like Phospho@STY, Methyl@Lys, +42.0106@Protein N-term or Gln->pyro-Glu@N-term:Q"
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
        let sites = Vec::from_iter(self.sites.iter().map(Site::to_string));
        write!(f, "{}@{}", self.modification, sites.join(","))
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
            "Phospho@Ser/Thr/Tyr",
            "Phospho (Ser, Thr, Tyr)",
        ] {
            assert_eq!(normal(text), ["Phospho@S,T,Y"], "{text}");
        }
        assert_eq!(normal("Acetyl (Protein N-term)"), ["Acetyl@Protein N-term"]);
        assert_eq!(normal("Gln->pyro-Glu"), ["Gln->pyro-Glu@N-term:Q"]);
    }

    #[test]
    fn lists_split_between_rules_but_not_between_sites() {
        assert_eq!(
            normal("TMT6plex@K,N-term, +15.9949@M"),
            ["TMT6plex@K,N-term", "+15.9949@M"]
        );
        assert!(normal("none").is_empty());
        assert_eq!(normal("Methyl@N-term,Lys,Arg"), ["Methyl@N-term,K,R"]);
        assert_eq!(normal("Oxidation@Met;Lys"), ["Oxidation@M", "Lys@N-term"]);
        assert_eq!(normal("Arg:Methyl"), ["Methyl@R"]);
    }

    #[test]
    fn a_bare_name_takes_the_sites_that_people_mean() {
        for (name, rule) in [
            ("TMT", "TMT@K,N-term"),
            ("TMT10plex", "TMT6plex@K,N-term"),
            ("TMT 11-plex", "TMT6plex@K,N-term"),
            ("TMTpro", "TMTpro@K,N-term"),
            ("TMT16plex", "TMTpro@K,N-term"),
            ("tmtpro-18plex", "TMTpro@K,N-term"),
            ("iTRAQ", "iTRAQ4plex@K,N-term"),
            ("Dimethyl", "Dimethyl@K,N-term"),
            ("Dimethylaminoethyl", "Dimethylaminoethyl@C"),
            ("Acetyl", "Acetyl@K,N-term"),
            ("Methyl", "Methyl@K,R"),
            ("Phospho", "Phospho@S,T,Y"),
            ("Carbamidomethyl", "Carbamidomethyl@C"),
            ("GG", "GG@K"),
        ] {
            assert_eq!(normal(name), [rule]);
        }
    }

    #[test]
    fn every_name_has_sites_that_read_back() {
        for entry in crate::chem::unimod() {
            let rule: ModificationRule = entry.name.parse().unwrap();
            assert_eq!(rule.modification, Modification::from(entry));
            assert_eq!(rule.to_string().parse(), Ok(rule));
        }
    }

    #[test]
    fn rules_as_they_are_stored_keep_their_sites() {
        for rule in ["TMT@S,H,N-term,K,T,Y", "Methyl@L,Y,S", "+1.5@M,E,T"] {
            assert_eq!(normal(rule), [rule]);
        }
    }

    #[test]
    fn a_mass_needs_its_sites() {
        for bad in [
            "+15.99",
            "Oxidation@",
            "Oxidation@Z",
            "Unheard@M",
            "Oxidation@M,Phosho",
            "Oxidation@M,Acetly",
        ] {
            assert!(ModificationRule::parse_list(bad).is_err(), "{bad}");
        }
    }
}
