//! Masses, mass-to-charge ratios and tolerances.

use std::fmt;
use std::iter::Sum;
use std::ops::{Add, Mul, Sub};
use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::{ParseError, serde_as_text};

pub const PROTON: Mass = Mass(1.007_276_467);
pub const WATER: Mass = Mass(18.010_564_684);
pub const AMMONIA: Mass = Mass(17.026_549_101);
pub const CARBON_MONOXIDE: Mass = Mass(27.994_914_620);
pub const PHOSPHORIC_ACID: Mass = Mass(97.976_895_573);
/// Carbon-13 less carbon-12.
pub const ISOTOPE_STEP: Mass = Mass(1.003_354_835);

/// A neutral monoisotopic mass in daltons.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Mass(pub f64);

/// A mass-to-charge ratio.
#[derive(Debug, Clone, Copy, Default, PartialEq, PartialOrd, Serialize, Deserialize)]
pub struct Mz(pub f64);

impl Mass {
    /// Where this mass appears with `charge` protons added.
    pub fn mz(self, charge: u8) -> Mz {
        Mz(self.0 / f64::from(charge) + PROTON.0)
    }

    /// How far this observed mass lies above `expected`, in parts per million.
    pub fn ppm_from(self, expected: Mass) -> f64 {
        (self.0 - expected.0) / expected.0 * 1e6
    }
}

impl Mz {
    /// The neutral mass of an ion that carries `charge` protons.
    pub fn mass(self, charge: u8) -> Mass {
        Mass((self.0 - PROTON.0) * f64::from(charge))
    }
}

impl Add for Mass {
    type Output = Mass;
    fn add(self, other: Mass) -> Mass {
        Mass(self.0 + other.0)
    }
}

impl Sub for Mass {
    type Output = Mass;
    fn sub(self, other: Mass) -> Mass {
        Mass(self.0 - other.0)
    }
}

impl Mul<f64> for Mass {
    type Output = Mass;
    fn mul(self, factor: f64) -> Mass {
        Mass(self.0 * factor)
    }
}

impl Sum for Mass {
    fn sum<I: Iterator<Item = Mass>>(masses: I) -> Mass {
        masses.fold(Mass(0.0), Add::add)
    }
}

/// How far a measurement may lie from the expected value, to either side. Written `20ppm` or `0.02Da`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Tolerance {
    /// Parts per million of the value.
    Ppm(f64),
    /// Daltons.
    Da(f64),
}

impl Tolerance {
    const MAX_PPM: f64 = 5000.0;
    const MAX_DA: f64 = 5.0;

    /// The half-width in daltons at a mass or m/z.
    pub fn at(self, value: f64) -> f64 {
        match self {
            Tolerance::Ppm(ppm) => ppm * 1e-6 * value,
            Tolerance::Da(da) => da,
        }
    }

    /// Whether `observed` is close enough to `expected`.
    pub fn accepts(self, expected: f64, observed: f64) -> bool {
        (observed - expected).abs() <= self.at(expected)
    }
}

impl fmt::Display for Tolerance {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Tolerance::Ppm(ppm) => write!(f, "{ppm}ppm"),
            Tolerance::Da(da) => write!(f, "{da}Da"),
        }
    }
}

impl FromStr for Tolerance {
    type Err = ParseError;

    fn from_str(text: &str) -> Result<Self, ParseError> {
        let plain = text.trim().to_ascii_lowercase().replace(',', ".");
        let number = |unit: &str, limit: f64| {
            let value: f64 = plain.strip_suffix(unit)?.trim().parse().ok()?;
            (value > 0.0 && value <= limit).then_some(value)
        };
        (number("ppm", Self::MAX_PPM).map(Tolerance::Ppm))
            .or_else(|| number("da", Self::MAX_DA).map(Tolerance::Da))
            .ok_or_else(|| {
                ParseError(format!(
                    "\"{text}\" is not a tolerance: write it like 20ppm or 0.02Da, above 0 and at most {} ppm or {} Da",
                    Self::MAX_PPM,
                    Self::MAX_DA
                ))
            })
    }
}

serde_as_text!(Tolerance);

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn tolerances_are_read_in_either_unit() {
        assert_eq!("20ppm".parse(), Ok(Tolerance::Ppm(20.0)));
        assert_eq!(" 0,02 DA ".parse(), Ok(Tolerance::Da(0.02)));
        for bad in ["20", "0ppm", "-1Da", "nanppm", "infDa", "6Da", ""] {
            assert!(bad.parse::<Tolerance>().is_err(), "{bad}");
        }
    }

    #[test]
    fn mz_and_mass_are_inverses() {
        assert!((Mass(1000.0).mz(2).0 - 501.007_276).abs() < 1e-6);
        assert!((Mass(1000.0).mz(3).mass(3).0 - 1000.0).abs() < 1e-9);
    }
}
