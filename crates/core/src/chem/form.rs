//! The ways in which one residue can be modified.

use super::{
    AMINO_ACIDS, Channel, Chemistry, Mass, Modification, Peptide, Position, ProteinEnds,
    residue_mass,
};

/// The residue of a form.
const RESIDUE: Position = Position::Residue(0);

/// A residue as it can occur in the sample, before a channel's labels. At an end of a peptide, that terminus is a
/// part of it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct ResidueForm {
    pub letter: u8,
    /// A terminus, or `Residue(0)` inside a peptide.
    position: Position,
    /// The modifications that it need not have.
    optional: Vec<(Position, Modification)>,
    /// The one letter with those and the fixed ones.
    written: Peptide,
}

impl ResidueForm {
    /// The modifications of the residue itself that it need not have, a chemical one first.
    pub fn variable(&self) -> impl Iterator<Item = Modification> + '_ {
        (self.optional.iter()).filter_map(|&(at, own)| (at == RESIDUE).then_some(own))
    }

    /// Those of its terminus.
    pub fn variable_terminal(&self) -> impl Iterator<Item = Modification> + '_ {
        (self.optional.iter()).filter_map(|&(at, own)| (at != RESIDUE).then_some(own))
    }

    pub fn mass(&self) -> Mass {
        let (residue, terminus) = self.masses_in(&Channel::default());
        residue + terminus
    }

    /// The mass of the modified residue in a channel, and what its terminus adds.
    pub fn masses_in(&self, channel: &Channel) -> (Mass, Mass) {
        let labelled = channel.apply(&self.written);
        let added = |at| labelled.modifications_at(at).map(Modification::mass);
        let terminus = added(self.position).filter(|_| self.position != RESIDUE);
        let residue = residue_mass(self.letter).into_iter().chain(added(RESIDUE));
        (residue.sum(), terminus.sum())
    }

    /// Whether the residue gets a label in a channel.
    pub fn is_labelled_in(&self, channel: &Channel) -> bool {
        channel.on_modified(&self.written, 0).is_some()
    }

    pub fn append_to(&self, peptide: &mut Peptide) {
        peptide.push(self.letter, self.written.modifications_at(RESIDUE));
        for &(position, modification) in self.written.modifications() {
            if position != RESIDUE {
                peptide.modify(position, modification);
            }
        }
    }
}

impl Chemistry {
    /// A residue at `position` of a peptide with these `ends`, with the `optional` modifications and the fixed ones.
    pub fn form(
        &self,
        letter: u8,
        position: Position,
        ends: ProteinEnds,
        optional: Vec<(Position, Modification)>,
    ) -> ResidueForm {
        let peptide = Peptide::with_modifications(&[letter], optional.iter().copied());
        let terminus = (position != RESIDUE).then_some(position);
        ResidueForm {
            letter,
            position,
            optional,
            written: self.fill(&peptide, terminus.into_iter().chain([RESIDUE]), ends),
        }
    }

    /// Every form of every amino acid (L for I too) inside a peptide.
    pub fn residue_forms(&self) -> Vec<ResidueForm> {
        let forms = |&letter: &u8| {
            (self.choices(RESIDUE, letter).into_iter())
                .map(move |chosen| self.form(letter, RESIDUE, ProteinEnds::NEITHER, chosen))
        };
        AMINO_ACIDS.iter().flat_map(forms).collect()
    }

    /// The forms of an inner one at an end of a peptide, which may or may not be an end of its protein.
    pub fn terminal_forms(&self, inner: &ResidueForm, end: Position) -> Vec<ResidueForm> {
        let form = |chosen: Vec<_>| {
            let optional = [&inner.optional[..], &chosen].concat();
            self.form(inner.letter, end, ProteinEnds::NEITHER, optional)
        };
        let choices = self.choices(end, inner.letter);
        choices.into_iter().map(form).collect()
    }

    /// None of a position's optional modifications, each one, and each chemical one with each label.
    fn choices(&self, position: Position, letter: u8) -> Vec<Vec<(Position, Modification)>> {
        let optional = self.optional_at(position, letter);
        let mut choices = vec![Vec::new()];
        choices.extend(optional.iter().map(|&only| vec![(position, only)]));
        for &label in optional.iter().filter(|own| own.is_isotope_label()) {
            let others = optional.iter().filter(|own| !own.competes_with(label));
            choices.extend(others.map(|&other| vec![(position, other), (position, label)]));
        }
        choices
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn written(forms: &[ResidueForm], letter: u8) -> Vec<String> {
        let forms = forms.iter().filter(|form| form.letter == letter);
        forms.map(|form| form.written.to_string()).collect()
    }

    #[test]
    fn the_default_has_nineteen_residues_and_three_variable_forms() {
        let forms = Chemistry::default().residue_forms();
        assert_eq!(forms.iter().flat_map(ResidueForm::variable).count(), 3);
        assert_eq!(forms.len(), 22);
    }

    #[test]
    fn a_variable_label_combines_with_each_modification() {
        let forms = Chemistry::of_rules("TMT6plex@K", "+8.0142@K,Acetyl@K").residue_forms();
        assert_eq!(
            written(&forms, b'K'),
            [
                "K[TMT6plex]",
                "K[TMT6plex][+8.0142]",
                "K[Acetyl]",
                "K[Acetyl][+8.0142]"
            ]
        );
    }

    #[test]
    fn stored_rules_that_repeat_or_weigh_nothing_add_no_form() {
        let variable =
            "Oxidation@M,+15.9949@M,Oxidation@M,+57.0215@C,+0@K,Acetyl@N-term,Acetyl@N-term";
        let chemistry = Chemistry::of_rules("CAM,+0@S", variable);
        let forms = chemistry.residue_forms();
        assert_eq!(forms.len(), 20);
        assert_eq!(written(&forms, b'S'), ["S"]);
        assert_eq!(
            chemistry.terminal_forms(&forms[0], Position::NTerm).len(),
            2
        );
        let optional = Chemistry::of_rules("CAM", "+0@C").residue_forms();
        assert_eq!(written(&optional, b'C'), ["C[Carbamidomethyl]", "C"]);
    }

    #[test]
    fn a_fixed_protein_terminal_modification_is_optional_on_a_peptide() {
        let chemistry = Chemistry::of_rules("TMTpro,Acetyl@Protein N-term", "Acetyl@N-term");
        let forms = chemistry.terminal_forms(&chemistry.residue_forms()[0], Position::NTerm);
        assert_eq!(written(&forms, b'G'), ["[TMTpro]-G", "[Acetyl]-G"]);
    }
}
