//! Memory that one pass leaves to the next on its thread. It is still in the cache, and need not be cleared.

use std::cell::Cell;

use super::kernels::rounding::RoundedRows;

const MOST_KEPT: usize = 6;
/// Smaller buffers cost the allocator little, and larger ones are rare.
const SIZES_KEPT: std::ops::Range<usize> = 1 << 12..1 << 18;

#[derive(Default)]
pub(super) struct Scratch {
    pub rounded: RoundedRows,
    /// The latest last.
    spare: Vec<Vec<f32>>,
}

thread_local! {
    static SCRATCH: Cell<Scratch> = Cell::default();
}

impl Scratch {
    /// Empty while another pass has the thread's.
    pub fn lent() -> Self {
        SCRATCH.take()
    }

    pub fn give_back(self) {
        SCRATCH.set(self);
    }

    pub fn keep(&mut self, values: Vec<f32>) {
        if SIZES_KEPT.contains(&values.capacity()) {
            if self.spare.len() == MOST_KEPT {
                self.spare.remove(0);
            }
            self.spare.push(values);
        }
    }

    /// So many values that are to be overwritten.
    pub fn any_values(&mut self, count: usize) -> Vec<f32> {
        let suits = |spare: &Vec<f32>| spare.capacity() >= count && 2 * count >= spare.len();
        let spare = self.spare.iter().rposition(suits);
        let mut values = spare.map_or_else(Vec::new, |spare| self.spare.remove(spare));
        values.resize(count, 0.0);
        values
    }
}
