//! Rows of floats rounded to 13-bit integers, each with a scale of its own.

use bytemuck::cast;
use wide::{f32x4, i16x8, i32x4};

use super::LANES;
use super::vector::{Vectors, vectorised};
use crate::tensor::Matrix;

/// The magnitude that the largest number of a row is scaled to.
const FULL_SCALE: f32 = 4095.0;
/// Taken for the largest number of a row of zeros.
const TINY: f32 = 1e-20;
/// The most pairs in a row.
pub const MAX_STEPS: usize = u64::BITS as usize;
const PAIRS: usize = LANES / 2;

/// Two neighbouring numbers as 16-bit integers.
pub type Pair = i32;

/// The left side of a product.
#[derive(Default)]
pub struct RoundedRows {
    /// With [`MAX_STEPS`] to spare at the end.
    pairs: Vec<[Pair; PAIRS]>,
    runs_in_row: usize,
    /// Each row's unit and steps.
    rows: Vec<(f32, u64)>,
}

pub struct RoundedRow<'a> {
    /// Those past the row's end mean nothing.
    pub pairs: &'a [Pair; MAX_STEPS],
    /// What 1 stands for.
    pub unit: f32,
    /// A bit for each pair that is not zero.
    pub steps: u64,
}

impl RoundedRows {
    pub fn new(matrix: &Matrix) -> Self {
        let mut rows = Self::default();
        rows.set(matrix);
        rows
    }

    /// The width must be a multiple of [`LANES`], and at most twice [`MAX_STEPS`].
    pub fn set(&mut self, matrix: &Matrix) {
        vectorised(
            #[inline(always)]
            |vectors| match vectors {
                #[cfg(target_arch = "x86_64")]
                #[allow(unsafe_code, reason = "instructions beyond the baseline")]
                // SAFETY: `vectorised` has found AVX2, or AVX-512, which implies it.
                Vectors::Avx2 | Vectors::Avx512 => self.set_by(
                    matrix,
                    #[inline(always)]
                    |row| unsafe { avx2::largest(row) },
                    #[inline(always)]
                    |run, factor| unsafe { avx2::round(run, factor) },
                ),
                Vectors::Bits128 => self.set_by(matrix, largest, round),
            },
        );
    }

    #[inline(always)]
    fn set_by(
        &mut self,
        matrix: &Matrix,
        largest: impl Fn(&[[f32; LANES]]) -> f32,
        round: impl Fn([f32; LANES], f32) -> ([Pair; PAIRS], u32),
    ) {
        let (runs, _) = matrix.values.as_chunks::<LANES>();
        let (count, needed) = (matrix.width / LANES, runs.len() + MAX_STEPS / PAIRS);
        self.runs_in_row = count;
        self.pairs.resize(self.pairs.len().max(needed), [0; PAIRS]);
        self.rows.resize(matrix.height(), (0.0, 0));
        // In two passes, so that no row waits for its own scale.
        for (row, (unit, _)) in runs.chunks_exact(count).zip(&mut self.rows) {
            *unit = largest(row);
        }
        let rounded = self.pairs.chunks_exact_mut(count).zip(&mut self.rows);
        for (row, (pairs, own)) in runs.chunks_exact(count).zip(rounded) {
            let (factor, mut steps) = (FULL_SCALE / own.0, 0);
            for (pairs, &run) in pairs.iter_mut().zip(row).rev() {
                let zeros;
                (*pairs, zeros) = round(run, factor);
                steps = steps << PAIRS | u64::from(zeros ^ 0xff);
            }
            *own = (own.0 * (1.0 / FULL_SCALE), steps);
        }
    }

    #[inline(always)]
    pub fn row(&self, index: usize) -> RoundedRow<'_> {
        let pairs = self.pairs[index * self.runs_in_row..].as_flattened();
        let (unit, steps) = self.rows[index];
        RoundedRow {
            pairs: pairs.first_chunk().expect("there are pairs to spare"),
            unit,
            steps,
        }
    }
}

#[inline(always)]
fn largest_of_four(four: f32x4) -> f32 {
    // Written as a comparison, since `max` must mind NaN and is slow in WebAssembly.
    let larger = |one: f32, other: f32| if one > other { one } else { other };
    let [a, b, c, d] = four.to_array();
    larger(larger(a, b), larger(c, d))
}

/// In magnitude.
#[inline(always)]
fn largest(row: &[[f32; LANES]]) -> f32 {
    let mut largest = [f32x4::splat(TINY); 4];
    for &run in row {
        let run: [f32x4; 4] = cast(run);
        largest = std::array::from_fn(|part| largest[part].fast_max(run[part].abs()));
    }
    let [a, b, c, d] = largest;
    largest_of_four(a.fast_max(b).fast_max(c.fast_max(d)))
}

/// The nearest integers to the numbers times `factor`, and a bit for each pair that is zero.
#[inline(always)]
fn round(run: [f32; LANES], factor: f32) -> ([Pair; PAIRS], u32) {
    /// Added to a float, this leaves its nearest integer in the lowest bits.
    const ROUNDER: f32 = (3 << 22) as f32;
    let (run, rounder): ([f32x4; 4], _) = (cast(run), f32x4::splat(ROUNDER));
    let whole = |part: usize| {
        cast::<_, i32x4>(run[part] * f32x4::splat(factor) + rounder) - cast::<_, i32x4>(rounder)
    };
    let joined = |part: usize| -> i32x4 {
        cast(i16x8::from_i32x8_saturate(cast([
            whole(part),
            whole(part + 1),
        ])))
    };
    let (low, high) = (joined(0), joined(2));
    let zeros = |pairs: i32x4| pairs.simd_eq(i32x4::ZERO).to_bitmask();
    (cast([low, high]), zeros(low) | zeros(high) << 4)
}

/// The same two functions, on wider vectors.
#[cfg(target_arch = "x86_64")]
mod avx2 {
    use std::arch::x86_64::*;

    use super::*;

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn largest(row: &[[f32; LANES]]) -> f32 {
        let (mut largest, sign) = (_mm256_set1_ps(TINY), _mm256_set1_ps(-0.0));
        for &run in row {
            let [low, high]: [__m256; 2] = cast(run);
            let own = _mm256_max_ps(_mm256_andnot_ps(sign, low), _mm256_andnot_ps(sign, high));
            largest = _mm256_max_ps(own, largest);
        }
        let four = _mm_max_ps(
            _mm256_castps256_ps128(largest),
            _mm256_extractf128_ps::<1>(largest),
        );
        let two = _mm_max_ps(four, _mm_movehl_ps(four, four));
        _mm_cvtss_f32(_mm_max_ss(two, _mm_movehdup_ps(two)))
    }

    #[inline]
    #[target_feature(enable = "avx2")]
    pub fn round(run: [f32; LANES], factor: f32) -> ([Pair; PAIRS], u32) {
        let ([low, high], factor): ([__m256; 2], _) = (cast(run), _mm256_set1_ps(factor));
        let low = _mm256_cvtps_epi32(_mm256_mul_ps(low, factor));
        let high = _mm256_cvtps_epi32(_mm256_mul_ps(high, factor));
        // Packing works within halves, which leaves the middle quarters exchanged.
        let pairs = _mm256_permute4x64_epi64::<0b11_01_10_00>(_mm256_packs_epi32(low, high));
        let zeros = _mm256_cmpeq_epi32(pairs, _mm256_setzero_si256());
        (
            cast(pairs),
            _mm256_movemask_ps(_mm256_castsi256_ps(zeros)) as u32,
        )
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn every_kernel_rounds_to_the_nearest_and_lists_the_pairs_that_are_not_zero(runs in 1..=8_usize, seed: u64) {
            let (mut rng, width) = (fastrand::Rng::with_seed(seed), runs * LANES);
            let values = (0..3 * width).map(|_| f32::from(rng.bool()) * (rng.f32() - 0.5)).collect();
            let matrix = Matrix { width, values };
            let mut narrow = RoundedRows::default();
            narrow.set_by(&matrix, largest, round);
            let widest = RoundedRows::new(&matrix);
            prop_assert_eq!((&widest.pairs, &widest.rows), (&narrow.pairs, &narrow.rows));
            let row = widest.row(1);
            for (step, numbers) in matrix.row(1).chunks(2).enumerate() {
                let whole: [i16; 2] = cast(row.pairs[step]);
                prop_assert_eq!(row.steps >> step & 1 == 0, whole == [0, 0]);
                for (whole, number) in whole.into_iter().zip(numbers) {
                    prop_assert!((f32::from(whole) - number / row.unit).abs() < 0.501);
                }
            }
        }
    }
}
