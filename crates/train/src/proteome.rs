//! Peptides drawn from FASTA files, with the chemistry of an imagined experiment.

use std::fs::File;
use std::path::PathBuf;

use anyhow::{Result, anyhow, ensure};
use fastrand::Rng;
use ionladder_core::chem::{
    AMINO_ACIDS, Chemistry, Enzyme, Mass, Modification, ModificationRule, Peptide, Position, Site,
};
use ionladder_core::io::FastaReader;

use crate::labelled::{phosphorylation, tagging};
use crate::random::{between, chance, pick};

/// Every protein, each followed by a `*`.
pub struct Proteome(Vec<u8>);

pub fn basic_residues(letters: &[u8]) -> usize {
    letters
        .iter()
        .filter(|letter| b"KRH".contains(letter))
        .count()
}

impl Proteome {
    pub fn read(paths: &[PathBuf]) -> Result<Self> {
        let mut letters = Vec::new();
        for path in paths {
            let named = |problem| anyhow!("{}: {problem}", path.display());
            let mut reader = FastaReader::open("", Box::new(File::open(path)?)).map_err(named)?;
            while let Some(protein) = reader.next_protein().map_err(named)? {
                let is_plain = |letter: &u8| AMINO_ACIDS.contains(letter) || *letter == b'I';
                letters.extend(
                    protein
                        .sequence
                        .iter()
                        .map(|letter| if is_plain(letter) { *letter } else { b'*' })
                        .chain([b'*']),
                );
            }
        }
        ensure!(
            letters.len() > 100_000,
            "the FASTA files hold too few proteins"
        );
        Ok(Self(letters))
    }

    /// A peptide of about `length` residues. Now and then an end is not the enzyme's.
    pub fn digest(&self, rng: &mut Rng, enzyme: Enzyme, length: usize) -> &[u8] {
        let is_cut = |at: usize| enzyme.cuts(&self.0, at);
        let (ragged_start, ragged_end) = (chance(rng, 0.04), chance(rng, 0.025));
        loop {
            let start = rng.usize(1..self.0.len() - 100);
            let end = start + (length + rng.usize(0..3)).saturating_sub(1).max(5);
            if (ragged_start || is_cut(start))
                && (ragged_end || is_cut(end))
                && !self.0[start..end].contains(&b'*')
            {
                let missed = (start + 1..end).filter(|&at| enzyme != Enzyme::None && is_cut(at));
                // A protease works poorly next to an end, and trypsin also near acids. The ratios are those of
                // the training peptides.
                let chance_to_miss = |at: usize| {
                    let by_place: f32 = match (at - start, end - at) {
                        (1, _) | (_, 1) => 0.3,
                        (2, _) => 0.15,
                        _ => 0.06,
                    };
                    let is_acid = |letter: &u8| b"DE".contains(letter);
                    let by_acids = match &self.0[at.saturating_sub(3)..at + 2] {
                        [.., next, _] if is_acid(next) => 4.0,
                        around if around.iter().any(is_acid) => 2.3,
                        _ => 1.0,
                    };
                    (by_place * by_acids).min(0.6)
                };
                if chance(rng, missed.map(chance_to_miss).product()) {
                    return &self.0[start..end];
                }
            }
        }
    }
}

/// Modifies a sequence as a sample might, with so many phosphates and perhaps TMT or iTRAQ. Other modifications get random masses, so
/// that the scorer learns to take any.
pub fn modify(
    rng: &mut Rng,
    letters: &[u8],
    enzyme: Enzyme,
    phosphates: usize,
    is_tagged: bool,
) -> (Peptide, Chemistry) {
    let mut chemistry = Chemistry {
        enzyme,
        ..Chemistry::default()
    };
    let mut peptide = Peptide::from_letters(letters).unwrap_or_default();
    let mut apply = |rng: &mut Rng, rule: &ModificationRule, probability: &dyn Fn(u8) -> f32| {
        for position in (0..letters.len())
            .map(Position::Residue)
            .chain([Position::NTerm, Position::CTerm])
        {
            let letter = letters[peptide.residue_at(position)];
            if rule.applies(position, letter)
                && peptide.modifications_at(position).next().is_none()
                && chance(rng, probability(letter))
            {
                peptide.modify(position, rule.modification);
            }
        }
    };
    let any_mass = |rng: &mut Rng| {
        Modification::from_mass(Mass(
            f64::from(rng.u8(12..230)) * f64::from(between(rng, 1.0, 1.0008)),
        ))
    };
    if phosphates > 0 {
        let liking = |letter: u8| {
            [(b'S', 1.0), (b'T', 0.25), (b'Y', 0.8)]
                .iter()
                .find(|site| site.0 == letter)
                .map_or(0.0, |site| site.1)
        };
        let total: f32 = letters.iter().map(|&letter| liking(letter)).sum();
        apply(rng, &phosphorylation(), &|letter| {
            phosphates as f32 * liking(letter) / total
        });
        chemistry.variable.push(phosphorylation());
    }
    apply(rng, &chemistry.variable[0], &|_| 0.25);
    if chance(rng, 0.08) {
        let letter = *pick(rng, b"KKKRSTYCWHNDEQP");
        let site = *pick(
            rng,
            &[
                Site::Residue(letter),
                Site::Residue(letter),
                Site::Residue(letter),
                Site::NTerm(None),
                Site::CTerm(None),
            ],
        );
        let rule = ModificationRule {
            modification: any_mass(rng),
            sites: vec![site],
        };
        apply(rng, &rule, &|_| 0.3);
        chemistry.variable.push(rule);
    }
    if is_tagged {
        let tag = *pick(rng, &[144.102_063, 229.162_932, 229.162_932, 304.207_146]);
        (chemistry.fixed).push(tagging(Modification::from_mass(Mass(tag))));
    } else if chance(rng, 0.015) {
        chemistry.fixed.push(tagging(any_mass(rng)));
    } else {
        apply(rng, &chemistry.variable[2], &|letter| {
            if b"ASMT".contains(&letter) {
                0.04
            } else {
                0.002
            }
        });
    }
    (chemistry.with_fixed(&peptide), chemistry)
}
