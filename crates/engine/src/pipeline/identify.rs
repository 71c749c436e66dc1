//! Charges, and from reads to proteins.

use super::remote::Registration;
use super::{Cancelled, Host, Run, Source};

pub(super) const TASKS: &[Registration] = &[];

pub(super) async fn assign_charges(run: &mut Run, _host: &impl Host) -> Result<(), Cancelled> {
    for entry in &mut run.entries {
        entry.charges = entry
            .spectrum
            .file_charges
            .iter()
            .map(|charge| charge.unsigned_abs())
            .collect();
        if entry.charges.is_empty() {
            entry.charges = vec![2, 3];
        }
    }
    Ok(())
}

pub(super) async fn identify(
    _run: &mut Run,
    _databases: &[&dyn Source],
    _host: &impl Host,
) -> Result<(), Cancelled> {
    Ok(())
}
