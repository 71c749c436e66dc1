//! The seeds of all tags, in a table that a protein is slid along.

use super::align::tolerance;
use super::{Aligner, Tag, fold_isobaric};
use crate::chem::AMINO_ACIDS;
use crate::spectrum::Resolution;

const SEED_LENGTH: usize = 4;
/// A seed is five bits a letter.
const WORDS: usize = 1 << (5 * SEED_LENGTH);
/// The time of a search grows with this.
const SEEDS_A_TAG: usize = 14;
/// Seeds less likely than this to be right are left out.
const MIN_SEED_CHANCE: f32 = 1e-4;

#[derive(Debug, Clone, Copy)]
struct Seed {
    word: u32,
    tag: u32,
    /// A boundary between the tag's residues, and where it lies in the word.
    in_read: u8,
    in_word: u8,
}

/// One or two residues.
struct Stretch {
    letters: Vec<u8>,
    mass: f32,
}

pub struct TagIndex {
    tags: Vec<Tag>,
    aligner: Aligner,
    /// One bit a word, small enough to stay in the cache.
    is_seed: Vec<u64>,
    /// Where each word's seeds start.
    starts: Vec<u32>,
    seeds: Vec<Seed>,
}

fn append(word: u32, letter: u8) -> u32 {
    (word << 5 | u32::from(fold_isobaric(letter) & 31)) % WORDS as u32
}

impl TagIndex {
    pub fn new(tags: Vec<Tag>, aligner: Aligner) -> Self {
        let stretches = stretches_by_mass(&aligner);
        let mut seeds: Vec<Seed> = (tags.iter().zip(0..))
            .flat_map(|(tag, index)| likeliest_seeds(tag, index, &stretches, &aligner))
            .collect();
        seeds.sort_by_key(|seed| seed.word);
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
            aligner,
            is_seed,
            starts,
            seeds,
        }
    }

    pub fn tag(&self, index: usize) -> &Tag {
        &self.tags[index]
    }

    pub fn aligner(&self) -> &Aligner {
        &self.aligner
    }

    /// Calls `found` with the tag, and the boundary in it and in the protein, for each seed that the protein holds.
    pub fn seeds(&self, protein: &[u8], mut found: impl FnMut(usize, usize, usize)) {
        let mut word = 0;
        for (at, &letter) in protein.iter().enumerate() {
            word = append(word, letter);
            let index = word as usize;
            if self.is_seed[index / 64] >> (index % 64) & 1 == 0 || at + 1 < SEED_LENGTH {
                continue;
            }
            for seed in &self.seeds[self.starts[index] as usize..self.starts[index + 1] as usize] {
                let in_protein = at + 1 - SEED_LENGTH + usize::from(seed.in_word);
                found(seed.tag as usize, usize::from(seed.in_read), in_protein);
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
    let mut seeds: Vec<(f32, Seed)> = Vec::new();
    // Offers each word that has `before` residues of the tag up to `start`, then `middle`, then the tag from `end`.
    let mut offer = |start: usize, middle: &[u8], end: usize, chance: f32| {
        let most_before = if middle.is_empty() {
            0
        } else {
            start.min(SEED_LENGTH - 1)
        };
        for before in 0..=most_before {
            let kept = |residue: &super::tag::TagResidue| (residue.letter, residue.confidence);
            let letters = (residues[start - before..start].iter().map(kept))
                .chain(middle.iter().map(|&letter| (letter, 1.0)))
                .chain(residues[end..].iter().map(kept));
            let (mut word, mut weakest, mut product, mut length) = (0, 1.0_f32, 1.0_f32, 0);
            for (letter, confidence) in letters
                .take(SEED_LENGTH)
                .take_while(|&(letter, _)| letter != b'X')
            {
                (word, length) = (append(word, letter), length + 1);
                (weakest, product) = (weakest.min(confidence), product * confidence);
            }
            if length == SEED_LENGTH {
                let seed = Seed {
                    word,
                    tag: index,
                    in_read: start as u8,
                    in_word: before as u8,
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
            let mass: f32 = (read.iter())
                .map(|r| {
                    if r.letter == b'X' {
                        r.gap
                    } else {
                        aligner.mass(r.letter)
                    }
                })
                .sum();
            let doubt = 1.0
                - read
                    .iter()
                    .map(|residue| residue.confidence)
                    .fold(0.0, f32::max);
            let neighbours = neighbours(stretches, mass, tag.resolution);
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
