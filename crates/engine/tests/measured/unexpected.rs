//! Sites, undeclared modifications, substitutions and relatives.

use ionladder_engine::{Analysis, Export, MemorySource, Stage};

use crate::claims::{Claims, Page};
use crate::figures::{self, PHOSPHO_SETS, PLANTINGS, UNDECLARED, WITH_DECOY_SITES};
use crate::proteins::sequenced_run;
use crate::{Changes, data, data_text, read, run, sequenced, table};

const PAGE: &str = "docs/unexpected.md";
const DATABASES: [&str; 2] = ["fasta/human.fasta", "fasta/contaminants.fasta"];

fn identified(analysis: &Analysis, changes: Changes) -> Analysis {
    let [human, contaminants] = DATABASES.map(data);
    run(
        analysis,
        changes,
        Stage::Identification,
        &[&human, &contaminants],
    )
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn sure_sites_are_those_of_the_labels() {
    let (page, mut claims) = (Page::open(PAGE), Claims::default());
    for set in PHOSPHO_SETS {
        let name = format!("labelled/valid/{set}.mgf");
        let labels = figures::labels(&data_text(&name));
        let analysis = identified(&read(&data(&name)), &[("variable", WITH_DECOY_SITES)]);
        let (psms, denovo) = (
            figures::accepted(table(&analysis, Export::Psms)),
            table(&analysis, Export::Denovo),
        );
        let reads = figures::reads_with_right_letters(&denovo, &labels);
        for (columns, [sure, wrong]) in [
            (
                ["PSMs", "PSMs that differ from the label"],
                figures::count_sure_sites(psms.iter(), &labels),
            ),
            (
                ["Reads", "Reads that differ"],
                figures::count_sure_sites(reads, &labels),
            ),
        ] {
            let [[of_sure], [of_wrong]] = columns.map(|column| page.cell(set, column));
            claims.count(&of_sure, sure);
            claims.faults(&of_wrong, wrong);
        }
    }
    claims.assert_hold();
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn the_first_shift_is_what_was_not_declared() {
    let (page, mut claims) = (Page::open(PAGE), Claims::default());
    let nothing = [("fixed", "none"), ("variable", "none")];
    for (name, path, modification) in UNDECLARED {
        let without = run(&read(&data(path)), &nothing, Stage::Modifications, &[]);
        for (column, analysis) in [
            ("Spectra, with a FASTA", &identified(&without, &[])),
            ("Spectra, without", &without),
        ] {
            let first = &table(analysis, Export::Shifts)[0];
            assert_eq!(first["name"], modification, "{name}");
            let [figure] = page.cell(name, column);
            claims.count(&figure, first["spectra"].parse().unwrap());
            let is_advice =
                |line: &String| line.contains("run again with --") && line.contains(modification);
            assert!(analysis.warnings().iter().any(is_advice), "{name}");
            let summary = analysis.summary().concat();
            assert!(
                summary.contains("precursors within 15ppm") && !summary.contains("--labels"),
                "{summary}"
            );
        }
    }
    claims.assert_hold();
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn the_right_settings_get_no_advice() {
    let analysis = identified(sequenced_run("hek293"), &[]);
    assert!(!analysis.warnings().concat().contains("run again"));
    assert!(table(&analysis, Export::Relatives).is_empty());
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn planted_substitutions_are_named_as_documented() {
    let (page, mut claims) = (Page::open(PAGE), Claims::default());
    let name = "labelled/valid/jurkat.mgf";
    let (labels, reads) = (
        figures::labels(&data_text(name)),
        sequenced(&read(&data(name)), &[]),
    );
    let proteins = DATABASES
        .map(|name| figures::proteins(&data_text(name)))
        .concat();
    for seed in PLANTINGS.1 {
        let (fasta, planted) = figures::with_substitutions(&proteins, &labels, seed);
        let database = MemorySource {
            name: "planted.fasta".to_owned(),
            bytes: fasta.into(),
        };
        let analysis = run(&reads, &[], Stage::Identification, &[&database]);
        let [named, right, _] =
            figures::count_variants(&table(&analysis, Export::Variants), &planted, &labels);
        let [figure] = page.cell(&format!("seed {seed}"), "Named and planted");
        claims.count(&figure, right);
        assert!(100 * right >= 85 * named, "seed {seed}: {right} of {named}");
    }
    claims.assert_hold();
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn the_transferrins_of_other_species_are_relatives_of_the_human_one() {
    let human = data(DATABASES[0]);
    let analysis = run(sequenced_run("p24"), &[], Stage::Identification, &[&human]);
    let is_transferrin = |row: &figures::Row| row["protein"].ends_with("TRFE_HUMAN");
    assert!(
        table(&analysis, Export::Relatives)
            .iter()
            .any(is_transferrin)
    );
}
