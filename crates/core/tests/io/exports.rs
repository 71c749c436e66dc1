//! Exports lead back to file and scan, and say no more than the inputs did.

use std::fmt::Write;
use std::io::{self, Read};
use std::path::PathBuf;

use ionladder_core::chem::ModificationRule;
use ionladder_core::export::Export;
use ionladder_core::pipeline::{Goal, Run, SerialHost};
use ionladder_core::project;
use ionladder_core::settings::Settings;
use ionladder_core::store::{Source, Sources};

use crate::{read, read_all, read_named, rows, sample, written};

fn text(export: Export, run: &Run) -> String {
    String::from_utf8(written(export, run)).unwrap()
}

fn values(text: &str, key: &str) -> Vec<String> {
    let values = text.lines().filter_map(|line| line.strip_prefix(key));
    values.map(str::to_owned).collect()
}

fn advanced(mut run: Run, goal: Goal) -> Run {
    pollster::block_on(run.advance(goal, Sources::default(), &SerialHost)).unwrap();
    run
}

#[test]
fn annotated_spectra_have_their_file_their_scan_and_a_title_of_their_own() {
    let spectrum = |title: &str, scan: u32, mz: u32| {
        format!("BEGIN IONS\nTITLE={title}\nSCANS={scan}\nPEPMASS=500\n{mz} 9\nEND IONS\n")
    };
    let first = spectrum("x", 7, 200) + &spectrum("y", 8, 210);
    let second = spectrum("x", 7, 220) + &spectrum("y", 8, 210);
    let run = read_all(&[("a.mgf", first.as_bytes()), ("a.mgf", second.as_bytes())]);
    let mgf = text(Export::AnnotatedMgf, &run);
    assert_eq!(
        values(&mgf, "TITLE="),
        [
            "x File:\"a.mgf\" Index:0",
            "y",
            "x File:\"a.mgf\" Index:0 Run:2"
        ]
    );
    assert_eq!(values(&mgf, "SOURCE_FILE="), ["a.mgf"; 3]);
    assert_eq!(values(&mgf, "SOURCE_INDEX="), ["0", "1", "0"]);
    assert_eq!(
        rows(Export::Spectra, &read(mgf), &["scan"]),
        ["7", "8", "7"]
    );
}

struct OnDisk(&'static str);

impl Source for OnDisk {
    fn name(&self) -> &str {
        "reads.csv"
    }

    fn size(&self) -> u64 {
        0
    }

    fn absolute_path(&self) -> Option<PathBuf> {
        Some(self.0.into())
    }

    fn open(&self) -> io::Result<Box<dyn Read + '_>> {
        let row = format!("scan,peptide,score\n{},LVNELTEFAK,0.9\n", self.0.len());
        Ok(Box::new(io::Cursor::new(row)))
    }
}

#[test]
fn mztab_locates_namesakes_even_from_a_project_and_is_read_back() {
    let mut run = Run::default();
    let files = [OnDisk("/day 1/reads.csv"), OnDisk("/day 10/reads.csv")];
    pollster::block_on(run.read(&[&files[0], &files[1]], &SerialHost)).unwrap();
    let run = project::open(&written(Export::Project, &run)[..]).unwrap();
    let mztab = text(Export::DenovoMzTab, &run);
    assert_eq!(
        values(&mztab, "MTD\tms_run[1]-location\t"),
        ["file:///day%201/reads.csv"]
    );
    assert_eq!(
        values(&mztab, "MTD\tms_run[2]-location\t"),
        ["file:///day%2010/reads.csv"]
    );
    assert!(mztab.contains("\tms_run[2]:scan=17\t"), "{mztab}");
    assert_eq!(rows(Export::Denovo, &read(&mztab), &["scan"]), ["16", "17"]);
    let untitled = read(mztab.replace("opt_global_spectrum_title", "opt_global_note"));
    assert_eq!(
        rows(Export::Denovo, &untitled, &["title"])[0],
        "/day 1/reads.csv:scan=16"
    );
}

#[test]
fn mztab_states_the_ids_that_each_format_has() {
    let other_ids = sample("sample.mzML").replace("id=\"", "id=\"my ");
    for (content, format, ids) in [
        (sample("sample.mgf"), "MS:1001062", "MS:1000774"),
        (sample("sample.mzXML"), "MS:1000566", "MS:1000776"),
        (sample("sample.ms2"), "MS:1001466", "MS:1000776"),
        (sample("sample.pkl"), "MS:1000565", "MS:1000774"),
        (&other_ids, "MS:1000584", "MS:1001530"),
    ] {
        let mztab = text(Export::DenovoMzTab, &read_named("my run", content));
        assert!(
            values(&mztab, "MTD\tms_run[1]-format\t")[0].contains(format),
            "{mztab}"
        );
        assert!(
            values(&mztab, "MTD\tms_run[1]-id_format\t")[0].contains(ids),
            "{mztab}"
        );
        assert_eq!(
            values(&mztab, "MTD\tms_run[1]-location\t"),
            ["file:my%20run"]
        );
    }
}

#[test]
fn mztab_names_a_modification_that_is_only_a_mass() {
    let mut settings = Settings::default();
    settings.chemistry.variable = ModificationRule::parse_list("+123.456@K").unwrap();
    let mztab = text(Export::DenovoMzTab, &Run::new(settings));
    assert_eq!(
        values(&mztab, "MTD\tvariable_mod[1]\t"),
        ["[CHEMMOD, CHEMMOD:+123.456, CHEMMOD:+123.456, ]"]
    );
}

#[test]
fn what_a_tool_did_not_state_stays_empty() {
    let reads = "title,peptide,confidence,residue_confidence\na,GAK,,\nb,SVR,0.5,\nc,FK,,0.5 0.8\n";
    let run = advanced(read(reads), Goal::Corrections);
    let opened = project::open(&written(Export::Project, &run)[..]).unwrap();
    let exported = [Export::Denovo, Export::DenovoMzTab].map(|export| read(written(export, &run)));
    for run in [&run, &opened, &exported[0], &exported[1]] {
        let columns = ["score", "confidence", "residue_confidence", "charge", "ppm"];
        assert_eq!(
            rows(Export::Denovo, run, &columns),
            ["||||", "0.500|0.5000|||", "0.400|0.4000|0.500,0.800||"]
        );
    }
    assert!(text(Export::PeptideFasta, &run).contains(">denovo_3 confidence= spectra=1"));
}

/// The proteins whose matches count as decoys. A minus before a name labels its match as a decoy.
fn decoys_among(proteins: &str) -> String {
    let mut pin = "SpecId\tLabel\tScanNr\tscore\tPeptide\tProteins\n".to_owned();
    for (scan, name) in (1..).zip(proteins.split(' ')) {
        let (label, name) = name.strip_prefix('-').map_or((1, name), |name| (-1, name));
        let peptide = format!("LVNE{}K", "A".repeat(scan));
        writeln!(
            pin,
            "s{scan}\t{label}\t{scan}\t{scan}\t-.{peptide}.-\t{name}"
        )
        .unwrap();
    }
    let run = advanced(read(pin), Goal::Proteins);
    let mut psms = rows(Export::Psms, &run, &["decoy", "proteins"]);
    assert!(psms.iter().all(|row| !row.ends_with('|')), "{psms:?}");
    psms.sort();
    Vec::from_iter(psms.iter().filter_map(|row| row.strip_prefix("true|"))).join(" ")
}

#[test]
fn an_accession_that_only_looks_like_a_decoy_is_none() {
    for (proteins, decoys) in [
        ("P1 Reverse_transcriptase RND_transporter", ""),
        (
            "P1 Reverse_transcriptase RND_transporter DECOY_P9",
            "DECOY_P9",
        ),
        ("P1 RND_MexB -X9", "X9"),
        ("RND_MexB rev_RND_MexB", "rev_RND_MexB"),
        ("P1 Reverse_transcriptase -Reverse_P9", "Reverse_P9"),
        ("P1 rev_P9 RND_transporter", "rev_P9"),
        (
            "albumin Reverse_albumin Reverse_actin",
            "Reverse_actin Reverse_albumin",
        ),
        ("P1 DECOY_actin rev_sp|P9|A", "DECOY_actin rev_sp|P9|A"),
    ] {
        assert_eq!(decoys_among(proteins), decoys, "{proteins}");
    }
}
