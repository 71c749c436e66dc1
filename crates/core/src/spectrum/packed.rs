//! Peaks as one run of bytes: little-endian pairs of m/z and intensity. Project files depend on this form.

use std::fmt;

use serde::{Deserializer, Serializer, de};

use super::Peak;

pub fn serialize<S: Serializer>(peaks: &[Peak], serializer: S) -> Result<S::Ok, S::Error> {
    let pairs: Vec<[[u8; 4]; 2]> = (peaks.iter())
        .map(|peak| [peak.mz.to_le_bytes(), peak.intensity.to_le_bytes()])
        .collect();
    serializer.serialize_bytes(pairs.as_flattened().as_flattened())
}

pub fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Peak>, D::Error> {
    deserializer.deserialize_byte_buf(Packed)
}

struct Packed;

impl de::Visitor<'_> for Packed {
    type Value = Vec<Peak>;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("eight bytes for each peak")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Vec<Peak>, E> {
        if !bytes.len().is_multiple_of(8) {
            return Err(E::invalid_length(bytes.len(), &self));
        }
        let peak = |&[mz, intensity]: &[[u8; 4]; 2]| Peak {
            mz: f32::from_le_bytes(mz),
            intensity: f32::from_le_bytes(intensity),
        };
        Ok(bytes.as_chunks().0.as_chunks().0.iter().map(peak).collect())
    }
}
