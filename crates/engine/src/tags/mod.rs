//! Tag search.
