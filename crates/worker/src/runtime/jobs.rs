//! A worker of the pool.

use std::cell::{Cell, RefCell};

use gloo::timers::callback::Timeout;
use ionladder_core::pipeline::Goal;
use ionladder_core::pipeline::remote::{self, Error, JobRunner};
use ionladder_core::score::Models;
use ionladder_core::settings::Settings;

use crate::example;
use crate::schedule::Frames;

thread_local! {
    static RUNNER: RefCell<Option<JobRunner>> = const { RefCell::new(None) };
    static HAS_HAD_TASK: Cell<bool> = const { Cell::new(false) };
}

/// Goes in short rounds, so that real work never waits for long. Only one worker needs to go past the first.
pub fn warm_up_while_idle(is_first: bool, round: usize) {
    let step = move || {
        if !HAS_HAD_TASK.get() && warm_up(round) && is_first {
            warm_up_while_idle(is_first, round + 1);
        }
    };
    Timeout::new(0, step).forget();
}

/// Gets ready while the user looks for a file, and says whether there is more to do. The first round unpacks this
/// worker's models. The others sequence the example: browsers optimise code only once it has run for a while, and the
/// result serves every worker.
fn warm_up(round: usize) -> bool {
    let Some(round) = round.checked_sub(1) else {
        Models::shipped();
        return true;
    };
    let spectra = example::spectra();
    let Some(part) = spectra.chunks(16).nth(round) else {
        return false;
    };
    // Each size of group has its own search.
    let repeats = vec![part[0].clone(); 2 + round % 2];
    let part = [part, &repeats].concat();
    example::run_of(&part, Settings::default(), Goal::Corrections, &[]);
    true
}

/// Prepares the named task, once the last one's memory is free.
///
/// # Errors
/// If the bytes are not that task's.
pub fn start_task(name: &str, task: &[u8]) -> Result<(), Error> {
    HAS_HAD_TASK.set(true);
    end_task();
    RUNNER.set(Some(remote::start(name, task, Models::shipped())?));
    Ok(())
}

pub fn end_task() {
    RUNNER.set(None);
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
