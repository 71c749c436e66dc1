//! Peptides as other tools spell them: `K.PEPM[16]K.R`, `PEPM(+15.99)K`, `+42.011PEPM+15.995K`, `P,E,P,Mmod,K`, `PEPM(O)K`.

use super::limits;
use super::problem::quoted;
use crate::chem::{Mass, Modification, Peptide, Position, residue_mass};

const PYRO_GLU_FROM_E: u16 = 27;
const PYRO_GLU_FROM_Q: u16 = 28;
const CARBAMYL: u16 = 5;

/// What pepXML and the TPP count into the mass of an unmodified terminus: H and OH.
pub(super) const N_TERMINUS: f64 = 1.007_825;
pub(super) const C_TERMINUS: f64 = 17.002_74;

/// Further Unimod entries that a whole or nominal mass may stand for, with their sites; `n` and `c` are the termini.
const BY_NOMINAL_MASS: &[(u16, &str)] = &[
    (737, "nK"),  // TMT
    (2016, "nK"), // TMTpro
    (214, "nK"),  // iTRAQ 4-plex
    (36, "nKR"),  // Dimethyl
    (34, "KR"),   // Methyl
    (259, "K"),   // 13C(6) 15N(2)
    (267, "R"),   // 13C(6) 15N(4)
    (188, "KR"),  // 13C(6)
    (481, "K"),   // 2H(4)
    (121, "K"),   // GG
    (39, "C"),    // Methylthio
    (108, "C"),   // N-ethylmaleimide
    (43, "NST"),  // HexNAc
    (2, "c"),     // Amidated
];

/// The modification of this mass: by its name if it is a common one and lies within `slack` daltons.
pub(super) fn by_mass(mass: f64, slack: f64, letter: u8) -> Option<Modification> {
    let common = [
        Some(Modification::OXIDATION),
        Some(Modification::CARBAMIDOMETHYL),
        Some(Modification::DEAMIDATED).filter(|_| matches!(letter, b'N' | b'Q')),
        Some(Modification::ACETYL),
        Some(Modification::PHOSPHO),
        Modification::from_accession(CARBAMYL),
        pyro_glu(letter),
    ];
    let named = (common.into_iter().flatten()).find(|known| (known.mass().0 - mass).abs() <= slack);
    // Zero is no change.
    (1e-4..=Modification::MAX_DA)
        .contains(&mass.abs())
        .then(|| named.unwrap_or(Modification::from_mass(Mass(mass))))
}

fn pyro_glu(letter: u8) -> Option<Modification> {
    match letter {
        b'Q' => Modification::from_accession(PYRO_GLU_FROM_Q),
        b'E' => Modification::from_accession(PYRO_GLU_FROM_E),
        _ => None,
    }
}

/// A number without a sign is the change, as in Comet's `M[15.9949]`, or the whole site's mass, as in the TPP's `M[147]`.
fn by_unsigned_mass(mass: f64, slack: f64, letter: u8, site: u8) -> Option<Modification> {
    let common = |mass| by_mass(mass, slack, letter).filter(|found| found.entry().is_some());
    let further = |mass: f64| {
        (BY_NOMINAL_MASS.iter())
            .filter(|(_, sites)| sites.as_bytes().contains(&site))
            .filter_map(|&(accession, _)| Modification::from_accession(accession))
            .find(|known| (known.mass().0 - mass).abs() <= slack)
    };
    let unmodified = match site {
        b'n' => Some(N_TERMINUS),
        b'c' => Some(C_TERMINUS),
        _ => residue_mass(site).map(|mass| mass.0),
    };
    let change = unmodified.map(|unmodified| mass - unmodified);
    let is_nominal = slack >= 0.5;
    let named = (change.and_then(|change| common(change).or_else(|| further(change))))
        .or_else(|| common(mass))
        .or_else(|| further(mass).filter(|_| is_nominal));
    named.or_else(|| match change {
        Some(change) if change.abs() <= slack => None,
        Some(change) if is_nominal && change > 0.0 => by_mass(change.round(), 0.0, letter),
        _ => by_mass(mass, slack, letter),
    })
}

/// `Ok(None)` for a tag that changes no mass.
fn read_tag(tag: &str, letter: u8, site: u8) -> Result<Option<Modification>, String> {
    let tag = tag.trim();
    if let Some(mass) = tag
        .replace(',', ".")
        .parse()
        .ok()
        .filter(|mass: &f64| mass.abs() <= Modification::MAX_DA)
    {
        let decimals = tag
            .split_once(['.', ','])
            .map_or(0, |(_, digits)| digits.len());
        let slack = (0.5 * 0.1_f64.powi(decimals.min(9) as i32)).max(2e-4);
        return Ok(match tag.starts_with(['+', '-']) {
            true => by_mass(mass, slack, letter),
            false => by_unsigned_mass(mass, slack, letter, site),
        });
    }
    let lower = tag.to_ascii_lowercase();
    let known = match (lower.as_str(), letter) {
        ("o" | "ox" | "oxi", _) | ("mod", b'M') => Some(Modification::OXIDATION),
        ("cm", _) | ("mod", b'C') => Some(Modification::CARBAMIDOMETHYL),
        ("de" | "deam" | "d", _) | ("mod", b'N' | b'Q') => Some(Modification::DEAMIDATED),
        ("p" | "ph" | "phos", _) | ("mod", b'S' | b'T' | b'Y') => Some(Modification::PHOSPHO),
        ("ac", _) => Some(Modification::ACETYL),
        ("pyro-glu" | "pyroglu", _) => pyro_glu(letter),
        // PEAKS notes a residue's origin, beside the residue that it means.
        _ if lower.starts_with("sub ") || lower.starts_with("del ") || lower == "ins" => {
            return Ok(None);
        }
        // Novor writes `N-term|Acetyl`, and MaxQuant `Oxidation (M)`.
        _ => (tag.split('|').take(4)).find_map(|name| {
            (name.parse().ok()).or_else(|| name.rsplit_once(" (")?.0.parse().ok())
        }),
    };
    known
        .map(Some)
        .ok_or_else(|| format!("{} is not a known modification", quoted(tag)))
}

/// The peptide without the residues beside it, as in `K.PEPTIDE.R`.
fn without_flanks(text: &str) -> &str {
    let is_flank = |byte: &u8| byte.is_ascii_alphabetic() || b"-*_[]".contains(byte);
    match text.as_bytes() {
        [before, b'.', .., b'.', after] if is_flank(before) && is_flank(after) => {
            &text[2..text.len() - 2]
        }
        _ => text,
    }
}

fn nesting(byte: u8) -> isize {
    isize::from(b"([{".contains(&byte)) - isize::from(b")]}".contains(&byte))
}

/// The length of the bracketed tag that `text` starts with.
fn tag_length(text: &str) -> Option<usize> {
    let mut depth = 0;
    let last = text.bytes().position(|byte| {
        depth += nesting(byte);
        depth == 0
    });
    last.map(|last| last + 1)
}

/// # Errors
/// The cause, which quotes the peptide.
pub(super) fn read_peptide(text: &str) -> Result<Peptide, String> {
    parse(without_flanks(text.trim())).map_err(|cause| format!("peptide {}: {cause}", quoted(text)))
}

fn parse(text: &str) -> Result<Peptide, String> {
    // Beside capitals, a small m is an oxidised one, and other small letters are no residues.
    let mut depth = 0_isize;
    let has_capitals = text.bytes().any(|byte| {
        depth += nesting(byte);
        depth == 0 && byte.is_ascii_uppercase()
    });
    let mut peptide = Peptide::default();
    let mut position = Position::NTerm;
    let mut rest = text;
    while let Some(next) = rest.chars().next() {
        let after = &rest[next.len_utf8()..];
        let (mut length, mut tag) = (next.len_utf8(), None);
        let opens_tag = after.starts_with(['[', '(']);
        match next {
            '[' | '(' | '{' => {
                length = tag_length(rest).ok_or(format!("{next} is never closed"))?;
                tag = Some(&rest[1..length - 1]);
            }
            '+' | '-' if after.starts_with(|c: char| c.is_ascii_digit() || c == '.') => {
                length += after
                    .find(|c: char| !c.is_ascii_digit() && c != '.')
                    .unwrap_or(after.len());
                tag = Some(&rest[..length]);
            }
            '-' | 'c' if opens_tag && !peptide.is_empty() && (has_capitals || next == '-') => {
                position = Position::CTerm;
            }
            'n' if opens_tag && peptide.is_empty() && has_capitals => {}
            'm' if has_capitals && rest.starts_with("mod") => (length, tag) = (3, Some("mod")),
            'A'..='Z' | 'a'..='z'
                if position != Position::CTerm && (next <= 'Z' || next == 'm' || !has_capitals) =>
            {
                position = Position::Residue(peptide.len());
                let oxidised = (next == 'm' && has_capitals).then_some(Modification::OXIDATION);
                peptide.push((next as u8).to_ascii_uppercase(), oxidised);
            }
            // A charge may follow, bare or after a slash.
            '/' | '0'..='9' if after.bytes().all(|byte| byte.is_ascii_digit()) => break,
            '-' | ',' | '_' | ' ' | '.' => {}
            _ => {
                return Err(format!(
                    "{next:?} is neither a residue nor a known modification"
                ));
            }
        }
        rest = &rest[length..];
        if let Some(tag) = tag {
            let following = rest.bytes().find(u8::is_ascii_alphabetic);
            let letter = peptide
                .letters()
                .last()
                .copied()
                .or(following)
                .unwrap_or(b'X');
            let site = match position {
                Position::NTerm if text.starts_with('n') => b'n',
                Position::CTerm if text.contains("c[") => b'c',
                Position::Residue(_) => letter,
                _ => b'-',
            };
            if let Some(modification) = read_tag(tag, letter, site)? {
                peptide.modify(position, modification);
            }
        }
        if peptide.len().max(peptide.modifications().len()) > limits::PEPTIDE_LENGTH {
            return Err(format!(
                "it is past the limit of {} residues",
                limits::PEPTIDE_LENGTH
            ));
        }
    }
    if peptide.is_empty() {
        return Err("it has no residue".to_owned());
    }
    Ok(peptide)
}

/// The position that mzTab and mzIdentML count as `location`: residues from 1, with a terminus on either side.
pub(super) fn position_at(location: usize, peptide: &Peptide) -> Option<Position> {
    let has_room = peptide.modifications().len() < limits::PEPTIDE_LENGTH;
    let position = match location {
        0 => Position::NTerm,
        _ if location <= peptide.len() => Position::Residue(location - 1),
        _ if location == peptide.len() + 1 => Position::CTerm,
        _ => return None,
    };
    (has_room && !peptide.is_empty()).then_some(position)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_tool_s_spelling_gives_the_same_peptide() {
        for text in [
            "AC[Carbamidomethyl]M[Oxidation]K",
            "R.AC[57.0215]M[16]K.-",
            "AC[160]M[147]K",
            "AC(+57.02)M(+15.99)K",
            "AC(+57,02)M(+15,99)K",
            "AC+57.021M+15.995K",
            "A,Cmod,Mmod,K",
            "A, C(Carbamidomethylation), M(Oxidation), K",
            "AC(Cam)M(O)K",
            "_AC[UNIMOD:4]M(Oxidation (M))K_",
            "AC(Cam)mK/2",
            "K.AC[57.0215]M[15.9949]K2.A",
            "ac(cam)m(o)k",
        ] {
            assert_eq!(
                read_peptide(text).unwrap().to_string(),
                "AC[Carbamidomethyl]M[Oxidation]K",
                "{text}"
            );
        }
    }

    #[test]
    fn termini_and_rare_masses_are_kept() {
        for (text, proforma) in [
            ("+42.011AK", "[Acetyl]-AK"),
            ("n[42.0106]AKc[-0.984]", "[Acetyl]-AK-[-0.984]"),
            ("-17.027QK", "[Gln->pyro-Glu]-QK"),
            (
                "[+304.207]-C(+58.01)N(+.98)",
                "[+304.207]-C[+58.01]N[Deamidated]",
            ),
        ] {
            assert_eq!(read_peptide(text).unwrap().to_string(), proforma);
        }
        for bad in [
            "",
            "AK(Unheard)",
            "AK[+1",
            "AM*K",
            "AK[1e99]",
            "AK[nan]",
            "None",
        ] {
            assert!(read_peptide(bad).is_err(), "{bad}");
        }
    }
}
