//! One spelling for a peptide, whether its modifications were given as names, masses or sums.

use super::{
    Channel, Chemistry, Mass, Modification, Peptide, Position, ResidueForm, fold_isobaric,
};

/// Half of the last digit of a modification that is only a mass, but no less than masses differ by being rounded.
fn precision(modification: Modification) -> f64 {
    let is_rounded_to = |step: f64| {
        let steps = modification.mass().0 / step;
        modification.entry().is_none() && (steps - steps.round()).abs() < 1e-6
    };
    let step = [1.0, 0.1].into_iter().find(|&step| is_rounded_to(step));
    step.map_or(0.0, |step| step / 2.0) + 0.006
}

impl Chemistry {
    /// Writes each residue that weighs what one of this chemistry's forms does as that form, with the labels of the
    /// channel that suits the most. Other residues stay as they are.
    pub fn respell(&self, peptide: &Peptide) -> Peptide {
        let forms = self.residue_forms();
        let spellings = (self.labels.channels().iter().rev())
            .map(|channel| self.respell_in(peptide, &forms, channel));
        let best = spellings.max_by_key(|&(_, known)| known);
        best.map_or_else(|| peptide.clone(), |(spelt, _)| spelt)
    }

    /// Also counts the residues that have a form.
    fn respell_in(
        &self,
        peptide: &Peptide,
        forms: &[ResidueForm],
        channel: &Channel,
    ) -> (Peptide, usize) {
        let (mut spelt, mut known) = (Vec::new(), 0);
        for (index, mass) in peptide.residue_masses().into_iter().enumerate() {
            let end = match index {
                0 => Some(Position::NTerm),
                _ => (index + 1 == peptide.len()).then_some(Position::CTerm),
            };
            let given = (peptide.modifications().iter().copied())
                .filter(|&(position, _)| peptide.residue_at(position) == index);
            let slack = given.clone().map(|(_, own)| precision(own)).sum::<f64>() + 1e-6;
            let at_end = (end
                .into_iter()
                .flat_map(|end| peptide.modifications_at(end)))
            .map(Modification::mass)
            .sum::<Mass>();
            // Of two forms of one mass, the one that has it on the same side of the terminus.
            let miss = |form: &ResidueForm| {
                let (residue, terminus) = form.masses_in(channel);
                let miss = (residue + terminus - mass).0.abs();
                (miss <= slack).then(|| miss + (terminus - at_end).0.abs())
            };
            let letter = fold_isobaric(peptide.letters()[index]);
            let nearest = (forms.iter().filter(|form| form.letter == letter))
                .flat_map(|form| match end {
                    Some(end) => self.terminal_forms(form, end),
                    None => vec![form.clone()],
                })
                .filter_map(|form| Some((miss(&form)?, form)))
                .min_by(|a, b| a.0.total_cmp(&b.0));
            let Some((_, form)) = nearest else {
                spelt.extend(given);
                continue;
            };
            let mut alone = Peptide::default();
            form.append_to(&mut alone);
            let place = |&(position, own): &(Position, Modification)| match position {
                Position::Residue(_) => Some((Position::Residue(index), own)),
                terminus => (Some(terminus) == end).then_some((terminus, own)),
            };
            spelt.extend(
                channel
                    .apply(&alone)
                    .modifications()
                    .iter()
                    .filter_map(place),
            );
            known += 1;
        }
        (Peptide::with_modifications(peptide.letters(), spelt), known)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn respelt(labels: &str, typed: &str) -> String {
        let chemistry = Chemistry {
            labels: labels.parse().unwrap(),
            ..Chemistry::default()
        };
        chemistry.respell(&typed.parse().unwrap()).to_string()
    }

    #[test]
    fn masses_names_and_labels_give_one_peptide() {
        for (labels, typed, expected) in [
            ("none", "SPQM[+15.9949]VSAIVR", "SPQM[Oxidation]VSAIVR"),
            (
                "none",
                "M[+16]C[+57]N[+0.98]K",
                "M[Oxidation]C[Carbamidomethyl]N[Deamidated]K",
            ),
            ("none", "S[+42.011]AMK", "[Acetyl]-SAMK"),
            ("none", "M[+58.005]AK", "[Acetyl]-M[Oxidation]AK"),
            (
                "K8R10",
                "AM[+16]K[+8.014]",
                "AM[Oxidation]K[Label:13C(6)15N(2)]",
            ),
            ("dimethyl", "[+28.03]-AMK[+28]", "[Dimethyl]-AMK[Dimethyl]"),
        ] {
            assert_eq!(respelt(labels, typed), expected);
            assert_eq!(respelt(labels, expected), expected);
        }
    }

    #[test]
    fn what_the_chemistry_lacks_stays_as_it_was_typed() {
        for typed in ["ACK", "AS[+79.966]K", "AM[+15.9]K", "AX[+100.5]K", "K"] {
            assert_eq!(respelt("none", typed), typed);
        }
    }
}
