//! Sums of chosen rows, for embeddings and pooling.

use super::vector::vectorised;
use crate::tensor::Matrix;

/// Adds `scale` times the row `from` to the row `into`.
#[derive(Debug, Clone, Copy)]
pub struct Link {
    pub into: u32,
    pub from: u32,
    pub scale: f32,
}

impl Link {
    pub fn new(into: usize, from: usize) -> Self {
        Self {
            into: into as u32,
            from: from as u32,
            scale: 1.0,
        }
    }
}

pub fn add_linked_rows(into: &mut Matrix, from: &Matrix, links: impl Iterator<Item = Link>) {
    vectorised(
        #[inline(always)]
        |_| {
            for link in links {
                // Not in chunks of lanes: for wide rows the compiler turns those into slow gathers.
                let sums = into.row_mut(link.into as usize).iter_mut();
                (sums.zip(from.row(link.from as usize)))
                    .for_each(|(sum, term)| *sum += link.scale * term);
            }
        },
    );
}
