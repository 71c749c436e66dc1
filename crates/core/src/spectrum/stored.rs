//! The peaks of a run's spectra, which are most of its size. WebAssembly addresses only 4 GB, so a host can keep them
//! outside the engine's memory.

use std::cell::RefCell;
use std::fmt;
use std::panic::RefUnwindSafe;
use std::sync::Arc;

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Peak, Peaks};

/// Bytes outside the engine's memory. They are freed when it is dropped.
pub trait Block: Send + Sync + RefUnwindSafe {
    fn write(&self, start: u32, bytes: &[u8]);

    fn read(&self, start: u32, bytes: &mut [u8]);
}

/// Gives a block of so many bytes, if there is room for one.
pub type NewBlock = fn(u32) -> Option<Arc<dyn Block>>;

/// A block lives as long as any of its spectra, so it should hold few files.
const BLOCK_BYTES: usize = 1 << 20;

/// The block that is being filled.
struct Filling {
    new_block: NewBlock,
    block: Option<Arc<dyn Block>>,
    used: usize,
}

thread_local! {
    // Not an argument, since a project's peaks come through serde, and must leave as they come.
    static FILLING: RefCell<Option<Filling>> = const { RefCell::new(None) };
}

/// From now on, the peaks of the spectra that this thread makes go into such blocks.
pub fn store_peaks_in(new_block: NewBlock) {
    FILLING.set(Some(Filling {
        new_block,
        block: None,
        used: BLOCK_BYTES,
    }));
}

impl Filling {
    fn add(&mut self, peaks: &[Peak]) -> Option<Place> {
        let bytes: &[u8] = bytemuck::cast_slice(peaks);
        if self.used + bytes.len() > BLOCK_BYTES {
            self.block = Some((self.new_block)(bytes.len().max(BLOCK_BYTES) as u32)?);
            self.used = 0;
        }
        let (block, start) = (self.block.clone()?, self.used as u32);
        block.write(start, bytes);
        self.used += bytes.len();
        Some(Place::Outside {
            block,
            start,
            count: peaks.len() as u32,
        })
    }
}

#[derive(Clone)]
enum Place {
    Inside(Peaks),
    Outside {
        block: Arc<dyn Block>,
        start: u32,
        count: u32,
    },
}

/// A spectrum's peaks, wherever they are kept. A clone shares them.
#[derive(Clone)]
pub struct StoredPeaks(Place);

impl StoredPeaks {
    /// A copy, if they are kept outside.
    pub fn load(&self) -> Peaks {
        match &self.0 {
            Place::Inside(peaks) => peaks.clone(),
            Place::Outside { block, start, .. } => Peaks::filled(self.len(), |peaks| {
                block.read(*start, bytemuck::cast_slice_mut(peaks));
            }),
        }
    }

    pub fn len(&self) -> usize {
        match &self.0 {
            Place::Inside(peaks) => peaks.len(),
            Place::Outside { count, .. } => *count as usize,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// As [`Peaks::edit`].
    pub fn edit(&mut self, change: impl FnOnce(&mut Vec<Peak>)) {
        let mut peaks = self.load();
        peaks.edit(change);
        *self = peaks.into();
    }
}

impl From<Peaks> for StoredPeaks {
    fn from(peaks: Peaks) -> Self {
        let outside = FILLING.with_borrow_mut(|filling| filling.as_mut()?.add(&peaks));
        Self(outside.unwrap_or(Place::Inside(peaks)))
    }
}

impl From<Vec<Peak>> for StoredPeaks {
    fn from(peaks: Vec<Peak>) -> Self {
        Peaks::from(peaks).into()
    }
}

impl FromIterator<Peak> for StoredPeaks {
    fn from_iter<I: IntoIterator<Item = Peak>>(peaks: I) -> Self {
        Peaks::from_iter(peaks).into()
    }
}

impl Default for StoredPeaks {
    fn default() -> Self {
        Self(Place::Inside(Peaks::default()))
    }
}

impl PartialEq for StoredPeaks {
    fn eq(&self, other: &Self) -> bool {
        self.load() == other.load()
    }
}

impl fmt::Debug for StoredPeaks {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.load().fmt(f)
    }
}

impl Serialize for StoredPeaks {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.load().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for StoredPeaks {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Peaks::deserialize(deserializer).map(Self::from)
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Mutex;

    use super::*;

    impl Block for Mutex<Vec<u8>> {
        fn write(&self, start: u32, bytes: &[u8]) {
            self.lock().unwrap()[start as usize..][..bytes.len()].copy_from_slice(bytes);
        }

        fn read(&self, start: u32, bytes: &mut [u8]) {
            bytes.copy_from_slice(&self.lock().unwrap()[start as usize..][..bytes.len()]);
        }
    }

    fn lists() -> Vec<Vec<Peak>> {
        let mut rng = fastrand::Rng::with_seed(1);
        let full = BLOCK_BYTES / size_of::<Peak>();
        let counts = [0, 3, full - 3, 0, 1, full + 1, 0, 500, full, 7];
        let mut peak = |_| Peak {
            mz: rng.f32(),
            intensity: rng.f32(),
        };
        Vec::from_iter(counts.map(|count| (0..count).map(&mut peak).collect()))
    }

    #[test]
    fn peaks_come_back_from_their_blocks_as_they_were() {
        store_peaks_in(|size| Some(Arc::new(Mutex::new(vec![0; size as usize]))));
        let stored = Vec::from_iter(lists().into_iter().map(StoredPeaks::from));
        for (stored, peaks) in stored.iter().zip(lists()) {
            assert!(peaks.is_empty() || matches!(stored.0, Place::Outside { .. }));
            assert!(stored.len() == peaks.len() && stored.load()[..] == peaks);
        }
    }

    #[test]
    fn without_room_outside_peaks_stay_inside() {
        store_peaks_in(|_| None);
        for peaks in lists() {
            assert!(StoredPeaks::from(peaks.clone()).load()[..] == peaks);
        }
    }
}
