//! The quick search of a piece of the database.

use super::quick_score::BinnedWeights;
use super::scan::{Digested, Scan};
use super::sieve::{Block, whole};
use super::space::{Space, letter_bit};
use super::{BestHits, Digest, Hit, Query, Scope};
use crate::chem::{Chemistry, Peptide, Position, ProteinEnds, WATER};
use crate::settings::SearchLimits;

/// The peptides held at once, however long a protein is. They take about 50 bytes each.
const MAX_BATCH: usize = 1 << 20;

/// Queries, made ready to meet one piece of the database after another.
pub struct QueryIndex {
    pub(super) queries: Vec<(Query, BinnedWeights)>,
    pub(super) blocks: Vec<Block>,
}

pub struct Searcher {
    chemistry: Chemistry,
    pub(super) scope: Scope,
    /// Whether it takes the peptides that are the enzyme's at both ends, and those that are at one.
    ends: [bool; 2],
    pub(super) limits: SearchLimits,
    /// One a channel.
    pub(super) spaces: Vec<Space>,
}

impl Searcher {
    pub fn new(chemistry: Chemistry, scope: Scope) -> Self {
        let channels = chemistry.labels.channels().iter();
        let spaces = channels
            .map(|channel| Space::new(&chemistry, channel, scope))
            .collect();
        Self {
            chemistry,
            scope,
            ends: [true, scope == Scope::Shortlist],
            limits: SearchLimits::default(),
            spaces,
        }
    }

    pub fn within(self, limits: SearchLimits) -> Self {
        Self { limits, ..self }
    }

    /// Takes only the semi-specific peptides, or only the others.
    pub fn only(self, semi: bool) -> Self {
        let ends = [!semi, semi];
        Self { ends, ..self }
    }

    /// The hit with all its modifications and labels written out.
    pub fn peptide(&self, hit: &Hit) -> Peptide {
        let channel = usize::from(hit.channel);
        let variable = hit.placed.iter().map(|&(residue, index)| {
            let variable = &self.spaces[channel].variables[usize::from(index)];
            match variable.position {
                Position::Residue(_) => (Position::Residue(residue.into()), variable.modification),
                terminus => (terminus, variable.modification),
            }
        });
        let peptide = Peptide::with_modifications(&hit.letters, variable);
        let peptide = self.chemistry.with_fixed_within(&peptide, hit.protein_ends);
        self.chemistry.labels.channels()[channel].apply(&peptide)
    }

    pub fn index(&self, queries: Vec<Query>) -> QueryIndex {
        let with_weights = |mut query: Query| {
            let binned = BinnedWeights::new(&query);
            query.peaks = Vec::new();
            (query, binned)
        };
        let queries = Vec::from_iter(queries.into_iter().map(with_weights));
        QueryIndex {
            blocks: Block::all(&queries, self.limits.isotope_errors),
            queries,
        }
    }

    /// Each query's best hits at or above its floor, among proteins given with whether they are decoys.
    pub fn search(
        &self,
        index: &QueryIndex,
        floors: &[f32],
        proteins: &[(&[u8], bool)],
    ) -> Vec<BestHits> {
        let mut best = vec![BestHits::default(); floors.len()];
        for (space, channel) in self.spaces.iter().zip(0..) {
            let mut scan = Scan::new(self, channel, index, floors, &mut best);
            self.digest_in_batches(space, index, proteins, |peptides, letters| {
                scan.run(peptides, letters)
            });
        }
        best
    }

    fn digest_in_batches(
        &self,
        space: &Space,
        index: &QueryIndex,
        proteins: &[(&[u8], bool)],
        mut batch: impl FnMut(&mut [Digested], &[u8]),
    ) {
        let span = |values: &mut dyn Iterator<Item = (f64, f64)>| {
            values.fold((f64::MAX, f64::MIN), |all, one| {
                (all.0.min(one.0), all.1.max(one.1))
            })
        };
        let masses = span(
            &mut (index.queries.iter())
                .map(|(q, _)| (q.mass.0 - q.tolerance - 3.1, q.mass.0 + q.tolerance + 1.1)),
        );
        let deltas = span(&mut space.combinations.iter().map(|c| (c.delta, c.delta)));
        let useful = masses.0 - deltas.1..=masses.1 - deltas.0;
        let mut peptides = Vec::new();
        let digest = Digest::new(&self.chemistry, self.limits);
        let (all, mut offset) = (Vec::from_iter(proteins.iter().map(|own| own.0)).concat(), 0);
        for &(protein, decoy) in proteins {
            // The sums of the piece before, which the next one mostly extends.
            let (mut summed, mut sum, mut holds) = (0..0, 0.0, 0);
            digest.pieces(protein, self.ends[1], |piece| {
                if !self.ends[usize::from(piece.semi)] {
                    return;
                }
                let letters = &protein[piece.residues.clone()];
                let ends = ProteinEnds::of(protein, piece.residues.clone());
                let (n_term, c_term) = space.termini(letters, ends);
                if summed.start != piece.residues.start || summed.end > piece.residues.end {
                    (summed, sum, holds) = (piece.residues.start..piece.residues.start, 0.0, 0);
                }
                for &letter in &protein[summed.end..piece.residues.end] {
                    sum += space.residues[usize::from(letter)];
                    holds |= letter_bit(letter);
                }
                summed.end = piece.residues.end;
                let mass = WATER.0 + (n_term + c_term) + sum;
                if useful.contains(&mass) {
                    peptides.push(Digested {
                        mass,
                        whole_mass: whole(mass),
                        start: (offset + piece.residues.start) as u32,
                        ends,
                        is_first: piece.residues.start <= 1,
                        decoy,
                        length: letters.len() as u8,
                        holds,
                        missed_cleavages: piece.missed_cleavages,
                        semi: piece.semi,
                    });
                }
                if peptides.len() == MAX_BATCH {
                    batch(&mut peptides, &all);
                    peptides.clear();
                }
            });
            offset += protein.len();
        }
        batch(&mut peptides, &all);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::select;

    use super::*;
    use crate::chem::{ISOTOPE_STEP, ModificationRule, Tolerance};
    use crate::simulate::Simulation;
    use crate::testing::observed;

    const PROTEIN: &[u8] = b"MSTAVEMGQPAENYKIVNELTMFAMKTCVADESHAGCEKXXSLHTLFGDELCK";

    fn best(chemistry: &Chemistry, scope: Scope, peptide: &str) -> Option<String> {
        let spectrum = Simulation::default().spectrum(&peptide.parse().unwrap());
        let observation = observed(spectrum);
        let decoy = crate::search::decoy_of(PROTEIN, chemistry.enzyme);
        let searcher = Searcher::new(chemistry.clone(), scope);
        let hits = searcher.search(
            &searcher.index(vec![Query::new(&observation, 2)]),
            &[10.0],
            &[(&decoy, true), (PROTEIN, false)],
        );
        hits[0]
            .0
            .first()
            .map(|hit| searcher.peptide(hit).to_string())
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(24))]

        #[test]
        fn the_sieve_loses_no_hit(
            protein in "[AADEGGKKLLMNPQRSSTVY]{150}",
            variable in select(&["Oxidation@M,Deamidated@NQ,Acetyl@N-term", "Phospho@STY,-17.026549@Q"]),
            labels in select(&["none", "K8R10"]),
            scope in select(&[Scope::General, Scope::Shortlist]),
            floor in select(&[f32::MIN, -3.0, 12.0]),
            seed: u64,
        ) {
            let chemistry = Chemistry { labels: labels.parse().unwrap(), ..Chemistry::of_rules("none", variable) };
            let (protein, mut rng) = (protein.as_bytes(), fastrand::Rng::with_seed(seed));
            let query = |seed| {
                // Every other peptide starts where trypsin cuts, so that the general search has something to find.
                let starts = (1..=rng.usize(..110)).filter(|&start| seed % 2 == 0 || b"KR".contains(&protein[start - 1]));
                let letters = &protein[starts.max().unwrap_or(0)..][..rng.usize(6..40)];
                let letters = letters.split_inclusive(|letter| b"KR".contains(letter)).take(3).flatten();
                let simulation = Simulation { missing_cleavages: 0.4, noise_peaks: 100, seed, ..Simulation::default() };
                let mut observation = observed(simulation.spectrum(&Peptide::from_letters(&Vec::from_iter(letters.copied())).unwrap()));
                observation.instrument.precursor_tolerance = Tolerance::Da([0.02, 0.3, 3.0][rng.usize(..3)]);
                observation.instrument.fragment_tolerance = [Tolerance::Ppm(20.0), Tolerance::Da(0.5)][rng.usize(..2)];
                let mut query = Query::new(&observation, 2);
                query.mass.0 += ISOTOPE_STEP.0 * f64::from(rng.i8(-1..=3));
                query.charge = rng.u8(2..=3);
                query
            };
            let searcher = Searcher::new(chemistry, scope);
            let (index, floors) = (searcher.index((0..40).map(query).collect()), [floor; 40]);
            let decoy = crate::search::decoy_of(protein, searcher.chemistry.enzyme);
            let proteins = [(protein, false), (&decoy[..], true)];
            let mut unsieved = vec![BestHits::default(); floors.len()];
            for (space, channel) in searcher.spaces.iter().zip(0..) {
                let mut scan = Scan::new(&searcher, channel, &index, &floors, &mut unsieved);
                searcher.digest_in_batches(space, &index, &proteins, |peptides, letters| scan.run_unsieved(peptides, letters));
            }
            prop_assert!(unsieved.iter().any(|hits| !hits.0.is_empty()));
            prop_assert_eq!(searcher.search(&index, &floors, &proteins), unsieved);
        }
    }

    #[test]
    fn modifications_are_found_at_their_sites() {
        for peptide in [
            "IVNELTMFAM[Oxidation]K",
            "IVN[Deamidated]ELTM[Oxidation]FAMK",
            "[Acetyl]-STAVEMGQPAENYK",
            "TC[Carbamidomethyl]VADESHAGC[Carbamidomethyl]EK",
        ] {
            assert_eq!(
                best(&Chemistry::default(), Scope::General, peptide).as_deref(),
                Some(peptide)
            );
        }
    }

    #[test]
    fn the_shortlist_search_reaches_further() {
        for peptide in [
            "NELTMFAMK",
            "[Acetyl]-IVNELTMFAMK",
            "IVN[Deamidated]ELTM[Oxidation]FAM[Oxidation]K",
        ] {
            assert_ne!(
                best(&Chemistry::default(), Scope::General, peptide).as_deref(),
                Some(peptide)
            );
            assert_eq!(
                best(&Chemistry::default(), Scope::Shortlist, peptide).as_deref(),
                Some(peptide)
            );
        }
    }

    #[test]
    fn protein_terminal_modifications_are_only_at_the_ends_of_targets_and_decoys() {
        let fixed = "Formyl@Protein N-term,Amidated@Protein C-term";
        for scope in [Scope::General, Scope::Shortlist] {
            for is_fixed in [true, false] {
                let chemistry = match is_fixed {
                    true => Chemistry::of_rules(fixed, "none"),
                    false => Chemistry::of_rules("none", fixed),
                };
                for (peptide, is_found) in [
                    ("[Formyl]-MSTAVEMGQPAENYK", true),
                    ("[Formyl]-STAVEMGQPAENYK", true),
                    // The first peptide of the decoy.
                    ("[Formyl]-SYNEAPQGMEVATK", true),
                    ("STAVEMGQPAENYK", !is_fixed),
                    ("IVNELTMFAMK", true),
                    ("[Formyl]-IVNELTMFAMK", false),
                    ("IVNELTMFAMK-[Amidated]", false),
                    ("SLHTLFGDELCK-[Amidated]", scope == Scope::Shortlist),
                ] {
                    let found = best(&chemistry, scope, peptide);
                    assert_eq!(found.as_deref() == Some(peptide), is_found, "{peptide}");
                }
            }
        }
    }

    #[test]
    fn variable_modifications_stack_with_labels() {
        for (fixed, variable, peptide) in [
            (
                "+0.997035@M",
                "Oxidation",
                "IVNELTM[+0.997035]FAM[Oxidation][+0.997035]K",
            ),
            ("TMTpro@K", "+8.0142@K", "IVNELTMFAMK[TMTpro][+8.0142]"),
            ("none", "+8.0142@K,Acetyl@K", "IVNELTMFAMK[Acetyl][+8.0142]"),
            (
                "+0.997035@M",
                "+16.99195@M",
                "IVNELTM[+16.99195]FAM[+0.997035]K",
            ),
        ] {
            let found = best(
                &Chemistry::of_rules(fixed, variable),
                Scope::General,
                peptide,
            );
            assert_eq!(found.as_deref(), Some(peptide));
        }
    }

    #[test]
    fn labels_and_terminal_modifications_add_their_masses() {
        for (labels, fixed, peptide) in [
            (
                "K4R6,K8R10",
                "none",
                "IVNELTM[Oxidation]FAMK[Label:13C(6)15N(2)]",
            ),
            ("dimethyl", "none", "[Dimethyl]-IVNELTMFAMK[Dimethyl]"),
            ("dimethyl", "none", "[Acetyl]-STAVEMGQPAENYK[Dimethyl]"),
            (
                "none",
                "TMT6plex@K,N-term",
                "[TMT6plex]-IVNELTMFAMK[TMT6plex]",
            ),
            (
                "none",
                "TMT6plex@K,N-term",
                "[Acetyl]-STAVEMGQPAENYK[TMT6plex]",
            ),
            ("none", "Amidated@C-term", "IVNELTMFAMK-[Amidated]"),
        ] {
            let chemistry = Chemistry {
                labels: labels.parse().unwrap(),
                fixed: ModificationRule::parse_list(fixed).unwrap(),
                ..Chemistry::default()
            };
            assert_eq!(
                best(&chemistry, Scope::General, peptide).as_deref(),
                Some(peptide)
            );
        }
    }
}
