//! The reads' q-values, and their confidence against the search.

use ionladder_core::settings::Method;

use super::*;

const COUNT: usize = 60;

/// Simulated spectra of a protein, searched against one in which `swapped` of the peptides have two residues exchanged.
fn searched(swapped: usize) -> Run {
    let mut rng = Rng::with_seed(3);
    let mut peptide = |_| {
        let [start, end] =
            [4, 6].map(|length| random_letters(&mut rng, length).replace(['K', 'R', 'P'], "A"));
        format!("{start}EV{end}K")
    };
    let peptides = Vec::from_iter((0..COUNT).map(&mut peptide));
    let in_database = |(number, peptide): (usize, &String)| match number < swapped {
        true => format!("{}VE{}", &peptide[..4], &peptide[6..]),
        false => peptide.clone(),
    };
    let mut proteins = proteins(50);
    proteins.push((
        "sample".to_owned(),
        peptides.iter().enumerate().map(in_database).collect(),
    ));
    let spectra = simulated(&Vec::from_iter(peptides.iter().map(String::as_str)));
    let mut run = run_of(spectra, Settings::default());
    let database = fasta(&proteins);
    pollster::block_on(run.advance(
        Goal::Proteins,
        Sources::of_databases(&[&database]),
        &SerialHost,
    ))
    .unwrap();
    run
}

#[test]
fn a_run_warns_only_where_sure_reads_disagree_with_their_matches() {
    for (swapped, is_warned) in [(0, false), (COUNT / 2, true)] {
        let run = searched(swapped);
        let surest = run.confidence_check()[0];
        assert!(
            surest.least_confidence == 0.9 && surest.reads > COUNT / 2,
            "{surest:?}"
        );
        assert_eq!(surest.observed < 0.9, is_warned, "{surest:?}");
        let warnings = run.identification_warnings().concat();
        assert_eq!(
            warnings.contains("confidence is too high"),
            is_warned,
            "{warnings}"
        );
    }
}

#[test]
fn only_reads_whose_confidence_is_a_probability_have_q_values() {
    let with_q = |mut run: Run| {
        pollster::block_on(run.advance(Goal::Corrections, Sources::default(), &SerialHost))
            .unwrap();
        assert!(run.entries().iter().all(|entry| entry.best().is_some()));
        run.read_q_values().iter().flatten().count()
    };
    let classic = Settings {
        method: Method::Classic,
        ..Settings::default()
    };
    let imported = "title,peptide,confidence\na,LVNELTEFAK,0.9\n";
    assert_eq!(
        with_q(run_of(simulated(&PEPTIDES), Settings::default())),
        PEPTIDES.len()
    );
    assert_eq!(with_q(run_of(simulated(&PEPTIDES), classic)), 0);
    assert_eq!(with_q(run_of_file(imported, Settings::default())), 0);
}
