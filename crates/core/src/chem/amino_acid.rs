//! The amino acids and their residue masses.

use super::Mass;

/// The letters that sequencing can tell apart; L stands for I as well.
pub const AMINO_ACIDS: &[u8; 19] = b"GASPVTCLNDQKEMHFRYW";

/// The monoisotopic mass of an upper-case letter's residue. `X` weighs nothing, so that `X[+mass]` is a gap;
/// the ambiguous `B` and `Z` have no mass.
pub const fn residue_mass(letter: u8) -> Option<Mass> {
    Some(Mass(match letter {
        b'G' => 57.021_463_72,
        b'A' => 71.037_113_78,
        b'S' => 87.032_028_40,
        b'P' => 97.052_763_85,
        b'V' => 99.068_413_91,
        b'T' => 101.047_678_47,
        b'C' => 103.009_184_96,
        b'L' | b'I' | b'J' => 113.084_063_98,
        b'N' => 114.042_927_44,
        b'D' => 115.026_943_02,
        b'Q' => 128.058_577_51,
        b'K' => 128.094_963_01,
        b'E' => 129.042_593_09,
        b'M' => 131.040_485_09,
        b'H' => 137.058_911_86,
        b'F' => 147.068_413_91,
        b'U' => 150.953_635_08,
        b'R' => 156.101_111_02,
        b'Y' => 163.063_328_53,
        b'W' => 186.079_312_95,
        b'O' => 237.147_726_86,
        b'X' => 0.0,
        _ => return None,
    }))
}

/// The letter of a three-letter code or a full name, in any case.
pub(super) fn letter_of_name(name: &str) -> Option<u8> {
    Some(match name.to_ascii_lowercase().as_str() {
        "gly" | "glycine" => b'G',
        "ala" | "alanine" => b'A',
        "ser" | "serine" => b'S',
        "pro" | "proline" => b'P',
        "val" | "valine" => b'V',
        "thr" | "threonine" => b'T',
        "cys" | "cysteine" => b'C',
        "leu" | "leucine" => b'L',
        "ile" | "isoleucine" => b'I',
        "asn" | "asparagine" => b'N',
        "asp" | "aspartate" | "aspartic" => b'D',
        "gln" | "glutamine" => b'Q',
        "lys" | "lysine" => b'K',
        "glu" | "glutamate" | "glutamic" => b'E',
        "met" | "methionine" => b'M',
        "his" | "histidine" => b'H',
        "phe" | "phenylalanine" => b'F',
        "sec" | "selenocysteine" => b'U',
        "arg" | "arginine" => b'R',
        "tyr" | "tyrosine" => b'Y',
        "trp" | "tryptophan" => b'W',
        "pyl" | "pyrrolysine" => b'O',
        _ => return None,
    })
}

/// Spells I and J as L, since no mass tells them apart.
pub const fn fold_isobaric(letter: u8) -> u8 {
    match letter {
        b'I' | b'J' => b'L',
        other => other,
    }
}

pub(crate) fn folded(letters: &[u8]) -> Vec<u8> {
    letters.iter().copied().map(fold_isobaric).collect()
}

/// Slides a word of `length` upper-case letters, five bits each and with L for I, one letter on.
pub(crate) const fn slide_word(word: u32, letter: u8, length: usize) -> u32 {
    (word << 5 | (fold_isobaric(letter) & 31) as u32) % (1 << (5 * length))
}
