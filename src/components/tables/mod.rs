//! The tables of spectra, matches and proteins.

mod grid;
mod peptide_pane;
mod protein_pane;

pub use peptide_pane::PeptidePane;
pub use protein_pane::ProteinPane;
