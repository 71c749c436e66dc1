//! From spectra to reads.

use super::remote::Registration;
use super::{Cancelled, Host, Run};

pub(super) const TASKS: &[Registration] = &[];

pub(super) async fn estimate_instruments(
    _run: &mut Run,
    _host: &impl Host,
) -> Result<(), Cancelled> {
    Ok(())
}

pub(super) async fn sequence(_run: &mut Run, _host: &impl Host) -> Result<(), Cancelled> {
    Ok(())
}

pub(super) async fn correct(_run: &mut Run, _host: &impl Host) -> Result<(), Cancelled> {
    Ok(())
}
