//! What the settings and the database did not foresee: undeclared modifications and substitutions.
//!
//! A read is anchored in a protein, or in a surer read. The mass that is left over is placed on the peptides there, as
//! a known modification, a substitution or an unknown shift, and the learned scorer chooses among these.

mod advice;
mod anchor;
mod census;
mod diagnostic;
mod explanation;
mod known;
mod matching;
mod naming;
mod pairs;
mod placing;
mod variants;

pub use advice::Advice;
pub use anchor::Anchor;
pub use census::{Evidence, SHIFT_Q, Shift, census};
pub use diagnostic::{DiagnosticIons, IonCensus, IonKind};
pub use explanation::ShiftSearcher;
pub use matching::{FEATURE_COUNT, FEATURES, ShiftQuestion, ShiftedMatch};
pub use pairs::SureReads;
pub use variants::{VARIANT_Q, Variant, variant_probabilities};
