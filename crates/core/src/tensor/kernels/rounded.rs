//! The product of matrices rounded to 13-bit integers. A vector instruction multiplies twice as many of them as of
//! floats, and their sums are exact, so every processor gives the same result.

use bytemuck::{Pod, cast};
use wide::{f32x4, i16x8, i32x4};

use super::LANES;
use super::vector::{Vectors, vectorised};
use crate::tensor::Matrix;

/// The magnitude that the largest number of a row or a column is scaled to.
const FULL_SCALE: f32 = 4095.0;
/// No sum of so many products overflows.
pub const MAX_DEPTH: usize = 128;
const PAIRS: usize = LANES / 2;

/// Two 16-bit integers, which lie [`PAIRS`] apart in a run of [`LANES`] numbers.
type Pair = i32;

/// The right side of a product.
#[derive(Debug, Clone)]
pub struct RoundedColumns {
    /// For each run of columns, a pair of each column at every depth.
    pairs: Vec<[Pair; LANES]>,
    units: Vec<[f32; LANES]>,
}

/// The left side of a product.
pub struct RoundedRows {
    pairs: Vec<[Pair; PAIRS]>,
    units: Vec<f32>,
}

/// Returns what one unit of the pairs stands for.
#[inline(always)]
fn round(numbers: &[[f32; LANES]], pairs: &mut [[Pair; PAIRS]]) -> f32 {
    /// Added to a float, this leaves its nearest integer in the lowest bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let mut largest = [f32x4::splat(1e-20); 4];
    for &run in numbers {
        let run: [f32x4; 4] = cast(run);
        largest = std::array::from_fn(|part| largest[part].fast_max(run[part].abs()));
    }
    let [a, b, c, d] = largest;
    let [a, b, c, d] = a.fast_max(b).fast_max(c.fast_max(d)).to_array();
    // Written as a comparison, since `max` must mind NaN and is slow in WebAssembly.
    let larger = |one: f32, other: f32| if one > other { one } else { other };
    let largest = larger(larger(a, b), larger(c, d));
    let (factor, rounder) = (f32x4::splat(FULL_SCALE / largest), f32x4::splat(ROUNDER));
    for (pairs, &run) in pairs.iter_mut().zip(numbers) {
        let run: [f32x4; 4] = cast(run);
        let bits = |part: usize| cast::<_, i32x4>(run[part] * factor + rounder);
        let joined = |part: usize| (bits(part) & i32x4::splat(0xffff)) | (bits(part + 2) << 16);
        *pairs = cast([joined(0), joined(1)]);
    }
    largest * (1.0 / FULL_SCALE)
}

impl RoundedRows {
    /// The width must be a multiple of [`LANES`].
    pub fn new(matrix: &Matrix) -> Self {
        let (runs, _) = matrix.values.as_chunks::<LANES>();
        let runs_in_row = matrix.width / LANES;
        let mut pairs = vec![[0; PAIRS]; runs.len()];
        let mut units = vec![0.0; matrix.height()];
        vectorised(
            #[inline(always)]
            |_| {
                let rows = runs.chunks_exact(runs_in_row);
                let rounded = pairs.chunks_exact_mut(runs_in_row).zip(&mut units);
                for (row, (pairs, unit)) in rows.zip(rounded) {
                    *unit = round(row, pairs);
                }
            },
        );
        Self { pairs, units }
    }
}

impl RoundedColumns {
    /// `None` for a shape that the product cannot take.
    pub fn new(matrix: &Matrix) -> Option<Self> {
        let depth = matrix.height();
        let is_whole = |size: usize| size > 0 && size.is_multiple_of(LANES);
        (is_whole(depth) && is_whole(matrix.width) && depth <= MAX_DEPTH).then(|| {
            let columns = RoundedRows::new(&matrix.transposed());
            let runs = (columns.pairs.as_flattened()).chunks_exact(LANES * depth / 2);
            let interleaved = runs.flat_map(|run| {
                (0..depth / 2)
                    .map(move |step| std::array::from_fn(|column| run[column * depth / 2 + step]))
            });
            Self {
                pairs: interleaved.collect(),
                units: columns.units.as_chunks().0.to_vec(),
            }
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
    let steps = right.pairs.len() / right.units.len();
    let product = Product {
        left: &left.pairs.as_flattened()[first * steps..],
        left_units: &left.units[first..],
        right,
        steps,
    };
    let (sum, _) = sum.as_chunks_mut();
    if cfg!(feature = "scalar") {
        return product.add_to::<1, LANES, _>(sum, multiply_plainly);
    }
    // Each tile is as large as the registers allow.
    vectorised(
        #[inline(always)]
        |vectors| match vectors {
            #[cfg(target_arch = "x86_64")]
            #[allow(unsafe_code, reason = "instructions beyond the baseline")]
            Vectors::Avx512 => product.add_to::<8, 1, _>(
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
            Vectors::Avx2 => product.add_to::<4, 2, _>(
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
    left: &'a [Pair],
    left_units: &'a [f32],
    right: &'a RoundedColumns,
    /// Half the depth.
    steps: usize,
}

impl Product<'_> {
    /// `VECTORS` of the type `V` hold [`LANES`] integers. `multiply` adds to each of a vector's sums the products of
    /// one pair with that lane's pair.
    #[inline(always)]
    fn add_to<const ROWS: usize, const VECTORS: usize, V: Pod>(
        &self,
        sum: &mut [[f32; LANES]],
        multiply: impl Fn(V, Pair, V) -> V + Copy,
    ) {
        let runs = self.right.units.len();
        let tiled = sum.len() / runs / ROWS * ROWS;
        let (strips, rest) = sum.split_at_mut(tiled * runs);
        for (number, strip) in strips.chunks_exact_mut(ROWS * runs).enumerate() {
            self.add_strip::<ROWS, VECTORS, V>(strip, number * ROWS, multiply);
        }
        for (number, row) in rest.chunks_exact_mut(runs).enumerate() {
            self.add_strip::<1, VECTORS, V>(row, tiled + number, multiply);
        }
    }

    #[inline(always)]
    #[allow(
        clippy::needless_range_loop,
        reason = "constant bounds let the compiler keep the tile in registers"
    )]
    fn add_strip<const ROWS: usize, const VECTORS: usize, V: Pod>(
        &self,
        sum: &mut [[f32; LANES]],
        first: usize,
        multiply: impl Fn(V, Pair, V) -> V,
    ) {
        let (steps, runs) = (self.steps, self.right.units.len());
        let rows: [&[Pair]; ROWS] =
            std::array::from_fn(|row| &self.left[(first + row) * steps..][..steps]);
        for (run, units) in self.right.units.iter().enumerate() {
            let columns = &self.right.pairs[run * steps..][..steps];
            let mut tile = [[V::zeroed(); VECTORS]; ROWS];
            for step in 0..steps {
                let factors: [V; VECTORS] = cast(columns[step]);
                for vector in 0..VECTORS {
                    for row in 0..ROWS {
                        tile[row][vector] =
                            multiply(tile[row][vector], rows[row][step], factors[vector]);
                    }
                }
            }
            for row in 0..ROWS {
                let (whole, unit): ([i32; LANES], _) =
                    (cast(tile[row]), self.left_units[first + row]);
                let sum = &mut sum[row * runs + run];
                *sum =
                    std::array::from_fn(|lane| sum[lane] + whole[lane] as f32 * unit * units[lane]);
            }
        }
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
                values: (0..height * width).map(|_| rng.f32() - 0.5).collect(),
            };
            let (depth, width) = (depths * LANES, widths * LANES);
            let (left, right, start) = (random(first + height, depth), random(depth, width), random(height, width));
            let (rows, columns) = (RoundedRows::new(&left), RoundedColumns::new(&right).unwrap());
            let [mut widest, mut narrow, mut plain, mut exact] = [(); 4].map(|()| start.values.clone());
            add_rounded_product(&mut widest, &rows, first, &columns);
            let product = Product {
                left: &rows.pairs.as_flattened()[first * depth / 2..],
                left_units: &rows.units[first..],
                right: &columns,
                steps: depth / 2,
            };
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
