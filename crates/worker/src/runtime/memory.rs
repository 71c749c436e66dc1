//! Whether the run can go on growing. A module that runs out of memory dies with all that it holds.

use std::alloc::System;
use std::hint::black_box;

use cap::Cap;

/// It only counts.
#[global_allocator]
static ALLOCATOR: Cap<System> = Cap::new(System, usize::MAX);

/// Work between two looks, and showing and saving the results, need this much and this share of what is held.
const LEAST_ROOM: usize = 16 << 20;
const ROOM_DIVISOR: usize = 4;
/// The heap grows by the whole of a request, even if most of it is free at its end.
const PIECES: usize = 8;

/// Browsers differ in their limit and do not tell it, so the room is asked for, and given back untouched.
pub fn has_room() -> bool {
    let room = LEAST_ROOM + ALLOCATOR.allocated() / ROOM_DIVISOR;
    let mut pieces = [const { Vec::<u8>::new() }; PIECES];
    (pieces.iter_mut()).all(|piece| black_box(piece).try_reserve_exact(room / PIECES).is_ok())
}
