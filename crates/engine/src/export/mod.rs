//! Writers: the tables and the exchange formats.
