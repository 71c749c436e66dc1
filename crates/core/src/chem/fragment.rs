//! The fragment ions of a peptide.

use std::fmt;

use serde::{Deserialize, Serialize};

use super::{AMMONIA, CARBON_MONOXIDE, Mass, Modification, Mz, PHOSPHORIC_ACID, Peptide, WATER};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum IonSeries {
    A,
    B,
    Y,
}

impl IonSeries {
    pub const fn is_prefix(self) -> bool {
        !matches!(self, IonSeries::Y)
    }

    /// The neutral fragment's mass less that of its residues.
    pub const fn offset(self) -> Mass {
        match self {
            IonSeries::A => Mass(-CARBON_MONOXIDE.0),
            IonSeries::B => Mass(0.0),
            IonSeries::Y => WATER,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum NeutralLoss {
    Water,
    Ammonia,
    PhosphoricAcid,
}

impl NeutralLoss {
    pub const fn mass(self) -> Mass {
        match self {
            NeutralLoss::Water => WATER,
            NeutralLoss::Ammonia => AMMONIA,
            NeutralLoss::PhosphoricAcid => PHOSPHORIC_ACID,
        }
    }

    /// As mzPAF writes it.
    pub const fn code(self) -> &'static str {
        match self {
            NeutralLoss::Water => "-H2O",
            NeutralLoss::Ammonia => "-NH3",
            NeutralLoss::PhosphoricAcid => "-H3PO4",
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Fragment {
    pub series: IonSeries,
    /// The number of residues in it.
    pub length: usize,
    pub charge: u8,
    pub loss: Option<NeutralLoss>,
    pub mz: Mz,
}

/// The a, b and y ions of a peptide up to `max_charge`, and the losses from b and y ions that their residues allow.
/// Plain b and y ions come first.
pub fn fragments(peptide: &Peptide, max_charge: u8) -> Vec<Fragment> {
    let masses = peptide.residue_masses();
    let phosphorylated: Vec<usize> = (peptide.modifications().iter())
        .filter(|(_, modification)| modification.weighs_like(Modification::PHOSPHO))
        .map(|&(position, _)| peptide.residue_at(position))
        .collect();
    let mut ions = Vec::new();
    for length in 1..masses.len() {
        for series in [IonSeries::Y, IonSeries::B, IonSeries::A] {
            let start = if series.is_prefix() {
                0
            } else {
                masses.len() - length
            };
            let residues = start..start + length;
            let holds = |any: &[u8]| {
                peptide.letters()[residues.clone()]
                    .iter()
                    .any(|l| any.contains(l))
            };
            let losses = [
                (NeutralLoss::Water, holds(b"STED")),
                (NeutralLoss::Ammonia, holds(b"RKNQ")),
                (
                    NeutralLoss::PhosphoricAcid,
                    phosphorylated.iter().any(|at| residues.contains(at)),
                ),
            ];
            let losses = losses
                .into_iter()
                .filter(|&(_, possible)| possible && series != IonSeries::A);
            let whole = masses[residues.clone()].iter().copied().sum::<Mass>() + series.offset();
            for loss in [None].into_iter().chain(losses.map(|(loss, _)| Some(loss))) {
                let mass = whole - loss.map_or(Mass(0.0), NeutralLoss::mass);
                ions.extend((1..=max_charge).map(|charge| Fragment {
                    series,
                    length,
                    charge,
                    loss,
                    mz: mass.mz(charge),
                }));
            }
        }
    }
    ions.sort_by_key(|ion| (!ion.is_plain(), ion.charge));
    ions
}

impl Fragment {
    /// A b or y ion that has lost nothing.
    pub fn is_plain(&self) -> bool {
        self.loss.is_none() && self.series != IonSeries::A
    }
}

impl fmt::Display for Fragment {
    /// As mzPAF writes it: `y7`, `b3-H2O`, `y12^2`.
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let series = match self.series {
            IonSeries::A => 'a',
            IonSeries::B => 'b',
            IonSeries::Y => 'y',
        };
        let loss = self.loss.map_or("", NeutralLoss::code);
        write!(f, "{series}{}{loss}", self.length)?;
        if self.charge > 1 {
            write!(f, "^{}", self.charge)?;
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ions_lie_at_their_known_mz() {
        let ions = fragments(&"AS[Phospho]GK".parse().unwrap(), 2);
        let mz = |name: &str| {
            ions.iter()
                .find(|ion| ion.to_string() == name)
                .map(|ion| ion.mz.0)
        };
        for (name, expected) in [
            ("y1", 147.1128),
            ("b2", 239.0428),
            ("b2-H3PO4", 141.0659),
            ("y2^2", 102.5708),
            ("a1", 44.0495),
        ] {
            assert!((mz(name).unwrap() - expected).abs() < 2e-4, "{name}");
        }
        assert_eq!(mz("y2-H3PO4"), None);
    }
}
