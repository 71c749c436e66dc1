//! The runs of residues that reads share, from which they are aligned.

use std::ops::RangeInclusive;

use rustc_hash::FxHashMap;

use crate::chem::fold_isobaric;

/// The residues of a seed. It is as short as chance allows.
const LENGTHS: RangeInclusive<usize> = 4..=8;
/// So many reads may hold a seed by chance. Beyond that, chance takes the time and crowds out true overlaps.
const CHANCE_HOLDERS: f64 = 8.0;
/// The most reads kept for one seed.
const MOST_HOLDERS: usize = 32;

pub(super) struct Seeds {
    length: usize,
    /// Where each seed's holders start and end.
    places: FxHashMap<u64, (u32, u32)>,
    /// Reads, strongest first, and where they have the seed.
    holders: Vec<(u32, u32)>,
}

fn seeds_of(letters: &[u8], length: usize) -> impl Iterator<Item = u64> {
    let append = |seed: u64, &letter: &u8| seed << 8 | u64::from(fold_isobaric(letter));
    (letters.windows(length)).map(move |letters| letters.iter().fold(0, append))
}

fn length_for(reads: &[(&[u8], f32)]) -> usize {
    let mut counts = [0.0_f64; 256];
    for &letter in reads.iter().flat_map(|read| read.0) {
        counts[usize::from(fold_isobaric(letter))] += 1.0;
    }
    let total = counts.iter().sum::<f64>().max(1.0);
    let chance: f64 = counts.iter().map(|count| (count / total).powi(2)).sum();
    let is_telling = |&length: &usize| {
        let seeds: usize = reads.iter().map(|read| read.0.windows(length).len()).sum();
        seeds as f64 * chance.powi(length as i32) <= CHANCE_HOLDERS
    };
    LENGTHS
        .into_iter()
        .find(is_telling)
        .unwrap_or(*LENGTHS.end())
}

impl Seeds {
    /// For the letters and the strength of each read.
    pub fn new(reads: &[(&[u8], f32)]) -> Self {
        let length = length_for(reads);
        let mut order = Vec::from_iter(0..reads.len() as u32);
        order.sort_by(|&a, &b| reads[b as usize].1.total_cmp(&reads[a as usize].1));
        let mut all = Vec::new();
        for (rank, &read) in (0_u32..).zip(&order) {
            let seeds = seeds_of(reads[read as usize].0, length).zip(0_u32..);
            all.extend(seeds.map(|(seed, at)| (seed, rank, at)));
        }
        all.sort_unstable();
        let (mut places, mut holders) = (FxHashMap::default(), Vec::new());
        for same in all.chunk_by(|a, b| a.0 == b.0) {
            let (start, strongest) = (holders.len() as u32, same.iter().take(MOST_HOLDERS));
            holders.extend(strongest.map(|&(_, rank, at)| (order[rank as usize], at)));
            places.insert(same[0].0, (start, holders.len() as u32));
        }
        Self {
            length,
            places,
            holders,
        }
    }

    /// Where a seed starts in these letters, a read that holds it, and where it starts there.
    pub fn shared_with(&self, letters: &[u8]) -> impl Iterator<Item = (usize, usize, usize)> {
        seeds_of(letters, self.length)
            .enumerate()
            .flat_map(|(start, seed)| {
                let (first, end) = self.places.get(&seed).copied().unwrap_or_default();
                let holders = self.holders[first as usize..end as usize].iter();
                holders.map(move |&(read, at)| (start, read as usize, at as usize))
            })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::AMINO_ACIDS;

    #[test]
    fn the_strongest_holders_are_kept_and_isoleucine_is_leucine() {
        let reads = Vec::from_iter((0..40).map(|strength| (&b"GAPEIK"[..], strength as f32)));
        let shared = Vec::from_iter(Seeds::new(&reads).shared_with(b"WPELKW"));
        assert_eq!(
            shared,
            Vec::from_iter((8..40).rev().map(|read| (1, read, 2)))
        );
    }

    #[test]
    fn chance_holders_do_not_grow_with_the_reads() {
        let mut rng = fastrand::Rng::with_seed(1);
        let letters = Vec::from_iter((0..1_500_000).map(|_| AMINO_ACIDS[rng.usize(..12)]));
        let reads = Vec::from_iter(letters.chunks(15).map(|letters| (letters, 1.0)));
        for (count, length) in [(10_000, 4), (100_000, 5)] {
            let seeds = Seeds::new(&reads[..count]);
            assert_eq!(seeds.length, length);
            let shared = reads[..100]
                .iter()
                .flat_map(|read| seeds.shared_with(read.0));
            assert!((shared.count() as f64) < 100.0 * 12.0 * (1.0 + CHANCE_HOLDERS));
        }
    }
}
