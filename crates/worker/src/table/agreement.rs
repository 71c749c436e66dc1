//! Where a database peptide differs from the read of its spectrum.

use ionladder_core::chem::Peptide;

/// In daltons. An earlier K for Q moves all that follows by 0.036.
const PLACE_SLACK: f64 = 0.1;
const RESIDUE_SLACK: f64 = 0.005;

/// A residue, with the masses before and after it.
struct Placed {
    letter: u8,
    mass: f64,
    before: f64,
    after: f64,
}

fn placed(peptide: &Peptide) -> Vec<Placed> {
    let masses = peptide.residue_masses();
    let (mut before, total) = (0.0, masses.iter().map(|mass| mass.0).sum::<f64>());
    let place = |(&letter, mass): (&u8, f64)| {
        before += mass;
        Placed {
            letter: if letter == b'I' { b'L' } else { letter },
            mass,
            before: before - mass,
            after: total - before,
        }
    };
    let residues = (peptide.letters().iter()).zip(masses.iter().map(|mass| mass.0));
    residues.map(place).collect()
}

/// The residues of `matched` that the read does not have at the same mass from either end.
pub(super) fn disagreements(matched: &Peptide, read: &Peptide) -> Vec<usize> {
    let read = placed(read);
    let is_read = |own: &Placed| {
        read.iter().any(|other| {
            let shift = f64::min(
                (own.before - other.before).abs(),
                (own.after - other.after).abs(),
            );
            own.letter == other.letter
                && (own.mass - other.mass).abs() < RESIDUE_SLACK
                && shift < PLACE_SLACK
        })
    };
    (placed(matched).iter().enumerate())
        .filter_map(|(index, own)| (!is_read(own)).then_some(index))
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn only_the_residues_that_differ_are_marked() {
        for (matched, read, expected) in [
            ("PEPTIDEK", "PEPTLDEK", &[][..]),
            ("PEPTIDEK", "EPPTLDEK", &[0, 1]),
            ("AGGSTK", "ANSTK", &[1, 2]),
            ("AQSTK", "AKSTK", &[1]),
            ("AM[Oxidation]STK", "AM[+15.9949]STK", &[]),
            ("AM[Oxidation]STK", "AMSTK", &[1]),
        ] {
            let found = disagreements(&matched.parse().unwrap(), &read.parse().unwrap());
            assert_eq!(found, expected, "{matched} {read}");
        }
    }
}
