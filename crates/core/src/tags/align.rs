//! Alignment of a tag with a protein in blocks of equal mass, and its bit score.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use super::Tag;
use super::tag::TagResidue;
use crate::chem::{AMINO_ACIDS, Chemistry, Enzyme, Position, fold_isobaric, residue_mass};
use crate::spectrum::Resolution;

/// How often each letter occurs in a database.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Composition {
    counts: [u64; 32],
}

impl Composition {
    pub fn add(&mut self, sequence: &[u8]) {
        for &letter in sequence {
            self.counts[usize::from(fold_isobaric(letter) & 31)] += 1;
        }
    }

    /// Drawn towards an even spread, which is all that a tiny database can claim.
    fn frequency(&self, letter: u8) -> f32 {
        let total = self.counts.iter().sum::<u64>() + 100 * AMINO_ACIDS.len() as u64;
        (self.counts[usize::from(letter & 31)] + 100) as f32 / total as f32
    }
}

/// One residue against one, or a few against a few of the same total mass.
#[derive(Debug, Clone, PartialEq)]
pub struct Block {
    pub in_read: Range<usize>,
    pub in_protein: Range<usize>,
    /// -log2 of the chance that a random protein agrees here; 0 for a substitution.
    pub bits: f32,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Alignment {
    pub blocks: Vec<Block>,
    /// The sum over the blocks times `scale`, and more for ends where the enzyme cuts.
    pub bits: f32,
    /// 1 if each residue of the read is a block that agrees, and less for fewer such blocks.
    pub scale: f32,
}

fn scale(agreeing_blocks: usize, residues: usize) -> f32 {
    (agreeing_blocks as f32 / residues as f32).sqrt()
}

/// An alignment without its blocks.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Extent {
    pub in_read: Range<usize>,
    pub in_protein: Range<usize>,
    pub bits: f32,
    /// Whether it crosses a residue that differs in mass.
    pub has_substitution: bool,
}

/// The heaviest block, in daltons.
const MAX_BLOCK_MASS: f32 = 720.0;
/// What it tells that a read ends where the enzyme cuts.
const CLEAVAGE_BITS: f32 = 2.5;

/// Masses this close are equal. Both sides are computed, so this only has to cover what a spectrum confuses.
pub(super) fn tolerance(resolution: Resolution) -> f32 {
    match resolution {
        Resolution::High => 0.015,
        Resolution::Low => 0.25,
    }
}

/// For each mass, -log2 of the chance that a random sequence has a prefix of that mass.
struct BlockBits {
    step: f32,
    bits: Vec<f32>,
}

impl BlockBits {
    fn new(residues: &[(f32, f32)], tolerance: f32) -> Self {
        let step = tolerance / 3.0;
        let mut chance = vec![0.0_f32; (MAX_BLOCK_MASS / step) as usize + 5];
        chance[0] = 1.0;
        let steps: Vec<_> = (residues.iter())
            .map(|&(mass, frequency)| ((mass / step).round() as usize, frequency))
            .collect();
        for bin in 1..chance.len() {
            let from = |&(width, frequency): &(usize, f32)| {
                Some(chance[bin.checked_sub(width)?] * frequency)
            };
            chance[bin] = steps.iter().filter_map(from).sum();
        }
        let bits = (0..chance.len()).map(|bin| {
            let within: f32 = chance[bin.saturating_sub(3)..(bin + 4).min(chance.len())]
                .iter()
                .sum();
            -within.clamp(1e-3, 1.0).log2()
        });
        Self {
            step,
            bits: bits.collect(),
        }
    }

    fn at(&self, mass: f32) -> f32 {
        self.bits
            .get((mass / self.step).round() as usize)
            .copied()
            .unwrap_or(0.0)
    }
}

pub struct Aligner {
    /// With fixed modifications; infinite for letters that have no mass.
    masses: [f32; 256],
    letter_bits: [f32; 256],
    high: BlockBits,
    low: BlockBits,
    enzyme: Enzyme,
}

impl Aligner {
    pub fn new(chemistry: &Chemistry, composition: &Composition) -> Self {
        let mut masses = [f32::INFINITY; 256];
        let mut letter_bits = [0.0; 256];
        for letter in (b'A'..=b'Z').filter(|&letter| letter != b'X') {
            if let Some(mass) = residue_mass(letter) {
                let fixed = chemistry.fixed_at(Position::Residue(0), letter);
                masses[usize::from(letter)] =
                    fixed.fold(mass.0, |sum, own| sum + own.mass().0) as f32;
                letter_bits[usize::from(letter)] =
                    -composition.frequency(fold_isobaric(letter)).log2();
            }
        }
        let residues =
            AMINO_ACIDS.map(|letter| (masses[usize::from(letter)], composition.frequency(letter)));
        Self {
            masses,
            letter_bits,
            high: BlockBits::new(&residues, tolerance(Resolution::High)),
            low: BlockBits::new(&residues, tolerance(Resolution::Low)),
            enzyme: chemistry.enzyme,
        }
    }

    pub(super) fn mass(&self, letter: u8) -> f32 {
        self.masses[usize::from(letter)]
    }

    pub(super) fn tag_mass(&self, residue: &TagResidue) -> f32 {
        if residue.letter == b'X' {
            residue.gap
        } else {
            self.mass(residue.letter)
        }
    }

    /// Aligns outwards from a boundary between residues that tag and protein are taken to share.
    pub fn align(&self, tag: &Tag, in_read: usize, protein: &[u8], in_protein: usize) -> Alignment {
        let mut blocks = Vec::new();
        let bits = self
            .walk(tag, in_read, protein, in_protein, |block| {
                blocks.push(block)
            })
            .bits;
        blocks.sort_by_key(|block| block.in_read.start);
        let agreeing = blocks.iter().filter(|block| block.bits > 0.0).count();
        Alignment {
            blocks,
            bits,
            scale: scale(agreeing, tag.residues.len()),
        }
    }

    /// As [`Self::align`], for the many seeds whose blocks nobody will look at.
    pub fn extend(&self, tag: &Tag, in_read: usize, protein: &[u8], in_protein: usize) -> Extent {
        self.walk(tag, in_read, protein, in_protein, |_| ())
    }

    fn walk(
        &self,
        tag: &Tag,
        in_read: usize,
        protein: &[u8],
        in_protein: usize,
        mut visit: impl FnMut(Block),
    ) -> Extent {
        let (mut bits, mut agreeing, mut has_substitution) = (0.0, 0, false);
        let mut count = |block: Block| {
            bits += block.bits;
            agreeing += usize::from(block.bits > 0.0);
            has_substitution |= block.bits == 0.0;
            visit(block);
        };
        let start = self.walk_side::<false>(tag, in_read, protein, in_protein, &mut count);
        let end = self.walk_side::<true>(tag, in_read, protein, in_protein, &mut count);
        let length = tag.residues.len();
        let is_cut = |at: usize| {
            self.enzyme != Enzyme::None
                && (at <= 1 || at == protein.len() || self.enzyme.cuts(protein, at))
        };
        let cuts =
            u8::from(start.0 == 0 && is_cut(start.1)) + u8::from(end.0 == length && is_cut(end.1));
        Extent {
            in_read: start.0..end.0,
            in_protein: start.1..end.1,
            bits: bits * scale(agreeing, length) + CLEAVAGE_BITS * f32::from(cuts),
            has_substitution,
        }
    }

    /// Adds blocks in one direction while there are any, and returns where it got in the read and in the protein.
    fn walk_side<const FORWARDS: bool>(
        &self,
        tag: &Tag,
        mut in_read: usize,
        protein: &[u8],
        mut in_protein: usize,
        visit: &mut impl FnMut(Block),
    ) -> (usize, usize) {
        let nth = |from: usize, n: usize| {
            if FORWARDS {
                from + n
            } else {
                from.wrapping_sub(n + 1)
            }
        };
        let advance = |at: &mut usize, by: usize| {
            let range = if FORWARDS {
                *at..*at + by
            } else {
                *at - by..*at
            };
            *at = if FORWARDS { range.end } else { range.start };
            range
        };
        loop {
            let read = |n| tag.residues.get(nth(in_read, n));
            let known = |n| protein.get(nth(in_protein, n)).copied();
            let agrees = |n| Some(reads_as(read(n)?.letter, known(n)?, tag.resolution));
            let (Some(true), Some(letter)) = (agrees(0), known(0)) else {
                let read_mass = |n| read(n).map(|residue| self.tag_mass(residue));
                let known_mass = |n| known(n).map(|letter| self.mass(letter));
                let is_substitution = || agrees(1) == Some(true) && agrees(2) != Some(false);
                let block = (self.equal_masses(read_mass, known_mass, tag.resolution))
                    .or_else(|| is_substitution().then_some((1, 1, 0.0)));
                let Some((of_read, of_protein, bits)) = block else {
                    return (in_read, in_protein);
                };
                visit(Block {
                    in_read: advance(&mut in_read, of_read),
                    in_protein: advance(&mut in_protein, of_protein),
                    bits,
                });
                continue;
            };
            visit(Block {
                in_read: advance(&mut in_read, 1),
                in_protein: advance(&mut in_protein, 1),
                bits: self.letter_bits[usize::from(letter)],
            });
        }
    }

    /// The fewest residues of each side that weigh the same, and the bits of that.
    fn equal_masses(
        &self,
        read: impl Fn(usize) -> Option<f32>,
        protein: impl Fn(usize) -> Option<f32>,
        resolution: Resolution,
    ) -> Option<(usize, usize, f32)> {
        let (mut of_read, mut of_protein) = (1, 1);
        let (mut read_mass, mut protein_mass) = (read(0)?, protein(0)?);
        while read_mass < MAX_BLOCK_MASS && protein_mass < MAX_BLOCK_MASS {
            if (read_mass - protein_mass).abs() <= tolerance(resolution) {
                let table = if resolution == Resolution::High {
                    &self.high
                } else {
                    &self.low
                };
                // A block could have closed at any of its residues, so a long one is less of a surprise.
                let bits = table.at(read_mass) - (of_read as f32).log2();
                return Some((of_read, of_protein, bits.max(1.0)));
            } else if read_mass < protein_mass {
                read_mass += read(of_read)?;
                of_read += 1;
            } else {
                protein_mass += protein(of_protein)?;
                of_protein += 1;
            }
        }
        None
    }
}

/// Whether a protein's residue can be read as this letter: deamidation turns N to D and Q to E, and an ion trap
/// confuses K with Q, and oxidised M with F.
fn reads_as(read: u8, known: u8, resolution: Resolution) -> bool {
    match (read, fold_isobaric(known)) {
        (b'X', _) => false,
        (b'D', b'N') | (b'N', b'D') | (b'E', b'Q') | (b'Q', b'E') => true,
        (b'K', b'Q') | (b'Q', b'K') | (b'F', b'M') | (b'M', b'F') => resolution == Resolution::Low,
        (read, known) => read == known,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_chance_of_a_mass_sums_its_sequences() {
        let table = BlockBits::new(&[(57.021, 0.5), (114.043, 0.25), (71.037, 0.25)], 0.015);
        // GG and N; GA and AG.
        assert!((table.at(114.043) - 1.0).abs() < 1e-4);
        assert!((table.at(128.058) - 2.0).abs() < 1e-4);
    }
}
