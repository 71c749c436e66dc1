//! A worker of the pool.

use std::cell::RefCell;

use ionladder_engine::pipeline::Stage;
use ionladder_engine::pipeline::remote::{self, Error, JobRunner};
use ionladder_engine::settings::Settings;

use crate::example;
use crate::schedule::Frames;

thread_local! {
    static RUNNER: RefCell<Option<JobRunner>> = const { RefCell::new(None) };
}

/// Sequences a part of the example while the user looks for a file, and says whether there is more. Browsers
/// optimise code only once it has run for a while, and the result serves every worker.
pub fn warm_up(round: usize) -> bool {
    let spectra = example::spectra();
    let part = spectra.chunks(16).nth(round);
    part.map(|part| example::run_of(part, Settings::default(), Stage::Corrected, &[]))
        .is_some()
}

/// Frees the last task, and prepares the named one unless the name is empty.
///
/// # Errors
/// If the bytes are not that task's.
pub fn start(name: &str, task: &[u8]) -> Result<(), Error> {
    RUNNER.set(None);
    if !name.is_empty() {
        RUNNER.set(Some(remote::start(name, task)?));
    }
    Ok(())
}

/// # Errors
/// If the bytes are not jobs of the prepared task.
pub fn run(batch: &[u8]) -> Result<Vec<u8>, Error> {
    RUNNER.with_borrow(|runner| {
        let runner = runner.as_ref().ok_or(Error::DeserializeBadOption)?;
        let mut outputs = Frames::default();
        for job in Frames::split(batch) {
            outputs.push(&runner(job)?);
        }
        Ok(outputs.0)
    })
}
