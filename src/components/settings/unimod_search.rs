//! Finds Unimod entries by what people call them, by accession or by mass.

use ionladder_core::chem::{Modification, UnimodEntry, unimod};

use crate::format::parse_decimal;

const COMMON: [&str; 12] = [
    "Oxidation",
    "Carbamidomethyl",
    "Deamidated",
    "Phospho",
    "Acetyl",
    "Methyl",
    "GG",
    "Gln->pyro-Glu",
    "Carbamyl",
    "TMT6plex",
    "TMTpro",
    "iTRAQ4plex",
];
/// Parts of words that Unimod's names do not hold, each with the name that it points to.
const HINTS: [(&str, &str); 8] = [
    ("citrullin", "deamidated"),
    ("deamid", "deamidated"),
    ("glcnac", "hexnac"),
    ("iodoacetamide", "carbamidomethyl"),
    ("nitrat", "nitro"),
    ("oxidi", "oxidation"),
    ("sulfat", "sulfo"),
    ("ubiquit", "gg"),
];
/// In daltons, so that a nominal mass finds its entries.
pub const MASS_WINDOW: f64 = 0.5;
/// A shorter name starts too many words by chance.
const MIN_STEM: usize = 4;

/// Reads `79.966`, `+80 Da` or `−17,03`.
pub fn parse_mass(text: &str) -> Option<f64> {
    let text = text.to_lowercase().replace(['−', '–'], "-");
    let text: String = text.split_whitespace().collect();
    let units = ["daltons", "dalton", "da"];
    let number = units.iter().find_map(|unit| text.strip_suffix(unit));
    parse_decimal(number.unwrap_or(&text))
}

/// The likeliest come first. An empty query gets the common ones.
pub fn search(query: &str) -> Vec<&'static UnimodEntry> {
    let mut found: Vec<&UnimodEntry> = unimod().iter().collect();
    let word = folded(query);
    if query.trim().is_empty() {
        found.retain(|entry| COMMON.contains(&entry.name));
    } else if let Some(mass) = parse_mass(query) {
        let off = |entry: &UnimodEntry| (entry.mass.0 - mass).abs();
        found.retain(|entry| off(entry) <= MASS_WINDOW);
        found.sort_by(|a, b| off(a).total_cmp(&off(b)));
    } else if let Some(Ok(accession)) = word.strip_prefix("unimod").map(str::parse::<u16>) {
        found.retain(|entry| entry.accession == accession);
    } else {
        let meant = query.parse().ok().and_then(Modification::entry);
        let rank = |entry: &UnimodEntry| match meant {
            Some(meant) if meant == entry => Some(0),
            _ => likeness(&folded(entry.name), &word),
        };
        found.retain(|entry| rank(entry).is_some());
        found.sort_by_cached_key(|entry| (rank(entry), entry.name.len()));
    }
    found
}

/// Lower is more alike.
fn likeness(name: &str, word: &str) -> Option<u8> {
    let is_hinted = |(part, meant): &(&str, &str)| word.contains(part) && name == *meant;
    match () {
        () if word.is_empty() => None,
        () if name == word || HINTS.iter().any(is_hinted) => Some(1),
        () if name.starts_with(word) => Some(2),
        // As in `succinylation` and `Oxidation (M)`.
        () if name.len() >= MIN_STEM && word.starts_with(name) => Some(3),
        () => name.contains(word).then_some(4),
    }
}

fn folded(text: &str) -> String {
    text.to_lowercase()
        .replace(|c: char| !c.is_alphanumeric(), "")
}
