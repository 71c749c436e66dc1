//! The product of matrices of floats, for training and for the smallest models.

use super::vector::{Vectors, vectorised};

/// `sum += left * right`, for a `right` of `width` columns (a multiple of [`LANES`](super::LANES)).
pub fn add_product(sum: &mut [f32], left: &[f32], right: &[f32], width: usize) {
    if right.is_empty() {
        return;
    }
    if cfg!(feature = "scalar") {
        return add_plain_product(sum, left, right, width);
    }
    // Each tile is as large as the registers allow.
    vectorised(
        #[inline(always)]
        |vectors| match vectors {
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 if width.is_multiple_of(64) => {
                tiles::<4, 64, true>(sum, left, right, width)
            }
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 if width.is_multiple_of(48) => {
                tiles::<4, 48, true>(sum, left, right, width)
            }
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 | Vectors::Avx2 => tiles::<6, 16, true>(sum, left, right, width),
            Vectors::Bits128 => {
                tiles::<4, 8, { cfg!(target_arch = "aarch64") }>(sum, left, right, width)
            }
        },
    );
}

/// `sum += transpose(left) * right`, for a `left` and a `right` of as many rows, and widths as in [`add_product`].
pub fn add_transposed_product(sum: &mut [f32], left: &[f32], right: &[f32], width: usize) {
    vectorised(
        #[inline(always)]
        |vectors| match vectors {
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 if width.is_multiple_of(64) => {
                transposed_tiles::<64, true>(sum, left, right, width)
            }
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 if width.is_multiple_of(48) => {
                transposed_tiles::<48, true>(sum, left, right, width)
            }
            #[cfg(target_arch = "x86_64")]
            Vectors::Avx512 | Vectors::Avx2 => {
                transposed_tiles::<16, true>(sum, left, right, width)
            }
            Vectors::Bits128 => {
                transposed_tiles::<8, { cfg!(target_arch = "aarch64") }>(sum, left, right, width)
            }
        },
    );
}

#[inline(always)]
fn transposed_tiles<const COLUMNS: usize, const FUSED: bool>(
    sum: &mut [f32],
    left: &[f32],
    right: &[f32],
    width: usize,
) {
    const ROWS: usize = 4;
    let height = sum.len() / width;
    assert!(height.is_multiple_of(ROWS));
    for (strip, sum) in sum.chunks_exact_mut(ROWS * width).enumerate() {
        let steps = left
            .chunks_exact(height)
            .map(|row| row.as_chunks::<ROWS>().0[strip]);
        add_strip::<ROWS, COLUMNS, FUSED>(sum, steps, right, width);
    }
}

fn add_plain_product(sum: &mut [f32], left: &[f32], right: &[f32], width: usize) {
    let depth = right.len() / width;
    for (sum, left) in sum.chunks_exact_mut(width).zip(left.chunks_exact(depth)) {
        for (column, sum) in sum.iter_mut().enumerate() {
            let terms = left.iter().zip(right.chunks_exact(width));
            *sum = terms.fold(*sum, |sum, (left, right)| sum + left * right[column]);
        }
    }
}

#[inline(always)]
fn tiles<const ROWS: usize, const COLUMNS: usize, const FUSED: bool>(
    sum: &mut [f32],
    left: &[f32],
    right: &[f32],
    width: usize,
) {
    let depth = right.len() / width;
    let mut sums = sum.chunks_exact_mut(ROWS * width);
    let mut lefts = left.chunks_exact(ROWS * depth);
    for (sum, left) in (&mut sums).zip(&mut lefts) {
        strip::<ROWS, COLUMNS, FUSED>(sum, left, right, width, depth);
    }
    let rest = sums.into_remainder().chunks_exact_mut(width);
    for (sum, left) in rest.zip(lefts.remainder().chunks_exact(depth)) {
        strip::<1, COLUMNS, FUSED>(sum, left, right, width, depth);
    }
}

#[inline(always)]
fn strip<const ROWS: usize, const COLUMNS: usize, const FUSED: bool>(
    sum: &mut [f32],
    left: &[f32],
    right: &[f32],
    width: usize,
    depth: usize,
) {
    let mut rows = [&left[..depth]; ROWS];
    for (number, row) in rows.iter_mut().enumerate() {
        *row = &left[number * depth..][..depth];
    }
    let steps = (0..depth).map(|step| std::array::from_fn(|row| rows[row][step]));
    add_strip::<ROWS, COLUMNS, FUSED>(sum, steps, right, width);
}

/// `steps` gives, for each row of `right`, its factor in each row of `sum`.
#[inline(always)]
#[allow(
    clippy::needless_range_loop,
    reason = "constant bounds let the compiler keep the tile in registers"
)]
fn add_strip<const ROWS: usize, const COLUMNS: usize, const FUSED: bool>(
    sum: &mut [f32],
    steps: impl Iterator<Item = [f32; ROWS]> + Clone,
    right: &[f32],
    width: usize,
) {
    for first in (0..width).step_by(COLUMNS) {
        let mut tile = [[0.0_f32; COLUMNS]; ROWS];
        for row in 0..ROWS {
            tile[row].copy_from_slice(&sum[row * width + first..][..COLUMNS]);
        }
        for (values, weights) in steps.clone().zip(right.chunks_exact(width)) {
            let mut factors = [0.0_f32; COLUMNS];
            factors.copy_from_slice(&weights[first..][..COLUMNS]);
            for row in 0..ROWS {
                let value = values[row];
                for column in 0..COLUMNS {
                    let (old, factor) = (tile[row][column], factors[column]);
                    tile[row][column] = if FUSED {
                        value.mul_add(factor, old)
                    } else {
                        old + value * factor
                    };
                }
            }
        }
        for row in 0..ROWS {
            sum[row * width + first..][..COLUMNS].copy_from_slice(&tile[row]);
        }
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::tensor::{LANES, Matrix};
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn tiles_agree_with_the_plain_product(height in 0..15_usize, depth in 1..40_usize, lanes in 1..7_usize, seed: u64) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut random = |count: usize| (0..count).map(|_| rng.f32() - 0.5).collect::<Vec<_>>();
            let width = lanes * LANES;
            let (left, right, start) = (random(height * depth), random(depth * width), random(height * width));
            let [mut widest, mut narrow, mut plain] = [(); 3].map(|()| start.clone());
            add_product(&mut widest, &left, &right, width);
            tiles::<4, 8, false>(&mut narrow, &left, &right, width);
            add_plain_product(&mut plain, &left, &right, width);
            prop_assert_eq!(&narrow, &plain);
            prop_assert!(widest.iter().zip(&plain).all(|(a, b)| (a - b).abs() < 1e-4));
        }

        #[test]
        fn a_transposed_product_is_the_product_of_the_transpose(rows in 1..20_usize, lanes in [1..4_usize, 1..7], seed: u64) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let [height, width] = lanes.map(|lanes| lanes * LANES);
            let mut random = |count: usize| (0..count).map(|_| rng.f32() - 0.5).collect::<Vec<_>>();
            let (left, right) = (Matrix { width: height, values: random(rows * height) }, random(rows * width));
            let mut direct = random(height * width);
            let mut turned = direct.clone();
            add_transposed_product(&mut direct, &left.values, &right, width);
            add_product(&mut turned, &left.transposed().values, &right, width);
            prop_assert!(direct.iter().zip(&turned).all(|(a, b)| (a - b).abs() < 1e-4));
        }
    }
}
