//! The ways in which the peptides of an anchor can make up a precursor's mass.

use std::ops::{Range, RangeInclusive};

use super::Anchor;
use super::anchor::specific_ends;
use super::known::Known;
use super::placing::{BondScores, highest};
use crate::chem::{
    AMINO_ACIDS, Chemistry, Enzyme, ISOTOPE_STEP, Mass, Modification, Peptide, Position,
    ProteinEnds, folded,
};
use crate::search::{BinnedWeights, Digest, Query, isotope_errors};
use crate::settings::SearchLimits;

/// What may be left over, in daltons. Three TMT tags are within it.
const SHIFTS: RangeInclusive<f64> = -200.0..=700.0;
/// A smaller shift that has no name is likelier an error of the precursor.
const LEAST_UNKNOWN: f64 = 3.5;
const MAX_COPIES: usize = 3;

/// Log odds against each kind of explanation at one site. The first three are those of the database search.
const DECLARED_COST: f32 = 2.5;
const SEMI_COST: f32 = 4.0;
const MISSED_CLEAVAGE_COST: f32 = 1.0;
/// Against a protein that no other spectrum shows.
const ABSENCE_COST: f32 = 3.0;
const COMMON_COST: f32 = 4.0;
const SUBSTITUTION_COST: f32 = 7.0;
const UNKNOWN_COST: f32 = 11.0;
/// A reagent that is on one site is on the others too, so a further copy is no surprise.
const COPY_COST: f32 = 1.0;
/// An explanation that ranks this far under the best is not worth the learned scorer.
pub(super) const RANK_SPAN: f32 = 12.0;

#[derive(Debug, Clone, PartialEq)]
pub(super) enum Change {
    /// Nothing, or only what the settings declare.
    Declared(Vec<(Position, Modification)>),
    Common(Vec<(Position, Modification)>),
    /// The residue, and its new letter.
    Substitution(usize, u8),
    /// The same, where that is only a K or R beyond the end of a whole peptide. Trypsin joins such on, at times.
    Transpeptidation(usize, u8),
    /// The residue of each copy.
    Unknown(Vec<usize>),
}

#[derive(Debug, Clone)]
pub(super) struct Explanation<'a> {
    pub anchor: &'a Anchor,
    pub letters: &'a [u8],
    pub channel: usize,
    /// A declared variable modification that it has beside the change.
    declared: Option<(Position, Modification)>,
    pub change: Change,
    /// The mass of one copy of the change, by the precursor.
    pub shift: f64,
    pub copies: usize,
    pub isotope: i8,
    pub quick_score: f32,
    /// The log odds against its kind of peptide, and against its kind of change.
    pub costs: [f32; 2],
}

impl Explanation<'_> {
    pub fn cost(&self) -> f32 {
        self.costs[0] + self.costs[1]
    }

    pub fn rank(&self) -> f32 {
        self.quick_score - self.cost()
    }
}

pub struct ShiftSearcher {
    pub(super) chemistry: Chemistry,
    limits: SearchLimits,
    digest: Digest,
    /// For each channel: the known modifications, and each residue's mass with its fixed modification and label.
    channels: Vec<(Vec<Known>, [f64; 256])>,
}

/// A spectrum, as the quick score takes it.
pub(super) struct Measured {
    pub query: Query,
    pub weights: BinnedWeights,
}

impl Measured {
    pub fn bond_scores(&self, peptide: &Peptide, shift: f64, copies: usize) -> BondScores {
        self.scores_of(&Ladder::of(peptide), shift, copies)
    }

    fn scores_of(&self, ladder: &Ladder, shift: f64, copies: usize) -> BondScores {
        BondScores::new(
            &self.weights,
            &ladder.prefixes,
            ladder.mass.0,
            shift,
            copies,
        )
    }
}

/// The masses before each bond of a peptide, and its own.
struct Ladder {
    prefixes: Vec<f32>,
    mass: Mass,
}

impl Ladder {
    fn of(peptide: &Peptide) -> Self {
        let prefixes = &peptide.prefix_masses()[1..peptide.len()];
        Self {
            prefixes: prefixes.iter().map(|&mass| mass as f32).collect(),
            mass: peptide.mass(),
        }
    }
}

impl ShiftSearcher {
    pub fn new(chemistry: Chemistry, limits: SearchLimits) -> Self {
        let of_channel = |channel| {
            let mut masses = [f64::NAN; 256];
            for &letter in AMINO_ACIDS.iter().chain(b"IJUO") {
                let form = chemistry.form(
                    letter,
                    Position::Residue(0),
                    ProteinEnds::NEITHER,
                    Vec::new(),
                );
                masses[usize::from(letter)] = form.masses_in(channel).0.0;
            }
            (Known::all(&chemistry, channel), masses)
        };
        Self {
            channels: chemistry.labels.channels().iter().map(of_channel).collect(),
            digest: Digest::new(&chemistry, limits),
            chemistry,
            limits,
        }
    }

    fn build(
        &self,
        own: &Explanation<'_>,
        letters: &[u8],
        added: &[(Position, Modification)],
    ) -> Peptide {
        let peptide =
            Peptide::with_modifications(letters, own.declared.iter().chain(added).copied());
        self.chemistry.labels.channels()[own.channel].apply(&self.chemistry.with_fixed(&peptide))
    }

    /// The peptide before the change.
    pub(super) fn base(&self, own: &Explanation<'_>) -> Peptide {
        self.build(own, own.letters, &[])
    }

    pub(super) fn changed(&self, own: &Explanation<'_>) -> Peptide {
        match &own.change {
            Change::Declared(added) | Change::Common(added) => self.build(own, own.letters, added),
            &Change::Substitution(site, letter) | &Change::Transpeptidation(site, letter) => {
                let mut letters = own.letters.to_vec();
                letters[site] = letter;
                self.build(own, &letters, &[])
            }
            Change::Unknown(sites) => {
                let shift = Modification::from_mass(Mass((own.shift * 1e4).round() / 1e4));
                let mut peptide = self.base(own);
                (sites.iter()).for_each(|&site| peptide.modify(Position::Residue(site), shift));
                peptide
            }
        }
    }

    /// Those that rank near the best, best first.
    pub(super) fn explanations<'a>(
        &self,
        anchors: &'a [Anchor],
        measured: &Measured,
    ) -> Vec<Explanation<'a>> {
        let mut list = List {
            searcher: self,
            measured,
            all: Vec::new(),
            floor: f32::NEG_INFINITY,
        };
        let mut seen = Vec::new();
        // Of two anchors with one peptide the likelier counts, and then the target, as in the database search.
        let mut anchors = Vec::from_iter(anchors);
        anchors.sort_by(|a, b| {
            (b.is_shown, a.decoy)
                .cmp(&(a.is_shown, b.decoy))
                .then(b.bits.total_cmp(&a.bits))
        });
        let is_near = |letters: &[u8]| {
            self.channels.iter().any(|(_, masses)| {
                let mass: f64 = letters.iter().map(|&own| masses[usize::from(own)]).sum();
                // The termini are not in these sums.
                (-250.0..1100.0).contains(&(measured.query.mass.0 - mass))
            })
        };
        for anchor in anchors {
            for residues in anchor.peptides(&self.digest, is_near) {
                let letters = &anchor.letters[residues.clone()];
                let ends = specific_ends(&anchor.letters, residues.clone(), &self.digest.enzyme);
                let key = (folded(letters), ends);
                if !seen.contains(&key) {
                    seen.push(key);
                    list.add_peptide(anchor, residues, ends == 2);
                }
            }
        }
        list.all.retain(|own| own.rank() >= list.floor);
        list.all.sort_by(|a, b| b.rank().total_cmp(&a.rank()));
        list.all
    }
}

/// The explanations of one spectrum, as they are found.
struct List<'a, 's> {
    searcher: &'s ShiftSearcher,
    measured: &'s Measured,
    all: Vec<Explanation<'a>>,
    floor: f32,
}

/// A peptide of an anchor in one channel and form, with what the precursor has beyond it.
struct Leftover<'a, 'p> {
    /// Without a change yet.
    plain: Explanation<'a>,
    base: &'p Peptide,
    ladder: &'p Ladder,
    residues: Range<usize>,
    is_specific: bool,
}

impl<'a> List<'a, '_> {
    fn offer(&mut self, explanation: Explanation<'a>) {
        if explanation.rank() >= self.floor {
            self.floor = self.floor.max(explanation.rank() - RANK_SPAN);
            self.all.push(explanation);
        }
    }

    fn add_peptide(&mut self, anchor: &'a Anchor, residues: Range<usize>, is_specific: bool) {
        let (searcher, query) = (self.searcher, &self.measured.query);
        let letters = &anchor.letters[residues.clone()];
        let mut forms = vec![None];
        // Without an enzyme the peptides are many, and none is likelier than the others.
        if is_specific && searcher.digest.enzyme != Enzyme::None {
            for (site, &letter) in letters.iter().enumerate() {
                let position = Position::Residue(site);
                let declared =
                    searcher
                        .chemistry
                        .variable_at(position, letter, ProteinEnds::NEITHER);
                let heavy = declared
                    .into_iter()
                    .filter(|own| own.mass().0.abs() > LEAST_UNKNOWN);
                forms.extend(heavy.map(|own| Some((position, own))));
            }
        }
        let peptide_cost = ABSENCE_COST * f32::from(!anchor.is_shown)
            + SEMI_COST * f32::from(!is_specific)
            + MISSED_CLEAVAGE_COST * searcher.digest.missed_in(letters) as f32;
        for (channel, declared) in
            (0..searcher.channels.len()).flat_map(|own| forms.iter().map(move |&form| (own, form)))
        {
            let plain = Explanation {
                anchor,
                letters,
                channel,
                declared,
                change: Change::Declared(Vec::new()),
                shift: 0.0,
                copies: 1,
                isotope: 0,
                quick_score: 0.0,
                costs: [
                    peptide_cost + DECLARED_COST * f32::from(declared.is_some()),
                    0.0,
                ],
            };
            let base = searcher.base(&plain);
            let ladder = Ladder::of(&base);
            for (isotope, rarity) in isotope_errors(query, searcher.limits.isotope_errors) {
                let leftover = Leftover {
                    plain: Explanation {
                        shift: (query.mass - ladder.mass - ISOTOPE_STEP * f64::from(isotope)).0,
                        isotope,
                        costs: [plain.costs[0] + rarity, 0.0],
                        ..plain.clone()
                    },
                    base: &base,
                    ladder: &ladder,
                    residues: residues.clone(),
                    is_specific,
                };
                if leftover.plain.shift.abs() <= query.tolerance {
                    self.offer(Explanation {
                        quick_score: self.measured.weights.of_peptide(&base),
                        ..leftover.plain
                    });
                } else if SHIFTS.contains(&leftover.plain.shift) && (0..=2).contains(&isotope) {
                    self.add_substitutions(&leftover);
                    for copies in 1..=MAX_COPIES {
                        self.add_known(&leftover, copies);
                        self.add_unknown(&leftover, copies);
                    }
                }
            }
        }
    }

    fn add_substitutions(&mut self, leftover: &Leftover<'a, '_>) {
        let Leftover {
            plain, residues, ..
        } = leftover;
        let mass = |letter: u8| self.searcher.channels[plain.channel].1[usize::from(letter)];
        let mut found = Vec::new();
        for (site, &from) in plain
            .letters
            .iter()
            .enumerate()
            .filter(|&(site, _)| plain.is_free(site))
        {
            for &to in AMINO_ACIDS {
                let shift = mass(to) - mass(from);
                if (shift - plain.shift).abs() <= self.measured.query.tolerance {
                    found.push((site, to, shift));
                }
            }
        }
        for (site, to, shift) in found {
            // The new residue may be where the enzyme cuts.
            let mut protein = plain.anchor.letters.clone();
            protein[residues.start + site] = to;
            let digest = &self.searcher.digest;
            let is_specific = specific_ends(&protein, residues.clone(), &digest.enzyme) == 2;
            let missed = |letters: &[u8]| digest.missed_in(letters) as f32;
            let saved = SEMI_COST * (f32::from(is_specific) - f32::from(leftover.is_specific))
                + MISSED_CLEAVAGE_COST
                    * (missed(plain.letters) - missed(&protein[residues.clone()]));
            let scores = self.measured.scores_of(leftover.ladder, shift, 1);
            let (start, end) = (residues.start, residues.end);
            let rest = [(0, start + 1..end), (residues.len() - 1, start..end - 1)];
            let is_whole = |(at, rest): (usize, Range<usize>)| {
                at == site && specific_ends(&plain.anchor.letters, rest, &digest.enzyme) == 2
            };
            let (change, cost) =
                match digest.enzyme.cuts_after().contains(&to) && rest.into_iter().any(is_whole) {
                    true => (Change::Transpeptidation(site, to), COMMON_COST),
                    false => (Change::Substitution(site, to), SUBSTITUTION_COST),
                };
            self.offer(Explanation {
                change,
                quick_score: highest(&scores.by_site(|own| own == site)[0]),
                costs: [plain.costs[0] - saved, cost],
                ..plain.clone()
            });
        }
    }

    fn add_known(&mut self, leftover: &Leftover<'a, '_>, copies: usize) {
        let plain = &leftover.plain;
        let (shift, tolerance) = (
            plain.shift / copies as f64,
            self.measured.query.tolerance / copies as f64,
        );
        let all = &self.searcher.channels[plain.channel].0;
        let near = &all[all.partition_point(|own| own.shift < shift - tolerance)..];
        for known in near.iter().take_while(|own| own.shift <= shift + tolerance) {
            let position = |site: usize| {
                known
                    .position_at(plain.letters, site)
                    .filter(|_| plain.is_free(site))
            };
            let scores = self
                .measured
                .scores_of(leftover.ladder, known.shift, copies);
            if scores.at_most() - plain.costs[0] < self.floor {
                continue;
            }
            let Some((quick_score, sites)) = scores.best(|site| position(site).is_some()) else {
                continue;
            };
            let added = sites
                .into_iter()
                .filter_map(position)
                .map(|own| (own, known.modification));
            let (change, cost) = match known.is_declared {
                true => (Change::Declared(added.collect()), DECLARED_COST),
                // A free end and a mass on it could stand in for any last residue.
                false if !leftover.is_specific => {
                    (Change::Common(added.collect()), COMMON_COST + SEMI_COST)
                }
                false => (Change::Common(added.collect()), COMMON_COST),
            };
            self.offer(Explanation {
                change,
                shift,
                copies,
                quick_score,
                costs: [plain.costs[0], cost + COPY_COST * (copies - 1) as f32],
                ..plain.clone()
            });
        }
    }

    fn add_unknown(&mut self, leftover: &Leftover<'a, '_>, copies: usize) {
        let plain = &leftover.plain;
        let shift = plain.shift / copies as f64;
        // With a free end too, any mass could be made up in many ways.
        if !leftover.is_specific || shift.abs() < LEAST_UNKNOWN {
            return;
        }
        // Here a further copy is one more chance to fit any peak.
        let costs = [
            plain.costs[0],
            UNKNOWN_COST + DECLARED_COST * (copies - 1) as f32,
        ];
        let scores = self.measured.scores_of(leftover.ladder, shift, copies);
        if scores.at_most() - costs[0] - costs[1] < self.floor {
            return;
        }
        let masses = leftover.base.residue_masses();
        if let Some((quick_score, sites)) = scores.best(|site| masses[site].0 + shift > -0.1) {
            self.offer(Explanation {
                change: Change::Unknown(sites),
                shift,
                copies,
                quick_score,
                costs,
                ..plain.clone()
            });
        }
    }
}

impl Explanation<'_> {
    fn is_free(&self, site: usize) -> bool {
        self.declared
            .is_none_or(|(position, _)| position != Position::Residue(site))
    }
}
