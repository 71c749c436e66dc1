//! The seeds of all tags, in a table that a protein is slid along.

use super::align::tolerance;
use super::tag::TagResidue;
use super::{Aligner, Tag};
use crate::chem::{AMINO_ACIDS, slide_word};
use crate::spectrum::Resolution;
use crate::tensor::warm;

const SEED_LENGTH: usize = 4;
/// A seed is five bits a letter.
const WORDS: usize = 1 << (5 * SEED_LENGTH);
/// The time of a search grows with this.
const SEEDS_A_TAG: usize = 14;
/// Seeds less likely than this to be right are left out.
const MIN_SEED_CHANCE: f32 = 1e-4;
/// A seed is aligned only if so many of the boundaries near it lie at the same masses in tag and protein. That spares
/// most alignments, which would end where they began.
const SHARED_BOUNDARIES: usize = 2;
const FLANK_LENGTH: usize = 4;
/// The seeds of so many words stay in the cache together.
const WORDS_AT_ONCE: usize = 64;

#[derive(Debug, Clone, Copy)]
struct Seed {
    word: u32,
    tag: u32,
    /// A boundary between the tag's residues, and where it lies in the word.
    in_read: u8,
    in_word: u8,
    /// Before the word and after it.
    flanks: [Flank; 2],
    /// How many of their boundaries a protein must share.
    needed: u8,
}

/// The distances of the next few boundaries from a word, as one bit for each whole dalton, wrapped round.
type Flank = u128;

/// A mass in whole daltons, wrapped round like a flank.
fn whole(mass: f32) -> u8 {
    ((mass * 0.9995 + 0.5) as u32 % Flank::BITS) as u8
}

fn flank(masses: impl Iterator<Item = u8>) -> Flank {
    let add = |(bits, distance): (Flank, u8), mass: u8| {
        let distance = distance.wrapping_add(mass);
        (bits | 1 << (u32::from(distance) % Flank::BITS), distance)
    };
    masses.take(FLANK_LENGTH).fold((0, 0), add).0
}

/// Counts up to two, which is quicker than counting them all on processors that have no instruction for it.
fn shared_boundaries(a: Flank, b: Flank) -> u8 {
    let shared = a & b;
    u8::from(shared != 0) + u8::from(shared & shared.wrapping_sub(1) != 0)
}

/// One or two residues.
struct Stretch {
    letters: Vec<u8>,
    mass: f32,
}

pub struct TagIndex {
    tags: Vec<Tag>,
    aligner: Aligner,
    whole_masses: [u8; 256],
    /// One bit a word, small enough to stay in the cache.
    is_seed: Vec<u64>,
    /// Where each word's seeds start.
    starts: Vec<u32>,
    seeds: Vec<Seed>,
}

fn append(word: u32, letter: u8) -> u32 {
    slide_word(word, letter, SEED_LENGTH)
}

impl TagIndex {
    pub fn new(tags: Vec<Tag>, aligner: Aligner) -> Self {
        let stretches = stretches_by_mass(&aligner);
        let mut seeds: Vec<Seed> = (tags.iter().zip(0..))
            .flat_map(|(tag, index)| likeliest_seeds(tag, index, &stretches, &aligner))
            .collect();
        seeds.sort_unstable_by_key(|seed| (seed.word, seed.tag));
        let mut is_seed = vec![0; WORDS / 64];
        let mut starts = vec![0; WORDS + 1];
        for seed in &seeds {
            is_seed[seed.word as usize / 64] |= 1 << (seed.word % 64);
            starts[seed.word as usize + 1] += 1;
        }
        for word in 0..WORDS {
            starts[word + 1] += starts[word];
        }
        Self {
            tags,
            whole_masses: std::array::from_fn(|letter| whole(aligner.mass(letter as u8))),
            aligner,
            is_seed,
            starts,
            seeds,
        }
    }

    /// Aligns every seed, whatever its flanks, so that a substitution right beside it hides no match.
    pub fn thorough(mut self) -> Self {
        self.seeds.iter_mut().for_each(|seed| seed.needed = 0);
        self
    }

    pub fn tag(&self, index: usize) -> &Tag {
        &self.tags[index]
    }

    pub fn aligner(&self) -> &Aligner {
        &self.aligner
    }

    /// Calls `found` with the tag, and the boundary in it and in the protein, for each seed that the protein holds.
    pub fn seeds(&self, protein: &[u8], mut found: impl FnMut(usize, usize, usize)) {
        // Seeds come at random, so they are first listed without a branch to mispredict.
        let mut words = vec![(0, 0); protein.len() + 1];
        let (mut word, mut count) = (0, 0);
        for (&letter, end) in protein.iter().zip(1_u32..) {
            word = append(word, letter);
            words[count] = (word, end);
            count += (self.is_seed[word as usize / 64] >> (word % 64) & 1) as usize;
        }
        let mut passed = Vec::new();
        for words in words[..count].chunks(WORDS_AT_ONCE) {
            warm(words.iter().map(|&(word, _)| self.starts[word as usize]));
            let seeds = words.iter().flat_map(|&(word, _)| self.seeds_of(word));
            warm(seeds.map(|seed| seed.tag));
            for &(word, end) in words {
                self.pass_flanks(protein, word, end as usize, &mut passed);
            }
            let residue = |&(tag, in_read, _): &(usize, usize, usize)| {
                self.tags[tag].residues[in_read].letter.into()
            };
            warm(passed.iter().map(residue));
            for (tag, in_read, in_protein) in passed.drain(..) {
                found(tag, in_read, in_protein);
            }
        }
    }

    fn seeds_of(&self, word: u32) -> &[Seed] {
        &self.seeds[self.starts[word as usize] as usize..self.starts[word as usize + 1] as usize]
    }

    /// Lists the seeds of the word that ends at `end` whose flanks fit the protein's.
    fn pass_flanks(
        &self,
        protein: &[u8],
        word: u32,
        end: usize,
        passed: &mut Vec<(usize, usize, usize)>,
    ) {
        let Some(start) = end.checked_sub(SEED_LENGTH) else {
            return;
        };
        let mass = |&letter: &u8| self.whole_masses[usize::from(letter)];
        let before = flank(protein[..start].iter().rev().map(mass));
        let after = flank(protein[end..].iter().map(mass));
        for seed in self.seeds_of(word) {
            let shared = shared_boundaries(seed.flanks[0], before)
                + shared_boundaries(seed.flanks[1], after);
            if shared >= seed.needed {
                let in_protein = start + usize::from(seed.in_word);
                passed.push((seed.tag as usize, usize::from(seed.in_read), in_protein));
            }
        }
    }
}

/// The neighbour table: stretches of equal mass lie side by side.
fn stretches_by_mass(aligner: &Aligner) -> Vec<Stretch> {
    let pairs =
        (AMINO_ACIDS.iter()).flat_map(|&first| AMINO_ACIDS.map(|second| vec![first, second]));
    let mut stretches: Vec<Stretch> = (AMINO_ACIDS.iter().map(|&letter| vec![letter]).chain(pairs))
        .map(|letters| Stretch {
            mass: letters.iter().map(|&letter| aligner.mass(letter)).sum(),
            letters,
        })
        .collect();
    stretches.sort_by(|a, b| a.mass.total_cmp(&b.mass));
    stretches
}

/// The words of the tag, and of the tag with one stretch replaced by a neighbour, that are likeliest to be right.
fn likeliest_seeds(tag: &Tag, index: u32, stretches: &[Stretch], aligner: &Aligner) -> Vec<Seed> {
    let residues = &tag.residues;
    let mass = |residue: TagResidue| aligner.tag_mass(&residue);
    let mut seeds: Vec<(f32, Seed)> = Vec::new();
    // Offers each word that has `before` residues of the tag up to `start`, then `middle`, then the tag from `end`.
    let mut offer = |start: usize, middle: &[u8], end: usize, chance: f32| {
        let most_before = if middle.is_empty() {
            0
        } else {
            start.min(SEED_LENGTH - 1)
        };
        for before in 0..=most_before {
            let mut onwards = (residues[start - before..start].iter().copied())
                .chain(middle.iter().map(|&letter| TagResidue {
                    letter,
                    gap: 0.0,
                    confidence: 1.0,
                }))
                .chain(residues[end..].iter().copied());
            let (mut word, mut weakest, mut product, mut length) = (0, 1.0_f32, 1.0_f32, 0);
            for residue in onwards
                .by_ref()
                .take(SEED_LENGTH)
                .take_while(|residue| residue.letter != b'X')
            {
                (word, length) = (append(word, residue.letter), length + 1);
                (weakest, product) = (
                    weakest.min(residue.confidence),
                    product * residue.confidence,
                );
            }
            if length == SEED_LENGTH {
                let backwards = residues[..start - before].iter().rev().copied();
                let seed = Seed {
                    word,
                    tag: index,
                    in_read: start as u8,
                    in_word: before as u8,
                    flanks: [
                        flank(backwards.map(mass).map(whole)),
                        flank(onwards.map(mass).map(whole)),
                    ],
                    needed: SHARED_BOUNDARIES.min(residues.len() - SEED_LENGTH) as u8,
                };
                // Neighbouring residues tend to be wrong together, so the truth lies between the two bounds.
                seeds.push((chance * (weakest * product).sqrt(), seed));
            }
        }
    };
    for start in 0..residues.len() {
        offer(start, &[], start, 1.0);
        for end in start + 1..=(start + 2).min(residues.len()) {
            let read = &residues[start..end];
            let letters: Vec<u8> = read.iter().map(|residue| residue.letter).collect();
            let doubt = 1.0
                - read
                    .iter()
                    .map(|residue| residue.confidence)
                    .fold(0.0, f32::max);
            let neighbours = neighbours(
                stretches,
                read.iter().copied().map(mass).sum(),
                tag.resolution,
            );
            for neighbour in neighbours
                .iter()
                .filter(|neighbour| neighbour.letters != letters)
            {
                let is_swap = neighbour.letters.iter().eq(letters.iter().rev());
                let share = if is_swap {
                    0.4
                } else {
                    0.4 / neighbours.len() as f32
                };
                offer(start, &neighbour.letters, end, doubt * share);
            }
        }
    }
    seeds.retain(|&(chance, _)| chance >= MIN_SEED_CHANCE);
    seeds.sort_by(|a, b| b.0.total_cmp(&a.0));
    let mut best: Vec<Seed> = Vec::new();
    for (_, seed) in seeds {
        if best.len() < SEEDS_A_TAG && best.iter().all(|other| other.word != seed.word) {
            best.push(seed);
        }
    }
    best
}

fn neighbours(stretches: &[Stretch], mass: f32, resolution: Resolution) -> &[Stretch] {
    let width = tolerance(resolution);
    let first = stretches.partition_point(|stretch| stretch.mass < mass - width);
    &stretches[first
        ..stretches
            .partition_point(|stretch| stretch.mass <= mass + width)
            .max(first)]
}
