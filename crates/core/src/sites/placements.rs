//! The ways in which a peptide's variable modifications can be placed on it.

use crate::chem::{Channel, Chemistry, Modification, Peptide, Position, ProteinEnds};

/// More placements than this are not scored. Three phosphates on 23 sites are within it.
const MAX_PLACEMENTS: usize = 2000;

type Placed = (Position, Modification);

/// A peptide, parted into the modifications that could stand elsewhere and the rest.
pub(super) struct Placements<'a> {
    peptide: &'a Peptide,
    chemistry: &'a Chemistry,
    channel: &'a Channel,
    ends: ProteinEnds,
    /// Neither given nor variable, such as the mass of a gap.
    pinned: Vec<Placed>,
    /// Equal ones stand together, each with the positions that can take it.
    movable: Vec<(Modification, Vec<Position>)>,
}

impl<'a> Placements<'a> {
    pub fn new(
        peptide: &'a Peptide,
        chemistry: &'a Chemistry,
        channel: &'a Channel,
        ends: ProteinEnds,
    ) -> Self {
        let letter = |position| peptide.letters()[peptide.residue_at(position)];
        let residues = (0..peptide.len()).map(Position::Residue);
        let positions = [Position::NTerm].into_iter().chain(residues);
        let allowed = Vec::from_iter(positions.chain([Position::CTerm]).flat_map(|position| {
            let variable = chemistry.variable_at(position, letter(position), ends);
            variable.into_iter().map(move |own| (position, own))
        }));
        // A variable mass of zero shows only in the lack of the fixed modification.
        let is_bare = |&(position, own): &Placed| {
            own.is_weightless()
                && (peptide.modifications_at(position)).all(|other| !other.competes_with(own))
        };
        let (mut movable, pinned): (Vec<_>, Vec<_>) = (peptide.modifications().iter().copied())
            .filter(|&(position, own)| !chemistry.is_given(position, letter(position), own))
            .chain(allowed.iter().copied().filter(is_bare))
            .partition(|own| allowed.contains(own));
        movable.sort_by_key(|&(_, modification)| modification);
        let with_positions = |(_, modification): Placed| {
            let own = allowed.iter().filter(|own| own.1 == modification);
            (modification, own.map(|own| own.0).collect())
        };
        Self {
            peptide,
            chemistry,
            channel,
            ends,
            pinned,
            movable: movable.into_iter().map(with_positions).collect(),
        }
    }

    /// For a variable modification of the peptide, the share of the positions that can take it which have it.
    pub fn occupancy(&self, placed: Placed) -> Option<f32> {
        let mut copies = self.movable.iter().filter(|own| own.0 == placed.1);
        let positions = &copies.next().filter(|own| own.1.contains(&placed.0))?.1;
        Some((1 + copies.count()) as f32 / positions.len() as f32)
    }

    /// Every peptide of the same mass, this one among them, in an order that does not depend on which one it is.
    /// `None` if there are too many.
    pub fn all(&self) -> Option<Vec<Peptide>> {
        let mut all = vec![self.peptide.clone()];
        self.place(&mut Vec::new(), &mut all)?;
        all.sort();
        all.dedup();
        Some(all)
    }

    fn place(&self, placed: &mut Vec<Placed>, all: &mut Vec<Peptide>) -> Option<()> {
        let Some((modification, positions)) = self.movable.get(placed.len()) else {
            let variable = self.pinned.iter().chain(&*placed).copied();
            let peptide = Peptide::with_modifications(self.peptide.letters(), variable);
            let peptide =
                (self.channel).apply(&self.chemistry.with_fixed_within(&peptide, self.ends));
            // A modification that displaces a fixed one at one site and none at another changes the mass.
            if (peptide.mass() - self.peptide.mass()).0.abs() < 0.005 {
                all.push(peptide);
            }
            return (all.len() <= MAX_PLACEMENTS + 1).then_some(());
        };
        for &position in positions {
            let excludes = |&(at, other): &Placed| match other == *modification {
                true => at >= position,
                false => at == position && other.competes_with(*modification),
            };
            if !placed.iter().chain(&self.pinned).any(excludes) {
                placed.push((position, *modification));
                self.place(placed, all)?;
                placed.pop();
            }
        }
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn all(fixed: &str, variable: &str, peptide: &str) -> Option<Vec<String>> {
        let (chemistry, peptide) = (
            Chemistry::of_rules(fixed, variable),
            peptide.parse().unwrap(),
        );
        let channel = Channel::default();
        let all = Placements::new(&peptide, &chemistry, &channel, ProteinEnds::NEITHER).all()?;
        Some(all.iter().map(Peptide::to_string).collect())
    }

    #[test]
    fn a_moved_modification_gives_its_site_back_to_the_fixed_one() {
        assert_eq!(
            all("TMTpro", "Acetyl@K,N-term", "[Acetyl]-AK[TMTpro]R").unwrap(),
            ["[Acetyl]-AK[TMTpro]R", "[TMTpro]-AK[Acetyl]R"]
        );
        assert_eq!(
            all("CAM", "+0@C", "CAC[Carbamidomethyl]K").unwrap(),
            ["C[Carbamidomethyl]ACK", "CAC[Carbamidomethyl]K"]
        );
        let heavier_there = all("CAM", "Oxidation@MC", "M[Oxidation]C[Carbamidomethyl]K");
        assert_eq!(heavier_there.unwrap().len(), 1);
        let protein_end = all("none", "Acetyl@K,Protein N-term", "AK[Acetyl]R");
        assert_eq!(protein_end.unwrap().len(), 1);
    }

    #[test]
    fn too_many_placements_are_refused() {
        let peptide = "S[Phospho]".repeat(5) + &"S".repeat(20);
        assert_eq!(all("none", "Phospho", &peptide), None);
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(48))]

        #[test]
        fn the_placements_are_all_those_with_the_same_modifications(letters in "[ASTM]{1,6}", chosen: prop::sample::Index) {
            let mut every = vec![String::new()];
            for letter in letters.chars() {
                let forms: &[&str] = match letter {
                    'S' => &["", "[Phospho]", "[Acetyl]"],
                    'T' => &["", "[Phospho]"],
                    'M' => &["", "[Oxidation]"],
                    _ => &[""],
                };
                every = every.iter().flat_map(|start| forms.iter().map(move |form| format!("{start}{letter}{form}"))).collect();
            }
            let own = chosen.get(&every).clone();
            let counts = |peptide: &str| ["Phospho", "Acetyl", "Oxidation"].map(|name| peptide.matches(name).count());
            every.retain(|other| counts(other) == counts(&own));
            let mut found = all("none", "Phospho@ST,Acetyl@S,Oxidation@M", &own).unwrap();
            found.sort();
            every.sort();
            prop_assert_eq!(found, every);
        }
    }
}
