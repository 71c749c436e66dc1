//! A spectrum's peaks, held once and shared by whatever reads them.

use std::fmt;
use std::ops::Deref;
use std::sync::Arc;

use bytemuck::Zeroable;
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

use super::Peak;

/// Centroided, by rising m/z, each with a positive intensity. A clone shares them.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Peaks(Arc<[Peak]>);

impl Peaks {
    /// Changes a copy, which then takes the place of these. Others that share them keep the old ones.
    pub fn edit(&mut self, change: impl FnOnce(&mut Vec<Peak>)) {
        let mut peaks = self.to_vec();
        change(&mut peaks);
        *self = peaks.into();
    }

    /// So many, which `fill` must overwrite.
    pub(super) fn filled(count: usize, fill: impl FnOnce(&mut [Peak])) -> Self {
        let mut peaks = Arc::from_iter(std::iter::repeat_n(Peak::zeroed(), count));
        fill(Arc::make_mut(&mut peaks));
        Self(peaks)
    }
}

impl Deref for Peaks {
    type Target = [Peak];

    fn deref(&self) -> &[Peak] {
        &self.0
    }
}

impl From<Vec<Peak>> for Peaks {
    fn from(peaks: Vec<Peak>) -> Self {
        Self(peaks.into())
    }
}

impl FromIterator<Peak> for Peaks {
    fn from_iter<I: IntoIterator<Item = Peak>>(peaks: I) -> Self {
        Self(peaks.into_iter().collect())
    }
}

impl<'a> IntoIterator for &'a Peaks {
    type Item = &'a Peak;
    type IntoIter = std::slice::Iter<'a, Peak>;

    fn into_iter(self) -> Self::IntoIter {
        self.iter()
    }
}

/// One run of bytes: little-endian pairs of m/z and intensity. Project files depend on this form.
impl Serialize for Peaks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let pairs: Vec<[[u8; 4]; 2]> = (self.iter())
            .map(|peak| [peak.mz.to_le_bytes(), peak.intensity.to_le_bytes()])
            .collect();
        serializer.serialize_bytes(pairs.as_flattened().as_flattened())
    }
}

impl<'de> Deserialize<'de> for Peaks {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_byte_buf(Packed)
    }
}

struct Packed;

impl de::Visitor<'_> for Packed {
    type Value = Peaks;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("eight bytes for each peak")
    }

    fn visit_bytes<E: de::Error>(self, bytes: &[u8]) -> Result<Peaks, E> {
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
