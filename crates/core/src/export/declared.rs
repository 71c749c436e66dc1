//! Modifications, as the exchange formats declare and place them.

use crate::chem::{Channel, Modification, ModificationRule, Peptide, Position, Site};
use crate::pipeline::Run;

/// The fixed ones, then the variable ones with the labels. Selenocysteine is declared only where a peptide has it.
pub(super) fn declared_modifications(run: &Run) -> [Vec<(Modification, Site)>; 2] {
    let mut chemistry = run.settings().chemistry.clone();
    let labels = Vec::from_iter(chemistry.labels.channels().iter().flat_map(Channel::rules));
    let mut peptides = run
        .identified()
        .into_iter()
        .flat_map(|found| &found.peptides);
    if peptides.any(|found| found.peptide.letters().contains(&b'U')) {
        chemistry = chemistry.naming_selenocysteine();
    }
    let by_site = |rules: Vec<ModificationRule>| {
        let each = rules.iter();
        Vec::from_iter(
            each.flat_map(|rule| rule.sites.iter().map(|&site| (rule.modification, site))),
        )
    };
    [chemistry.fixed, [chemistry.variable, labels].concat()].map(by_site)
}

/// A modification's place: 0 for the N terminus, the residues from 1, and then the C terminus.
pub(super) fn place_number(peptide: &Peptide, position: Position) -> usize {
    match position {
        Position::NTerm => 0,
        Position::Residue(index) => index + 1,
        Position::CTerm => peptide.len() + 1,
    }
}
