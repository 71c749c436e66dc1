//! The modifications that are met often enough to be the first guess for a mass.

use std::sync::LazyLock;

use crate::chem::{
    AMINO_ACIDS, Channel, Chemistry, Mass, Modification, ModificationRule, Position, ProteinEnds,
    fold_isobaric,
};

/// Reagents, their side reactions, artefacts of handling, and the common natural modifications.
const COMMON_RULES: &str = "Carbamidomethyl@C,K,M,H,N-term; Carboxymethyl@C; Propionamide@C; Methylthio@C; \
    Nethylmaleimide@C; TMT6plex; TMTpro; iTRAQ4plex; Dimethyl@K,R,N-term; Label:13C(6)15N(2)@K; Label:13C(6)15N(4)@R; \
    Label:13C(6); Label:2H(4); Oxidation@M,W,P; Dioxidation@M,W,C; Trioxidation@C; Dethiomethyl@M; Deamidated@N,Q,R; \
    Gln->pyro-Glu; Glu->pyro-Glu; Ammonia-loss@N,Q,N-term:C; Dehydrated@D,E,S,T; Formyl@K,S,T,N-term; Carbamyl; \
    Delta:H(2)C(2)@K,N-term; Cation:Na@D,E; Cation:K@D,E; Cation:Fe[III]@D,E; Amidated; Acetyl; Methyl@K,R,E,H; \
    Trimethyl; Phospho; GG; HexNAc; Hex@K; Nitro; Succinyl@K";

pub(super) static COMMON: LazyLock<Vec<ModificationRule>> = LazyLock::new(|| {
    let rules = COMMON_RULES.split(';').map(str::parse);
    rules.collect::<Result<_, _>>().expect("a test reads them")
});

/// The termini, and any residue.
const POSITIONS: [Position; 3] = [Position::NTerm, Position::Residue(0), Position::CTerm];

/// A modification on the sites where it adds one and the same mass.
#[derive(Debug, Clone)]
pub(super) struct Known {
    pub modification: Modification,
    /// Net of the fixed modification or label whose place it takes.
    pub shift: f64,
    pub is_declared: bool,
    sites: Vec<(Position, u8)>,
}

impl Known {
    /// The declared variable modifications, the common ones, and the lack of each fixed one; by rising shift.
    pub fn all(chemistry: &Chemistry, channel: &Channel) -> Vec<Self> {
        let bare = Modification::from_mass(Mass(0.0));
        let mut all: Vec<Self> = Vec::new();
        for (position, &letter) in POSITIONS
            .into_iter()
            .flat_map(|at| AMINO_ACIDS.iter().map(move |own| (at, own)))
        {
            let mass = |added: Option<Modification>| {
                let added = Vec::from_iter(added.map(|own| (position, own)));
                let form = chemistry.form(letter, position, ProteinEnds::NEITHER, added);
                let (residue, terminus) = form.masses_in(channel);
                (residue + terminus).0
            };
            let declared = chemistry.variable_at(position, letter, ProteinEnds::BOTH);
            let is_new = |own: &Modification| !declared.iter().any(|other| other.weighs_like(*own));
            let common = (COMMON.iter().filter(|rule| rule.applies(position, letter)))
                .map(|rule| rule.modification);
            for modification in declared
                .iter()
                .copied()
                .chain(common.chain([bare]).filter(is_new))
            {
                let new = Self {
                    modification,
                    shift: mass(Some(modification)) - mass(None),
                    is_declared: declared.contains(&modification),
                    sites: vec![(position, letter)],
                };
                let is_same = |own: &&mut Self| {
                    (own.modification, own.is_declared) == (modification, new.is_declared)
                        && (own.shift - new.shift).abs() < 1e-4
                };
                match all.iter_mut().find(is_same) {
                    Some(known) => known.sites.push((position, letter)),
                    None => all.push(new),
                }
            }
        }
        all.retain(|known| known.shift.abs() > 0.5);
        all.sort_by(|a, b| a.shift.total_cmp(&b.shift));
        all
    }

    /// How a residue of a peptide can take it: at the terminus that it ends, or else itself.
    pub fn position_at(&self, letters: &[u8], site: usize) -> Option<Position> {
        let takes = |position| {
            self.sites
                .contains(&(position, fold_isobaric(letters[site])))
        };
        match site {
            0 if takes(Position::NTerm) => Some(Position::NTerm),
            _ if takes(Position::Residue(0)) => Some(Position::Residue(site)),
            _ if site + 1 == letters.len() && takes(Position::CTerm) => Some(Position::CTerm),
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_shift_is_net_of_the_fixed_modification() {
        let all = Known::all(&Chemistry::default(), &Channel::default());
        let on = |letter: u8, shift: f64| {
            let fits = |own: &&Known| {
                (own.shift - shift).abs() < 1e-3
                    && own.position_at(&[b'A', letter, b'A'], 1).is_some()
            };
            (all.iter().find(fits)).map(|own| (own.modification.to_string(), own.is_declared))
        };
        assert_eq!(on(b'C', 14.0157), Some(("Propionamide".into(), false)));
        assert_eq!(on(b'C', -57.0215), Some(("+0".into(), false)));
        assert_eq!(on(b'M', 15.9949), Some(("Oxidation".into(), true)));
        assert_eq!(on(b'W', 15.9949), Some(("Oxidation".into(), false)));
        assert_eq!(on(b'A', 15.9949), None);
    }
}
