//! The arrays of mzML and mzXML: numbers, perhaps numpressed, perhaps deflated, in base64.

use std::io::Read;

use base64::engine::{DecodePaddingMode, GeneralPurpose, GeneralPurposeConfig};
use base64::{Engine, alphabet};
use flate2::bufread::ZlibDecoder;

use super::numpress;
use crate::io::limits;

const BASE64: GeneralPurpose = GeneralPurpose::new(
    &alphabet::STANDARD,
    GeneralPurposeConfig::new()
        .with_decode_padding_mode(DecodePaddingMode::Indifferent)
        .with_decode_allow_trailing_bits(true),
);

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Numbers {
    #[default]
    Float32,
    Float64,
    Integer32,
    Integer64,
    NumpressLinear,
    NumpressInteger,
    NumpressLogged,
}

#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Packing {
    pub numbers: Numbers,
    pub is_deflated: bool,
    pub is_big_endian: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Fault {
    TooLong,
    /// Goes on from "its peak data".
    Damaged(&'static str),
}

impl Packing {
    /// mzXML holds two values for each peak.
    const MOST_VALUES: usize = 2 * limits::PEAKS_IN_FILE;

    pub fn decode(self, base64: &mut Vec<u8>) -> Result<Vec<f64>, Fault> {
        let mut bytes = (BASE64.decode(&base64))
            .or_else(|_| {
                base64.retain(|byte| !byte.is_ascii_whitespace());
                BASE64.decode(&base64)
            })
            .map_err(|_| Fault::Damaged("is not base64"))?;
        if bytes.is_empty() {
            return Ok(Vec::new());
        }
        let most_bytes = Self::MOST_VALUES
            * match self.numbers {
                Numbers::Float64 | Numbers::Integer64 => 8,
                Numbers::Float32 | Numbers::Integer32 => 4,
                _ => 1,
            };
        if self.is_deflated {
            let mut inflated = Vec::with_capacity(2 * bytes.len());
            (ZlibDecoder::new(bytes.as_slice()).take(most_bytes as u64 + 1))
                .read_to_end(&mut inflated)
                .map_err(|_| Fault::Damaged("is not valid zlib"))?;
            bytes = inflated;
        }
        if bytes.len() > most_bytes {
            return Err(Fault::TooLong);
        }
        let values = match self.numbers {
            Numbers::Float32 => self.plain(&bytes, |value| f32::from_le_bytes(value).into()),
            Numbers::Float64 => self.plain(&bytes, f64::from_le_bytes),
            Numbers::Integer32 => self.plain(&bytes, |value| i32::from_le_bytes(value).into()),
            Numbers::Integer64 => self.plain(&bytes, |value| i64::from_le_bytes(value) as f64),
            Numbers::NumpressLinear => numpress::linear(&bytes),
            Numbers::NumpressInteger => numpress::positive_integers(&bytes),
            Numbers::NumpressLogged => numpress::logged(&bytes),
        };
        values.ok_or(Fault::Damaged("ends within a number"))
    }

    fn plain<const N: usize>(
        self,
        bytes: &[u8],
        value: impl Fn([u8; N]) -> f64,
    ) -> Option<Vec<f64>> {
        let (whole, rest) = bytes.as_chunks::<N>();
        let read = |&(mut bytes): &[u8; N]| {
            if self.is_big_endian {
                bytes.reverse();
            }
            value(bytes)
        };
        rest.is_empty().then(|| whole.iter().map(read).collect())
    }
}
