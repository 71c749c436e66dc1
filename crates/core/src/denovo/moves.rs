//! The choice of a beam's best moves.

use super::alphabet::FormId;
use super::lookahead::DEAD_END;

/// A partial path, the residue to add to it, and what that promises. The better of two is the lower, and one integer
/// compares faster than three fields.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Move(u64);

impl Move {
    const FORM_BITS: u32 = 12;

    #[inline(always)]
    pub fn new(promise: f32, parent: u32, form: FormId) -> Self {
        let rest = parent << Self::FORM_BITS | form.index() as u32;
        Self(u64::from(Self::falling(promise.to_bits())) << 32 | u64::from(rest))
    }

    /// Turns the bits of a float into a number that falls as the float rises, and back.
    #[inline(always)]
    fn falling(bits: u32) -> u32 {
        bits ^ (!(bits as i32 >> 31) as u32 >> 1)
    }

    #[inline(always)]
    pub fn promise(self) -> f32 {
        f32::from_bits(Self::falling((self.0 >> 32) as u32))
    }

    #[inline(always)]
    pub fn parent(self) -> u32 {
        self.0 as u32 >> Self::FORM_BITS
    }

    #[inline(always)]
    pub fn form(self) -> FormId {
        FormId::new(self.0 as usize % (1 << Self::FORM_BITS))
    }
}

pub fn keep_best(moves: &mut Vec<Move>, count: usize) {
    if moves.len() > count {
        moves.select_nth_unstable(count);
        moves.truncate(count);
    }
}

/// The best moves to the next level.
pub struct Moves {
    list: Vec<Move>,
    width: usize,
    margin: f32,
    /// It rises with the list, which spares most moves their exact score.
    pub floor: f32,
}

impl Moves {
    /// It keeps `width` moves, and none that promises `margin` less than the best.
    pub fn new(width: usize, margin: f32) -> Self {
        Self {
            list: Vec::with_capacity(2 * width),
            width,
            margin,
            floor: DEAD_END,
        }
    }

    #[inline(always)]
    pub fn push(&mut self, promise: f32, parent: u32, form: FormId) {
        self.floor = larger(promise - self.margin, self.floor);
        self.list.push(Move::new(promise, parent, form));
        if self.list.len() == self.width + self.width / 2 + 1 {
            self.floor = (self.list.select_nth_unstable(self.width).1.promise()).max(self.floor);
            self.list.truncate(self.width);
        }
    }

    /// Best first. The list is then ready for another level.
    pub fn take(&mut self) -> impl Iterator<Item = Move> {
        let floor = std::mem::replace(&mut self.floor, DEAD_END);
        self.list.retain(|step| step.promise() >= floor);
        keep_best(&mut self.list, self.width);
        self.list.sort_unstable();
        self.list.drain(..)
    }
}

/// Written as a comparison, since `max` must mind NaN and is slow in WebAssembly.
#[inline(always)]
pub fn larger(one: f32, other: f32) -> f32 {
    if one > other { one } else { other }
}
