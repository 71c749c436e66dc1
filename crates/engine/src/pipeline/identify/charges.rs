use crate::pipeline::{Cancelled, Host, Run};
pub(in crate::pipeline) async fn assign_charges(
    run: &mut Run,
    _host: &impl Host,
) -> Result<(), Cancelled> {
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
