//! The change of settings that a frequent shift calls for.

use serde::{Deserialize, Serialize};

use super::{Evidence, Shift};
use crate::chem::{Chemistry, ModificationRule};

/// Every sample has a per cent or two of each common artefact. A variable modification is worth its cost in time and
/// in wrong reads from this share of the explained spectra on, and a fixed one, which costs nothing, from the second.
const LEAST_SHARES: [f32; 2] = [0.05, 0.01];
/// Of distinct peptides, or else of spectra with diagnostic ions.
const LEAST_COUNT: usize = 5;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Advice {
    /// What was found, like `+57.021 on C in 169 spectra: Carbamidomethyl`.
    pub finding: String,
    /// What to do, like `Add Carbamidomethyl@C as a fixed modification`.
    pub action: String,
    /// The chemistry after that.
    pub chemistry: Chemistry,
    /// The same, as options of the command line.
    pub options: String,
}

fn option(name: &str, rules: &[ModificationRule]) -> String {
    match rules {
        [] => format!("--{name} none"),
        _ => format!(
            "--{name} \"{}\"",
            Vec::from_iter(rules.iter().map(ToString::to_string)).join(",")
        ),
    }
}

impl Shift {
    /// `explained` counts the spectra that have a peptide or a shift.
    pub fn advice(&self, explained: usize, before: &Chemistry) -> Option<Advice> {
        let has_ions = self
            .evidence
            .iter()
            .any(|own| matches!(own, Evidence::Ions(_)));
        let count = if has_ions {
            self.entries.len()
        } else {
            self.peptides
        };
        let least = LEAST_SHARES[usize::from(self.is_fixed)] * explained as f32;
        let rule = (self.rule.as_ref())
            .filter(|_| count >= LEAST_COUNT && self.entries.len() as f32 >= least)?;
        let mut chemistry = before.clone();
        let action = if self.is_fixed {
            let mut fixed = before.fixed.clone();
            for other in fixed
                .iter_mut()
                .filter(|other| other.modification.competes_with(rule.modification))
            {
                other.sites.retain(|site| !rule.sites.contains(site));
            }
            fixed.retain(|other| !other.sites.is_empty());
            let is_bare = rule.modification.is_weightless();
            fixed.extend((!is_bare).then(|| rule.clone()));
            chemistry.set_rules(Some(fixed), None).ok()?;
            match is_bare {
                true => format!("Take the fixed modification off {}", self.residues()),
                false => format!("Add {rule} as a fixed modification"),
            }
        } else {
            let variable = [&before.variable[..], std::slice::from_ref(rule)].concat();
            chemistry.set_rules(None, Some(variable)).ok()?;
            format!("Add {rule} as a variable modification")
        };
        let lists = [
            ("fixed", &before.fixed, &chemistry.fixed),
            ("variable", &before.variable, &chemistry.variable),
        ];
        let changed = lists
            .into_iter()
            .filter(|(_, before, after)| before != after);
        let options = Vec::from_iter(changed.map(|(name, _, after)| option(name, after))).join(" ");
        let mut finding = format!(
            "{:+.3} on {} in {} spectra",
            self.mass,
            self.residues(),
            self.entries.len()
        );
        if self.modification.is_some() {
            finding += &format!(": {}", self.name());
        }
        (chemistry.validate().is_ok() && !options.is_empty()).then_some(Advice {
            finding,
            action,
            chemistry,
            options,
        })
    }
}
