//! Precursors that are a dalton or so off their peptides, by an isotope error or by a modification.

use ionladder_core::chem::{ISOTOPE_STEP, Mz};

use super::*;

/// The match and isotope error of each peptide's simulated spectrum, after its precursor was moved by so many steps.
/// Six ordinary spectra show the instrument's accuracy.
fn matches(cases: &[(&str, i8)]) -> Vec<Option<(String, i8)>> {
    let peptides = cases.iter().map(|case| case.0).chain(PEPTIDES);
    let mut spectra = simulated(&Vec::from_iter(peptides));
    for (spectrum, &(_, steps)) in spectra.iter_mut().zip(cases) {
        let moved = spectrum.precursor_mz.unwrap().0 + f64::from(steps) * ISOTOPE_STEP.0 / 2.0;
        spectrum.precursor_mz = Some(Mz(moved));
    }
    let run = run_of(spectra, Settings::default());
    let found = identify(run, &[&fasta(&proteins(5))], &SerialHost);
    let likely = |entry: usize| {
        let psm = found.psm_of_entry(entry.into())?;
        (psm.probability > 0.5).then(|| (peptide_of(&found, entry), psm.isotope))
    };
    (0..cases.len()).map(likely).collect()
}

#[test]
fn every_isotope_error_is_told_from_deamidation() {
    let peptides = ["LGEYGFQNALIVR", "LGEYGFQN[Deamidated]ALIVR"];
    let cases = Vec::from_iter((-1..=3).flat_map(|steps| peptides.map(|peptide| (peptide, steps))));
    let expected = (cases.iter()).map(|&(peptide, steps)| Some((peptide.to_owned(), steps)));
    assert_eq!(matches(&cases), Vec::from_iter(expected));
}

#[test]
fn an_isotope_error_past_the_range_is_not_made_up_for_by_deamidation() {
    assert_eq!(
        matches(&[("LGEYGFQNALIVR", 4), ("HLVDEPQNLIK", 5)]),
        [None, None]
    );
}

#[test]
fn an_amide_for_an_acid_is_no_isotope_error() {
    assert_eq!(
        matches(&[("LGQYGFQNALIVR", 0), ("NAFLGSFLYEYSR", 0)]),
        [None, None]
    );
}
