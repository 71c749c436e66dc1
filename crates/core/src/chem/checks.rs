//! Rules that cannot be, that repeat each other, or that do not do what they seem to.

use super::{Chemistry, Modification, ModificationRule, ParseError, Position, Site};

/// Residue forms and terminal modifications that the variable rules may add.
const MAX_VARIABLE_SITES: usize = 24;
const MAX_MODIFICATION_DA: f64 = 2000.0;
const MIN_RESIDUE_DA: f64 = 20.0;

type Placed = (Modification, Site);

fn placed(rules: &[ModificationRule]) -> impl Iterator<Item = Placed> + '_ {
    (rules.iter()).flat_map(|rule| rule.sites.iter().map(|&site| (rule.modification, site)))
}

/// Whether the two are one modification, of which one may be a mass that is rounded as far as `+16`.
fn are_alike(one: Modification, other: Modification) -> bool {
    let is_rounded = |short: Modification, exact: Modification| {
        let rounds = |scale: f64| (exact.mass().0 * scale).round() / scale == short.mass().0;
        short.entry().is_none() && exact.entry().is_some() && (rounds(1.0) || rounds(10.0))
    };
    one.weighs_like(other) || is_rounded(one, other) || is_rounded(other, one)
}

fn repeats(one: Placed, other: Placed) -> bool {
    one.1 == other.1 && are_alike(one.0, other.0)
}

fn retain_sites(rules: &mut Vec<ModificationRule>, mut keep: impl FnMut(Placed) -> bool) {
    for rule in rules.iter_mut() {
        rule.sites.retain(|&site| keep((rule.modification, site)));
    }
    rules.retain(|rule| !rule.sites.is_empty());
}

/// Keeps each modification once on each site, by name rather than by mass.
fn merged(mut rules: Vec<ModificationRule>) -> Vec<ModificationRule> {
    let is_named = |own: &Placed| own.0.entry().is_some();
    let named = Vec::from_iter(placed(&rules).filter(is_named));
    let mut kept: Vec<Placed> = Vec::new();
    retain_sites(&mut rules, |own| {
        let is_among = |others: &[Placed]| others.iter().any(|&other| repeats(own, other));
        let is_new = !is_among(&kept) && (is_named(&own) || !is_among(&named));
        kept.extend(is_new.then_some(own));
        is_new
    });
    rules
}

impl Chemistry {
    /// Replaces the lists that are given, and merges the repeats in each. A rule that one list gets leaves the other,
    /// unless that is given too.
    ///
    /// # Errors
    /// If a new rule could have no effect: it has no mass, or is both fixed and variable.
    pub fn set_rules(
        &mut self,
        fixed: Option<Vec<ModificationRule>>,
        variable: Option<Vec<ModificationRule>>,
    ) -> Result<(), ParseError> {
        let already_idle = self.idle_rules();
        let take = |given, list: &mut Vec<ModificationRule>, other: &mut Vec<ModificationRule>| {
            *list = merged(given);
            retain_sites(other, |own| !placed(list).any(|new| repeats(own, new)));
        };
        match (fixed, variable) {
            (Some(fixed), Some(variable)) => {
                (self.fixed, self.variable) = (merged(fixed), merged(variable));
            }
            (Some(fixed), None) => take(fixed, &mut self.fixed, &mut self.variable),
            (None, Some(variable)) => take(variable, &mut self.variable, &mut self.fixed),
            (None, None) => {}
        }
        (self.idle_rules().into_iter())
            .find(|reason| !already_idle.contains(reason))
            .map_or(Ok(()), |reason| Err(ParseError(reason)))
    }

    /// Why some rules have no effect. Stored settings may hold such rules, so `validate` lets them pass.
    fn idle_rules(&self) -> Vec<String> {
        let weightless = |(modification, site): Placed| {
            format!("{modification}@{site} changes no mass: give its mass, or leave it out")
        };
        let is_weightless = |own: &Placed| own.0.is_weightless();
        let mut reasons = Vec::from_iter(placed(&self.fixed).filter(is_weightless).map(weightless));
        for own @ (modification, site) in placed(&self.variable) {
            let mut fixed = placed(&self.fixed).filter(|other| !is_weightless(other));
            if is_weightless(&own) {
                // Over a fixed modification, it says that the site may be bare.
                if !fixed.any(|other| other.1.covers(site) || site.covers(other.1)) {
                    reasons.push(weightless(own));
                }
            } else if fixed.any(|other| other.1 == site && other.0.weighs_like(modification)) {
                reasons.push(format!(
                    "{modification}@{site} is both fixed and variable, and so is always there: list it only as \
                     variable if it may be absent, or else only as fixed"
                ));
            }
        }
        reasons
    }

    /// What a user should know of rules that are allowed, a line for each.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = self.idle_rules();
        let rules = || self.fixed.iter().chain(&self.variable);
        if rules().any(|rule| rule.modification == Modification::TMT_ZERO) {
            warnings.push(
                "TMT is Unimod's name for TMTzero (+224.152 Da): write TMT6plex for 6, 10 or 11 channels, and TMTpro \
                 for 16 or more"
                    .to_owned(),
            );
        }
        let is_a_label = |rule: &&ModificationRule| {
            rule.sites.iter().any(|site| {
                let (position, letter) = (site.position(), site.letter().unwrap_or(b'X'));
                (self.labels.channels().iter())
                    .any(|channel| channel.has_label(position, letter, rule.modification))
            })
        };
        warnings.extend(rules().filter(is_a_label).map(|rule| {
            let labels = &self.labels;
            format!("{rule} is already a part of the labels {labels}: give it only once")
        }));
        let fixed = Vec::from_iter(placed(&self.fixed).filter(|own| !own.0.is_weightless()));
        for (index, &(modification, site)) in fixed.iter().enumerate() {
            let hides = |&&(earlier, wider): &&Placed| {
                wider.covers(site)
                    && wider.is_protein_terminal() == site.is_protein_terminal()
                    && earlier.competes_with(modification)
                    && !earlier.weighs_like(modification)
            };
            warnings.extend(fixed[..index].iter().find(hides).map(|(earlier, wider)| {
                format!(
                    "{modification}@{site} is never applied, since the fixed {earlier}@{wider} comes before it"
                )
            }));
        }
        warnings
    }

    /// # Errors
    /// If a value is past its limit, or two fixed modifications claim one site.
    pub fn validate(&self) -> Result<(), ParseError> {
        let refuse = |message: String| Err(ParseError(message));
        let sites = placed(&self.variable).count();
        if sites > MAX_VARIABLE_SITES {
            return refuse(format!(
                "the variable modifications have {sites} sites; the limit is {MAX_VARIABLE_SITES}"
            ));
        }
        for (index, rule) in self.fixed.iter().enumerate() {
            let clashes = |other: &&ModificationRule| {
                other.sites.iter().any(|site| rule.sites.contains(site))
                    && other.modification.competes_with(rule.modification)
                    && !other.modification.weighs_like(rule.modification)
            };
            if let Some(other) = self.fixed[..index].iter().find(clashes) {
                return refuse(format!(
                    "the fixed modifications {other} and {rule} claim the same site"
                ));
            }
        }
        let mut rules = self.fixed.iter().chain(&self.variable);
        if let Some(rule) = rules.find(|rule| rule.modification.mass().0 > MAX_MODIFICATION_DA) {
            return refuse(format!(
                "{rule} is past the limit of {MAX_MODIFICATION_DA} Da for a modification"
            ));
        }
        if let Some(letter) = self.too_light_residue() {
            return refuse(format!(
                "the modifications leave {letter} with less than {MIN_RESIDUE_DA} Da"
            ));
        }
        Ok(())
    }

    fn too_light_residue(&self) -> Option<char> {
        let ends = [Position::NTerm, Position::CTerm];
        let mut forms = self.residue_forms().into_iter().flat_map(|inner| {
            let terminal = ends.map(|end| self.terminal_forms(&inner, end));
            terminal.into_iter().flatten().chain([inner])
        });
        let light = forms.find(|form| form.mass().0 < MIN_RESIDUE_DA)?;
        Some(light.letter.into())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The default's lists after a change, or why it was refused.
    fn set(fixed: Option<&str>, variable: Option<&str>) -> Result<[String; 2], String> {
        let list = |text: &str| ModificationRule::parse_list(text).unwrap();
        let mut chemistry = Chemistry::default();
        (chemistry.set_rules(fixed.map(list), variable.map(list))).map_err(|error| error.0)?;
        chemistry.validate().map_err(|error| error.0)?;
        Ok([chemistry.fixed, chemistry.variable]
            .map(|rules| Vec::from_iter(rules.iter().map(ToString::to_string)).join(" ")))
    }

    #[test]
    fn repeats_are_merged_and_the_name_stays() {
        let fixed = "+57.0215@C;CAM;Carbamidomethyl@Cys";
        let variable = "+15.995@MW;Oxidation@M;+16@M;Oxidation@M;Phospho@Y;Sulfo@Y";
        assert_eq!(
            set(Some(fixed), Some(variable)).unwrap(),
            [
                "Carbamidomethyl@C",
                "+15.995@W Oxidation@M Phospho@Y Sulfo@Y"
            ]
        );
    }

    #[test]
    fn a_rule_that_is_given_leaves_the_list_that_is_not() {
        assert_eq!(set(None, Some("CAM")).unwrap(), ["", "Carbamidomethyl@C"]);
        assert_eq!(
            set(Some("Oxidation;Deamidated@N"), None).unwrap()[1],
            "Deamidated@Q Acetyl@N-term"
        );
    }

    #[test]
    fn a_new_rule_without_an_effect_is_refused_and_a_stored_one_is_warned_of() {
        for (fixed, variable, reason) in [
            ("CAM", "+57.0215@C", "both fixed and variable"),
            ("CAM", "+0@M", "changes no mass"),
            ("0@K", "none", "changes no mass"),
        ] {
            let refusal = set(Some(fixed), Some(variable)).unwrap_err();
            assert!(refusal.contains(reason), "{refusal}");
            let mut stored = Chemistry::of_rules(fixed, variable);
            assert_eq!(stored.validate(), Ok(()));
            assert_eq!(stored.set_rules(None, None), Ok(()));
            assert_eq!(stored.warnings(), [refusal]);
        }
        assert!(set(None, Some("+0@C")).is_ok());
    }

    #[test]
    fn impossible_chemistry_is_refused() {
        for fixed in [
            "Carbamidomethyl@C,Propionamide@C",
            "Label:13C(6)@K,+8.0142@K",
            "-50@G",
            "+3000@N",
            "-60@N-term",
            "-60@Protein C-term",
        ] {
            assert!(set(Some(fixed), None).is_err(), "{fixed}");
        }
        for fixed in ["CAM,Label:15N(1)@C", "TMTpro,Acetyl@Protein N-term"] {
            assert!(set(Some(fixed), None).is_ok(), "{fixed}");
        }
    }

    #[test]
    fn rules_that_mislead_are_warned_of() {
        for (fixed, labels, warning) in [
            ("TMT", "none", "TMTzero"),
            ("+8.0142@K", "K8R10", "already a part of the labels K8R10"),
            ("Dimethyl@N-term", "dimethyl", "already a part"),
            ("TMTpro,Gln->pyro-Glu", "none", "never applied"),
        ] {
            let mut chemistry = Chemistry::of_rules(fixed, "none");
            chemistry.labels = labels.parse().unwrap();
            let warnings = chemistry.warnings();
            assert!(
                warnings.len() == 1 && warnings[0].contains(warning),
                "{warnings:?}"
            );
        }
        let sound = Chemistry::of_rules("Gln->pyro-Glu,TMTpro,Acetyl@Protein N-term", "Oxidation");
        assert!(sound.warnings().is_empty() && Chemistry::default().warnings().is_empty());
    }
}
