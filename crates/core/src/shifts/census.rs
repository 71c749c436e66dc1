//! The shifts of a run: its shifted matches gathered by mass, and joined with what diagnostic ions show.

use std::collections::BTreeSet;

use serde::{Deserialize, Serialize};

use super::naming::{Carrier, count_in, coverage, name, sites_of};
use super::{DiagnosticIons, IonKind, ShiftedMatch};
use crate::chem::{Chemistry, Mass, Modification, ModificationRule, Peptide, Site};
use crate::index::EntryId;

/// The q-value up to which shifted matches are counted. Wrong ones scatter over all masses, so few reach a shift.
pub const SHIFT_Q: f32 = 0.05;
/// A mean mass is never taken to be better than this, in daltons.
const LEAST_TOLERANCE: f64 = 0.006;
/// A reagent is meant for the sites that cover this share of its copies, and is fixed if it is on this share of them.
const MOST: f32 = 0.6;

/// What shows a shift.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Evidence {
    Proteins,
    /// Spectra that lie this mass from a sure read.
    Pairs,
    Ions(IonKind),
}

impl Evidence {
    pub fn label(self) -> &'static str {
        match self {
            Self::Proteins => "proteins",
            Self::Pairs => "pairs of spectra",
            Self::Ions(IonKind::Reporter) => "reporter ions",
            Self::Ions(IonKind::Immonium) => "immonium ions",
            Self::Ions(IonKind::NeutralLoss) => "neutral losses",
        }
    }
}

/// An undeclared mass that spectra of a run share.
#[derive(Debug, Clone, PartialEq)]
pub struct Shift {
    /// As measured; where only diagnostic ions show it, that of its name.
    pub mass: f64,
    /// The surest first.
    pub entries: Vec<EntryId>,
    /// Distinct sequences, as far as they are known.
    pub peptides: usize,
    pub sites: Vec<Site>,
    /// Weightless where a fixed modification is missing.
    pub modification: Option<Modification>,
    /// The highest of its matches and ions.
    pub q: f32,
    pub evidence: BTreeSet<Evidence>,
    /// What would declare it, if its sites are clear.
    pub(super) rule: Option<ModificationRule>,
    /// Whether nearly every such site has it.
    pub(super) is_fixed: bool,
}

impl Shift {
    pub fn residues(&self) -> String {
        Vec::from_iter(self.sites.iter().map(Site::to_string)).join(",")
    }

    /// Empty if it has none.
    pub fn name(&self) -> String {
        match self.modification {
            Some(own) if own.is_weightless() => "unmodified".to_owned(),
            own => own.map(|own| own.to_string()).unwrap_or_default(),
        }
    }

    pub fn shown_by(&self) -> String {
        Vec::from_iter(self.evidence.iter().map(|own| own.label())).join(", ")
    }

    /// `members` come surest first. `others` are all the identified peptides, those of the members too.
    fn of_matches(members: &[&ShiftedMatch], others: &[&Peptide], chemistry: &Chemistry) -> Self {
        let mut masses = Vec::from_iter(members.iter().map(|own| own.mass));
        masses.sort_by(f64::total_cmp);
        let mass = (masses[masses.len() / 2] + masses[(masses.len() - 1) / 2]) / 2.0;
        let peptides = BTreeSet::from_iter(members.iter().map(|own| own.base.letters())).len();
        let tolerance = members.iter().map(|own| own.tolerance).sum::<f64>() / members.len() as f64;
        let tolerance = (tolerance / (peptides as f64).sqrt().min(3.0)).max(LEAST_TOLERANCE);
        let carriers: Vec<Carrier> = (members.iter())
            .flat_map(|own| {
                (own.stretches.iter()).map(|stretch| (own.base.letters(), stretch.clone()))
            })
            .collect();
        let named = name(mass, tolerance, &carriers, chemistry);
        let sites = sites_of(&carriers, named.as_ref().map_or(&[], |rule| &rule.sites));
        let modification = named.map(|rule| rule.modification);
        let usual = modification.and_then(|own| own.entry()?.name.parse().ok());
        let seen = ModificationRule {
            modification: modification
                .unwrap_or_else(|| in_place_of_fixed(mass, &sites, chemistry)),
            sites: sites.clone(),
        };
        let rule = (usual.into_iter().chain([seen])).find(|rule: &ModificationRule| {
            rule.sites.len() <= 3 && coverage(&carriers, &rule.sites) >= MOST
        });
        let is_fixed = |rule: &ModificationRule| {
            let count = |own: &&Peptide| {
                rule.sites
                    .iter()
                    .map(|&site| count_in(site, own.letters(), 0..own.len()))
                    .sum::<usize>()
            };
            coverage(&carriers, &rule.sites) * carriers.len() as f32
                >= MOST * others.iter().map(count).sum::<usize>() as f32
        };
        let evidence = BTreeSet::from_iter(
            members
                .iter()
                .map(|own| own.place.map_or(Evidence::Pairs, |_| Evidence::Proteins)),
        );
        Self {
            mass,
            entries: members.iter().map(|own| own.entry).collect(),
            peptides,
            sites,
            modification,
            q: members.iter().map(|own| own.q).fold(0.0, f32::max),
            is_fixed: evidence.contains(&Evidence::Proteins) && rule.as_ref().is_some_and(is_fixed),
            evidence,
            rule,
        }
    }

    fn of_ions(modification: Modification) -> Self {
        Self {
            mass: modification.mass().0,
            entries: Vec::new(),
            peptides: 0,
            sites: Vec::new(),
            modification: Some(modification),
            q: 0.0,
            evidence: BTreeSet::new(),
            rule: None,
            is_fixed: false,
        }
    }

    fn add_ions(&mut self, ions: &DiagnosticIons) {
        let modification = ions.rule.modification;
        let known = BTreeSet::from_iter(self.entries.iter().copied());
        (self.entries).extend(ions.entries.iter().filter(|entry| !known.contains(entry)));
        if self.peptides == 0 {
            self.sites.extend(&ions.rule.sites);
        }
        // Two tags can weigh alike, and only their reporters differ.
        self.modification = Some(modification);
        self.q = self.q.max(ions.q);
        self.evidence.insert(Evidence::Ions(ions.kind));
        let is_reagent =
            ions.kind == IonKind::Reporter || modification == Modification::CARBAMIDOMETHYL;
        if is_reagent || self.rule.is_none() {
            // Ions tell nothing of the sites that lack it, so it is the custom that counts.
            self.is_fixed |= is_reagent && (ions.kind == IonKind::Reporter || self.peptides == 0);
            self.rule = match modification {
                Modification::PHOSPHO => "Phospho".parse().ok(),
                _ => Some(ions.rule.clone()),
            };
        }
    }
}

/// A rule replaces the fixed modification of its site, so its mass must hold that too.
fn in_place_of_fixed(shift: f64, sites: &[Site], chemistry: &Chemistry) -> Modification {
    let replaced = (chemistry.fixed.iter()).find(|rule| {
        !rule.modification.is_isotope_label()
            && sites.first().is_some_and(|site| rule.sites.contains(site))
    });
    let mass = shift + replaced.map_or(0.0, |rule| rule.modification.mass().0);
    Modification::from_mass(Mass((mass * 1e4).round() / 1e4))
}

/// The matches in groups of one mass, each around the densest mass that is left.
fn by_mass<'a>(matches: &[&'a ShiftedMatch]) -> Vec<Vec<&'a ShiftedMatch>> {
    let mut sorted = matches.to_vec();
    sorted.sort_by(|a, b| a.mass.total_cmp(&b.mass));
    let within = |mass: f64, reach: f64| {
        sorted.partition_point(|own| own.mass < mass - reach)
            ..sorted.partition_point(|own| own.mass <= mass + reach)
    };
    let widest = sorted.iter().map(|own| own.tolerance).fold(0.0, f64::max);
    let mut centres = Vec::from_iter(0..sorted.len());
    centres.sort_by_cached_key(|&own| {
        std::cmp::Reverse(within(sorted[own].mass, LEAST_TOLERANCE).len())
    });
    let mut is_taken = vec![false; sorted.len()];
    let mut groups = Vec::new();
    for centre in centres {
        if is_taken[centre] {
            continue;
        }
        let mass = sorted[centre].mass;
        let joins = |&own: &usize| {
            (sorted[own].mass - mass).abs() <= sorted[own].tolerance
                && !std::mem::replace(&mut is_taken[own], true)
        };
        let mut group = Vec::from_iter(within(mass, widest).filter(joins).map(|own| sorted[own]));
        group.sort_by(|a, b| b.probability.total_cmp(&a.probability));
        groups.push(group);
    }
    groups
}

/// The most frequent first. `matches` are the accepted ones, and `identified` the peptides of the accepted PSMs.
pub fn census(
    matches: &[&ShiftedMatch],
    ions: &[DiagnosticIons],
    identified: &[&Peptide],
    chemistry: &Chemistry,
) -> Vec<Shift> {
    let all = Vec::from_iter(
        matches
            .iter()
            .map(|own| &own.base)
            .chain(identified.iter().copied()),
    );
    let of_matches = |members: Vec<_>| Shift::of_matches(&members, &all, chemistry);
    let mut shifts = Vec::from_iter(by_mass(matches).into_iter().map(of_matches));
    // A mass that one peptide has is mostly that of a second precursor, or of several changes at once.
    shifts.retain(|own| {
        own.peptides > 1
            || (own.modification.is_some() && own.evidence.contains(&Evidence::Proteins))
    });
    for ions in ions {
        let modification = ions.rule.modification;
        let known = (shifts.iter()).position(|own| {
            own.modification
                .is_some_and(|own| own.weighs_like(modification))
        });
        let place = known.unwrap_or_else(|| {
            shifts.push(Shift::of_ions(modification));
            shifts.len() - 1
        });
        shifts[place].add_ions(ions);
    }
    shifts.sort_by_key(|own| std::cmp::Reverse((own.entries.len(), own.peptides)));
    shifts
}
