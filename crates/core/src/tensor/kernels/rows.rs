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

pub fn add_linked_rows(into: &mut Matrix, from: &Matrix, links: &[Link]) {
    vectorised(
        #[inline(always)]
        |_| match into.width {
            64 => add_runs::<64>(into, from, links),
            96 => add_runs::<96>(into, from, links),
            _ => (links.iter())
                .for_each(|link| add_row(into.row_mut(link.into as usize), from, link)),
        },
    );
}

/// A row stays in registers through the links into it that follow one another.
#[inline(always)]
fn add_runs<const WIDTH: usize>(into: &mut Matrix, from: &Matrix, links: &[Link]) {
    let (rows, _) = into.values.as_chunks_mut::<WIDTH>();
    let (terms, _) = from.values.as_chunks::<WIDTH>();
    for run in links.chunk_by(|a, b| a.into == b.into) {
        let mut sums = rows[run[0].into as usize];
        for link in run {
            let terms = &terms[link.from as usize];
            for (sum, term) in sums.iter_mut().zip(terms) {
                *sum += link.scale * term;
            }
        }
        rows[run[0].into as usize] = sums;
    }
}

#[inline(always)]
fn add_row(sums: &mut [f32], from: &Matrix, link: &Link) {
    // Not in chunks of lanes: for wide rows the compiler turns those into slow gathers.
    let terms = from.row(link.from as usize);
    (sums.iter_mut().zip(terms)).for_each(|(sum, term)| *sum += link.scale * term);
}
