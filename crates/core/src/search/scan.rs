//! Peptides meet the queries that they fit: first a block at a time in the sieve, then one by one.

use super::isotope_error::{Placed, isotope_errors};
use super::placement::{Placement, Placer};
use super::searcher::QueryIndex;
use super::sieve::{Block, Sieve, Window, cost_units, whole};
use super::space::{Combination, Space};
use super::{BestHits, Hit, Scope, Searcher};
use crate::chem::{ISOTOPE_STEP, Modification, Position, ProteinEnds};
use crate::tensor::set_bits;

/// Log odds against rarer kinds of peptide, which would otherwise crowd the list by their number.
const SEMI_COST: f32 = 4.0;
const MODIFICATION_COST: f32 = 2.5;
const MISSED_CLEAVAGE_COST: f32 = 1.0;

/// An unmodified peptide of the piece being searched.
#[derive(Clone, Copy)]
pub(super) struct Digested {
    pub mass: f64,
    /// For the sieve.
    pub whole_mass: u32,
    /// Among the letters of all the proteins, or of all the peptides.
    pub start: u32,
    pub length: u8,
    /// One bit for each letter that it holds.
    pub holds: u32,
    pub ends: ProteinEnds,
    /// Whether it starts at the first or second residue of its protein.
    pub is_first: bool,
    pub missed_cleavages: u8,
    pub semi: bool,
    pub decoy: bool,
}

impl Digested {
    #[inline(always)]
    fn letters<'a>(&self, all: &'a [u8]) -> &'a [u8] {
        &all[self.start as usize..][..usize::from(self.length)]
    }
}

/// A peptide with a combination of modifications that it can carry.
struct Form<'a> {
    peptide: &'a Digested,
    letters: &'a [u8],
    combination: &'a Combination,
}

/// The search of one piece in one channel.
pub(super) struct Scan<'a> {
    searcher: &'a Searcher,
    channel: u8,
    space: &'a Space,
    index: &'a QueryIndex,
    floors: &'a [f32],
    best: &'a mut [BestHits],
    sieve: Sieve,
    placer: Placer,
    /// For the sieve: masses by letter, and those of the peptide at hand.
    whole_masses: [u32; 256],
    whole_residues: [u32; 256],
    /// By variable.
    whole_deltas: Vec<u32>,
    /// For the quick score: the residues without the variable modifications, and with them.
    residues: [Vec<f32>; 2],
    placement: Vec<(u8, u8)>,
}

impl<'a> Scan<'a> {
    pub fn new(
        searcher: &'a Searcher,
        channel: u8,
        index: &'a QueryIndex,
        floors: &'a [f32],
        best: &'a mut [BestHits],
    ) -> Self {
        let space = &searcher.spaces[usize::from(channel)];
        Self {
            searcher,
            channel,
            space,
            index,
            floors,
            best,
            sieve: Sieve::new(),
            placer: Placer::default(),
            whole_masses: space.residues.map(whole),
            whole_residues: [0; 256],
            whole_deltas: space.variables.iter().map(|own| whole(own.delta)).collect(),
            residues: Default::default(),
            placement: Vec::new(),
        }
    }

    /// The peptides point into `proteins`.
    pub fn run(&mut self, peptides: &mut [Digested], proteins: &[u8]) {
        peptides.sort_unstable_by_key(|peptide| {
            u64::from(peptide.semi) << 32 | u64::from(peptide.whole_mass)
        });
        // A copy of the letters in this order spares each sweep its jumps from protein to protein.
        let mut letters =
            Vec::with_capacity(peptides.iter().map(|own| usize::from(own.length)).sum());
        for peptide in &mut *peptides {
            let start = letters.len() as u32;
            letters.extend_from_slice(peptide.letters(proteins));
            peptide.start = start;
        }
        let (specific, semi) = peptides.split_at(peptides.partition_point(|peptide| !peptide.semi));
        for block in &self.index.blocks {
            self.sieve.show(block);
            (0..block.queries.len()).for_each(|lane| self.set_floor(block, lane));
            let windows = Vec::from_iter(block.windows());
            for combination in &self.space.combinations {
                self.sweep(block, &windows, combination, specific, &letters);
                if combination.suits_semi_specific() {
                    self.sweep(block, &windows, combination, semi, &letters);
                }
            }
        }
    }

    #[cfg(test)]
    pub fn run_unsieved(&mut self, peptides: &[Digested], proteins: &[u8]) {
        for peptide in peptides {
            let combinations = self.space.combinations.iter();
            for combination in combinations.filter(|own| !peptide.semi || own.suits_semi_specific())
            {
                if let Some(form) = self.form(peptide, combination, proteins) {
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
        letters: &[u8],
    ) {
        let delta = whole(combination.delta) as i32;
        let mass = |peptide: &Digested| peptide.whole_mass.saturating_add_signed(delta);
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
                let Some(form) = self.form(peptide, combination, letters) else {
                    continue;
                };
                for lane in set_bits(self.sift(window, &form, mass(peptide))) {
                    if (block.queries.get(lane)).is_some_and(|&query| self.meet(query, &form)) {
                        self.set_floor(block, lane);
                    }
                }
            }
        }
    }

    /// `None` if the peptide lacks a site.
    #[inline(always)]
    fn form<'f>(
        &self,
        peptide: &'f Digested,
        combination: &'f Combination,
        letters: &'f [u8],
    ) -> Option<Form<'f>> {
        let suits = |&index: &usize| {
            let variable = &self.space.variables[index];
            let is_protein_acetyl = || {
                self.searcher.scope == Scope::General
                    && variable.position == Position::NTerm
                    && variable.modification == Modification::ACETYL
            };
            peptide.holds & variable.letters != 0
                && (variable.at_protein_end)
                    .is_none_or(|must| must == peptide.ends.has(variable.position))
                && (peptide.is_first || !is_protein_acetyl())
        };
        combination.variables.iter().all(suits).then(|| Form {
            peptide,
            letters: peptide.letters(letters),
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
        } = form;
        let cost = cost_units(
            MODIFICATION_COST * combination.variables.len() as f32
                + SEMI_COST * f32::from(peptide.semi)
                + MISSED_CLEAVAGE_COST * f32::from(peptide.missed_cleavages),
        );
        let (space, residues, mut lanes) = (self.space, &mut self.whole_residues, 0);
        for (residue, &letter) in residues.iter_mut().zip(*letters) {
            *residue = self.whole_masses[usize::from(letter)];
        }
        residues[0] = residues[0].wrapping_add(whole(space.termini(letters, peptide.ends).0));
        self.placer.each(
            space,
            &combination.variables,
            letters,
            #[inline(always)]
            |placement| {
                let deltas = placement.iter().map(|&(site, index)| {
                    (usize::from(site), self.whole_deltas[usize::from(index)])
                });
                for (site, delta) in deltas.clone() {
                    residues[site] = residues[site].wrapping_add(delta);
                }
                lanes |= (self.sieve).lanes(window, &residues[..letters.len() - 1], mass, cost);
                for (site, delta) in deltas {
                    residues[site] = residues[site].wrapping_sub(delta);
                }
            },
        );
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
                protein_ends: space.modified_ends(letters, peptide.ends, combination),
                channel: self.channel,
                isotope,
                missed_cleavages: peptide.missed_cleavages,
                semi: peptide.semi,
                decoy: peptide.decoy,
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
        plain[0] += space.termini(form.letters, form.peptide.ends).0 as f32;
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
