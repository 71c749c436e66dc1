//! Overlapping peptides.
