//! The order of the stages, written once. A [`Host`] supplies the workers.

mod charges;
mod host;
mod identify;
mod read;
pub mod remote;
mod run;
mod sequence;

use std::pin::Pin;

pub use host::{
    Activity, Cancelled, Crashed, Host, MemorySource, Progress, SerialHost, Source, Task,
};

pub use read::{Account, InputFile, Skip, kind_of};
pub use run::{Correction, Entry, OverlapPair, Run, Stage};

impl Run {
    /// Runs the stages that are due, up to `goal`. Proteins are identified only if there are `databases`
    /// (FASTA files) or another engine's results.
    ///
    /// # Errors
    /// If the host cancels. The run keeps the stages that had ended, and can be advanced again.
    pub async fn advance(
        &mut self,
        goal: Stage,
        databases: &[&dyn Source],
        host: &impl Host,
    ) -> Result<(), Cancelled> {
        while self.stage < goal {
            self.stage = match self.stage {
                Stage::Read => {
                    apart(sequence::estimate_instruments(self, host)).await?;
                    apart(charges::assign_charges(self, host)).await?;
                    Stage::Inspected
                }
                Stage::Inspected => {
                    apart(sequence::sequence(self, host)).await?;
                    Stage::Sequenced
                }
                Stage::Sequenced => {
                    apart(sequence::correct(self, host)).await?;
                    Stage::Corrected
                }
                Stage::Corrected | Stage::Identified => {
                    apart(identify::identify(self, databases, host)).await?;
                    Stage::Identified
                }
            };
        }
        Ok(())
    }
}

/// Keeps a stage's code out of its caller. Every answer of a worker passes through the callers, and a browser would
/// take one huge function of all stages for hot, and spend a tenth of a second on optimising it.
fn apart<'a, T>(stage: impl Future<Output = T> + 'a) -> Pin<Box<dyn Future<Output = T> + 'a>> {
    Box::pin(stage)
}

/// FNV-1a, which unlike the standard hashers gives one number on every platform.
fn portable_hash(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0xcbf2_9ce4_8422_2325, |hash, &byte| {
        (hash ^ u64::from(byte)).wrapping_mul(0x0100_0000_01b3)
    })
}
