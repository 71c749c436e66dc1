//! Other tools' results, with the spectra or the reads that go with them.

use std::fmt::Write;

use crate::sample::{PRESENT, identified};

#[test]
fn correct_takes_spectra_beside_reads_but_not_from_the_reads_own_folder() {
    let desk = identified();
    desk.write("theirs/reads.tsv", desk.read("whole/denovo.tsv"));
    desk.write("theirs/a.mgf", desk.read("a.mgf"));
    desk.write("spectra/b.mgf", desk.read("b.mgf"));
    let files = |out: &str| {
        let mut all = desk.column(&format!("{out}/denovo.tsv"), "file");
        all.dedup();
        all
    };
    desk.succeed("correct theirs -o alone");
    assert_eq!(files("alone"), ["reads.tsv"]);
    assert_eq!(desk.list("alone"), ["denovo.tsv", "run.json"]);
    desk.succeed("correct theirs a.mgf spectra -o both --export mgf");
    assert_eq!(files("both"), ["reads.tsv", "a.mgf", "b.mgf"]);
    assert_eq!(
        desk.list("both"),
        ["annotated.mgf", "denovo.tsv", "pairs.tsv", "run.json"]
    );
    let lacking = desk.call("correct theirs -o lacking --export mgf");
    assert!(
        lacking.code == 2 && lacking.said.contains("--export mgf needs"),
        "{}",
        lacking.said
    );
    desk.succeed("correct theirs -o all --export all");
    let refused = desk.call("correct a.mgf -o none");
    assert!(
        refused.code == 1 && refused.said.contains("give it to inspect"),
        "{}",
        refused.said
    );
}

#[test]
fn a_few_proteins_by_tags_alone_come_with_a_warning() {
    let desk = identified();
    let said = desk.succeed("shortlist whole/denovo.tsv --fasta proteins.fasta -o listed");
    assert!(said.contains("too few proteins"), "{said}");
    assert_eq!(desk.table("listed/shortlist.tsv").len(), PRESENT);
}

#[test]
fn infer_adds_the_tags_of_spectra_that_the_engine_missed_and_counts_none_twice() {
    let desk = identified();
    let psms = desk.table("whole/psms.tsv");
    let psms = Vec::from_iter(psms.iter().filter(|row| row["file"] == "a.mgf"));
    let engine = |shift: f64| {
        let mut table = "title\tpeptide\tproteins\tscore\tdecoy\tprecursor_mz\tcharge\n".to_owned();
        // It gets the first wrong, and misses the second.
        for (place, row) in psms.iter().enumerate().filter(|own| own.0 != 1) {
            let (peptide, proteins, score) = match place {
                0 => ("WWWWWWK", "DECOY_P0", -20.0),
                _ => (&row["peptide"][..], &row["proteins"][..], 10.0),
            };
            let mz = row["precursor_mz"].parse::<f64>().unwrap() + shift;
            writeln!(
                table,
                "{}\t{peptide}\t{proteins}\t{score}\t{}\t{mz}\t{}",
                row["title"],
                place == 0,
                row["charge"]
            )
            .unwrap();
        }
        table
    };
    desk.write("engine.tsv", engine(0.0));
    desk.succeed("infer engine.tsv a.mgf --fasta proteins.fasta -o both --export all");
    let found = desk.table("both/psms.tsv");
    assert_eq!(found.len(), psms.len());
    for (expected, file) in psms.iter().zip(["engine.tsv", "a.mgf"]) {
        let own = found
            .iter()
            .find(|row| row["title"] == expected["title"])
            .unwrap();
        assert_eq!(
            [&own["peptide"], &own["found_by"], &own["file"]],
            [&expected["peptide"], "tag", file]
        );
    }
    assert!(desk.table("both/psms.pin").len() <= psms.len() - 2);
    assert!(
        desk.column("both/proteins.tsv", "tag_q")
            .iter()
            .all(|q| q.parse::<f32>().unwrap() <= 0.01)
    );

    let targets = engine(0.0).replace("DECOY_P0\t-20\ttrue", "P0\t-20\tfalse");
    desk.write("targets.tsv", targets);
    let said = desk.succeed("infer targets.tsv a.mgf --fasta proteins.fasta -o targets");
    assert!(said.contains("since those hold no decoys"), "{said}");

    desk.write("other.tsv", engine(3.0));
    let said = desk.succeed("infer other.tsv a.mgf --fasta proteins.fasta -o apart");
    assert!(said.contains("cannot be paired"), "{said}");
    assert!(
        !desk
            .column("apart/psms.tsv", "found_by")
            .contains(&"tag".to_owned())
    );
}

#[test]
fn every_command_that_sequences_says_what_the_classic_method_left_out() {
    let desk = identified();
    desk.write("reads.tsv", desk.read("whole/denovo.tsv"));
    desk.write(
        "bare.mgf",
        desk.read("a.mgf").replace("CHARGE=", "COMMENT="),
    );
    for command in ["sequence", "correct reads.tsv", "assemble"] {
        let said = desk.succeed(&format!("{command} bare.mgf --method classic -o out"));
        assert_eq!(
            said.matches("tries none above 3+").count(),
            1,
            "{command}: {said}"
        );
    }
}
