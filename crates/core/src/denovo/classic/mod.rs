//! Sequencing without training, after Lu and Chen (2003): list every path through the spectrum graph that scores
//! within a ratio alpha of the best, and rank them by how much of their hypothetical spectrum was measured.

mod consensus;
mod graph;
mod paths;
pub mod significance;

pub use consensus::consensus;
pub use graph::{Edge, Gaps, Node, SpectrumGraph};
pub use paths::{GraphPath, Paths, Prospect, suboptimal_paths};

use super::alphabet::Alphabet;
use super::{Assignment, Candidate, Reading, SpectrumGroup};
use crate::chem::{IonSeries, Mass, Peptide, WATER};
use crate::spectrum::{Observation, strongest_peak_near};

/// The most paths listed for one spectrum.
pub const PATH_CAP: usize = 2000;

pub struct ClassicSequencer {
    pub alphabet: Alphabet,
    /// For each label channel.
    gaps: Vec<Gaps>,
}

struct Ranked {
    taken: Assignment,
    /// Unlabelled.
    peptide: Peptide,
    prefixes: Vec<f64>,
    fits_precursor: bool,
    matched: f32,
    path_score: f32,
}

impl ClassicSequencer {
    pub fn new(chemistry: &crate::chem::Chemistry) -> Self {
        let alphabet = Alphabet::new(chemistry);
        Self {
            gaps: (0..alphabet.tables.len())
                .map(|channel| Gaps::new(&alphabet, channel))
                .collect(),
            alphabet,
        }
    }

    pub fn graph(&self, observation: &Observation, taken: Assignment) -> SpectrumGraph {
        SpectrumGraph::new(
            observation,
            taken,
            &self.alphabet,
            &self.gaps[usize::from(taken.channel)],
        )
    }

    /// Sequences the group's first member alone.
    pub fn sequence(&self, group: &SpectrumGroup, alpha: f64, top: usize) -> Reading {
        let Some(observation) = group.members.first() else {
            return Reading::default();
        };
        let listed: Vec<_> = (group.feasible_hypotheses().map(|hypothesis| hypothesis[0]))
            .map(|taken| {
                let graph = self.graph(observation, taken);
                (taken, graph.paths(alpha, PATH_CAP), graph)
            })
            .collect();
        let best = (listed
            .iter()
            .filter_map(|(_, paths, _)| paths.paths.first()))
        .fold(0.0, |best, path| path.score.max(best));
        let mut ranked = Vec::new();
        for (taken, paths, graph) in &listed {
            let within_alpha = paths
                .paths
                .iter()
                .filter(|path| f64::from(path.score) >= alpha * f64::from(best));
            ranked.extend(within_alpha.map(|path| self.rank(observation, *taken, graph, path)));
        }
        ranked.sort_by(|a, b| {
            (b.fits_precursor.cmp(&a.fits_precursor))
                .then(b.matched.total_cmp(&a.matched))
                .then(b.path_score.total_cmp(&a.path_score))
        });
        let mut candidates: Vec<Candidate> = Vec::new();
        for one in &ranked {
            if candidates.len() == top {
                break;
            }
            let rivals = ranked
                .iter()
                .filter(|rival| rival.matched >= 0.9 * one.matched)
                .map(|rival| rival.prefixes.as_slice());
            let (confidence, residue_confidence) = consensus(&one.prefixes, rivals);
            let scores = Candidate {
                score: one.matched,
                confidence,
                residue_confidence,
                ..Candidate::default()
            };
            let candidate = scores.for_member(
                &one.peptide,
                observation,
                one.taken,
                &self.alphabet.chemistry,
            );
            if candidates
                .iter()
                .all(|known| known.peptide != candidate.peptide)
            {
                candidates.push(candidate);
            }
        }
        Reading {
            candidates,
            capped: listed.iter().any(|(_, paths, _)| paths.capped),
        }
    }

    fn rank(
        &self,
        observation: &Observation,
        taken: Assignment,
        graph: &SpectrumGraph,
        path: &GraphPath,
    ) -> Ranked {
        let peptide = graph.peptide(path, &self.alphabet);
        let labelled =
            self.alphabet.chemistry.labels.channels()[usize::from(taken.channel)].apply(&peptide);
        let prefixes = labelled.prefix_masses();
        let bonds = graph
            .edges_of(path)
            .map(|edge| edge.residues)
            .sum::<usize>()
            - 1;
        let Observation {
            precursor_mz,
            instrument,
            ..
        } = observation;
        let precursor = instrument
            .corrected_precursor(*precursor_mz)
            .mass(taken.charge);
        Ranked {
            fits_precursor: instrument
                .precursor_tolerance
                .accepts(labelled.mass().0, precursor.0),
            matched: matched_share(observation, &prefixes, bonds),
            taken,
            peptide,
            prefixes,
            path_score: path.score,
        }
    }
}

/// The share of the hypothetical spectrum that was measured. The bonds inside gaps count as not measured.
fn matched_share(observation: &Observation, prefixes: &[f64], bonds: usize) -> f32 {
    const ABUNDANCES: [f32; 3] = [50.0, 50.0, 25.0];
    let Observation {
        peaks, instrument, ..
    } = observation;
    let total = prefixes[prefixes.len() - 1];
    let mut used = Vec::new();
    let mut matched = 0.0;
    for &prefix in &prefixes[1..prefixes.len() - 1] {
        let ions = [
            Mass(prefix),
            Mass(total - prefix) + IonSeries::Y.offset(),
            Mass(prefix) - WATER,
        ];
        for (mz, abundance) in ions
            .map(|ion| instrument.measured_fragment(ion.mz(1)))
            .into_iter()
            .zip(ABUNDANCES)
        {
            if let Some(peak) =
                strongest_peak_near(peaks, mz, instrument.fragment_tolerance.at(mz.0.max(400.0)))
                    .filter(|peak| !used.contains(peak))
            {
                used.push(peak);
                matched += abundance;
            }
        }
    }
    matched / (bonds.max(1) as f32 * ABUNDANCES.iter().sum::<f32>())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::{Chemistry, Enzyme, Fragment, fragments};
    use crate::spectrum::{Instrument, Peak, Resolution};

    fn sequence(text: &str, keep: impl Fn(&Fragment) -> bool) -> Reading {
        let peptide: Peptide = text.parse().unwrap();
        let ions = fragments(&peptide, 1)
            .into_iter()
            .filter(|ion| ion.is_plain() && keep(ion));
        let mut peaks: Vec<Peak> = ions
            .map(|ion| Peak {
                mz: ion.mz.0 as f32,
                intensity: 100.0,
            })
            .collect();
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
        let observation = Observation {
            peaks: peaks.into(),
            precursor_mz: peptide.mass().mz(2),
            instrument: Instrument::typical(Resolution::High),
        };
        let chemistry = Chemistry {
            enzyme: Enzyme::None,
            ..Chemistry::default()
        };
        ClassicSequencer::new(&chemistry).sequence(
            &SpectrumGroup::alone(observation, &[2], 1),
            0.8,
            5,
        )
    }

    #[test]
    fn finds_the_papers_peptide() {
        let reading = sequence("RQPKL", |_| true);
        assert_eq!(reading.candidates[0].peptide.to_string(), "RQPKL");
        assert!(!reading.capped);
    }

    #[test]
    fn an_unseen_bond_leaves_a_gap() {
        let reading = sequence("EFPLVYK", |ion| {
            ion.length != if ion.series.is_prefix() { 3 } else { 4 }
        });
        let best = reading.candidates[0].peptide.to_string();
        assert!(
            best.starts_with("EFX[+210.13") && best.ends_with("]VYK"),
            "{best}"
        );
    }
}
