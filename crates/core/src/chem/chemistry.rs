//! What was done to the sample, and so which residues its peptides can hold.

use serde::{Deserialize, Serialize};

use super::isotope::{is_form_of, label_under};
use super::{
    Enzyme, Labelling, Modification, ModificationRule, Peptide, Position, ProteinEnds, Site,
};

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Chemistry {
    pub enzyme: Enzyme,
    pub fixed: Vec<ModificationRule>,
    pub variable: Vec<ModificationRule>,
    pub labels: Labelling,
}

impl Default for Chemistry {
    fn default() -> Self {
        let rule = |modification, sites: &[Site]| ModificationRule {
            modification,
            sites: sites.to_vec(),
        };
        Self {
            enzyme: Enzyme::Trypsin,
            fixed: vec![rule(Modification::CARBAMIDOMETHYL, &[Site::Residue(b'C')])],
            variable: vec![
                rule(Modification::OXIDATION, &[Site::Residue(b'M')]),
                rule(
                    Modification::DEAMIDATED,
                    &[Site::Residue(b'N'), Site::Residue(b'Q')],
                ),
                rule(Modification::ACETYL, &[Site::NTerm(None)]),
            ],
            labels: Labelling::default(),
        }
    }
}

impl Chemistry {
    pub fn with_enzyme(&self, enzyme: Enzyme) -> Self {
        Self {
            enzyme,
            ..self.clone()
        }
    }

    /// Whether selenocysteine takes the rules of cysteine, whose reagents it reacts with: unless a rule names it.
    fn treats_selenocysteine_as_cysteine(&self) -> bool {
        let mut rules = self.fixed.iter().chain(&self.variable);
        !rules.any(|rule| rule.sites.contains(&Site::Residue(b'U')))
    }

    /// The same chemistry, with rules that name selenocysteine wherever they apply to it.
    pub fn naming_selenocysteine(&self) -> Self {
        let mut named = self.clone();
        for rule in named.fixed.iter_mut().chain(&mut named.variable) {
            if self.treats_selenocysteine_as_cysteine() && rule.sites.contains(&Site::Residue(b'C'))
            {
                rule.sites.push(Site::Residue(b'U'));
            }
        }
        named
    }

    /// The letter by which the rules know a residue.
    fn ruled_as(&self, position: Position, letter: u8) -> u8 {
        match (position, letter) {
            (Position::Residue(_), b'U') if self.treats_selenocysteine_as_cysteine() => b'C',
            _ => letter,
        }
    }

    /// The fixed modifications of `position`, whose residue is `letter`, of a peptide from inside a protein.
    pub fn fixed_at(&self, position: Position, letter: u8) -> impl Iterator<Item = Modification> {
        self.fixed_within(position, letter, ProteinEnds::NEITHER)
    }

    /// Whether every N terminus carries a heavy reagent, such as TMT. Such a peptide breaks in its own way.
    pub fn is_tagged(&self) -> bool {
        (self.fixed_at(Position::NTerm, b'A')).any(|tag| tag.mass().0 > 100.0)
    }

    /// At most a chemical one and a label. Of two that compete, that of the protein's end holds, or else the first.
    fn fixed_within(
        &self,
        position: Position,
        letter: u8,
        ends: ProteinEnds,
    ) -> impl Iterator<Item = Modification> {
        let letter = self.ruled_as(position, letter);
        let of_protein = (self.fixed.iter().filter(|_| ends.has(position))).filter(|rule| {
            rule.applies_within(position, letter, ends) && !rule.applies(position, letter)
        });
        let of_peptide = (self.fixed.iter()).filter(|rule| rule.applies(position, letter));
        let mut all = (of_protein.chain(of_peptide))
            .map(|rule| rule.modification)
            .filter(|own| !own.is_weightless());
        let first = all.next();
        let second = first.and_then(|first| all.find(|own| !own.competes_with(first)));
        first.into_iter().chain(second)
    }

    /// The variable modifications that change a position of a peptide with these `ends`, each once. Each takes the
    /// place of a fixed one that it competes with, and adds to any other.
    pub fn variable_at(
        &self,
        position: Position,
        letter: u8,
        ends: ProteinEnds,
    ) -> Vec<Modification> {
        let fixed = Vec::from_iter(self.fixed_within(position, letter, ends));
        let letter = self.ruled_as(position, letter);
        let all = (self.variable.iter())
            .filter(|rule| rule.applies_within(position, letter, ends))
            .map(|rule| rule.modification);
        distinct(all.filter(|own| {
            !fixed.iter().any(|fixed| fixed.weighs_like(*own))
                && (!own.is_weightless() || !fixed.is_empty())
        }))
    }

    /// What a position may or may not have, where nothing tells whether it is at an end of the protein.
    pub(super) fn optional_at(&self, position: Position, letter: u8) -> Vec<Modification> {
        let at_end = (self.fixed_within(position, letter, ProteinEnds::BOTH))
            .chain(self.variable_at(position, letter, ProteinEnds::BOTH))
            .filter(|&own| !(self.fixed_at(position, letter)).any(|fixed| fixed.weighs_like(own)));
        let inside = self.variable_at(position, letter, ProteinEnds::NEITHER);
        distinct(inside.into_iter().chain(at_end))
    }

    /// Whether a modification is one that a position has as a matter of course: a fixed one, or a channel's label.
    pub fn is_given(&self, position: Position, letter: u8, found: Modification) -> bool {
        (self.fixed_at(position, letter)).any(|fixed| is_form_of(fixed, letter, found))
            || (self.labels.channels().iter())
                .any(|channel| channel.has_label(position, letter, found))
    }

    /// Adds the fixed modifications to a peptide from inside a protein, where it has none that competes with them.
    pub fn with_fixed(&self, peptide: &Peptide) -> Peptide {
        self.with_fixed_within(peptide, ProteinEnds::NEITHER)
    }

    pub fn with_fixed_within(&self, peptide: &Peptide, ends: ProteinEnds) -> Peptide {
        let residues = (0..peptide.len()).map(Position::Residue);
        let positions = [Position::NTerm, Position::CTerm]
            .into_iter()
            .chain(residues);
        self.fill(peptide, positions, ends)
    }

    /// Termini must come first, since their modifications can change a residue's label.
    pub(super) fn fill(
        &self,
        peptide: &Peptide,
        positions: impl Iterator<Item = Position>,
        ends: ProteinEnds,
    ) -> Peptide {
        let mut filled = peptide.clone();
        for position in positions {
            let Some(&letter) = peptide.letters().get(peptide.residue_at(position)) else {
                continue;
            };
            let is_free = |fixed: &Modification| {
                !(peptide.modifications_at(position)).any(|own| own.competes_with(*fixed))
            };
            let mut all = Vec::from_iter(self.fixed_within(position, letter, ends).filter(is_free));
            all.sort_by_key(|fixed| fixed.is_isotope_label());
            for fixed in all {
                let kept = match position {
                    Position::Residue(index) => label_under(fixed, &filled, index),
                    _ => Some(fixed),
                };
                kept.into_iter()
                    .for_each(|kept| filled.modify(position, kept));
            }
        }
        // One spelling for each peptide: a label follows the modification that shares its site.
        let mut all = filled.modifications().to_vec();
        all.retain(|(_, own)| !own.is_weightless());
        all.sort_by_key(|&(position, own)| (position, own.is_isotope_label()));
        Peptide::with_modifications(peptide.letters(), all)
    }

    #[cfg(test)]
    pub(crate) fn of_rules(fixed: &str, variable: &str) -> Self {
        Self {
            fixed: ModificationRule::parse_list(fixed).unwrap(),
            variable: ModificationRule::parse_list(variable).unwrap(),
            ..Self::default()
        }
    }
}

fn distinct(all: impl Iterator<Item = Modification>) -> Vec<Modification> {
    let mut distinct: Vec<Modification> = Vec::new();
    for own in all {
        if !distinct.iter().any(|known| known.weighs_like(own)) {
            distinct.push(own);
        }
    }
    distinct
}

#[cfg(test)]
mod tests {
    use super::*;

    fn filled(fixed: &str, variable: &str, peptide: &str) -> String {
        let chemistry = Chemistry::of_rules(fixed, variable);
        chemistry.with_fixed(&peptide.parse().unwrap()).to_string()
    }

    #[test]
    fn a_modification_replaces_a_fixed_one_but_adds_to_a_label() {
        assert_eq!(
            filled("CAM", "none", "CC[+58]M"),
            "C[Carbamidomethyl]C[+58]M"
        );
        assert_eq!(
            filled(
                "+0.997035@MC,+1.99407@N,CAM",
                "none",
                "M[Oxidation]CNN[Deamidated]"
            ),
            "M[Oxidation][+0.997035]C[Carbamidomethyl][+0.997035]N[+1.99407]N[Deamidated][Label:15N(1)]"
        );
    }

    #[test]
    fn selenocysteine_is_alkylated_unless_a_rule_names_it() {
        assert_eq!(filled("CAM", "none", "U"), "U[Carbamidomethyl]");
        assert_eq!(filled("Methylthio", "none", "U"), "U[Methylthio]");
        assert_eq!(filled("CAM", "CAM@U", "U"), "U");
        assert_eq!(filled("none", "none", "U"), "U");
    }
}
