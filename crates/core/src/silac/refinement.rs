//! Scores whole peptides against a group, with what a dynamic programme cannot see: long ladders, peaks used twice,
//! and the enzyme. Confidence comes from shuffling stretches of a peptide and seeing which bonds survive.

use crate::chem::{Chemistry, Peptide};
use crate::denovo::alphabet::{Alphabet, FormId};
use crate::denovo::classic::{consensus, significance::significance};
use crate::score::chain::{Chain, Mark};
use crate::score::ions::{ION_KINDS, IonKind};
use crate::score::processed::ProcessedSpectrum;

/// The weight of an ion, by its index in [`ION_KINDS`]: y, b, their 2+ forms, a, and the losses of water and ammonia.
const ION_WEIGHTS: [(usize, f32); 11] = [
    (0, 1.0),
    (1, 0.7),
    (2, 0.5),
    (3, 0.3),
    (7, 0.2),
    (10, 0.15),
    (11, 0.15),
    (14, 0.15),
    (15, 0.15),
    (18, 0.4),
    (19, 0.4),
];
/// What each residue costs, so that chance peaks do not split residues into smaller ones.
pub const RESIDUE_COST: f32 = 0.25;
pub const MODIFICATION_COST: f32 = 0.4;

pub struct Member {
    pub spectrum: ProcessedSpectrum,
    pub channel: usize,
    pub significance: Vec<f32>,
}

impl Member {
    pub fn new(spectrum: ProcessedSpectrum, channel: usize) -> Self {
        let peaks = &spectrum.index.peaks;
        let significance = significance(peaks)
            .iter()
            .zip(peaks)
            .map(|(value, peak)| value * (1.0 - 0.8 * peak.is_isotope))
            .collect();
        Self {
            spectrum,
            channel,
            significance,
        }
    }

    /// A 2+ precursor seldom gives 2+ fragments.
    pub fn ions(&self) -> impl Iterator<Item = (&'static IonKind, f32)> + '_ {
        let usual = |kind: &IonKind| {
            if kind.charge == 1 || kind.charge < self.spectrum.charge {
                1.0
            } else {
                0.3
            }
        };
        ION_WEIGHTS
            .iter()
            .map(move |&(ion, weight)| (&ION_KINDS[ion], weight * usual(&ION_KINDS[ion])))
    }

    fn score(&self, chain: &Chain) -> f32 {
        let mut used = vec![false; self.significance.len()];
        let mut score = 0.0;
        for (number, (kind, weight)) in self.ions().enumerate() {
            let mut rungs = 0.0_f32;
            for cleavage in &chain.cleavages[1..] {
                let matched = kind
                    .mz(cleavage, self.spectrum.charge)
                    .and_then(|mz| self.spectrum.index.find(mz, 0.0));
                let Some(matched) = matched
                    .filter(|matched| !std::mem::replace(&mut used[matched.peak.index()], true))
                else {
                    rungs = 0.0;
                    continue;
                };
                let ladder = if number < 2 {
                    0.08 * rungs.min(4.0)
                } else {
                    0.0
                };
                score += weight
                    * (self.significance[matched.peak.index()] + ladder)
                    * (1.0 - 0.6 * matched.error * matched.error);
                rungs += 1.0;
            }
        }
        score
    }
}

/// The refined score of an unlabelled peptide; `None` if it does not fit every precursor.
pub fn refine(peptide: &Peptide, members: &[Member], chemistry: &Chemistry) -> Option<f32> {
    let chain = |member: &Member| {
        Chain::new(
            &chemistry.labels.channels()[member.channel].apply(peptide),
            chemistry,
        )
    };
    let chains: Vec<Chain> = members.iter().map(chain).collect();
    // The other members were grouped with the first by their masses, so they may be off by as much again.
    let fits = |(place, (member, chain)): (usize, (&Member, &Chain))| {
        member.spectrum.precursor_fit(chain.mass).error.abs() <= if place == 0 { 1.0 } else { 2.0 }
    };
    if !members.iter().zip(&chains).enumerate().all(fits) {
        return None;
    }
    let residues = &chains[0].residues;
    let enzyme = chemistry.enzyme;
    let ends_right = residues.last()?.is_any(enzyme.cuts_after())
        || residues.first()?.is_any(enzyme.cuts_before());
    let modifications = residues
        .iter()
        .filter(|residue| residue.mark != Mark::None)
        .count()
        + usize::from(chains[0].is_blocked);
    let peaks: f32 = members
        .iter()
        .zip(&chains)
        .map(|(member, chain)| member.score(chain))
        .sum();
    Some(
        peaks / members.len() as f32 + 0.6 * f32::from(ends_right)
            - 0.4 * RESIDUE_COST * residues.len() as f32
            - MODIFICATION_COST * modifications as f32,
    )
}

/// The confidence of a path and of its residues: their share among the shuffles that score nearly as well.
pub fn shuffle_confidence(
    path: &[FormId],
    score: f32,
    members: &[Member],
    alphabet: &Alphabet,
) -> (f32, Vec<f32>) {
    const NEARLY: f32 = 0.97;
    let own = alphabet.peptide(path).prefix_masses();
    let whole = alphabet.mass(path, members[0].channel);
    let reach = members[0].spectrum.precursor_tolerance.min(0.06) as f32;
    let mut rivals = vec![own.clone()];
    alphabet.replacements(
        path,
        members[0].channel,
        whole - reach..=whole + reach,
        |shuffled| {
            let peptide = alphabet.peptide(shuffled);
            if refine(&peptide, members, &alphabet.chemistry)
                .is_some_and(|rival| rival >= score - (1.0 - NEARLY) * score.abs())
            {
                rivals.push(peptide.prefix_masses());
            }
        },
    );
    rivals.sort_by(|a, b| a.partial_cmp(b).unwrap_or(std::cmp::Ordering::Equal));
    rivals.dedup();
    consensus(&own, rivals.iter().map(Vec::as_slice))
}
