//! The quick search of a piece of the database.

use super::isotope_error::Placed;
use super::query::BinnedWeights;
use super::space::{Combination, Space, letter_bit};
use super::{BestHits, Digest, Hit, Query, Scope};
use crate::chem::{Chemistry, ISOTOPE_STEP, Modification, Peptide, Position, ProteinEnds, WATER};
use crate::settings::SearchLimits;
use crate::spectrum::cleaning::ISOTOPE_ERRORS;

/// The log odds against each of the [`ISOTOPE_ERRORS`], from their counts among accepted matches.
const ISOTOPE_COSTS: [f32; ISOTOPE_ERRORS.len()] = [0.0, 2.0, 4.0, 4.0, 4.5];
/// Log odds against rarer kinds of peptide, which would otherwise crowd the list by their number.
const SEMI_COST: f32 = 4.0;
const MODIFICATION_COST: f32 = 2.5;
const MISSED_CLEAVAGE_COST: f32 = 1.0;
/// The placements tried for one combination of modifications on one peptide.
const MAX_PLACEMENTS: usize = 200;
/// The peptides held at once, however long a protein is.
const MAX_BATCH: usize = 1 << 17;

/// An unmodified peptide of the piece being searched.
#[derive(Clone, Copy)]
struct Digested<'a> {
    mass: f64,
    letters: &'a [u8],
    /// One bit for each letter that it holds.
    holds: u32,
    missed_cleavages: u8,
    semi: bool,
    decoy: bool,
    /// Whether it starts at the protein's first or second residue.
    starts_protein: bool,
    ends: ProteinEnds,
}

pub struct Searcher {
    chemistry: Chemistry,
    scope: Scope,
    limits: SearchLimits,
    /// One a channel.
    spaces: Vec<Space>,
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
            limits: SearchLimits::default(),
            spaces,
        }
    }

    pub fn within(self, limits: SearchLimits) -> Self {
        Self { limits, ..self }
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

    /// Each query's best hits at or above its floor, among proteins given with whether they are decoys.
    pub fn search(
        &self,
        queries: &[Query],
        floors: &[f32],
        proteins: &[(&[u8], bool)],
    ) -> Vec<BestHits> {
        let mut best = vec![BestHits::default(); queries.len()];
        for (space, channel) in self.spaces.iter().zip(0..) {
            self.digest_in_batches(space, queries, proteins, |peptides| {
                self.scan(channel, peptides, queries, floors, &mut best)
            });
        }
        best
    }

    fn scan(
        &self,
        channel: u8,
        peptides: &mut [Digested],
        queries: &[Query],
        floors: &[f32],
        best: &mut [BestHits],
    ) {
        let space = &self.spaces[usize::from(channel)];
        let mut scan = Scan::default();
        peptides.sort_unstable_by_key(|peptide| peptide.mass.to_bits());
        let masses: Vec<f64> = peptides.iter().map(|peptide| peptide.mass).collect();
        for ((query, &floor), best) in queries.iter().zip(floors).zip(best) {
            scan.binned.show(query);
            for (combination, isotope, cost) in self.hypotheses(space, query) {
                let wanted = query.mass.0 - combination.delta - f64::from(isotope) * ISOTOPE_STEP.0;
                let first = masses.partition_point(|&mass| mass < wanted - query.tolerance);
                let fitting = peptides[first..]
                    .iter()
                    .take_while(|peptide| peptide.mass <= wanted + query.tolerance);
                for peptide in fitting.filter(|peptide| self.allows(space, combination, peptide)) {
                    let Some(quick_score) = scan.best_placement(space, combination, peptide) else {
                        continue;
                    };
                    let rank_score = quick_score
                        - cost
                        - SEMI_COST * f32::from(peptide.semi)
                        - MISSED_CLEAVAGE_COST * f32::from(peptide.missed_cleavages);
                    let placed = || Placed {
                        query,
                        binned: &scan.binned,
                        residues: &scan.residues,
                        deltas: (scan.best.iter())
                            .map(|&(site, at)| {
                                (site.into(), space.variables[usize::from(at)].delta)
                            })
                            .collect(),
                        mass: peptide.mass + combination.delta,
                        isotope,
                    };
                    if rank_score >= floor.max(best.floor()) && placed().is_borne_out() {
                        best.offer(Hit {
                            letters: peptide.letters.to_vec(),
                            placed: scan.best.clone(),
                            protein_ends: space.modified_ends(
                                peptide.letters,
                                peptide.ends,
                                combination,
                            ),
                            channel,
                            isotope,
                            missed_cleavages: peptide.missed_cleavages,
                            semi: peptide.semi,
                            decoy: peptide.decoy,
                            general: self.scope == Scope::General,
                            shortlist: self.scope == Scope::Shortlist,
                            quick_score,
                            rank_score,
                        });
                    }
                }
            }
        }
    }

    /// The modifications and isotope errors to try for a query, with their cost.
    fn hypotheses<'a>(
        &self,
        space: &'a Space,
        query: &Query,
    ) -> impl Iterator<Item = (&'a Combination, i8, f32)> {
        let accurate = query.is_accurate();
        let tried = if accurate { ISOTOPE_COSTS.len() } else { 1 };
        let allowed = self.limits.isotope_errors;
        // A rough precursor gives no sign of a modification as light as deamidation.
        let is_seen = move |&index: &usize| accurate || space.variables[index].delta.abs() > 1.5;
        (space.combinations.iter())
            .filter(move |combination| combination.variables.iter().all(is_seen))
            .flat_map(move |combination| {
                let cost = MODIFICATION_COST * combination.variables.len() as f32;
                (ISOTOPE_ERRORS.into_iter().zip(ISOTOPE_COSTS).take(tried))
                    .filter(move |&(isotope, _)| allowed.contains(isotope))
                    .map(move |(isotope, rarity)| (combination, isotope, cost + rarity))
            })
    }

    fn allows(&self, space: &Space, combination: &Combination, peptide: &Digested) -> bool {
        let has_site = |&index: &usize| {
            let variable = &space.variables[index];
            let is_protein_acetyl = self.scope == Scope::General
                && variable.position == Position::NTerm
                && variable.modification == Modification::ACETYL;
            peptide.holds & variable.letters != 0
                && (variable.at_protein_end)
                    .is_none_or(|must| must == peptide.ends.has(variable.position))
                && (peptide.starts_protein || !is_protein_acetyl)
        };
        (!peptide.semi || combination.variables.len() <= 1)
            && combination.variables.iter().all(has_site)
    }

    fn digest_in_batches<'a>(
        &self,
        space: &Space,
        queries: &[Query],
        proteins: &[(&'a [u8], bool)],
        mut batch: impl FnMut(&mut [Digested<'a>]),
    ) {
        let span = |values: &mut dyn Iterator<Item = (f64, f64)>| {
            values.fold((f64::MAX, f64::MIN), |all, one| {
                (all.0.min(one.0), all.1.max(one.1))
            })
        };
        let masses = span(
            &mut queries
                .iter()
                .map(|q| (q.mass.0 - q.tolerance - 3.1, q.mass.0 + q.tolerance + 1.1)),
        );
        let deltas = span(&mut space.combinations.iter().map(|c| (c.delta, c.delta)));
        let useful = masses.0 - deltas.1..=masses.1 - deltas.0;
        let mut peptides = Vec::new();
        let digest = Digest::new(&self.chemistry, self.limits);
        for &(protein, decoy) in proteins {
            digest.pieces(protein, self.scope == Scope::Shortlist, |piece| {
                let letters = &protein[piece.residues.clone()];
                let ends = ProteinEnds::of(protein, piece.residues.clone());
                let (n_term, c_term) = space.termini(letters, ends);
                let termini = WATER.0 + (n_term + c_term);
                let (mass, holds) = letters.iter().fold((termini, 0), |(mass, holds), &letter| {
                    (
                        mass + space.residues[usize::from(letter)],
                        holds | letter_bit(letter),
                    )
                });
                if useful.contains(&mass) {
                    peptides.push(Digested {
                        mass,
                        letters,
                        holds,
                        missed_cleavages: piece.missed_cleavages,
                        semi: piece.semi,
                        decoy,
                        starts_protein: piece.residues.start <= 1,
                        ends,
                    });
                }
                if peptides.len() == MAX_BATCH {
                    batch(&mut peptides);
                    peptides.clear();
                }
            });
        }
        batch(&mut peptides);
    }
}

/// The buffers for scoring one peptide after another.
#[derive(Default)]
struct Scan {
    binned: BinnedWeights,
    residues: Vec<f32>,
    placed: Vec<(u8, u8)>,
    best: Vec<(u8, u8)>,
    best_score: Option<f32>,
    tried: usize,
}

impl Scan {
    /// Leaves the placement in `best`. `None` if the peptide has too few sites.
    fn best_placement(
        &mut self,
        space: &Space,
        combination: &Combination,
        peptide: &Digested,
    ) -> Option<f32> {
        let letters = peptide.letters;
        self.residues.clear();
        (self.residues).extend(
            letters
                .iter()
                .map(|&letter| space.residues[usize::from(letter)] as f32),
        );
        self.residues[0] += space.termini(letters, peptide.ends).0 as f32;
        (self.best_score, self.tried) = (None, 0);
        self.place(
            space,
            &combination.variables,
            letters,
            (peptide.mass + combination.delta) as f32,
        );
        self.best_score
    }

    fn place(&mut self, space: &Space, unplaced: &[usize], letters: &[u8], mass: f32) {
        let Some((&index, rest)) = unplaced.split_first() else {
            self.tried += 1;
            let score = Some(self.binned.score(&self.residues, mass));
            if score > self.best_score {
                self.best_score = score;
                self.best.clone_from(&self.placed);
            }
            return;
        };
        let variable = &space.variables[index];
        let sites = match (variable.position, self.placed.last()) {
            (Position::NTerm, _) => 0..1,
            (Position::CTerm, _) => letters.len() - 1..letters.len(),
            (_, Some(&(site, last))) if usize::from(last) == index => {
                usize::from(site) + 1..letters.len()
            }
            _ => 0..letters.len(),
        };
        for site in sites.filter(|&site| letter_bit(letters[site]) & variable.letters != 0) {
            let takes_site = |&(at, other): &(u8, u8)| {
                usize::from(at) == site
                    && space.variables[usize::from(other)].competes_with(variable)
            };
            if self.tried < MAX_PLACEMENTS && !self.placed.iter().any(takes_site) {
                let unmodified = self.residues[site];
                self.residues[site] += variable.delta as f32;
                self.placed.push((site as u8, index as u8));
                self.place(space, rest, letters, mass);
                self.placed.pop();
                self.residues[site] = unmodified;
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::chem::ModificationRule;
    use crate::simulate::Simulation;
    use crate::testing::observed;

    const PROTEIN: &[u8] = b"MSTAVEMGQPAENYKIVNELTMFAMKTCVADESHAGCEKXXSLHTLFGDELCK";

    fn best(chemistry: &Chemistry, scope: Scope, peptide: &str) -> Option<String> {
        let spectrum = Simulation::default().spectrum(&peptide.parse().unwrap());
        let observation = observed(spectrum);
        let decoy = crate::search::decoy_of(PROTEIN, chemistry.enzyme);
        let searcher = Searcher::new(chemistry.clone(), scope);
        let hits = searcher.search(
            &[Query::new(&observation, 2)],
            &[10.0],
            &[(&decoy, true), (PROTEIN, false)],
        );
        hits[0]
            .0
            .first()
            .map(|hit| searcher.peptide(hit).to_string())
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
