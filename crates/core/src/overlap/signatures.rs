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
const _: () = assert!((2 * PEAKS).is_multiple_of(8), "bits are counted in eights");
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

    /// Meets one page after another with all the lookups, which should reach about equally far, while it is in the cache.
    pub fn look_up(&self, lookups: &mut [Lookup], eligible: impl Fn(usize, usize) -> bool) {
        let pages = |lookup: &Lookup| {
            lookup.among.start / SPECTRA_A_ROW..lookup.among.end.div_ceil(SPECTRA_A_ROW)
        };
        let first = lookups.iter().map(|lookup| pages(lookup).start).min();
        let end = lookups.iter().map(|lookup| pages(lookup).end).max();
        for page in first.unwrap_or(0)..end.unwrap_or(0) {
            for (place, lookup) in lookups.iter_mut().enumerate() {
                if pages(lookup).contains(&page) {
                    lookup.meet(&self.pages[page], page * SPECTRA_A_ROW, |number| {
                        eligible(place, number)
                    });
                }
            }
        }
    }
}

/// Looks, `among` some signatures, for the `most` that share most bits with one, and at least `least`.
pub(super) struct Lookup {
    /// Filled up with the empty row.
    bits: [u16; 2 * PEAKS],
    among: Range<usize>,
    least: u32,
    most: usize,
    likest: Vec<(u32, usize)>,
}

impl Lookup {
    pub fn new(signature: &Signature, among: Range<usize>, (least, most): (u32, usize)) -> Self {
        let mut bits = [2 * BITS_A_HALF as u16; _];
        bits[..signature.0.len()].copy_from_slice(&signature.0);
        Self {
            bits,
            among,
            least,
            most,
            likest: Vec::with_capacity(most + 1),
        }
    }

    /// Best first. Ties go to the earlier.
    pub fn likest(&self) -> impl Iterator<Item = usize> {
        self.likest.iter().map(|&(_, number)| number)
    }

    fn meet(&mut self, page: &Page, first: usize, eligible: impl Fn(usize) -> bool) {
        let (counts, enough) = vectorised(
            #[inline(always)]
            |_| {
                let counts = count_shared(page, &self.bits);
                (counts, at_least(&counts, self.least))
            },
        );
        for (word, mut columns) in enough.into_iter().enumerate() {
            while columns != 0 {
                let column = columns.trailing_zeros();
                columns &= columns - 1;
                let number = first + 64 * word + column as usize;
                let digits = counts.iter().rev().map(|digit| digit[word] >> column & 1);
                let shared = digits.fold(0, |sum, digit| 2 * sum + digit as u32);
                if shared >= self.least && self.among.contains(&number) && eligible(number) {
                    let place = self.likest.partition_point(|known| known.0 >= shared);
                    self.likest.insert(place, (shared, number));
                    self.likest.truncate(self.most);
                    self.least =
                        (self.likest.get(self.most - 1)).map_or(self.least, |last| last.0 + 1);
                }
            }
        }
    }
}

/// For each spectrum of a page, the binary digits of how many of these bits it has, lowest first.
#[inline(always)]
fn count_shared(page: &Page, bits: &[u16; 2 * PEAKS]) -> [Row; DIGITS] {
    /// Adds two rows to a digit, and returns the carry.
    #[inline(always)]
    fn add(digit: &mut Row, one: Row, other: Row) -> Row {
        std::array::from_fn(|word| {
            let (old, odd) = (digit[word], one[word] ^ other[word]);
            digit[word] = old ^ odd;
            one[word] & other[word] | old & odd
        })
    }
    /// Adds four rows to the two lowest digits, and returns the carry.
    #[inline(always)]
    fn add_four(ones: &mut Row, twos: &mut Row, page: &Page, bits: &[u16]) -> Row {
        let [a, b, c, d] = [bits[0], bits[1], bits[2], bits[3]];
        let one = add(ones, page.0[usize::from(a)], page.0[usize::from(b)]);
        let other = add(ones, page.0[usize::from(c)], page.0[usize::from(d)]);
        add(twos, one, other)
    }
    let mut digits = [[0; WORDS]; DIGITS];
    for eight in bits.as_chunks::<8>().0 {
        let [ones, twos, fours, higher @ ..] = &mut digits;
        let one = add_four(ones, twos, page, &eight[..4]);
        let other = add_four(ones, twos, page, &eight[4..]);
        let mut carry = add(fours, one, other);
        for digit in higher {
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
            let owns = [start, start + 1, 299 - start];
            let mut lookups = owns.map(|own| Lookup::new(&all[own], own..own + length, (least, most)));
            let eligible = |lookup: usize, number: usize| !(lookup + number).is_multiple_of(3);
            signatures.look_up(&mut lookups, eligible);
            for (lookup, own) in owns.into_iter().enumerate() {
                let shared = |number: usize| all[number].0.iter().filter(|bit| all[own].0.contains(bit)).count() as u32;
                let mut expected = Vec::from_iter((own..own + length).filter(|&number| eligible(lookup, number) && shared(number) >= least));
                expected.sort_by_key(|&number| Reverse(shared(number)));
                expected.truncate(most);
                prop_assert_eq!(Vec::from_iter(lookups[lookup].likest()), expected);
            }
        }
    }
}
