//! Everything that a user can choose for a run.

mod limits;

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

pub use limits::{IsotopeErrors, SearchLimits};

use crate::chem::{Chemistry, ParseError, Tolerance, serde_as_text};

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Method {
    #[default]
    Learned,
    Classic,
}

impl fmt::Display for Method {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Method::Learned => "learned",
            Method::Classic => "classic",
        })
    }
}

impl FromStr for Method {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        ([Method::Learned, Method::Classic].into_iter())
            .find(|method| text.trim().eq_ignore_ascii_case(&method.to_string()))
            .ok_or_else(|| {
                ParseError(format!(
                    "\"{text}\" is not a method: choose learned or classic"
                ))
            })
    }
}

serde_as_text!(Method);

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Settings {
    pub chemistry: Chemistry,
    /// Estimated from each file when not given.
    pub precursor_tolerance: Option<Tolerance>,
    pub fragment_tolerance: Option<Tolerance>,
    pub method: Method,
    /// Candidates reported for each spectrum.
    pub top: usize,
    /// The classic method lists every path that scores at least this share of the best.
    pub alpha: f64,
    /// Whether related spectra are sequenced together.
    pub groups: bool,
    /// Whether reads are corrected by overlapping peptides.
    pub overlap: bool,
    /// Whether the whole database is searched beside the shortlist; decided by its size when not given.
    pub general_search: Option<bool>,
    /// Whether confident proteins raise the scores of their peptides.
    pub feedback: bool,
    /// Of the peptides that are searched. The enzyme decides those that are not given.
    pub missed_cleavages: Option<usize>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub isotope_errors: IsotopeErrors,
}

impl From<&Settings> for SearchLimits {
    fn from(settings: &Settings) -> Self {
        Self {
            missed_cleavages: settings.missed_cleavages,
            min_length: settings.min_length,
            max_length: settings.max_length,
            isotope_errors: settings.isotope_errors,
        }
    }
}

impl Default for Settings {
    fn default() -> Self {
        Self {
            chemistry: Chemistry::default(),
            precursor_tolerance: None,
            fragment_tolerance: None,
            method: Method::Learned,
            top: 5,
            alpha: 0.8,
            groups: true,
            overlap: true,
            general_search: None,
            feedback: true,
            missed_cleavages: None,
            min_length: None,
            max_length: None,
            isotope_errors: IsotopeErrors::default(),
        }
    }
}

impl Settings {
    pub const MAX_TOP: usize = 50;
    /// Residue forms and terminal modifications that the variable rules may add.
    pub const MAX_VARIABLE_SITES: usize = 24;

    /// # Errors
    /// If a value is past its limit, or two fixed modifications claim one site.
    pub fn validate(&self) -> Result<(), ParseError> {
        let refuse = |message: String| Err(ParseError(message));
        SearchLimits::from(self).validate(&self.chemistry.enzyme)?;
        if !(1..=Self::MAX_TOP).contains(&self.top) {
            return refuse(format!(
                "top is {}, but must be 1 to {}",
                self.top,
                Self::MAX_TOP
            ));
        }
        if !(self.alpha > 0.0 && self.alpha <= 1.0) {
            return refuse(format!(
                "alpha is {}, but must be above 0 and at most 1",
                self.alpha
            ));
        }
        let Chemistry {
            fixed, variable, ..
        } = &self.chemistry;
        let sites: usize = variable.iter().map(|rule| rule.sites.len()).sum();
        if sites > Self::MAX_VARIABLE_SITES {
            let limit = Self::MAX_VARIABLE_SITES;
            return refuse(format!(
                "the variable modifications have {sites} sites; the limit is {limit}"
            ));
        }
        for (index, rule) in fixed.iter().enumerate() {
            if let Some(other) = fixed[..index]
                .iter()
                .find(|other| other.sites.iter().any(|site| rule.sites.contains(site)))
            {
                return refuse(format!(
                    "the fixed modifications {other} and {rule} claim the same site"
                ));
            }
        }
        let mut rules = fixed.iter().chain(variable);
        if let Some(rule) = rules.find(|rule| rule.modification.mass().0 > 2000.0) {
            return refuse(format!(
                "{rule} is past the limit of 2000 Da for a modification"
            ));
        }
        if let Some(letter) = self.lightest_residue_under(20.0) {
            return refuse(format!(
                "the modifications leave {letter} with less than 20 Da"
            ));
        }
        Ok(())
    }

    fn lightest_residue_under(&self, limit: f64) -> Option<char> {
        use crate::chem::Position::{CTerm, NTerm};
        let chemistry = &self.chemistry;
        let loss = |position, letter| {
            let options = chemistry
                .variable_at(position, letter)
                .chain(chemistry.fixed_at(position, letter));
            options
                .map(|modification| modification.mass().0)
                .fold(0.0, f64::min)
        };
        (chemistry.residue_forms().into_iter())
            .find(|form| {
                form.mass().0 + loss(NTerm, form.letter).min(loss(CTerm, form.letter)) < limit
            })
            .map(|form| char::from(form.letter))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::ModificationRule;

    #[test]
    fn a_method_may_be_in_any_case() {
        let settings: Settings = serde_json::from_str(r#"{"method": " Classic"}"#).unwrap();
        assert_eq!(settings.method, Method::Classic);
        assert!("classical".parse::<Method>().is_err());
    }

    #[test]
    fn impossible_chemistry_is_refused() {
        assert_eq!(Settings::default().validate(), Ok(()));
        for fixed in [
            "Carbamidomethyl@C,Propionamide@C",
            "-50@G",
            "+3000@N",
            "-60@N-term",
        ] {
            let mut settings = Settings::default();
            settings.chemistry.fixed = ModificationRule::parse_list(fixed).unwrap();
            assert!(settings.validate().is_err(), "{fixed}");
        }
    }
}
