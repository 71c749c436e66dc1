//! The ways to put variable modifications on a peptide.

use super::space::{Space, letter_bit};
use crate::chem::Position;

/// The placements tried for one combination of modifications on one peptide.
const MAX_PLACEMENTS: usize = 200;

/// Each variable modification's residue, and its index in the channel's variables.
pub(super) type Placement = [(u8, u8)];

/// A buffer, reused from peptide to peptide.
#[derive(Default)]
pub(super) struct Placer {
    placed: Vec<(u8, u8)>,
    tried: usize,
}

impl Placer {
    /// Offers each placement of the `variables`, from the N terminus on.
    #[inline(always)]
    pub fn each(
        &mut self,
        space: &Space,
        variables: &[usize],
        letters: &[u8],
        mut offer: impl FnMut(&Placement),
    ) {
        self.tried = 0;
        match variables {
            [] => offer(&[]),
            _ => self.place(space, variables, letters, &mut offer),
        }
    }

    fn place(
        &mut self,
        space: &Space,
        unplaced: &[usize],
        letters: &[u8],
        offer: &mut impl FnMut(&Placement),
    ) {
        let (index, rest) = (unplaced[0], &unplaced[1..]);
        let variable = &space.variables[index];
        let sites = match (variable.position, self.placed.last()) {
            (Position::NTerm, _) => 0..1,
            (Position::CTerm, _) => letters.len() - 1..letters.len(),
            (_, Some(&(site, last))) if usize::from(last) == index => {
                usize::from(site) + 1..letters.len()
            }
            _ => 0..letters.len(),
        };
        for site in sites.filter(|&site| letter_bit(letters[site]) & variable.letters != 0) {
            let takes_site = |&(at, other): &(u8, u8)| {
                usize::from(at) == site
                    && space.variables[usize::from(other)].competes_with(variable)
            };
            if self.tried < MAX_PLACEMENTS && !self.placed.iter().any(takes_site) {
                self.placed.push((site as u8, index as u8));
                if rest.is_empty() {
                    self.tried += 1;
                    offer(&self.placed);
                } else {
                    self.place(space, rest, letters, offer);
                }
                self.placed.pop();
            }
        }
    }
}
