//! Charges and identifications on the measured spectra beside the checkout.

use ionladder_core::pipeline::{MemorySource, Run, SerialHost, Source, Stage};
use ionladder_core::settings::Settings;

use crate::support::shared_bytes;

fn shared(path: &str) -> Option<MemorySource> {
    let name = path.to_owned();
    shared_bytes(path).map(|bytes| MemorySource { name, bytes })
}

fn advanced(spectra: &MemorySource, goal: Stage, databases: &[&dyn Source]) -> Run {
    let mut run = Run::new(Settings::default());
    pollster::block_on(run.read(&[spectra], &SerialHost)).unwrap();
    pollster::block_on(run.advance(goal, databases, &SerialHost)).unwrap();
    run
}

#[test]
fn removed_charges_are_recovered() {
    for set in ["iontrap", "mixed"] {
        let Some(mut source) = shared(&format!("labelled/valid/{set}.mgf")) else {
            return;
        };
        let text = String::from_utf8(source.bytes).unwrap();
        let (given, rest): (Vec<&str>, Vec<&str>) =
            text.lines().partition(|line| line.starts_with("CHARGE="));
        source.bytes = rest.join("\n").into();
        let run = advanced(&source, Stage::Inspected, &[]);
        let pairs = run
            .entries
            .iter()
            .zip(given)
            .map(|(entry, line)| (entry.charges[0], line.as_bytes()[7] - b'0'));
        let pairs = Vec::from_iter(pairs.filter(|(_, truth)| matches!(truth, 2 | 3)));
        let right = pairs
            .iter()
            .filter(|(assigned, truth)| assigned == truth)
            .count();
        assert!(
            right * 100 >= pairs.len() * 95,
            "{set}: {right} of {}",
            pairs.len()
        );
    }
}

#[test]
fn a_small_run_gives_as_many_psms_as_comet_and_few_in_a_foreign_proteome() {
    let sources = [
        "runs/ecoli_cid.mgf",
        "fasta/ecoli_ups.fasta",
        "fasta/archaea.fasta",
    ]
    .map(shared);
    let [Some(spectra), Some(own), Some(foreign)] = sources else {
        return;
    };
    let found = advanced(&spectra, Stage::Identified, &[&own, &foreign])
        .identification
        .unwrap();
    let accepted = Vec::from_iter(found.accepted_psms(0.01));
    let foreign = accepted.iter().filter(|psm| {
        !found
            .accessions(psm.peptide)
            .any(|name| name.starts_with("VIMSS"))
    });
    assert!(accepted.len() >= 71, "{}", accepted.len());
    assert!(foreign.count() <= 3);
}
