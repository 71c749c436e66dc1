//! The order of the stages, written once. A [`Host`] supplies the workers.

mod account;
pub mod assemble;
pub mod charges;
pub mod correct;
mod entries;
mod host;
pub mod identify;
pub mod instruments;
mod localise;
pub mod modifications;
mod notes;
mod pacing;
mod precursors;
pub mod quantify;
mod read;
pub mod reliability;
pub mod remote;
mod run;
pub mod sequence;
mod settings;
mod shift_search;
pub mod sites;
mod stage;
mod unexpected;

use std::hash::Hasher;

use fnv::FnvHasher;

pub use account::Account;
pub use entries::{Entries, Entry};
pub use host::{Activity, Cancelled, Crashed, Host, Progress, SerialHost, Task};
pub use run::Run;
pub use stage::Slot;

// A stage may read the results of those above it.
stage::stages! {
    /// The accuracy of each file is estimated.
    instruments: instruments::Instruments,
    /// Each spectrum has its charges.
    charges: charges::Charges,
    /// The spectra are sequenced de novo.
    reads: sequence::Reads,
    /// The reads are corrected by their overlaps.
    corrections: correct::Corrections,
    /// The reads' modifications have their sites, and undeclared ones are looked for without a database.
    modifications: modifications::Modifications,
    /// Proteins are identified, if there are FASTA files or another engine's results.
    proteins: identify::Proteins,
    /// The peptides have intensities, if their files are at hand and hold survey scans or reporter ions.
    quantities: quantify::Quantities,
    /// The reads are assembled into contigs, if the settings ask for it.
    assembly: assemble::Assembly,
}

/// FNV-1a, which unlike the standard hashers gives one number on every platform.
fn portable_hash(bytes: &[u8]) -> u64 {
    let mut hasher = FnvHasher::default();
    hasher.write(bytes);
    hasher.finish()
}
