//! SILAC groups.
