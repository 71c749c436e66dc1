//! Precursor charges.
