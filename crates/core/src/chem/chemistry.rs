//! What was done to the sample, and so which residues its peptides can hold.

use std::ops::RangeInclusive;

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
    pub fn with_enzyme(&self, enzyme: Enzyme) -> Self {
        Self {
            enzyme,
            ..self.clone()
        }
    }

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

    /// The m/z ranges of the reporter ions of the isobaric tags in use, which say nothing of the sequence.
    pub fn reporter_ranges(&self) -> Vec<RangeInclusive<f64>> {
        // By the tag's mass, so that a tag given by its mass counts too. TMTpro and iTRAQ 8-plex weigh alike.
        const TAGS: [(f64, u16, u16); 6] = [
            (144.102, 114, 117),
            (304.205, 113, 121),
            (304.207, 126, 135),
            (224.152, 126, 126),
            (225.156, 126, 127),
            (229.163, 126, 131),
        ];
        let mut ranges = Vec::new();
        for rule in self.fixed.iter().chain(&self.variable) {
            let mass = rule.modification.mass().0;
            for (tag, first, last) in TAGS.into_iter().filter(|tag| (tag.0 - mass).abs() < 0.01) {
                // The limits spare the immonium ions of F (120.081), K and R (129.102, 129.114).
                let (low, high) = if first < 126 {
                    (0.095, 0.135)
                } else {
                    (0.118, 0.165)
                };
                ranges.extend((first..=last).map(f64::from).map(|mz| mz + low..=mz + high));
                ranges.push(tag + 0.99..=tag + 1.03);
            }
        }
        ranges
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
