//! The limits on the peptides that a search tries.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::chem::{Enzyme, ParseError, serde_as_text};

/// By how many isotope steps a precursor may lie above its peptide's monoisotopic mass. 0 is always among them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct IsotopeErrors(i8, i8);

impl IsotopeErrors {
    const WIDEST: Self = Self(-1, 3);

    pub fn contains(self, error: i8) -> bool {
        (self.0..=self.1).contains(&error)
    }
}

impl Default for IsotopeErrors {
    fn default() -> Self {
        Self::WIDEST
    }
}

impl fmt::Display for IsotopeErrors {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self(0, 0) => f.write_str("0"),
            Self(low, high) => write!(f, "{low}..{high}"),
        }
    }
}

impl FromStr for IsotopeErrors {
    type Err = ParseError;

    /// Takes `0..2`, or all its members, as in `0,1,2` and `0/1/2`.
    fn from_str(text: &str) -> Result<Self, ParseError> {
        let number = |text: &str| text.trim().parse::<i8>().ok();
        let range = || match text.split_once("..") {
            Some((low, high)) => Some(Self(number(low)?, number(high)?)),
            None => {
                let members: Vec<i8> = text.split([',', '/']).map(number).collect::<Option<_>>()?;
                let (low, high) = (*members.first()?, *members.last()?);
                members
                    .into_iter()
                    .eq(low..=high)
                    .then_some(Self(low, high))
            }
        };
        let widest = Self::WIDEST;
        range()
            .filter(|range| range.contains(0) && widest.contains(range.0) && widest.contains(range.1))
            .ok_or_else(|| {
                ParseError(format!(
                    "\"{text}\" is not a range of isotope errors: give one within {widest} that holds 0, like 0..1, or just 0"
                ))
            })
    }
}

serde_as_text!(IsotopeErrors);

/// The enzyme decides those that are not given.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct SearchLimits {
    pub missed_cleavages: Option<usize>,
    pub min_length: Option<usize>,
    pub max_length: Option<usize>,
    pub isotope_errors: IsotopeErrors,
}

impl SearchLimits {
    pub const MISSED_CLEAVAGES: RangeInclusive<usize> = 0..=50;
    pub const LENGTHS: RangeInclusive<usize> = 2..=100;

    /// A length that is given moves the other one out of its way, unless that is given too.
    pub fn lengths(&self, enzyme: &Enzyme) -> RangeInclusive<usize> {
        let (min, max) = enzyme.usual_lengths().into_inner();
        let min = (self.min_length).unwrap_or(min.min(self.max_length.unwrap_or(max)));
        min..=self.max_length.unwrap_or(max.max(min))
    }

    pub(super) fn validate(&self, enzyme: &Enzyme) -> Result<(), ParseError> {
        for (name, value, range) in [
            (
                "the number of missed cleavages",
                self.missed_cleavages,
                Self::MISSED_CLEAVAGES,
            ),
            ("the minimum length", self.min_length, Self::LENGTHS),
            ("the maximum length", self.max_length, Self::LENGTHS),
        ] {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (low, high) = range.into_inner();
                return Err(ParseError(format!(
                    "{name} is {value}, but must be {low} to {high}"
                )));
            }
        }
        let (min, max) = enzyme.usual_lengths().into_inner();
        let (min, max) = (
            self.min_length.unwrap_or(min),
            self.max_length.unwrap_or(max),
        );
        if min > max {
            return Err(ParseError(format!(
                "the minimum length, {min}, is above the maximum length, {max}"
            )));
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::cleaning::ISOTOPE_ERRORS;

    #[test]
    fn isotope_errors_are_a_range_around_zero() {
        let stored = |text: &str| text.parse().map(|range: IsotopeErrors| range.to_string());
        for (text, range) in [
            ("-1..+3", "-1..3"),
            ("0..0", "0"),
            ("0/1/2", "0..2"),
            ("-1, 0", "-1..0"),
        ] {
            assert_eq!(stored(text).as_deref(), Ok(range));
        }
        for text in ["", "2", "0,2", "1..2", "0..4", "-2..0", "1..-1", "0..", "a"] {
            assert!(stored(text).is_err(), "{text}");
        }
        let all = (i8::MIN..=i8::MAX).filter(|&error| IsotopeErrors::default().contains(error));
        assert_eq!(all.clone().count(), ISOTOPE_ERRORS.len());
        assert!(all.into_iter().all(|error| ISOTOPE_ERRORS.contains(&error)));
    }

    #[test]
    fn lengths_must_leave_some_peptides() {
        for (min_length, max_length, is_valid) in [
            (Some(2), Some(100), true),
            (Some(9), Some(9), true),
            (Some(1), None, false),
            (None, Some(101), false),
            (None, Some(5), false),
            (Some(51), None, false),
        ] {
            let limits = SearchLimits {
                min_length,
                max_length,
                ..SearchLimits::default()
            };
            assert_eq!(
                limits.validate(&Enzyme::Trypsin).is_ok(),
                is_valid,
                "{limits:?}"
            );
            assert!(!limits.lengths(&Enzyme::None).is_empty());
        }
    }
}
