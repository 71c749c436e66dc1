//! What was done to the sample, and so which residues its peptides can hold.

use serde::{Deserialize, Serialize};

use super::{
    AMINO_ACIDS, Enzyme, Labelling, Mass, Modification, ModificationRule, Peptide, Position, Site,
    residue_mass,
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

/// A residue as it can occur in the sample, before any label.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct ResidueForm {
    pub letter: u8,
    pub modification: Option<Modification>,
    /// Whether the modification comes from a variable rule.
    pub is_variable: bool,
}

impl ResidueForm {
    pub fn mass(&self) -> Mass {
        let modification = self.modification.map(Modification::mass);
        residue_mass(self.letter)
            .into_iter()
            .chain(modification)
            .sum()
    }
}

impl Chemistry {
    /// The fixed modification of a position whose residue is `letter`.
    pub fn fixed_at(&self, position: Position, letter: u8) -> Option<Modification> {
        let rule = self
            .fixed
            .iter()
            .find(|rule| rule.applies(position, letter));
        rule.map(|rule| rule.modification)
    }

    /// The variable modifications of a position. Each takes the place of the fixed one, if there is one.
    pub fn variable_at(
        &self,
        position: Position,
        letter: u8,
    ) -> impl Iterator<Item = Modification> + '_ {
        (self.variable.iter())
            .filter(move |rule| rule.applies(position, letter))
            .map(|rule| rule.modification)
    }

    /// Every form of every amino acid (L for I too), leaving terminal modifications aside.
    pub fn residue_forms(&self) -> Vec<ResidueForm> {
        let anywhere = Position::Residue(0);
        let mut forms = Vec::new();
        for &letter in AMINO_ACIDS {
            let modification = self.fixed_at(anywhere, letter);
            forms.push(ResidueForm {
                letter,
                modification,
                is_variable: false,
            });
            for modification in self.variable_at(anywhere, letter).map(Some) {
                if !forms
                    .iter()
                    .any(|form| (form.letter, form.modification) == (letter, modification))
                {
                    forms.push(ResidueForm {
                        letter,
                        modification,
                        is_variable: true,
                    });
                }
            }
        }
        forms
    }

    /// Adds the fixed modifications to every position that has no modification yet.
    pub fn with_fixed(&self, peptide: &Peptide) -> Peptide {
        let mut modified = peptide.clone();
        let positions = (0..peptide.len())
            .map(Position::Residue)
            .chain([Position::NTerm, Position::CTerm]);
        for position in
            positions.filter(|&position| peptide.modifications_at(position).next().is_none())
        {
            let letter = peptide.letters().get(peptide.residue_at(position));
            if let Some(fixed) = letter.and_then(|&letter| self.fixed_at(position, letter)) {
                modified.modify(position, fixed);
            }
        }
        modified
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_default_has_nineteen_residues_and_three_variable_forms() {
        let chemistry = Chemistry::default();
        let forms = chemistry.residue_forms();
        assert_eq!(forms.iter().filter(|form| form.is_variable).count(), 3);
        assert_eq!(forms.len(), 22);
        let peptide = chemistry.with_fixed(&"CC[+1]M".parse().unwrap());
        assert_eq!(peptide.to_string(), "C[Carbamidomethyl]C[+1]M");
    }
}
