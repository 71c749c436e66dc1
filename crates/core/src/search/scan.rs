//! Peptides meet the queries that they fit: first a block at a time in the sieve, then one by one.

use super::isotope_error::{Placed, isotope_errors};
use super::placement::{Placement, Placer};
use super::searcher::QueryIndex;
use super::sieve::{Block, Sieve, Window, each_lane, whole};
use super::space::{Combination, Space};
use super::{BestHits, Hit, Scope, Searcher};
use crate::chem::{ISOTOPE_STEP, Modification, Position, ProteinEnds};

/// Log odds against rarer kinds of peptide, which would otherwise crowd the list by their number.
const SEMI_COST: f32 = 4.0;
const MODIFICATION_COST: f32 = 2.5;
const MISSED_CLEAVAGE_COST: f32 = 1.0;

/// An unmodified peptide of the piece being searched.
#[derive(Clone, Copy)]
pub(super) struct Digested {
    pub mass: f64,
    pub protein: u32,
    pub start: u32,
    pub length: u8,
    /// One bit for each letter that it holds.
    pub holds: u32,
    pub missed_cleavages: u8,
    pub semi: bool,
}

/// A peptide with a combination of modifications that it can carry.
struct Form<'a> {
    peptide: &'a Digested,
    letters: &'a [u8],
    ends: ProteinEnds,
    combination: &'a Combination,
}

/// The search of one piece in one channel.
pub(super) struct Scan<'a> {
    searcher: &'a Searcher,
    channel: u8,
    space: &'a Space,
    index: &'a QueryIndex,
    proteins: &'a [(&'a [u8], bool)],
    floors: &'a [f32],
    best: &'a mut [BestHits],
    sieve: Sieve,
    placer: Placer,
    /// For the sieve: masses by letter, and what is added to each residue of the peptide at hand.
    whole_masses: [u32; 256],
    added: [u32; 256],
    /// For the quick score: the residues without the variable modifications, and with them.
    residues: [Vec<f32>; 2],
    placement: Vec<(u8, u8)>,
}

impl<'a> Scan<'a> {
    pub fn new(
        searcher: &'a Searcher,
        channel: u8,
        index: &'a QueryIndex,
        proteins: &'a [(&'a [u8], bool)],
        floors: &'a [f32],
        best: &'a mut [BestHits],
    ) -> Self {
        let space = &searcher.spaces[usize::from(channel)];
        Self {
            searcher,
            channel,
            space,
            index,
            proteins,
            floors,
            best,
            sieve: Sieve::new(),
            placer: Placer::default(),
            whole_masses: space.residues.map(whole),
            added: [0; 256],
            residues: Default::default(),
            placement: Vec::new(),
        }
    }

    pub fn run(&mut self, peptides: &mut [Digested]) {
        peptides
            .sort_unstable_by_key(|peptide| u64::from(peptide.semi) << 63 | peptide.mass.to_bits());
        let (specific, semi) = peptides.split_at(peptides.partition_point(|peptide| !peptide.semi));
        for block in &self.index.blocks {
            self.sieve.show(block);
            (0..block.queries.len()).for_each(|lane| self.set_floor(block, lane));
            let windows = Vec::from_iter(block.windows());
            for combination in &self.space.combinations {
                self.sweep(block, &windows, combination, specific);
                if combination.suits_semi_specific() {
                    self.sweep(block, &windows, combination, semi);
                }
            }
        }
    }

    #[cfg(test)]
    pub fn run_unsieved(&mut self, peptides: &[Digested]) {
        for peptide in peptides {
            let combinations = self.space.combinations.iter();
            for combination in combinations.filter(|own| !peptide.semi || own.suits_semi_specific())
            {
                if let Some(form) = self.form(peptide, combination) {
                    (0..self.floors.len()).for_each(|query| _ = self.meet(query, &form));
                }
            }
        }
    }

    fn floor(&self, query: usize) -> f32 {
        self.floors[query].max(self.best[query].floor())
    }

    fn set_floor(&mut self, block: &Block, lane: usize) {
        let query = block.queries[lane];
        (self.sieve).set_floor(lane, &self.index.queries[query].1, self.floor(query));
    }

    /// The peptides must be by rising mass.
    fn sweep(
        &mut self,
        block: &Block,
        windows: &[Window],
        combination: &Combination,
        mut peptides: &[Digested],
    ) {
        let mass = |peptide: &Digested| whole((peptide.mass + combination.delta).max(0.0));
        let end = windows.last().map_or(0, |last| last.masses.end);
        peptides = &peptides[..peptides.partition_point(|peptide| mass(peptide) < end)];
        for window in windows {
            if peptides
                .first()
                .is_some_and(|next| mass(next) < window.masses.start)
            {
                peptides = &peptides
                    [peptides.partition_point(|peptide| mass(peptide) < window.masses.start)..];
            }
            while let Some((peptide, rest)) = peptides.split_first()
                && mass(peptide) < window.masses.end
            {
                peptides = rest;
                let Some(form) = self.form(peptide, combination) else {
                    continue;
                };
                for lane in each_lane(self.sift(window, &form, mass(peptide))) {
                    if (block.queries.get(lane)).is_some_and(|&query| self.meet(query, &form)) {
                        self.set_floor(block, lane);
                    }
                }
            }
        }
    }

    /// `None` if the peptide lacks a site.
    #[inline(always)]
    fn form<'f>(&self, peptide: &'f Digested, combination: &'f Combination) -> Option<Form<'f>>
    where
        'a: 'f,
    {
        let variables =
            || (combination.variables.iter()).map(|&index| &self.space.variables[index]);
        if variables().any(|variable| peptide.holds & variable.letters == 0) {
            return None;
        }
        let protein = self.proteins[peptide.protein as usize].0;
        let residues = peptide.start as usize..peptide.start as usize + usize::from(peptide.length);
        let ends = ProteinEnds::of(protein, residues.clone());
        let are_in_place = variables().all(|variable| {
            let is_protein_acetyl = self.searcher.scope == Scope::General
                && variable.position == Position::NTerm
                && variable.modification == Modification::ACETYL;
            (variable.at_protein_end).is_none_or(|must| must == ends.has(variable.position))
                && (peptide.start <= 1 || !is_protein_acetyl)
        });
        are_in_place.then(|| Form {
            peptide,
            letters: &protein[residues],
            ends,
            combination,
        })
    }

    /// A bit for each lane in which some placement passes the sieve.
    #[inline(always)]
    fn sift(&mut self, window: &Window, form: &Form<'_>, mass: u32) -> u32 {
        let Form {
            peptide,
            letters,
            combination,
            ..
        } = form;
        let cost = MODIFICATION_COST * combination.variables.len() as f32
            + SEMI_COST * f32::from(peptide.semi)
            + MISSED_CLEAVAGE_COST * f32::from(peptide.missed_cleavages);
        let (space, added, mut lanes) = (self.space, &mut self.added, 0);
        added[0] = whole(space.termini(letters, form.ends).0);
        let sift = |placement: &Placement| {
            let deltas = placement.iter().map(|&(site, index)| {
                (
                    usize::from(site),
                    whole(space.variables[usize::from(index)].delta),
                )
            });
            for (site, delta) in deltas.clone() {
                added[site] = added[site].wrapping_add(delta);
            }
            let residues =
                (letters[..letters.len() - 1].iter().zip(&*added)).map(|(&letter, &added)| {
                    self.whole_masses[usize::from(letter)].wrapping_add(added)
                });
            lanes |= self.sieve.lanes(window, residues, mass, cost);
            for (site, delta) in deltas {
                added[site] = added[site].wrapping_sub(delta);
            }
        };
        (self.placer).each(space, &combination.variables, letters, sift);
        lanes
    }

    /// Offers the form to a query, if it fits and reaches the floor. Returns whether it did.
    #[inline(never)]
    fn meet(&mut self, number: usize, form: &Form<'_>) -> bool {
        let (space, (query, binned)) = (self.space, &self.index.queries[number]);
        let Form {
            peptide,
            letters,
            combination,
            ..
        } = *form;
        let fits = |&(isotope, _): &(i8, f32)| {
            let wanted = query.mass.0 - combination.delta - f64::from(isotope) * ISOTOPE_STEP.0;
            (wanted - query.tolerance..=wanted + query.tolerance).contains(&peptide.mass)
        };
        // A rough precursor gives no sign of a modification as light as deamidation.
        let is_seen =
            |&index: &usize| query.is_accurate() || space.variables[index].delta.abs() > 1.5;
        let Some((isotope, rarity)) = (isotope_errors(query, self.searcher.limits.isotope_errors)
            .find(fits))
        .filter(|_| combination.variables.iter().all(is_seen)) else {
            return false;
        };
        let Some(quick_score) = self.best_placement(number, form) else {
            return false;
        };
        let rank_score = quick_score
            - (MODIFICATION_COST * combination.variables.len() as f32 + rarity)
            - SEMI_COST * f32::from(peptide.semi)
            - MISSED_CLEAVAGE_COST * f32::from(peptide.missed_cleavages);
        let placed = || Placed {
            query,
            binned,
            residues: &self.residues[0],
            deltas: (self.placement.iter())
                .map(|&(site, at)| (site.into(), space.variables[usize::from(at)].delta))
                .collect(),
            mass: peptide.mass + combination.delta,
            isotope,
        };
        let is_hit = rank_score >= self.floor(number) && placed().is_borne_out();
        if is_hit {
            self.best[number].offer(Hit {
                letters: letters.to_vec(),
                placed: self.placement.clone(),
                protein_ends: space.modified_ends(letters, form.ends, combination),
                channel: self.channel,
                isotope,
                missed_cleavages: peptide.missed_cleavages,
                semi: peptide.semi,
                decoy: self.proteins[peptide.protein as usize].1,
                general: self.searcher.scope == Scope::General,
                shortlist: self.searcher.scope == Scope::Shortlist,
                quick_score,
                rank_score,
            });
        }
        is_hit
    }

    /// The best quick score, whose placement is left in `placement`. `None` if the peptide has too few sites.
    fn best_placement(&mut self, query: usize, form: &Form<'_>) -> Option<f32> {
        let (space, [plain, modified]) = (self.space, &mut self.residues);
        plain.clear();
        plain.extend(
            (form.letters.iter()).map(|&letter| space.residues[usize::from(letter)] as f32),
        );
        plain[0] += space.termini(form.letters, form.ends).0 as f32;
        let mass = (form.peptide.mass + form.combination.delta) as f32;
        let mut best = None;
        let score = |placement: &Placement| {
            modified.clone_from(plain);
            for &(site, index) in placement {
                modified[usize::from(site)] += space.variables[usize::from(index)].delta as f32;
            }
            let score = Some(self.index.queries[query].1.score(modified, mass));
            if score > best {
                best = score;
                placement.clone_into(&mut self.placement);
            }
        };
        (self.placer).each(space, &form.combination.variables, form.letters, score);
        best
    }
}
