//! Identifications, their error rates and their speed.

use anyhow::Result;

use crate::measure::Bench;

pub fn run(_bench: &Bench) -> Result<()> {
    Ok(())
}
