//! The product of matrices rounded to 13-bit integers. A vector instruction multiplies twice as many of them as of
//! floats, and their sums are exact, so every processor gives the same result.
//!
//! Most inputs and most rectified values are zero, so each row visits only its pairs of numbers that are not.

use bytemuck::{Pod, cast};
use wide::{i16x8, i32x4};

use super::LANES;
use super::rounding::{MAX_STEPS, Pair, RoundedRows};
use super::vector::{Vectors, vectorised};
use crate::tensor::Matrix;

/// No sum of so many products overflows.
pub const MAX_DEPTH: usize = 2 * MAX_STEPS;
/// The runs of [`LANES`] columns that lie together.
const RUNS: usize = 4;

/// A pair of each column of some runs, at one depth. No vector of it straddles two lines of the cache.
#[derive(Debug, Clone, Copy)]
#[repr(align(64))]
struct Factors([[Pair; LANES]; RUNS]);

/// The right side of a product.
#[derive(Debug, Clone)]
pub struct RoundedColumns {
    panels: Vec<[Factors; MAX_STEPS]>,
    units: Vec<[f32; LANES]>,
}

impl RoundedColumns {
    /// `None` for a shape that the product cannot take.
    pub fn new(matrix: &Matrix) -> Option<Self> {
        let depth = matrix.height();
        let is_whole = |size: usize| size > 0 && size.is_multiple_of(LANES);
        (is_whole(depth) && is_whole(matrix.width) && depth <= MAX_DEPTH).then(|| {
            let columns = RoundedRows::new(&matrix.transposed());
            let blank = [Factors([[0; LANES]; RUNS]); MAX_STEPS];
            let mut panels = vec![blank; matrix.width.div_ceil(RUNS * LANES)];
            let mut units = vec![[0.0; LANES]; matrix.width / LANES];
            for column in 0..matrix.width {
                let (rounded, run, lane) = (columns.row(column), column / LANES, column % LANES);
                units[run][lane] = rounded.unit;
                for (factors, &pair) in panels[run / RUNS]
                    .iter_mut()
                    .zip(&rounded.pairs[..depth / 2])
                {
                    factors.0[run % RUNS][lane] = pair;
                }
            }
            Self { panels, units }
        })
    }
}

/// `sum += left * right`, from the row `first` of `left` for as many rows as `sum` has.
pub fn add_rounded_product(
    sum: &mut [f32],
    left: &RoundedRows,
    first: usize,
    right: &RoundedColumns,
) {
    multiply(
        sum,
        Product {
            left,
            first,
            right,
            start: None,
            least: f32::MIN,
        },
    );
}

/// `sum = bias + left * right`, and no less than `least`.
pub fn set_rounded_product(
    sum: &mut [f32],
    left: &RoundedRows,
    right: &RoundedColumns,
    bias: &[f32],
    least: f32,
) {
    let start = Some(bias.as_chunks().0);
    multiply(
        sum,
        Product {
            left,
            first: 0,
            right,
            start,
            least,
        },
    );
}

fn multiply(sum: &mut [f32], product: Product<'_>) {
    let (sum, _) = sum.as_chunks_mut();
    if cfg!(feature = "scalar") {
        return product.add_to::<1, LANES, _>(sum, multiply_plainly);
    }
    // As many runs at once as the registers allow.
    vectorised(
        #[inline(always)]
        |vectors| match vectors {
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code, reason = "instructions beyond the baseline")]
            Vectors::Avx512 => product.add_to::<RUNS, 1, _>(
                sum,
                #[inline(always)]
                |sum, left, right| {
                    use std::arch::x86_64::*;
                    // SAFETY: `vectorised` has found AVX-512BW.
                    unsafe {
                        _mm512_add_epi32(sum, _mm512_madd_epi16(_mm512_set1_epi32(left), right))
                    }
                },
            ),
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code, reason = "instructions beyond the baseline")]
            Vectors::Avx2 => product.add_to::<RUNS, 2, _>(
                sum,
                #[inline(always)]
                |sum, left, right| {
                    use std::arch::x86_64::*;
                    // SAFETY: `vectorised` has found AVX2.
                    unsafe {
                        _mm256_add_epi32(sum, _mm256_madd_epi16(_mm256_set1_epi32(left), right))
                    }
                },
            ),
            Vectors::Bits128 => product.add_to::<2, 4, _>(sum, multiply_128_bits),
        },
    );
}

#[inline(always)]
fn multiply_plainly(sum: i32, left: Pair, right: Pair) -> i32 {
    sum + (left >> 16) * (right >> 16) + i32::from(left as i16) * i32::from(right as i16)
}

#[inline(always)]
fn multiply_128_bits(sum: i32x4, left: Pair, right: i32x4) -> i32x4 {
    sum + cast::<_, i16x8>(i32x4::splat(left)).dot(cast(right))
}

struct Product<'a> {
    left: &'a RoundedRows,
    first: usize,
    right: &'a RoundedColumns,
    /// What each row starts from, if not from its own values.
    start: Option<&'a [[f32; LANES]]>,
    least: f32,
}

impl Product<'_> {
    /// `VECTORS` of the type `V` hold [`LANES`] integers. `multiply` adds to each of a vector's sums the products of
    /// one pair with that lane's pair.
    #[inline(always)]
    fn add_to<const AT_ONCE: usize, const VECTORS: usize, V: Pod>(
        &self,
        sum: &mut [[f32; LANES]],
        multiply: impl Fn(V, Pair, V) -> V + Copy,
    ) {
        let (runs, mut run) = (self.right.units.len(), 0);
        while run < runs {
            run += match (runs - run).min(AT_ONCE) {
                1 => self.add_runs::<1, VECTORS, V>(sum, run, multiply),
                2 | 3 => self.add_runs::<2, VECTORS, V>(sum, run, multiply),
                _ => self.add_runs::<AT_ONCE, VECTORS, V>(sum, run, multiply),
            };
        }
    }

    /// Adds to `COUNT` runs of each row, and returns that count.
    #[inline(always)]
    #[allow(
        clippy::needless_range_loop,
        reason = "constant bounds let the compiler keep the sums in registers"
    )]
    fn add_runs<const COUNT: usize, const VECTORS: usize, V: Pod>(
        &self,
        sum: &mut [[f32; LANES]],
        start: usize,
        multiply: impl Fn(V, Pair, V) -> V,
    ) -> usize {
        let (panel, offset) = (
            &self.right.panels[start / RUNS],
            start % RUNS / COUNT * COUNT,
        );
        let units = &self.right.units[start..][..COUNT];
        let (bias, least) = (self.start.map(|bias| &bias[start..][..COUNT]), self.least);
        for (sum, number) in sum
            .chunks_exact_mut(self.right.units.len())
            .zip(self.first..)
        {
            let (row, sum) = (self.left.row(number), &mut sum[start..][..COUNT]);
            let (mut tile, mut steps) = ([[V::zeroed(); VECTORS]; COUNT], row.steps);
            while steps != 0 {
                let step = steps.trailing_zeros() as usize;
                steps &= steps - 1;
                for run in 0..COUNT {
                    let factors: [V; VECTORS] = cast(panel[step].0[offset + run]);
                    for vector in 0..VECTORS {
                        tile[run][vector] =
                            multiply(tile[run][vector], row.pairs[step], factors[vector]);
                    }
                }
            }
            for run in 0..COUNT {
                let whole: [i32; LANES] = cast(tile[run]);
                let before = *bias.map_or(&sum[run], |bias| &bias[run]);
                sum[run] = std::array::from_fn(|lane| {
                    let sum = before[lane] + whole[lane] as f32 * row.unit * units[run][lane];
                    // Written as a comparison, since `max` must mind NaN and is slow in WebAssembly.
                    if sum < least { least } else { sum }
                });
            }
        }
        COUNT
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::tensor::add_product;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn every_kernel_gives_one_result_near_the_exact_one(
            height in 0..15_usize, first in 0..2_usize, depths in 1..=8_usize, widths in 1..7_usize, seed: u64,
        ) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut random = |height: usize, width: usize| Matrix {
                width,
                values: (0..height * width).map(|_| f32::from(rng.bool()) * (rng.f32() - 0.5)).collect(),
            };
            let (depth, width) = (depths * LANES, widths * LANES);
            let (left, right, start) = (random(first + height, depth), random(depth, width), random(height, width));
            let (rows, columns) = (RoundedRows::new(&left), RoundedColumns::new(&right).unwrap());
            let [mut widest, mut narrow, mut plain, mut exact] = [(); 4].map(|()| start.values.clone());
            add_rounded_product(&mut widest, &rows, first, &columns);
            let product = Product { left: &rows, first, right: &columns, start: None, least: f32::MIN };
            product.add_to::<2, 4, _>(narrow.as_chunks_mut().0, multiply_128_bits);
            product.add_to::<1, LANES, _>(plain.as_chunks_mut().0, multiply_plainly);
            add_product(&mut exact, &left.values[first * depth..], &right.values, width);
            prop_assert_eq!(&widest, &plain);
            prop_assert_eq!(&narrow, &plain);
            prop_assert!(plain.iter().zip(&exact).all(|(a, b)| (a - b).abs() < 1e-3));
        }
    }

    #[test]
    fn the_deepest_product_does_not_overflow_and_zeros_stay_zero() {
        let filled = |height: usize, width: usize, value: f32| Matrix {
            width,
            values: vec![value; height * width],
        };
        let right = RoundedColumns::new(&filled(MAX_DEPTH, LANES, -2.0)).unwrap();
        for (value, expected) in [(-3.0, 768.0), (0.0, 0.0)] {
            let mut sum = [0.0; LANES];
            let left = RoundedRows::new(&filled(1, MAX_DEPTH, value));
            add_rounded_product(&mut sum, &left, 0, &right);
            assert!(sum.iter().all(|sum| (sum - expected).abs() < 1e-3));
        }
        assert!(RoundedColumns::new(&filled(MAX_DEPTH + LANES, LANES, 1.0)).is_none());
    }
}
