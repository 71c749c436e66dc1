//! Reads vote on each other. Every read that aligns with one lays its residues on that read's mass axis, and the path
//! with the most votes from end to end wins, so a correction never changes the mass.

use rustc_hash::FxHashMap;

use super::alignment::{SAME_MASS, meetings};
use super::seeds::Seeds;
use crate::chem::{Mass, Peptide, Position};
use crate::denovo::Witness;

/// How much more a read's own spectrum counts than another's.
const OWN_WEIGHT: f32 = 2.5;
/// An alignment that is trusted less does not vote.
const LEAST_TRUST: f32 = 0.3;

/// An unlabelled read.
#[derive(Debug, Clone)]
pub struct Read {
    pub peptide: Peptide,
    pub residue_confidence: Vec<f32>,
}

/// All the reads of one peptide. They may repeat one mistake, so they speak with one voice, if a louder one.
struct Voter {
    /// The surest of them.
    read: usize,
    prefixes: Vec<f64>,
    /// For each residue.
    votes: Vec<f32>,
}

pub struct OverlapVote<'a> {
    reads: &'a [Read],
    voters: Vec<Voter>,
    voter_of: Vec<usize>,
    seeds: Seeds,
    repeats_vote: bool,
}

/// A residue proposed between two masses.
#[derive(Debug, Clone)]
struct Motion {
    start: f64,
    end: f64,
    /// A read that has it, and at which residue.
    source: (usize, usize),
    own_vote: f32,
    /// The sum of the squares of the other voters' votes, since their mistakes are far from independent.
    others: f32,
    strongest: (f32, usize),
}

/// The outcome of the vote on one read.
pub struct Ballot {
    pub winner: Read,
    /// The reads whose votes changed it, strongest first; none if it stands.
    pub partners: Vec<usize>,
    pub witnesses: Vec<Witness>,
}

/// How much a residue read with this confidence counts.
fn vote_weight(confidence: f32) -> f32 {
    -(1.0 - confidence.clamp(0.0, 0.99)).ln()
}

impl Read {
    fn confidence(&self, index: usize) -> f32 {
        self.residue_confidence.get(index).copied().unwrap_or(0.5)
    }

    fn mean_confidence(&self) -> f32 {
        (0..self.peptide.len())
            .map(|index| self.confidence(index))
            .sum::<f32>()
            / self.peptide.len().max(1) as f32
    }

    fn votes(&self) -> impl Iterator<Item = f32> + '_ {
        let quality = self.mean_confidence().powi(5);
        // Every tool errs most in the first two residues, and errs alike on peptides that start alike.
        let place = |index: usize| if index < 2 { 0.7 } else { 1.0 };
        let letters = self.peptide.letters().iter().enumerate();
        letters.map(move |(index, &letter)| {
            if letter == b'X' {
                0.0
            } else {
                quality * place(index) * vote_weight(self.confidence(index))
            }
        })
    }
}

impl Motion {
    fn support(&self) -> f32 {
        self.others.sqrt()
    }
}

impl<'a> OverlapVote<'a> {
    /// Unless `repeats_vote`, reads with the same two ends, which are of one peptide, leave each other alone.
    pub fn new(reads: &'a [Read], repeats_vote: bool) -> Self {
        let mut by_peptide: FxHashMap<&Peptide, usize> = FxHashMap::default();
        let (mut voters, mut voter_of, mut repeats) = (Vec::<Voter>::new(), Vec::new(), Vec::new());
        for (number, read) in reads.iter().enumerate() {
            let voter = *by_peptide.entry(&read.peptide).or_insert(voters.len());
            if voter == voters.len() {
                voters.push(Voter {
                    read: number,
                    prefixes: read.peptide.prefix_masses(),
                    votes: vec![0.0; read.peptide.len()],
                });
                repeats.push(0.0_f32);
            }
            voters[voter]
                .votes
                .iter_mut()
                .zip(read.votes())
                .for_each(|(most, vote)| *most = vote.max(*most));
            if read.mean_confidence() > reads[voters[voter].read].mean_confidence() {
                voters[voter].read = number;
            }
            repeats[voter] += 1.0;
            voter_of.push(voter);
        }
        for (voter, repeats) in voters.iter_mut().zip(repeats) {
            (voter.votes.iter_mut()).for_each(|vote| *vote *= 1.0 + 0.3 * repeats.ln());
        }
        let letters = |voter: &Voter| {
            (
                reads[voter.read].peptide.letters(),
                voter.votes.iter().sum(),
            )
        };
        let seeds = Seeds::new(&Vec::from_iter(voters.iter().map(letters)));
        Self {
            reads,
            voters,
            voter_of,
            seeds,
            repeats_vote,
        }
    }

    /// Votes on one read. `paired` names reads whose spectra overlap its own, which need share no seed with it.
    pub fn vote(&self, number: usize, paired: &[usize]) -> Ballot {
        let read = &self.reads[number];
        let prefixes = &self.voters[self.voter_of[number]].prefixes;
        let total = prefixes[prefixes.len() - 1];
        let own_motion = |(index, ends): (usize, &[f64])| {
            let own_vote = if read.peptide.letters()[index] == b'X' {
                0.0
            } else {
                OWN_WEIGHT * vote_weight(read.confidence(index))
            };
            Motion {
                start: ends[0],
                end: ends[1],
                source: (number, index),
                own_vote,
                others: 0.0,
                strongest: (0.0, number),
            }
        };
        let mut motions: Vec<Motion> = prefixes.windows(2).enumerate().map(own_motion).collect();
        for (voter, offset, trust) in self.aligned_voters(number, paired) {
            let Voter {
                read,
                prefixes,
                votes,
                ..
            } = &self.voters[voter];
            for (index, ends) in prefixes.windows(2).enumerate() {
                let (start, end, vote) = (ends[0] + offset, ends[1] + offset, trust * votes[index]);
                if start < -SAME_MASS || end > total + SAME_MASS || vote <= 0.0 {
                    continue;
                }
                let is_same = |known: &Motion| {
                    (known.start - start).abs() <= SAME_MASS && (known.end - end).abs() <= SAME_MASS
                };
                let place = motions.iter().position(is_same).unwrap_or_else(|| {
                    motions.push(Motion {
                        start,
                        end,
                        source: (*read, index),
                        own_vote: 0.0,
                        others: 0.0,
                        strongest: (0.0, *read),
                    });
                    motions.len() - 1
                });
                let motion = &mut motions[place];
                motion.others += vote * vote;
                if vote > motion.strongest.0 {
                    motion.strongest = (vote, *read);
                    if motion.source.0 != number {
                        motion.source = (*read, index);
                    }
                }
            }
        }
        motions.sort_by(|a, b| a.start.total_cmp(&b.start));
        self.count(number, &motions, total)
    }

    /// Each with its offset on the read's mass axis, and with how far its alignment can be trusted.
    fn aligned_voters(&self, number: usize, paired: &[usize]) -> Vec<(usize, f64, f32)> {
        let own = &self.voters[self.voter_of[number]].prefixes;
        let total = own[own.len() - 1];
        let mut offers: Vec<(usize, f64, bool)> = Vec::new();
        for &voter in paired.iter().map(|&read| &self.voter_of[read]) {
            let other = &self.voters[voter].prefixes;
            let offsets = [0.0, total - other[other.len() - 1]];
            offers.extend(
                offsets
                    .into_iter()
                    .max_by_key(|&offset| meetings(own, other, offset).count())
                    .map(|offset| (voter, offset, true)),
            );
        }
        let shared = self.seeds.shared_with(self.reads[number].peptide.letters());
        offers.extend(shared.map(|(start, voter, at)| {
            (voter, own[start] - self.voters[voter].prefixes[at], false)
        }));
        offers.sort_by(|a, b| a.0.cmp(&b.0).then(a.1.total_cmp(&b.1)));
        offers.dedup_by(|next, kept| {
            let is_same = next.0 == kept.0 && (next.1 - kept.1).abs() <= SAME_MASS;
            kept.2 |= is_same && next.2;
            is_same
        });
        let judge = |(voter, offset, is_paired): (usize, f64, bool)| {
            let other = &self.voters[voter].prefixes;
            let mut met = meetings(own, other, offset).map(|(here, _)| here);
            let first = met.next()?;
            let (met, last) = met.fold((1, first), |(count, _), here| (count + 1, here));
            let spanned = own[last] - own[first];
            let overlap = total.min(other[other.len() - 1] + offset) - offset.max(0.0);
            // A chance seed leaves the rest of the overlap unaligned.
            let trust = ((spanned / overlap) as f32).powi(2)
                * ((met + 2 * usize::from(is_paired)) as f32 / 7.0).min(1.0);
            let is_repeat =
                offset.abs() <= SAME_MASS && (other[other.len() - 1] - total).abs() <= SAME_MASS;
            (voter != self.voter_of[number]
                && (self.repeats_vote || !is_repeat)
                && trust >= LEAST_TRUST)
                .then_some((voter, offset, trust))
        };
        offers.into_iter().filter_map(judge).collect()
    }

    /// Finds the best path through motions sorted by their start. A vote counts by the mass that it covers.
    fn count(&self, number: usize, motions: &[Motion], total: f64) -> Ballot {
        let worth = |motion: &Motion| {
            (motion.own_vote + motion.support()) * (motion.end - motion.start) as f32
        };
        let mut best: Vec<Option<(f32, Option<usize>)>> = Vec::new();
        let best_ending_at = |best: &[Option<(f32, Option<usize>)>], mass: f64| {
            let endings = best
                .iter()
                .enumerate()
                .filter(|(at, _)| (motions[*at].end - mass).abs() <= SAME_MASS);
            endings
                .filter_map(|(at, path)| Some(((*path)?.0, Some(at))))
                .max_by(|a, b| a.0.total_cmp(&b.0))
        };
        for motion in motions {
            let before = if motion.start <= SAME_MASS {
                Some((0.0, None))
            } else {
                best_ending_at(&best, motion.start)
            };
            best.push(before.map(|(votes, at)| (votes + worth(motion), at)));
        }
        let last = best_ending_at(&best, total).and_then(|(_, at)| at);
        let mut path: Vec<&Motion> =
            std::iter::successors(last, |&at| best[at].and_then(|(_, before)| before))
                .map(|at| &motions[at])
                .collect();
        path.reverse();

        let witness = |motion: &Motion| {
            let residues = (motion.end - motion.start) as f32 / 110.0;
            Witness {
                start: Mass(motion.start),
                end: Mass(motion.end),
                log_odds: (0.5 * motion.support()).min(2.0) * residues,
            }
        };
        let witnesses = motions
            .iter()
            .filter(|motion| motion.others > 0.0)
            .map(witness)
            .collect();
        let mut changes: Vec<(f32, usize)> = path
            .iter()
            .filter(|motion| motion.source.0 != number)
            .map(|motion| motion.strongest)
            .collect();
        changes.sort_by(|a, b| b.0.total_cmp(&a.0));
        let mut partners = Vec::new();
        changes
            .into_iter()
            .for_each(|(_, read)| partners.extend((!partners.contains(&read)).then_some(read)));
        let own = &self.reads[number];
        match self.spell(number, &path, motions) {
            Some(winner)
                if (winner.peptide.mass() - own.peptide.mass()).0.abs() <= SAME_MASS
                    && !partners.is_empty() =>
            {
                Ballot {
                    winner,
                    partners,
                    witnesses,
                }
            }
            _ => Ballot {
                winner: own.clone(),
                partners: Vec::new(),
                witnesses,
            },
        }
    }

    /// `None` if the path would put a terminal modification inside the peptide.
    fn spell(&self, number: usize, path: &[&Motion], motions: &[Motion]) -> Option<Read> {
        let mut winner = Read {
            peptide: Peptide::default(),
            residue_confidence: Vec::new(),
        };
        for (place, motion) in path.iter().enumerate() {
            let (source, index) = (&self.reads[motion.source.0], motion.source.1);
            winner.peptide.push(
                source.peptide.letters()[index],
                source.peptide.modifications_at(Position::Residue(index)),
            );
            for (end, is_at_end) in [
                (Position::NTerm, place == 0),
                (Position::CTerm, place + 1 == path.len()),
            ] {
                for modification in source
                    .peptide
                    .modifications_at(end)
                    .filter(|_| source.peptide.residue_at(end) == index)
                {
                    is_at_end.then(|| winner.peptide.modify(end, modification))?;
                }
            }
            // A borrowed residue is as sure as its source, less the share of the votes cast against it.
            let middle = (motion.start + motion.end) / 2.0;
            let odds = |motion: &Motion| (motion.own_vote + motion.support()).min(20.0).exp_m1();
            let cast: f32 = motions
                .iter()
                .filter(|rival| (rival.start..rival.end).contains(&middle))
                .map(odds)
                .sum();
            let share = if motion.source.0 == number {
                1.0
            } else {
                odds(motion) / cast.max(1e-9)
            };
            winner
                .residue_confidence
                .push(source.confidence(index) * share);
        }
        Some(winner)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn read(peptide: &str, percents: &[u8]) -> Read {
        Read {
            peptide: peptide.parse().unwrap(),
            residue_confidence: percents
                .iter()
                .map(|&percent| f32::from(percent) / 100.0)
                .collect(),
        }
    }

    fn winners(reads: &[Read]) -> Vec<String> {
        let vote = OverlapVote::new(reads, true);
        (0..reads.len())
            .map(|number| vote.vote(number, &[]).winner.peptide.to_string())
            .collect()
    }

    #[test]
    fn the_papers_example_is_corrected() {
        let reads = [
            read("GQPAENYK", &[78, 91, 99, 96, 96, 95, 82, 70]),
            read("GQGPAENYK", &[85, 12, 3, 91, 98, 96, 97, 91, 92]),
        ];
        assert_eq!(winners(&reads), ["GQPAENYK", "GGQPAENYK"]);
        assert_eq!(OverlapVote::new(&reads, true).vote(1, &[]).partners, [0]);
    }

    #[test]
    fn a_repeated_mistake_is_one_witness() {
        let mut reads = vec![read("TVDEFLSAGK", &[90; 10])];
        reads.extend(vec![
            read(
                "VTDEFLSAGKR",
                &[70, 70, 90, 90, 90, 90, 90, 90, 90, 90, 90]
            );
            30
        ]);
        assert_eq!(winners(&reads)[0], "TVDEFLSAGK");
    }

    proptest! {
        #![proptest_config(seeded(64))]

        #[test]
        fn votes_keep_every_mass(texts in prop::collection::vec(r"(\[Acetyl\]-)?[GANQ]{0,4}PEPT[GANQ]{0,4}", 2..12), seed: u64) {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut reads: Vec<Read> = texts.iter().map(|text| read(text, &[])).collect();
            reads.iter_mut().for_each(|read| read.residue_confidence.resize_with(read.peptide.len(), || rng.f32().sqrt()));
            let vote = OverlapVote::new(&reads, true);
            for (number, read) in reads.iter().enumerate() {
                let winner = vote.vote(number, &[]).winner;
                prop_assert!((winner.peptide.mass() - read.peptide.mass()).0.abs() < 1e-4);
                prop_assert_eq!(winner.residue_confidence.len(), winner.peptide.len());
            }
        }
    }
}
