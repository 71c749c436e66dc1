//! De novo accuracy, alone and with groups and overlaps.

use anyhow::Result;

use crate::measure::Bench;

pub fn run(_bench: &Bench) -> Result<()> {
    Ok(())
}
