//! A read is kept when all that it came from is as it was. So adding or removing a file, or gathering the projects
//! of several, costs only the units that changed, and gives what one run over all the files would give.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::{Outcome, Reads, Sequencing};
use crate::denovo::SpectrumGroup;
use crate::pipeline::stage::Key;
use crate::score::Models;

/// The outcomes of earlier sequencings, by fingerprint.
pub struct Earlier<'a>(FxHashMap<u64, &'a Outcome>);

impl<'a> Earlier<'a> {
    pub fn new(results: &'a [Arc<Reads>]) -> Self {
        let outcomes = results.iter().flat_map(|reads| reads.by_entry.iter());
        let by_fingerprint = outcomes.filter_map(|outcome| match outcome {
            Outcome::Read { fingerprint, .. } => Some(((*fingerprint)?, outcome)),
            Outcome::NotSequenced | Outcome::Crashed => None,
        });
        Self(by_fingerprint.collect())
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// An outcome for each of the fingerprints, if all are known.
    pub fn find(&self, fingerprints: &[u64]) -> Option<Vec<Outcome>> {
        let known = fingerprints.iter().map(|own| self.0.get(own).copied());
        known.map(Option::<&Outcome>::cloned).collect()
    }
}

/// Stands for all that reads come from, but for their spectra. Reads of another release or of other models are shown,
/// but never mixed with new ones.
#[derive(Clone, Copy)]
pub struct Fingerprinter(Key);

impl Fingerprinter {
    pub fn new(models: &Models, task: &Sequencing) -> Self {
        Self(Key::of(&(env!("CARGO_PKG_VERSION"), models.digest(), task)))
    }

    /// One for each member.
    pub fn of(self, spectra: &SpectrumGroup) -> Vec<u64> {
        let Key(hash) = Key::of(&(self.0, spectra));
        let members = 0..spectra.members.len() as u64;
        members.map(|member| hash.wrapping_add(member)).collect()
    }
}
