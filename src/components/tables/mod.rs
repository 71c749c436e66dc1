//! The tables of spectra, matches and proteins.

mod cell;
mod grid;
mod mass_range;
mod peptide_pane;
mod protein_pane;
mod save;

pub use peptide_pane::PeptidePane;
pub use protein_pane::ProteinPane;
