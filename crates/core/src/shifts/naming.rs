//! The sites and the Unimod name of a shift, from the stretches that carry it.

use std::ops::Range;

use super::known::COMMON;
use crate::chem::{
    AMINO_ACIDS, Chemistry, Mass, Modification, ModificationRule, Position, ProteinEnds, Site,
    unimod,
};

/// A site is named if it accounts for this share of the copies, or for twice that if it is not expected.
const LEAST_SHARE: f32 = 0.1;
/// Fewer copies than this fit one of Unimod's many entries by chance.
const LEAST_FOR_RARE: usize = 4;

/// One copy of a shift: its peptide's letters, and the residues that may carry it.
pub(super) type Carrier<'a> = (&'a [u8], Range<usize>);

/// How many places of these residues are the site.
pub(super) fn count_in(site: Site, letters: &[u8], residues: Range<usize>) -> usize {
    let is_at = |&index: &usize| {
        let ends = [
            (index == 0, Position::NTerm),
            (index + 1 == letters.len(), Position::CTerm),
        ];
        let positions = ends
            .into_iter()
            .filter_map(|(is_end, end)| is_end.then_some(end));
        (positions.chain([Position::Residue(index)]))
            .any(|own| site.is_at(own, letters[index], ProteinEnds::BOTH))
    };
    residues.filter(is_at).count()
}

fn holds(carrier: &Carrier<'_>, site: Site) -> bool {
    count_in(site, carrier.0, carrier.1.clone()) > 0
}

/// The share of the copies that one of the sites could carry.
pub(super) fn coverage(carriers: &[Carrier<'_>], sites: &[Site]) -> f32 {
    let is_covered = |own: &&Carrier| sites.iter().any(|&site| holds(own, site));
    carriers.iter().filter(is_covered).count() as f32 / carriers.len().max(1) as f32
}

/// The few sites that account for the copies, the commonest first. One that is not `expected` counts only by its share
/// of each stretch.
pub(super) fn sites_of(carriers: &[Carrier<'_>], expected: &[Site]) -> Vec<Site> {
    let others = AMINO_ACIDS.iter().map(|&letter| Site::Residue(letter));
    let all = Vec::from_iter(
        expected
            .iter()
            .copied()
            .chain(others)
            .chain([Site::NTerm(None), Site::CTerm(None)]),
    );
    let (mut left, mut sites) = (carriers.to_vec(), Vec::new());
    loop {
        let support = |site: Site| {
            let share = |own: &Carrier| {
                if expected.contains(&site) {
                    1.0
                } else {
                    1.0 / own.1.len() as f32
                }
            };
            left.iter()
                .filter(|own| holds(own, site))
                .map(share)
                .sum::<f32>()
        };
        let is_enough = |&(support, site): &(f32, Site)| {
            let least = if expected.contains(&site) { 1.0 } else { 2.0 };
            support >= least * (LEAST_SHARE * carriers.len() as f32).max(1.0)
        };
        let enough = (all.iter().rev().map(|&site| (support(site), site))).filter(is_enough);
        let Some((_, site)) = enough.max_by(|a, b| a.0.total_cmp(&b.0)) else {
            return sites;
        };
        left.retain(|own| !holds(own, site));
        sites.push(site);
    }
}

/// The modification that has the mass and suits the stretches best, on the sites where it is known. It may stand in
/// place of a fixed one, and then weighs that much more, or nothing.
pub(super) fn name(
    mass: f64,
    tolerance: f64,
    carriers: &[Carrier<'_>],
    chemistry: &Chemistry,
) -> Option<ModificationRule> {
    let weighs = |own: Modification, mass: f64| (own.mass().0 - mass).abs() <= tolerance;
    let named = |mass: f64| {
        let common = (COMMON
            .iter()
            .filter(move |rule| weighs(rule.modification, mass)))
        .map(|rule| (rule.clone(), true));
        let rare = (unimod()
            .iter()
            .filter(move |&entry| weighs(entry.into(), mass)))
        .filter_map(|entry| Some((entry.name.parse().ok()?, false)));
        common.chain(rare)
    };
    let mut all = Vec::from_iter(named(mass));
    for fixed in &chemistry.fixed {
        let whole = mass + fixed.modification.mass().0;
        let bare = ModificationRule {
            modification: Modification::from_mass(Mass(0.0)),
            sites: fixed.sites.clone(),
        };
        let in_its_place =
            named(whole).chain(weighs(bare.modification, whole).then_some((bare, true)));
        all.extend(in_its_place.map(|(mut rule, is_common)| {
            rule.sites.retain(|site| fixed.sites.contains(site));
            (rule, is_common)
        }));
    }
    all.retain(|&(_, is_common)| is_common || carriers.len() >= LEAST_FOR_RARE);
    // A rare name needs the sites to bear it out more.
    let merit = |(rule, is_common): &(ModificationRule, bool)| {
        coverage(carriers, &rule.sites) - if *is_common { 0.3 } else { 0.6 }
    };
    let best = all
        .into_iter()
        .rev()
        .max_by(|a, b| merit(a).total_cmp(&merit(b)));
    best.filter(|best| merit(best) > 0.0).map(|best| best.0)
}
