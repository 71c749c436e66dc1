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
    let (accession, name) = (fields.next()?.parse().ok()?, fields.next()?);
    Some(UnimodEntry {
        accession,
        name,
        mass: Mass(fields.next()?.parse().ok()?),
        sites: meant_sites(name).or(fields.next())?,
    })
}

/// The sites that people mean by a name, where Unimod also lists side reactions and rarities, or lacks the usual one.
fn meant_sites(name: &str) -> Option<&'static str> {
    const AMINE_REAGENTS: [&str; 11] = [
        "TMT",
        "shTMT",
        "iTRAQ",
        "mTRAQ",
        "DiLeu",
        "DiART",
        "ICPL",
        "Dimethyl",
        "Acetyl",
        "Propionyl",
        "Carbamyl",
    ];
    let is_of = |reagent: &&str| {
        let rest = name.strip_prefix(*reagent);
        // `Dimethyl:2H(4)` and `TMT6plex` are of their families, but `Dimethylaminoethyl` is not.
        rest.is_some_and(|rest| rest.starts_with("pro") || !rest.starts_with(char::is_alphabetic))
    };
    Some(match name {
        _ if AMINE_REAGENTS.iter().any(is_of) => "K,N-term",
        "iodoTMT" | "iodoTMT6plex" | "Palmitoyl" | "Nitrosyl" => "C",
        "Methyl" | "Methyl:2H(3)" | "Methyl:2H(3)13C(1)" | "Label:13C(6)" => "K,R",
        "Trimethyl" | "Malonyl" | "Label:2H(4)" => "K",
        "Sulfo" | "Nitro" => "Y",
        "HexNAc" => "S,T,N",
        "Myristoyl" => "N-term:G",
        "Lys-loss" => "C-term:K",
        "Met-loss+Acetyl" => "Protein N-term:M",
        _ => return None,
    })
}
