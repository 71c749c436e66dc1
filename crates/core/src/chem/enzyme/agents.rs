//! The cleavage agents that are known by name.
//!
//! The rules are those of the PSI-MS vocabulary, version 4.1.258, unless a comment says otherwise.

use super::rule::{ANY, Rule, between, not, one_of};

pub(super) struct Agent {
    /// As settings store it.
    pub name: &'static str,
    /// As the page shows it.
    pub label: &'static str,
    pub synonyms: &'static [&'static str],
    pub rules: &'static [Rule],
}

const fn after(letters: &[u8]) -> Rule {
    between(one_of(letters), ANY)
}

const fn unless_proline(letters: &[u8]) -> Rule {
    between(one_of(letters), not(b"P"))
}

const fn before(letters: &[u8]) -> Rule {
    between(ANY, one_of(letters))
}

macro_rules! agents {
    ($($name:literal, $label:literal, $synonyms:expr, $rules:expr;)*) => {
        &[$(Agent { name: $name, label: $label, synonyms: &$synonyms, rules: &$rules },)*]
    };
}

/// The first six are `Enzyme::TRAINED`, in its order.
pub(super) const AGENTS: &[Agent] = agents! {
    "trypsin", "Trypsin", [], [unless_proline(b"KR")];
    // The vocabulary's Lys-C spares K|P, and its Glu-C is glutamyl endopeptidase. Stored settings mean these rules.
    "lys-c", "Lys-C", ["lys-c/p"], [after(b"K")];
    "glu-c", "Glu-C", [], [unless_proline(b"DE")];
    "asp-n", "Asp-N", [], [before(b"D")];
    "chymotrypsin", "Chymotrypsin", [], [unless_proline(b"FWYL")];
    "none", "None", ["unspecific cleavage", "unspecific", "nonspecific", "no enzyme"], [between(ANY, ANY)];
    "trypsin/p", "Trypsin/P", ["stricttrypsin"], [after(b"KR")];
    "trypsin/k", "Trypsin/K", [], [unless_proline(b"K")];
    "arg-c", "Arg-C", ["clostripain", "trypsin/r"], [unless_proline(b"R")];
    // By the vocabulary's definition; its expression is that of Lys-C.
    "lys-n", "Lys-N", [], [before(b"K")];
    "lysarginase", "LysargiNase", ["tryp-n"], [before(b"KR")];
    "asp-n_ambic", "Asp-N in bicarbonate", [], [before(b"DE")];
    "v8-e", "V8-E", ["glu-c_bicarb"], [unless_proline(b"EZ")];
    "v8-de", "V8-DE", [], [unless_proline(b"BDEZ")];
    "glutamyl endopeptidase", "Glutamyl endopeptidase", ["staphylococcal protease"],
        [Rule([not(b"E"), one_of(b"E"), ANY, ANY])];
    "trypchymo", "TrypChymo", [], [unless_proline(b"FWYLKR")];
    "pepsin", "Pepsin A", ["pepsin a"], [after(b"FL")];
    "elastase", "Elastase", ["leukocyte elastase", "neutrophil elastase"], [unless_proline(b"ALIV")];
    "thermolysin", "Thermolysin", [], [Rule([ANY, not(b"DE"), one_of(b"AFILMV"), not(b"P")])];
    "alpha-lytic protease", "Alpha-lytic protease", ["alphalp", "alpha-lytic endopeptidase", "alpha-lytic", "walp"],
        [after(b"TSAV")];
    // After these residues, as in ExPASy's PeptideCutter; the vocabulary's expression has the cut before them.
    "proteinase k", "Proteinase K", ["peptidase k", "endopeptidase k"], [after(b"AEFILTVWY")];
    // Not in the vocabulary.
    "proalanase", "ProAlanase", [], [after(b"PA")];
    "proline endopeptidase", "Proline endopeptidase", [], [Rule([one_of(b"HKR"), one_of(b"P"), not(b"P"), ANY])];
    "cnbr", "CNBr", ["cyanogen bromide"], [after(b"M")];
    "formic acid", "Formic acid", [], [after(b"D"), before(b"D")];
    "2-iodobenzoate", "2-Iodobenzoate", ["iodosobenzoate"], [after(b"W")];
    "hydroxylamine", "Hydroxylamine", ["nh2oh"], [between(one_of(b"N"), one_of(b"G"))];
    "no cleavage", "No cleavage", [], [];
};

/// Case, hyphens, underscores and spaces do not count.
pub(super) fn index_of(name: &str) -> Option<usize> {
    let plain = |name: &str| name.to_ascii_lowercase().replace(['-', '_', ' '], "");
    let wanted = plain(name);
    AGENTS.iter().position(|agent| {
        (agent.synonyms.iter().chain([&agent.name])).any(|known| plain(known) == wanted)
    })
}
