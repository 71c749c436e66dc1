//! Files as other programs write them, against the values that others read from them.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};

use ionladder_core::export::Export;
use ionladder_core::io::{FastaReader, Input, Scan, ScanReader, Skip};
use ionladder_core::pipeline::Run;

use crate::{messages, read, written};

type Row = HashMap<String, String>;

/// A file or folder of the measured data beside the checkout.
pub fn shared_data(path: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../../shared/data")
        .join(path);
    assert!(path.exists(), "{} is absent", path.display());
    path
}

fn rows(table: &str) -> Vec<Row> {
    let mut lines = table
        .lines()
        .map(|line| line.split('\t').map(str::to_owned));
    let header: Vec<String> = lines.next().unwrap().collect();
    lines
        .map(|cells| header.iter().cloned().zip(cells).collect())
        .collect()
}

/// Each file of a folder, read, with its row of EXPECTED.tsv.
fn expectations(folder: &str) -> Vec<(Row, Run)> {
    let folder = shared_data(folder);
    let with_run = |row: Row| {
        let run = read(fs::read(folder.join(&row["file"])).unwrap());
        assert_eq!(run.files()[0.into()].error, None, "{}", row["file"]);
        let is_malformed = run
            .entries()
            .iter()
            .any(|entry| entry.skip == Some(Skip::Malformed));
        assert!(
            !is_malformed && !messages(&run).contains("match is left out"),
            "{}: {}",
            row["file"],
            messages(&run)
        );
        (row, run)
    };
    rows(&fs::read_to_string(folder.join("EXPECTED.tsv")).unwrap())
        .into_iter()
        .map(with_run)
        .collect()
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn spectra_give_their_expected_values() {
    for (expected, run) in expectations("formats/spectra") {
        let file = &expected["file"];
        let table = rows(&String::from_utf8(written(Export::Spectra, &run)).unwrap());
        assert_eq!(table.len().to_string(), expected["n_ms2"], "{file}");
        let Some(first) = table.first() else { continue };
        let mz = |text: &str| text.parse().unwrap_or(-1.0_f64);
        // The table has the isolated m/z of the `S` line, where these files have a better one in the `Z` line.
        let precursor = match file.as_str() {
            "ms2/bullseye.ms2" => 659.674_751,
            "ms2/isb_18mix.ms2" => 795.887_024,
            _ => mz(&expected["first_precursor_mz"]),
        };
        assert!(
            (mz(&first["precursor_mz"]) - precursor).abs() < 1e-5,
            "{file}"
        );
        assert_eq!(first["file_charge"], expected["first_charge"], "{file}");
        assert_eq!(first["peaks"], expected["first_peak_count"], "{file}");
    }
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn reads_give_their_expected_values() {
    for (expected, run) in expectations("formats/denovo") {
        let file = &expected["file"];
        assert_eq!(run.entries().len().to_string(), expected["rows"], "{file}");
        assert_eq!(
            run.entries()
                .at(0.into())
                .best()
                .unwrap()
                .peptide
                .sequence(),
            expected["first_peptide_plain"],
            "{file}"
        );
        let reads: Vec<_> = run
            .entries()
            .iter()
            .filter_map(|entry| entry.best())
            .collect();
        assert!(
            reads
                .iter()
                .all(|read| read.residue_confidence.len() == read.peptide.len()),
            "{file}"
        );
        let varies = reads.iter().any(|read| {
            read.residue_confidence
                .windows(2)
                .any(|pair| pair[0] != pair[1])
        });
        assert!(
            varies || file == "novor_cloud.csv" || reads.iter().all(|read| read.confidence > 0.9),
            "{file}"
        );
    }
}

/// PEAKS and Novor give only peptides that fit the precursor, so a modification that was misread would show.
#[test]
#[ignore = "needs the measured data in ../shared"]
fn reads_keep_their_masses() {
    for (expected, run) in expectations("formats/denovo") {
        if expected["file"].starts_with("novor") || expected["file"].starts_with("peaks_x") {
            for read in run.entries().iter().filter_map(|entry| entry.best()) {
                assert!(
                    read.ppm.abs() < 50.0,
                    "{}: {} is {} ppm off",
                    expected["file"],
                    read.peptide,
                    read.ppm
                );
            }
        }
    }
    let run = read(fs::read(shared_data("reads/herceptin_peaks.csv.gz")).unwrap());
    assert_eq!(run.entries().len(), 25_204);
    assert!(
        run.entries()
            .iter()
            .all(|entry| entry.best().unwrap().ppm.abs() < 100.0)
    );
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn search_results_give_their_expected_values() {
    for (expected, run) in expectations("formats/psms") {
        let file = &expected["file"];
        let matches = Vec::from_iter(crate::matches(&run).into_iter().map(|(_, found)| found));
        assert_eq!(
            run.entries().len().to_string(),
            expected["spectra"],
            "{file}"
        );
        assert_eq!(
            matches[0].peptide.sequence(),
            expected["first_peptide_plain"],
            "{file}"
        );
        assert!(matches.iter().any(|psm| psm.score.is_some()), "{file}");
        for psm in &matches {
            assert!(
                !psm.proteins.is_empty() && psm.charge > 0,
                "{file}: {psm:?}"
            );
            assert_eq!(
                psm.features.len(),
                run.files()[0.into()].feature_names.len(),
                "{file}"
            );
            assert!(psm.features.iter().all(|value| value.is_finite()), "{file}");
        }
    }
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn every_protein_of_every_fasta_file_is_read() {
    for path in fs::read_dir(shared_data("formats/fasta")).unwrap() {
        let path = path.unwrap().path();
        let mut reader = FastaReader::open("", File::open(&path).unwrap()).unwrap();
        let (mut proteins, mut letters) = (0, 0);
        while let Some(protein) = reader.next_protein().unwrap() {
            proteins += 1;
            letters += protein
                .sequence
                .iter()
                .filter(|letter| letter.is_ascii_uppercase())
                .count();
        }
        let text = fs::read_to_string(&path).unwrap().replace('\u{feff}', "");
        let (headers, lines): (Vec<&str>, Vec<&str>) =
            text.lines().partition(|line| line.starts_with('>'));
        assert_eq!(proteins, headers.len(), "{path:?}");
        assert_eq!(
            letters,
            lines
                .concat()
                .chars()
                .filter(char::is_ascii_alphabetic)
                .count(),
            "{path:?}"
        );
    }
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn etd_and_negative_spectra_are_skipped_with_their_reason() {
    for (file, skip) in [
        ("mzml/numpress_etd.mzML", Skip::ElectronActivation),
        ("mgf/gnps_library.mgf", Skip::NegativeMode),
    ] {
        let path = shared_data(&format!("formats/spectra/{file}"));
        assert_eq!(
            read(fs::read(path).unwrap()).entries().at(0.into()).skip,
            Some(skip)
        );
    }
}

/// Centroided spectra must come through as they are, however densely their peaks lie.
#[test]
#[ignore = "needs the measured data in ../shared"]
fn measured_centroids_are_not_taken_for_profiles() {
    for path in fs::read_dir(shared_data("runs")).unwrap() {
        let path = path.unwrap().path();
        if path.extension().is_some_and(|extension| extension == "mgf") {
            for entry in read(fs::read(&path).unwrap()).entries().iter() {
                let (kept, given) = (
                    entry.spectrum().unwrap().peaks.len(),
                    entry.spectrum().unwrap().peaks_in_file as usize,
                );
                assert!(
                    kept * 10 >= given.min(500) * 8,
                    "{}: {kept} of {given}",
                    entry.spectrum().unwrap().title
                );
            }
        }
    }
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn a_measured_profile_becomes_fewer_peaks() {
    for file in ["profile_ms2.mzML", "three_scans.mzML"] {
        let path = shared_data(&format!("formats/spectra/mzml/{file}"));
        let run = read(fs::read(path).unwrap());
        let peaks = &run.entries().at(0.into()).spectrum().unwrap().peaks;
        assert!((50..400).contains(&peaks.len()), "{file}: {}", peaks.len());
    }
}

fn scans(path: &str) -> Vec<Scan> {
    let input = Input::open(path, File::open(shared_data(path)).unwrap()).unwrap();
    Vec::from_iter(
        ScanReader::new(input, &[1, 2, 3])
            .unwrap()
            .map(Result::unwrap),
    )
}

/// The counts are those of pyteomics.
#[test]
#[ignore = "needs the measured data in ../shared"]
fn measured_runs_give_the_scans_of_every_level() {
    for (path, counts, ms2_kind) in [
        (
            "quant/tmt10_ms3/MS3_nonHierarchical.mzML.gz",
            [14, 109, 106],
            "CID ion trap",
        ),
        (
            "quant/tmt11_ms3/MS3_TMT11_Mouse_snip.mzML.gz",
            [22, 37, 37],
            "CID ion trap",
        ),
        (
            "quant/bsa_lfq/BSA1_F1.mzML.gz",
            [286, 481, 0],
            "CID ion trap",
        ),
        (
            "runs/original/hek293_4.mzML.gz",
            [23, 212, 0],
            "HCD Orbitrap",
        ),
        (
            "vendor/really_small_ext.mzml.gz",
            [67, 34, 0],
            "HCD Orbitrap",
        ),
        (
            "formats/spectra/mzml/level_in_param_group.mzML",
            [51, 51, 0],
            "CID TOF",
        ),
        (
            "formats/spectra/mzxml/spectrast.mzXML",
            [0, 3, 0],
            "HCD FTMS",
        ),
    ] {
        let scans = scans(path);
        let of_level = |level| scans.iter().filter(move |scan| scan.level == level);
        assert_eq!(
            [1, 2, 3].map(|level| of_level(level).count()),
            counts,
            "{path}"
        );
        assert!(scans.iter().all(|scan| scan.fault.is_none()), "{path}");
        for found in of_level(2).map(|scan| scan.acquisition) {
            let kind = format!("{} {}", found.activation.unwrap(), found.analyser.unwrap());
            assert_eq!(kind, ms2_kind, "{path}");
        }
    }
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn measured_ms3_scans_lead_back_to_their_ms2_scans() {
    for (path, count) in [
        ("quant/tmt11_ms3/MS3_TMT11_Mouse_snip.mzML.gz", 37),
        ("formats/spectra/mzxml/nested_ms3.mzXML", 3),
    ] {
        let scans = scans(path);
        let parents = (scans.iter().filter(|scan| scan.level == 3))
            .filter_map(|ms3| ms3.acquisition.parent_scan)
            .filter_map(|parent| scans.iter().find(|scan| scan.number == Some(parent)));
        assert_eq!(
            parents.filter(|parent| parent.level == 2).count(),
            count,
            "{path}"
        );
    }
}

/// The counts of points are those of pyteomics.
#[test]
#[ignore = "needs the measured data in ../shared"]
fn measured_survey_scans_keep_every_centroid() {
    let peaks = |path| -> usize {
        let surveys = scans(path).into_iter().filter(|scan| scan.level == 1);
        surveys.map(|scan| scan.peaks.len()).sum()
    };
    assert_eq!(peaks("runs/original/hek293_4.mzML.gz"), 24_127);
    // Its 27,826 points are a profile.
    assert!((1000..4000).contains(&peaks("formats/spectra/mzml/three_scans.mzML")));
}
