//! Tasks as bytes, for hosts whose workers share no memory.

use std::sync::Arc;

use serde::Serialize;
use serde::de::DeserializeOwned;

use super::{TASKS, Task};
use crate::score::Models;

pub use postcard::Error;

/// Turns an encoded job into its encoded output.
pub type JobRunner = Box<dyn Fn(&[u8]) -> Result<Vec<u8>, Error>>;

/// A task that workers know by name. Each stage lists its own.
pub(super) struct Registration {
    name: &'static str,
    start: fn(&[u8], &Arc<Models>) -> Result<JobRunner, Error>,
}

pub(super) const fn register<T: Task>() -> Registration {
    Registration {
        name: T::NAME,
        start: |task, models| {
            let prepared = decode::<T>(task)?.prepare(models);
            Ok(Box::new(move |job| {
                encode(&T::work(&prepared, decode(job)?))
            }))
        },
    }
}

/// Prepares the task that `name` and its encoded value describe.
///
/// # Errors
/// If the name is unknown or the bytes are not that task's.
pub fn start(name: &str, task: &[u8], models: &Arc<Models>) -> Result<JobRunner, Error> {
    let mut known = TASKS.iter().copied().flatten();
    let registration = known.find(|known| known.name == name);
    (registration.ok_or(Error::DeserializeBadEnum)?.start)(task, models)
}

/// # Errors
/// If the value uses a serde feature that needs a self-describing format.
pub fn encode(value: &impl Serialize) -> Result<Vec<u8>, Error> {
    postcard::to_stdvec(value)
}

/// # Errors
/// If the bytes do not hold a `T`.
pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> Result<T, Error> {
    postcard::from_bytes(bytes)
}
