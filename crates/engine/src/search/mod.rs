//! Database search.
