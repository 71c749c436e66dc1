//! What the commands write, on a simulated sample.

use crate::Desk;
use crate::sample::{self, PRESENT};

const TABLES: [(&str, &str); 6] = [
    (
        "spectra.tsv",
        "file title precursor_mz file_charge charge peaks status",
    ),
    (
        "denovo.tsv",
        "file title rank peptide score confidence residue_confidence ppm group",
    ),
    ("pairs.tsv", "title_a title_b score"),
    ("psms.tsv", "file title peptide proteins score q decoy"),
    ("peptides.tsv", "peptide proteins probability q decoy"),
    ("proteins.tsv", "proteins score q decoy peptides coverage"),
];

pub fn assert_same_tables(desk: &Desk, folder: &str) {
    for (table, _) in TABLES {
        assert_eq!(
            desk.read(&format!("{folder}/{table}")),
            desk.read(&format!("whole/{table}")),
            "{table}"
        );
    }
}

fn assert_best_are_present(mut accessions: Vec<String>) {
    accessions.truncate(PRESENT);
    accessions.sort();
    assert_eq!(accessions, ["P0", "P1", "P2", "P3"]);
}

#[test]
fn the_tables_start_with_their_fixed_columns() {
    let desk = sample::identified();
    for (table, columns) in TABLES {
        assert!(
            desk.read(&format!("whole/{table}"))
                .starts_with(&columns.replace(' ', "\t")),
            "{table}"
        );
    }
    assert_best_are_present(desk.column("whole/proteins.tsv", "proteins"));
    assert_eq!(
        desk.column("whole/proteins.tsv", "description")[0],
        "'=simulated protein"
    );
}

#[test]
fn run_json_repeats_the_run_on_any_number_of_threads() {
    let desk = sample::identified();
    desk.succeed("identify a.mgf b.mgf --fasta proteins.fasta --settings whole/run.json --out again --export all --threads 1");
    assert_same_tables(&desk, "again");
    assert_eq!(desk.read("again/run.json"), desk.read("whole/run.json"));
}

#[test]
fn projects_gather_to_the_results_of_one_run() {
    let desk = sample::identified();
    desk.succeed("sequence a.mgf --out a --export project");
    desk.succeed("sequence b.mgf --out b --export project");
    desk.succeed(
        "identify a/project.ionladder b/project.ionladder --fasta proteins.fasta --out gathered",
    );
    assert_same_tables(&desk, "gathered");
    let files_of_first_group = (desk.table("gathered/denovo.tsv").into_iter())
        .filter(|row| row["group"] == "1" && row["rank"] == "1")
        .map(|row| row["file"].clone());
    assert_eq!(Vec::from_iter(files_of_first_group), ["a.mgf", "b.mgf"]);
}

#[test]
fn our_own_results_can_enter_in_the_middle() {
    let desk = sample::identified();
    for reads in ["denovo.tsv", "denovo.mztab"] {
        desk.succeed(&format!("correct whole/{reads} --out corrected"));
        let best = |folder| {
            let rows = desk
                .table(&format!("{folder}/denovo.tsv"))
                .into_iter()
                .filter(|row| row["rank"] == "1");
            Vec::from_iter(rows.map(|row| [&row["title"], &row["peptide"]].map(String::clone)))
        };
        assert_eq!(best("corrected"), best("whole"), "{reads}");
    }

    desk.succeed("shortlist whole/denovo.tsv --fasta proteins.fasta --out listed");
    let shortlist = desk.read("listed/shortlist.fasta");
    let headers = shortlist
        .lines()
        .filter_map(|line| line.strip_prefix('>')?.split(' ').next());
    assert_best_are_present(headers.map(str::to_owned).collect());

    let refusal = desk.call("infer whole/project.ionladder --out inferred");
    assert!(refusal.code == 1 && refusal.said.contains("holds no search results"));
    for psms in ["psms.pin", "psms.tsv", "identifications.mzid"] {
        desk.succeed(&format!(
            "infer whole/{psms} --fasta proteins.fasta --out inferred"
        ));
        assert_eq!(
            desk.table("inferred/psms.tsv").len(),
            desk.table("whole/psms.tsv").len()
        );
        assert_best_are_present(desk.column("inferred/proteins.tsv", "proteins"));
    }
}
