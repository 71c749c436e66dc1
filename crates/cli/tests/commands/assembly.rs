//! The assembly, from another tool's reads.

use std::fmt::Write;

use ionladder_core::simulate::Antibody;

use crate::Desk;

/// One table of simulated reads, as PEAKS writes it, and the templates.
fn desk() -> (Desk, Antibody) {
    let (desk, antibody) = (Desk::new(), Antibody::new(1));
    let (mut table, mut scan) = (
        "Source File,Scan,Peptide,ALC (%),local confidence (%),mode\n".to_owned(),
        0,
    );
    for (digest, enzyme) in Antibody::ENZYMES.iter().enumerate() {
        for (peptide, confidence) in antibody.reads(digest) {
            let percents =
                Vec::from_iter(confidence.iter().map(|own| format!("{:.0}", 100.0 * own)));
            scan += 1;
            writeln!(
                table,
                "={enzyme}.raw,{scan},{peptide},90,{},ETHCD",
                percents.join(" ")
            )
            .unwrap();
        }
    }
    desk.write("reads.csv", table);
    desk.write("germlines.fasta", antibody.templates_as_fasta());
    (desk, antibody)
}

#[test]
fn reads_become_contigs_and_keep_their_source_and_activation() {
    let (desk, antibody) = desk();
    let said = desk.succeed("assemble reads.csv --templates germlines.fasta --out a --export all");
    assert!(said.contains("Contigs: 2, and 0 set aside"), "{said}");
    let rows = desk.table("a/contigs.tsv");
    let fasta = desk.read("a/contigs.fasta");
    let letters = String::from_iter(fasta.lines().filter(|line| !line.starts_with('>')));
    assert_eq!(
        letters.to_uppercase(),
        desk.column("a/contigs.tsv", "residue").concat()
    );
    assert!(letters.contains(std::str::from_utf8(&antibody.chains[1][30..42]).unwrap()));
    assert!(fasta.starts_with(">contig_1 length=") && fasta.contains(" average_mass="));
    assert!(
        rows.iter()
            .any(|row| row["region"] == "CDR3" && row["template"].is_empty())
    );
    let read = &desk.table("a/denovo.tsv")[0];
    assert_eq!(
        [&read["source"], &read["activation"]],
        ["'=trypsin.raw", "EThcD"]
    );
    assert!(
        desk.read("a/report.html")
            .contains("with the templates of germlines.fasta")
    );

    desk.succeed("assemble a/project.ionladder --templates germlines.fasta --out b");
    assert_eq!(desk.read("b/contigs.tsv"), desk.read("a/contigs.tsv"));
    desk.succeed("assemble a/project.ionladder --out c");
    assert!(desk.column("c/contigs.tsv", "template").concat().is_empty());
}

#[test]
fn what_cannot_be_assembled_is_said() {
    let (desk, _) = desk();
    desk.write("few.csv", "peptide,score\nLVNELTEFAK,0.9\n");
    assert!(
        desk.succeed("assemble few.csv --out a")
            .contains("warning: No contig could be assembled")
    );
    assert_eq!(
        (
            desk.read("a/contigs.fasta").len(),
            desk.table("a/contigs.tsv").len()
        ),
        (0, 0)
    );
    desk.write("other.fasta", ">other\nMKWVTFISLLRLVNELTEFAK\n");
    assert!(
        desk.succeed("assemble reads.csv --templates other.fasta --out b")
            .contains("No template resembles")
    );
    for (words, cause) in [
        ("reads.csv --templates few.csv", "few.csv: line 1"),
        ("germlines.fasta", "--templates"),
    ] {
        let outcome = desk.call(&format!("assemble {words}"));
        assert!(
            outcome.code == 1 && outcome.said.contains(cause),
            "{}",
            outcome.said
        );
    }
}

#[test]
fn the_fault_of_a_file_that_two_stages_read_is_said_once() {
    let desk = crate::sample::identified();
    let settings = desk.read("whole/run.json");
    let settings = settings.replace("\"assemble\": false", "\"assemble\": true");
    desk.write("both.json", settings);
    desk.write("odd.fasta", ">p\nMKWVTFISLLLLFSSAYSR\n>q\nAA{K\n");
    let said = desk.succeed("identify a.mgf --fasta odd.fasta --settings both.json -o odd");
    assert!(said.contains("Contigs: "), "{said}");
    assert_eq!(said.matches("is not a residue").count(), 1, "{said}");
}
