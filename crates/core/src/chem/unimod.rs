//! The Unimod modifications known by name.

use std::sync::LazyLock;

use super::Mass;

#[derive(Debug, PartialEq)]
pub struct UnimodEntry {
    pub accession: u16,
    pub name: &'static str,
    pub mass: Mass,
    /// Where it usually sits, as a modification rule writes sites: `S,T,Y` or `K,N-term`.
    pub sites: &'static str,
}

/// Every entry, by rising accession.
pub fn unimod() -> &'static [UnimodEntry] {
    static TABLE: LazyLock<Vec<UnimodEntry>> = LazyLock::new(|| {
        include_str!("../../data/unimod.tsv")
            .lines()
            .filter_map(parse_row)
            .collect()
    });
    &TABLE
}

fn parse_row(row: &'static str) -> Option<UnimodEntry> {
    let mut fields = row.split('\t');
    Some(UnimodEntry {
        accession: fields.next()?.parse().ok()?,
        name: fields.next()?,
        mass: Mass(fields.next()?.parse().ok()?),
        sites: fields.next()?,
    })
}
