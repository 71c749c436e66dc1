//! Exit codes, messages, and what is left on disk.

use std::collections::BTreeSet;
use std::process::Command;

use crate::{Desk, PROGRAM};

const SPECTRUM: &str =
    "BEGIN IONS\nTITLE=one\nPEPMASS=500.25\nCHARGE=2+\n147.11 10\n260.2 20\nEND IONS\n";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("good.mgf", SPECTRUM);
    desk
}

#[test]
fn a_bad_call_exits_with_2_and_writes_nothing() {
    let desk = desk();
    for words in [
        "sequence",
        "identify good.mgf",
        "sequence good.mgf --top 0",
        "sequence good.mgf --threads 0",
        "sequence good.mgf --fragment-tol 20",
        "sequence good.mgf --variable Unheard@M",
        "sequence good.mgf --labels K7",
        "sequence good.mgf --export pin",
    ] {
        assert_eq!(desk.call(&format!("{words} --out out")).code, 2, "{words}");
    }
    assert_eq!(desk.list("."), ["good.mgf"]);
}

#[test]
fn a_wrong_value_is_told_what_the_option_takes() {
    for (option, words) in [
        ("--top many", "a whole number from 1 to 50"),
        ("--top -1", "a whole number from 1 to 50"),
        ("--alpha most", "a number above 0"),
        ("--threads 99999", "a whole number from 1 to 1024"),
        ("--missed-cleavages -1", "a whole number from 0 to 50"),
        ("--min-length 60", "above the maximum length, 50"),
        ("--isotope-errors -2..0", "within -1..3"),
        ("--enzyme KR|P", "[KR]|{P}"),
    ] {
        let outcome = desk().call(&format!("sequence good.mgf {option}"));
        assert!(
            outcome.code == 2 && outcome.said.contains(words),
            "{}",
            outcome.said
        );
    }
}

#[test]
fn bad_input_exits_with_1_and_one_line() {
    let desk = desk();
    desk.write("empty.mgf", "");
    desk.write("db.fasta", ">a\nPEPTIDEK\n");
    desk.write("run.d/analysis.tdf", "SQLite format 3\0");
    desk.write("bad.json", "{\n\"top\": \"many\"}");
    for (words, start) in [
        (
            "sequence empty.mgf",
            "error: empty.mgf: line 1: the file is empty",
        ),
        ("sequence absent.mgf", "error: absent.mgf: cannot be read"),
        (
            "sequence db.fasta",
            "error: db.fasta: line 1: the file holds protein sequences, not spectra: give it with --fasta",
        ),
        (
            "sequence run.d",
            "error: run.d: this is Bruker or Agilent vendor data",
        ),
        (
            "infer good.mgf",
            "error: good.mgf: line 1: the file holds spectra, not search results",
        ),
        (
            "identify good.mgf --fasta empty.mgf",
            "error: empty.mgf: line 1: the file is empty",
        ),
        (
            "sequence good.mgf --settings bad.json",
            "error: bad.json: line 2: these are not valid settings",
        ),
    ] {
        let outcome = desk.call(&format!("{words} --out out"));
        assert_eq!(
            (outcome.code, outcome.said.lines().count()),
            (1, 1),
            "{words}: {}",
            outcome.said
        );
        assert!(outcome.said.starts_with(start), "{}", outcome.said);
        assert!(desk.list("out").is_empty());
    }
}

#[test]
fn the_other_files_and_spectra_go_on() {
    let desk = desk();
    desk.write("empty.mgf", "");
    desk.write(
        "cut.mgf",
        format!("BEGIN IONS\nTITLE==cmd()\tx\nPEPMASS=400\nEND IONS\n{SPECTRUM}BEGIN IONS\n1"),
    );
    let outcome = desk.call("inspect empty.mgf cut.mgf good.mgf --out out");
    assert_eq!(outcome.code, 1);
    assert!(
        outcome
            .said
            .contains("warning: cut.mgf: line 13: the file is cut off"),
        "{}",
        outcome.said
    );
    for words in [
        "warning: good.mgf: 1 spectrum is skipped as a repeat",
        "3 spectra read, 2 skipped (no peaks: 1; repeat: 1)",
    ] {
        assert!(outcome.said.contains(words), "{}", outcome.said);
    }
    assert_eq!(
        desk.column("out/spectra.tsv", "status"),
        ["no peaks", "ok", "repeat"]
    );
    assert_eq!(desk.column("out/spectra.tsv", "title")[0], "'=cmd() x");
    assert_eq!(desk.list("out"), ["run.json", "spectra.tsv"]);
    desk.succeed("inspect cut.mgf --out out");
}

#[test]
fn an_input_is_never_overwritten() {
    let desk = desk();
    desk.write("out/spectra.tsv", SPECTRUM);
    let outcome = desk.call("inspect ./out/../out/spectra.tsv --out out");
    assert!(outcome.code == 2 && outcome.said.contains("would be overwritten"));
    assert_eq!(desk.read("out/spectra.tsv"), SPECTRUM);

    desk.write("again/run.json", "{\"top\": 2}");
    desk.succeed("inspect good.mgf --settings again/run.json --out again");
    assert_eq!(desk.read("again/run.json"), "{\"top\": 2}");
}

#[test]
fn a_failed_write_leaves_no_part_of_a_file() {
    let desk = desk();
    desk.write("out/spectra.tsv/in-the-way", "");
    let outcome = desk.call("inspect good.mgf --out out");
    assert!(outcome.code == 1 && outcome.said.contains("spectra.tsv: cannot be written"));
    assert_eq!(desk.list("out"), ["spectra.tsv"]);
}

#[test]
fn a_folder_gives_its_spectra_and_namesakes_stay_apart() {
    let desk = desk();
    desk.write("data/b/run.mgf", SPECTRUM);
    desk.write("data/a/run.mgf", SPECTRUM);
    desk.write("data/notes.txt", "no spectra");
    let said = desk.succeed("inspect data good.mgf good.mgf --out data/out --export mgf");
    assert!(said.contains("notes.txt: passed over") && said.contains("given twice"));
    desk.succeed("inspect data good.mgf --out data/out");
    let files = desk
        .column("data/out/spectra.tsv", "file")
        .join(" ")
        .replace('\\', "/");
    assert_eq!(files, "data/a/run.mgf data/b/run.mgf good.mgf");
}

#[test]
fn mztab_has_the_whole_path_of_an_input() {
    let desk = desk();
    desk.write("day 1/reads.csv", "peptide,score\nGAK,0.9\n");
    desk.succeed("correct . --out out --export mztab");
    let mztab = desk.read("out/denovo.mztab");
    let url = mztab
        .lines()
        .find_map(|line| line.split_once("-location\t"));
    let url = url.unwrap().1;
    assert!(
        url.starts_with("file:///") && url.ends_with("/day%201/reads.csv"),
        "{url}"
    );
}

#[test]
fn namesakes_in_gathered_projects_stay_apart() {
    let desk = desk();
    desk.succeed("inspect good.mgf --out a --export project");
    desk.succeed("inspect good.mgf --out b --export project");
    desk.succeed("inspect a/project.ionladder b/project.ionladder --out both");
    let files = desk.column("both/spectra.tsv", "file").join(" ");
    assert_eq!(
        files.replace('\\', "/"),
        "a/project.ionladder/good.mgf b/project.ionladder/good.mgf"
    );
}

#[test]
fn the_help_and_the_manual_list_the_same_options() {
    let options = |text: &str| -> BTreeSet<String> {
        let words = text.split(|c: char| !c.is_ascii_lowercase() && c != '-');
        (words.filter_map(|word| word.strip_prefix("--")))
            .filter(|name| name.starts_with(char::is_lowercase))
            .map(str::to_owned)
            .collect()
    };
    let manual = include_str!("../../../../docs/command-line.md");
    let rows = manual.lines().filter(|line| line.starts_with("| `--"));
    let mut listed = options(&rows.collect::<String>());
    listed.extend(["fasta", "help", "version"].map(str::to_owned));
    let help = Command::new(PROGRAM).args(["identify", "--help"]).output();
    assert_eq!(
        options(str::from_utf8(&help.unwrap().stdout).unwrap()),
        listed
    );
}

#[test]
fn options_lie_over_saved_settings() {
    let desk = desk();
    desk.succeed("inspect good.mgf --out one --top 3 --fixed none --variable Phospho@STY --variable -17.0265@N-term:Q --no-groups");
    desk.succeed("inspect good.mgf --out two --settings one/run.json --enzyme Lys-C");
    let record: serde_json::Value = serde_json::from_str(&desk.read("two/run.json")).unwrap();
    let settings = &record["settings"];
    assert_eq!(
        (&settings["top"], &settings["groups"]),
        (&3.into(), &false.into())
    );
    let chemistry = serde_json::json!({
        "enzyme": "lys-c", "fixed": [], "variable": ["Phospho@S,T,Y", "-17.0265@N-term:Q"], "labels": "none",
    });
    assert_eq!(settings["chemistry"], chemistry);
    assert_eq!(
        (&record["inputs"][0]["name"], &record["counts"]["read"]),
        (&"good.mgf".into(), &1.into())
    );
}
