//! The ionladder engine: from tandem mass spectra to peptides and proteins.
//!
//! The engine touches no DOM, file system, clock or thread; its host supplies bytes and runs the work.
//! Modules hidden from this documentation serve the page, the command line and the trainer, and may
//! change in any release.

// In pipeline order: a module imports only from those above it.
#[doc(hidden)]
pub mod chem;

#[doc(hidden)]
pub mod spectrum;

#[doc(hidden)]
pub mod settings;

#[doc(hidden)]
pub mod io;

#[doc(hidden)]
pub mod charge;

#[doc(hidden)]
pub mod score;

#[doc(hidden)]
pub mod denovo;

#[doc(hidden)]
pub mod silac;

#[doc(hidden)]
pub mod overlap;

#[doc(hidden)]
pub mod tags;

#[doc(hidden)]
pub mod search;

#[doc(hidden)]
pub mod infer;

#[doc(hidden)]
pub mod pipeline;

#[doc(hidden)]
pub mod export;

#[doc(hidden)]
pub mod simulate;

#[cfg(test)]
mod testing;
