//! The ways to put variable modifications on a peptide.

use super::space::{Space, Variable, letter_bit};
use crate::chem::Position;
use crate::tensor::set_bits;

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
        // The usual cases stay in the caller's loop.
        match *variables {
            [] => offer(&[]),
            [only] => sites(&space.variables[only], letters, 0).for_each(
                #[inline(always)]
                |site| offer(&[(site, only as u8)]),
            ),
            _ => {
                self.tried = 0;
                self.place(space, variables, letters, &mut offer);
            }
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
        let first = match self.placed.last() {
            Some(&(site, last)) if usize::from(last) == index => site + 1,
            _ => 0,
        };
        for site in sites(variable, letters, first) {
            let takes_site = |&(at, other): &(u8, u8)| {
                at == site && space.variables[usize::from(other)].competes_with(variable)
            };
            if self.tried < MAX_PLACEMENTS && !self.placed.iter().any(takes_site) {
                self.placed.push((site, index as u8));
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

/// The residues that can take a variable, from `first` on. They are marked first, since a branch for each would often be mispredicted.
#[inline(always)]
fn sites(variable: &Variable, letters: &[u8], first: u8) -> impl Iterator<Item = u8> {
    let (start, end) = match variable.position {
        Position::NTerm => (0, 1),
        Position::CTerm => (letters.len() - 1, letters.len()),
        Position::Residue(_) => (usize::from(first), letters.len()),
    };
    let takes = |&letter: &u8| u32::from(letter_bit(letter) & variable.letters != 0);
    let marks = move |letters: &[u8]| {
        letters
            .iter()
            .rev()
            .fold(0, |bits, letter| bits << 1 | takes(letter))
    };
    (letters[start..end].chunks(32).zip((start..).step_by(32))).flat_map(move |(letters, start)| {
        set_bits(marks(letters)).map(move |site| (start + site) as u8)
    })
}
