//! The modifications that a table leaves out of its column of peptides.

use crate::chem::{Modification, PROTON, Peptide, Position};
use crate::io::notation::{by_mass, position_at};
use crate::io::number::number;

/// The peptide with a list like Comet's `1_S_229.1629_n,5_V_15.9949` or FragPipe's `N-term(42.0106), 5M(15.9949)`,
/// which overrules it wherever both speak. `None` if the list has another form.
pub(super) fn with_listed(peptide: &Peptide, list: &str) -> Option<Peptide> {
    let mut listed = Vec::new();
    // Comet notes a variant's original residue after `p`.
    for item in (list.split(',').map(str::trim)).filter(|item| !item.contains("_p_")) {
        let (location, mass) = match item.split('_').collect::<Vec<_>>()[..] {
            [_, _, mass, "n" | "N"] => (0, mass),
            [_, _, mass, "c" | "C"] => (peptide.len() + 1, mass),
            [location, "S" | "V" | "P", mass] => (location.parse().ok()?, mass),
            _ => match item.strip_suffix(')')?.split_once('(')? {
                ("N-term" | "n-term", mass) => (0, mass),
                ("C-term" | "c-term", mass) => (peptide.len() + 1, mass),
                (site, mass) => (
                    site.trim_end_matches(char::is_alphabetic).parse().ok()?,
                    mass,
                ),
            },
        };
        listed.push((position_at(location, peptide)?, number(mass)?));
        if listed.len() > 2 * (peptide.len() + 2) {
            return None;
        }
    }
    let mut whole = peptide.retaining(|position, _| listed.iter().all(|(at, _)| *at != position));
    for (position, mass) in listed {
        add(&mut whole, position, mass);
    }
    Some(whole)
}

fn add(peptide: &mut Peptide, position: Position, mass: f64) {
    let letter = peptide.letters()[peptide.residue_at(position)];
    if let Some(modification) = by_mass(mass, 0.001, letter) {
        peptide.modify(position, modification);
    }
}

/// None, carbamidomethyl, methylthio, carboxymethyl, propionamide and N-ethylmaleimide.
const ON_CYSTEINE: [f64; 6] = [
    0.0,
    57.021_464,
    45.987_721,
    58.005_479,
    71.037_114,
    125.047_679,
];

/// TMT, TMTpro, iTRAQ 4-plex and 8-plex, and light, medium and heavy dimethyl.
const ON_AMINES: [f64; 7] = [
    229.162_932,
    304.207_146,
    144.102_063,
    304.205_360,
    28.031_300,
    32.056_407,
    36.075_670,
];

/// SILAC's pairs of lysine and arginine.
const ON_LYSINE_AND_ARGININE: [(f64, f64); 4] = [
    (8.014_199, 10.008_269),
    (6.020_129, 10.008_269),
    (6.020_129, 6.020_129),
    (4.025_107, 6.020_129),
];

/// Adds the common static modifications that bring the peptide to the engine's calculated mass, which may hold a proton.
///
/// # Errors
/// The mass that is left unexplained.
pub(super) fn add_static(peptide: &mut Peptide, calculated: f64) -> Result<(), f64> {
    let missing = calculated - peptide.mass().0;
    // Average masses and rounded modifications account for this much.
    if missing.abs() < 3.5 || missing.abs() > 10.0 * Modification::MAX_DA {
        return Ok(());
    }
    let count = |letter| peptide.letters().iter().filter(|&&at| at == letter).count() as f64;
    let counts = [count(b'C'), 1.0, count(b'K'), count(b'R')];
    let tags =
        (ON_AMINES.into_iter()).flat_map(|tag| [(tag, tag, 0.0), (0.0, tag, 0.0), (tag, 0.0, 0.0)]);
    let labels = std::iter::once((0.0, 0.0, 0.0))
        .chain(tags)
        .chain(ON_LYSINE_AND_ARGININE.map(|(k, r)| (0.0, k, r)));
    let choices = labels.flat_map(|(n, k, r)| ON_CYSTEINE.map(|c| [c, n, k, r]));
    let within = |slack: f64| {
        choices.clone().find(|masses| {
            let added: f64 = masses.iter().zip(counts).map(|(mass, n)| mass * n).sum();
            ([0.0, PROTON.0].iter()).any(|proton| (missing - added - proton).abs() < slack)
        })
    };
    // Some files give only two decimals.
    let [c, n, k, r] = within(0.0005).or_else(|| within(0.012)).ok_or(missing)?;
    add(peptide, Position::NTerm, n);
    for index in 0..peptide.len() {
        let mass = match peptide.letters()[index] {
            b'C' => c,
            b'K' => k,
            b'R' => r,
            _ => continue,
        };
        add(peptide, Position::Residue(index), mass);
    }
    Ok(())
}
