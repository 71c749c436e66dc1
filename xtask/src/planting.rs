//! Substitutions planted in a database, under peptides that a run is known to hold. The benchmarks, the tests on
//! measured data and the trainer share this file.

use std::collections::BTreeSet;

const LETTERS: &[u8; 19] = b"ACDEFGHKLMNPQRSTVWY";

/// A residue that the database now has wrong.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Planted {
    pub accession: String,
    /// From 1.
    pub position: usize,
    /// As the sample has it, with L for I.
    pub residue: char,
}

/// Changes one residue, at random, under each of `count` peptides that only one protein holds. Any residue may become
/// any other of a different mass. Proteins are headers and sequences; peptides are plain letters.
pub fn plant(
    proteins: &mut [(String, String)],
    peptides: &[String],
    count: usize,
    seed: u64,
) -> Vec<Planted> {
    let mut rng = fastrand::Rng::with_seed(seed);
    let distinct = BTreeSet::from_iter(peptides.iter().map(|own| own.replace('I', "L")));
    let mut distinct = Vec::from_iter(distinct);
    rng.shuffle(&mut distinct);
    let mut folded = Vec::from_iter(proteins.iter().map(|own| own.1.replace('I', "L")));
    let mut planted = Vec::new();
    for peptide in distinct {
        if planted.len() == count {
            break;
        }
        let mut holders = (0..folded.len()).filter(|&own| folded[own].contains(&peptide));
        let (Some(protein), None) = (holders.next(), holders.next()) else {
            continue;
        };
        let [(start, _)] = Vec::from_iter(folded[protein].match_indices(&peptide))[..] else {
            continue;
        };
        let at = start + rng.usize(..peptide.len());
        let residue = char::from(folded[protein].as_bytes()[at]);
        let others = Vec::from_iter(
            LETTERS
                .iter()
                .map(|&own| char::from(own))
                .filter(|&own| own != residue),
        );
        let other = others[rng.usize(..others.len())].to_string();
        let (header, sequence) = &mut proteins[protein];
        for sequence in [sequence, &mut folded[protein]] {
            sequence.replace_range(at..=at, &other);
        }
        planted.push(Planted {
            accession: header
                .split_whitespace()
                .next()
                .unwrap_or_default()
                .to_owned(),
            position: at + 1,
            residue,
        });
    }
    planted
}

pub fn fasta(proteins: &[(String, String)]) -> String {
    (proteins
        .iter()
        .map(|(header, sequence)| format!(">{header}\n{sequence}\n")))
    .collect()
}
