//! Finds the spectra that share most strong peaks with one, among very many.
//!
//! The signatures are stored turned round, a row for each bit, so that one instruction counts for a row of spectra.

use std::ops::Range;

use crate::spectrum::{Precursor, keep_most_intense};
use crate::tensor::vectorised;

const PEAKS: usize = 28;
const BITS_A_HALF: usize = 512;
/// The binary digits of a count of shared bits.
const DIGITS: usize = (2 * PEAKS).ilog2() as usize + 1;
const WORDS: usize = 8;
const SPECTRA_A_ROW: usize = 64 * WORDS;

/// A bit for each spectrum of a page.
type Row = [u64; WORDS];

/// Each row lies in one line of the cache. The last is empty.
#[repr(align(64))]
struct Page([Row; 2 * BITS_A_HALF + 1]);

/// A bit for the nominal mass of each strong peak, and one for what it leaves of the precursor. Peaks that stay share
/// the first kind and peaks that move the second.
pub(super) struct Signature(Vec<u16>);

impl Signature {
    pub fn new(precursor: &Precursor) -> Self {
        let mut strongest = precursor.sketch.peaks.clone();
        keep_most_intense(&mut strongest, PEAKS);
        let bit = |mass: f64| (mass / 1.0005).round() as usize % BITS_A_HALF;
        let both = |mz: f64| {
            [
                bit(mz),
                BITS_A_HALF + bit(precursor.mass.0 + 2048.0 * 1.0005 - mz),
            ]
        };
        let bits = strongest.iter().flat_map(|peak| both(peak.mz.into()));
        let mut bits = Vec::from_iter(bits.map(|bit| bit as u16));
        bits.sort_unstable();
        bits.dedup();
        Self(bits)
    }
}

/// Signatures, numbered as they were added.
#[derive(Default)]
pub(super) struct Signatures {
    pages: Vec<Box<Page>>,
    count: usize,
}

impl Signatures {
    pub fn push(&mut self, signature: &Signature) {
        let (page, column) = (self.count / SPECTRA_A_ROW, self.count % SPECTRA_A_ROW);
        (self.pages).resize_with(page + 1, || Box::new(Page([[0; WORDS]; _])));
        for &bit in &signature.0 {
            self.pages[page].0[usize::from(bit)][column / 64] |= 1 << (column % 64);
        }
        self.count += 1;
    }

    /// Of those `among` that are `eligible` and share at least `least` bits, the `most` that share most, best first.
    /// Ties go to the earlier.
    pub fn likest(
        &self,
        signature: &Signature,
        among: Range<usize>,
        (mut least, most): (u32, usize),
        eligible: impl Fn(usize) -> bool,
    ) -> Vec<usize> {
        let mut likest: Vec<(u32, usize)> = Vec::with_capacity(most + 1);
        for page in among.start / SPECTRA_A_ROW..among.end.div_ceil(SPECTRA_A_ROW) {
            let (counts, enough) = vectorised(
                #[inline(always)]
                |_| {
                    let counts = count_shared(&self.pages[page], &signature.0);
                    (counts, at_least(&counts, least))
                },
            );
            for (word, mut columns) in enough.into_iter().enumerate() {
                while columns != 0 {
                    let column = columns.trailing_zeros();
                    columns &= columns - 1;
                    let number = page * SPECTRA_A_ROW + 64 * word + column as usize;
                    let digits = counts.iter().rev().map(|digit| digit[word] >> column & 1);
                    let shared = digits.fold(0, |sum, digit| 2 * sum + digit as u32);
                    if shared >= least && among.contains(&number) && eligible(number) {
                        likest.insert(
                            likest.partition_point(|known| known.0 >= shared),
                            (shared, number),
                        );
                        likest.truncate(most);
                        least = likest.get(most - 1).map_or(least, |last| last.0 + 1);
                    }
                }
            }
        }
        likest.into_iter().map(|(_, number)| number).collect()
    }
}

/// For each spectrum of a page, the binary digits of how many of these bits it has, lowest first.
#[inline(always)]
fn count_shared(page: &Page, bits: &[u16]) -> [Row; DIGITS] {
    /// Adds two rows to a digit, and returns the carry.
    #[inline(always)]
    fn add(digit: &mut Row, one: Row, other: Row) -> Row {
        std::array::from_fn(|word| {
            let (old, odd) = (digit[word], one[word] ^ other[word]);
            digit[word] = old ^ odd;
            one[word] & other[word] | old & odd
        })
    }
    let mut digits = [[0; WORDS]; DIGITS];
    for four in bits.chunks(4) {
        let row = |at: usize| page.0[four.get(at).map_or(2 * BITS_A_HALF, |&bit| bit.into())];
        let one = add(&mut digits[0], row(0), row(1));
        let other = add(&mut digits[0], row(2), row(3));
        let mut carry = add(&mut digits[1], one, other);
        for digit in &mut digits[2..] {
            carry = add(digit, carry, [0; WORDS]);
        }
    }
    digits
}

/// The columns whose count is `least` or more.
#[inline(always)]
fn at_least(digits: &[Row; DIGITS], least: u32) -> Row {
    let mut columns = [u64::MAX; WORDS];
    for (place, digit) in digits.iter().enumerate() {
        let is_enough = u64::from(least >> place & 1).wrapping_sub(1);
        for (so_far, digit) in columns.iter_mut().zip(digit) {
            *so_far = *so_far & digit | (*so_far | digit) & is_enough;
        }
    }
    columns
}

#[cfg(test)]
mod tests {
    use std::cmp::Reverse;

    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(crate::testing::seeded(48))]

        #[test]
        fn the_likest_are_those_of_a_plain_comparison(seed: u64, start in 0..300_usize, length in 0..400_usize, least in 1..20_u32, most in 1..40_usize, kinds in 56..400_u16) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let random = |_| {
                let count = rng.usize(..=2 * PEAKS);
                Signature(rng.choose_multiple(1024 - kinds..1024, count))
            };
            let (all, mut signatures) = (Vec::from_iter((0..700).map(random)), Signatures::default());
            all.iter().for_each(|signature| signatures.push(signature));
            let (own, eligible) = (&all[start], |number: usize| !number.is_multiple_of(3));
            let shared = |number: usize| all[number].0.iter().filter(|bit| own.0.contains(bit)).count() as u32;
            let mut expected = Vec::from_iter((start..start + length).filter(|&number| eligible(number) && shared(number) >= least));
            expected.sort_by_key(|&number| Reverse(shared(number)));
            expected.truncate(most);
            prop_assert_eq!(signatures.likest(own, start..start + length, (least, most), eligible), expected);
        }
    }
}
