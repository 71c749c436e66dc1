//! Room for the run to grow. A module that runs out of memory dies with all that it holds.

use std::alloc::System;
use std::hint::black_box;
use std::sync::Arc;

use cap::Cap;
use ionladder_core::spectrum::{Block, store_peaks_in};
use js_sys::Uint8Array;
use wasm_bindgen::prelude::*;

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

/// An array of the browser's, which does not count towards WebAssembly's memory.
struct Outside(Uint8Array);

impl Block for Outside {
    fn write(&self, start: u32, bytes: &[u8]) {
        (self.0.subarray(start, start + bytes.len() as u32)).copy_from(bytes);
    }

    fn read(&self, start: u32, bytes: &mut [u8]) {
        (self.0.subarray(start, start + bytes.len() as u32)).copy_to(bytes);
    }
}

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_name = Uint8Array)]
    type Refusable;

    /// That of js-sys does not catch a refusal.
    #[wasm_bindgen(constructor, catch, js_class = Uint8Array)]
    fn new(length: u32) -> Result<Refusable, JsValue>;
}

/// Where the browser refuses, the peaks stay in the module, and [`has_room`] minds them.
pub fn keep_peaks_outside() {
    store_peaks_in(|length| {
        let array = Refusable::new(length).ok()?.unchecked_into();
        Some(Arc::new(Outside(array)))
    });
}
