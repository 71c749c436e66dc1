//! Peptides and settings, with the masses of their modifications. A later release may know a name no more, or
//! give it another mass; the stored mass then stands alone.

use serde::{Deserialize, Serialize};

use super::form::Form;
use crate::chem::{self, Mass, ModificationRule, ParseError, Position};
use crate::settings;

#[derive(Clone, Serialize, Deserialize)]
struct Modification {
    /// In Unimod.
    name: Option<String>,
    /// In daltons.
    mass: f64,
}

impl Modification {
    fn of(modification: chem::Modification) -> Self {
        Self {
            name: modification.entry().map(|entry| entry.name.to_owned()),
            mass: modification.mass().0,
        }
    }

    fn restore(&self) -> Result<chem::Modification, ParseError> {
        if !(0.0..=chem::Modification::MAX_DA).contains(&self.mass.abs()) {
            return Err(ParseError(format!(
                "{} is no modification's mass",
                self.mass
            )));
        }
        let unnamed = chem::Modification::from_mass(Mass(self.mass));
        let named = (self.name.as_ref()).and_then(|name| name.parse::<chem::Modification>().ok());
        Ok((named.filter(|named| named.mass() == unnamed.mass())).unwrap_or(unnamed))
    }
}

#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "PeptideParts", try_from = "PeptideParts")]
pub struct Peptide(chem::Peptide);

#[derive(Serialize, Deserialize)]
#[serde(untagged, expecting = "a peptide cannot be read")]
enum PeptideParts {
    Parts {
        letters: String,
        /// Residues count from 1. The N terminus is 0, and the C terminus follows the last residue.
        modifications: Vec<(usize, Modification)>,
    },
    /// Format 1 has ProForma, with names alone.
    ProForma(chem::Peptide),
}

impl From<Peptide> for PeptideParts {
    fn from(Peptide(peptide): Peptide) -> Self {
        let placed = |&(position, modification): &(Position, chem::Modification)| {
            let place = match position {
                Position::NTerm => 0,
                Position::Residue(index) => index + 1,
                Position::CTerm => peptide.len() + 1,
            };
            (place, Modification::of(modification))
        };
        Self::Parts {
            letters: peptide.sequence(),
            modifications: peptide.modifications().iter().map(placed).collect(),
        }
    }
}

impl TryFrom<PeptideParts> for Peptide {
    type Error = ParseError;

    fn try_from(parts: PeptideParts) -> Result<Self, ParseError> {
        let (letters, modifications) = match parts {
            PeptideParts::ProForma(peptide) => return Ok(Self(peptide)),
            PeptideParts::Parts {
                letters,
                modifications,
            } => (letters, modifications),
        };
        let fault = || ParseError(format!("the peptide {letters:.60} cannot be read"));
        let peptide = chem::Peptide::from_letters(letters.as_bytes());
        let mut peptide = peptide
            .filter(|peptide| !peptide.is_empty())
            .ok_or_else(fault)?;
        for (place, modification) in modifications {
            let position = match place {
                0 => Position::NTerm,
                _ if place <= letters.len() => Position::Residue(place - 1),
                _ if place == letters.len() + 1 => Position::CTerm,
                _ => return Err(fault()),
            };
            peptide.modify(position, modification.restore()?);
        }
        Ok(Self(peptide))
    }
}

impl Form<chem::Peptide> for Peptide {
    fn of(peptide: &chem::Peptide) -> Self {
        Self(peptide.clone())
    }

    fn restore(self) -> chem::Peptide {
        self.0
    }
}

#[derive(Serialize, Deserialize)]
struct Rule {
    modification: Modification,
    /// As after the `@` of a rule.
    sites: String,
}

impl Rule {
    fn of(rule: ModificationRule) -> Self {
        let text = rule.to_string();
        Self {
            modification: Modification::of(rule.modification),
            sites: text.rsplit('@').next().unwrap_or_default().to_owned(),
        }
    }

    fn restore(&self) -> Result<ModificationRule, ParseError> {
        format!("{}@{}", self.modification.restore()?, self.sites).parse()
    }
}

/// A rule that is checked as it is read.
#[derive(Clone, Serialize, Deserialize)]
#[serde(into = "Rule", try_from = "Rule")]
pub struct CheckedRule(ModificationRule);

impl From<CheckedRule> for Rule {
    fn from(CheckedRule(rule): CheckedRule) -> Self {
        Self::of(rule)
    }
}

impl TryFrom<Rule> for CheckedRule {
    type Error = ParseError;

    fn try_from(rule: Rule) -> Result<Self, ParseError> {
        rule.restore().map(Self)
    }
}

impl Form<ModificationRule> for CheckedRule {
    fn of(rule: &ModificationRule) -> Self {
        Self(rule.clone())
    }

    fn restore(self) -> ModificationRule {
        self.0
    }
}

#[derive(Serialize, Deserialize)]
pub struct Settings {
    /// As in a settings file, whose keys every release reads, but without the rules.
    values: settings::Settings,
    fixed: Vec<Rule>,
    variable: Vec<Rule>,
}

impl Settings {
    pub fn of(settings: &settings::Settings) -> Self {
        let mut values = settings.clone();
        Self {
            fixed: values.chemistry.fixed.drain(..).map(Rule::of).collect(),
            variable: values.chemistry.variable.drain(..).map(Rule::of).collect(),
            values,
        }
    }

    pub fn restore(self) -> Result<settings::Settings, ParseError> {
        let rules = |rules: &[Rule]| rules.iter().map(Rule::restore).collect::<Result<_, _>>();
        let mut settings = self.values;
        settings.chemistry.fixed = rules(&self.fixed)?;
        settings.chemistry.variable = rules(&self.variable)?;
        Ok(settings)
    }
}

#[cfg(test)]
mod tests {
    use serde_json::{from_value, json, to_value};

    use super::*;

    #[test]
    fn a_stored_mass_outlives_its_name() {
        let peptide: chem::Peptide = "[Acetyl]-AM[Oxidation]X[+114.0429]K-[Amidated]"
            .parse()
            .unwrap();
        let stored = to_value(Peptide::of(&peptide)).unwrap();
        assert_eq!(
            stored["modifications"][1],
            json!([2, {"name": "Oxidation", "mass": 15.994915}])
        );
        assert_eq!(from_value::<Peptide>(stored.clone()).unwrap().0, peptide);
        for (name, mass) in [("Forgotten", 15.994915), ("Oxidation", 15.9)] {
            let mut stored = stored.clone();
            stored["modifications"][1][1] = json!({"name": name, "mass": mass});
            let opened = from_value::<Peptide>(stored).unwrap().0.to_string();
            assert!(opened.contains(&format!("M[+{mass}]")), "{opened}");
        }
        let mut misplaced = stored;
        misplaced["modifications"][1][0] = json!(6);
        assert!(from_value::<Peptide>(misplaced).is_err());
    }

    #[test]
    fn the_rules_of_the_settings_keep_their_masses_too() {
        let mut settings = settings::Settings::default();
        settings.chemistry.variable = ModificationRule::parse_list(
            "Phospho@STY;Gln->pyro-Glu@N-term:Q;-1.5@K,Protein C-term",
        )
        .unwrap();
        let mut stored = to_value(Settings::of(&settings)).unwrap();
        let opened = |stored| from_value::<Settings>(stored).unwrap().restore().unwrap();
        assert_eq!(opened(stored.clone()), settings);
        stored["variable"][0]["modification"]["name"] = json!("Forgotten");
        assert_eq!(
            opened(stored).chemistry.variable[0].to_string(),
            "+79.966331@S,T,Y"
        );
    }
}
