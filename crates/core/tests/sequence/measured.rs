//! Accuracy on the labelled spectra beside the checkout. `cargo xtask bench accuracy` gives the full figures.

use ionladder_core::chem::Peptide;
use ionladder_core::io::read_labelled_mgf;
use ionladder_core::pipeline::Run;
use ionladder_core::settings::Settings;
use ionladder_core::spectrum::Resolution;

use crate::sequenced_file;
use crate::support::shared_bytes;

/// The run, and the share of its best reads that are right.
fn recall(file: &str, settings: Settings) -> Option<(Run, f64)> {
    let bytes = shared_bytes(file)?;
    let labels = read_labelled_mgf(&bytes[..]).unwrap();
    let run = sequenced_file(bytes, settings);
    let is_right = |read: &Peptide, label: &str| {
        let (read, truth) = (
            read.residue_masses(),
            crate::peptide(label).residue_masses(),
        );
        read.len() == truth.len()
            && read
                .iter()
                .zip(truth)
                .all(|(read, truth)| (read.0 - truth.0).abs() < 0.1)
    };
    let right = run
        .entries
        .iter()
        .zip(&labels)
        .filter(|(entry, label)| {
            entry
                .best()
                .is_some_and(|best| is_right(&best.peptide, &label.1))
        })
        .count();
    Some((run, right as f64 / labels.len() as f64))
}

#[test]
fn mixed_sources_are_read_with_honest_confidence() {
    let Some((run, recall)) = recall("labelled/valid/mixed.mgf", Settings::default()) else {
        return;
    };
    assert_eq!(
        run.files[0].instrument.unwrap().resolution,
        Resolution::High
    );
    assert!(recall >= 0.55, "{recall}");
    let expected: f32 = run
        .entries
        .iter()
        .filter_map(|entry| entry.best())
        .map(|best| best.confidence)
        .sum();
    assert!(
        (f64::from(expected) / run.entries.len() as f64 - recall).abs() <= 0.07,
        "{expected}"
    );
}

#[test]
fn an_ion_trap_is_recognised_and_read() {
    let Some((run, recall)) = recall("labelled/valid/iontrap.mgf", Settings::default()) else {
        return;
    };
    assert_eq!(run.files[0].instrument.unwrap().resolution, Resolution::Low);
    assert!(recall >= 0.5, "{recall}");
}

#[test]
fn a_precursor_bias_is_measured() {
    let mut settings = Settings::default();
    settings.chemistry.variable.push("Phospho".parse().unwrap());
    let Some((run, recall)) = recall("labelled/valid/phospho.mgf", settings) else {
        return;
    };
    assert!((run.files[0].instrument.unwrap().precursor_bias_ppm + 7.0).abs() < 2.0);
    assert!(recall >= 0.25, "{recall}");
}

#[test]
fn an_unlabelled_run_gets_no_suggestion_and_next_to_no_labelled_groups() {
    let Some(bytes) = shared_bytes("runs/hek293.mgf") else {
        return;
    };
    assert_eq!(
        sequenced_file(bytes.clone(), Settings::default()).suggested_labels,
        None
    );
    let mut settings = Settings::default();
    settings.chemistry.labels = "K8R10".parse().unwrap();
    let run = sequenced_file(bytes, settings);
    let peptide = |entry: usize| run.entries[entry].best().map(|best| &best.peptide);
    let mixed = run.groups.iter().filter(|group| {
        group
            .iter()
            .any(|&entry| peptide(entry) != peptide(group[0]))
    });
    assert!(mixed.count() * 50 <= run.groups.len());
}

#[test]
fn an_n_terminal_glutamate_is_seldom_read_as_acetyl_serine() {
    let Some((run, _)) = recall("labelled/valid/mixed.mgf", Settings::default()) else {
        return;
    };
    let starting = |start: &str| {
        let reads = crate::best_reads(&run);
        reads.iter().filter(|read| read.starts_with(start)).count()
    };
    // Of the true peptides, 28 start with E and none with acetyl-serine.
    assert!(starting("E") >= 20 && starting("[Acetyl]-S") <= 1);
}
