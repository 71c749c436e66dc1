//! Ways of acquiring other than plain DDA: each is read right, or skipped with its reason.

use std::fs;
use std::path::{Path, PathBuf};

use base64::prelude::{BASE64_STANDARD, Engine};
use ionladder_core::export::Export;
use ionladder_core::io::Skip;
use ionladder_core::pipeline::Run;
use ionladder_core::spectrum::Spectrum;

use crate::{messages, read, written};

fn term(accession: u32, value: impl std::fmt::Display) -> String {
    format!("<cvParam accession=\"MS:{accession}\" value=\"{value}\"/>")
}

fn array(kind: u32, values: &[f32]) -> String {
    let bytes = Vec::from_iter(values.iter().flat_map(|value| value.to_le_bytes()));
    let (kind, binary) = (term(kind, ""), BASE64_STANDARD.encode(bytes));
    format!("<binaryDataArray>{kind}<binary>{binary}</binary></binaryDataArray>")
}

fn peaks(mz: &[f32], intensity: &[f32]) -> String {
    array(1000514, mz) + &array(1000515, intensity)
}

/// An MS2 scan of mzML. A charge of 0 is none.
fn scan_with(id: &str, (mz, width, charge): (f64, f64, u8), rest: &str) -> String {
    let window = term(1000827, mz) + &term(1000828, width / 2.0) + &term(1000829, width / 2.0);
    let (level, charge) = (term(1000511, 2), term(1000041, charge));
    format!("<spectrum id=\"{id}\">{level}<precursor>{window}{charge}</precursor>{rest}</spectrum>")
}

fn scan(precursor: (f64, f64, u8), terms: &str) -> String {
    scan_with("a", precursor, &(peaks(&[200.0], &[1.0]) + terms))
}

fn mzml(content: &str) -> Run {
    read(format!("<mzML>{content}</mzML>"))
}

fn skips(run: &Run) -> Vec<Option<Skip>> {
    Vec::from_iter(run.entries().iter().map(|entry| entry.skip))
}

fn dia_scans(run: &Run) -> usize {
    (skips(run).into_iter().filter(|&it| it == Some(Skip::Dia))).count()
}

fn spectra(run: &Run) -> Vec<&Spectrum> {
    Vec::from_iter(run.entries().iter().filter_map(|entry| entry.spectrum()))
}

#[test]
fn a_scan_is_skipped_by_its_terms_or_its_filter_line() {
    let filter = |line| term(1000512, format!("FTMS + c NSI {line} [100.00-900.00]"));
    for (terms, skip) in [
        (term(1000422, ""), None),
        (term(1000599, ""), None),
        (term(1003246, ""), Some(Skip::Uvpd)),
        (term(1003246, "") + &term(1000422, ""), Some(Skip::Uvpd)),
        (term(1000341, ""), Some(Skip::NotProductScan)),
        (term(1000326, ""), Some(Skip::NotProductScan)),
        (term(1003224, ""), Some(Skip::Dia)),
        (filter("Full ms2 500.00@hcd30.00"), None),
        (filter("d Full ms2 500.00@uvpd30.00"), Some(Skip::Uvpd)),
        (
            filter("d Full ms2 500.00@ecd3.00"),
            Some(Skip::ElectronActivation),
        ),
        (
            filter("SRM ms2 500.00@cid30.00"),
            Some(Skip::NotProductScan),
        ),
    ] {
        assert_eq!(
            skips(&mzml(&scan((500.0, 2.0, 2), &terms))),
            [skip],
            "{terms}"
        );
    }
}

#[test]
fn indices_into_a_grid_are_not_taken_for_mz() {
    let text =
        scan((500.0, 2.0, 2), "").replacen("<binary>", &(term(1003826, "g") + "<binary>"), 1);
    let run = mzml(&text);
    assert_eq!(skips(&run), [Some(Skip::Malformed)]);
    assert!(messages(&run).contains("convert the file again"));
}

#[test]
fn a_wide_window_is_dia_unless_an_ion_was_chosen() {
    let dependent = term(1000512, "FTMS + c NSI d Full ms2 500.00@hcd30.00");
    let run = mzml(
        &[
            scan((500.0, 25.0, 0), ""),
            scan((510.0, 25.0, 2), ""),
            scan((520.0, 25.0, 0), &dependent),
            scan((530.0, 4.0, 0), ""),
        ]
        .concat(),
    );
    assert_eq!(skips(&run), [Some(Skip::Dia), None, None, None]);
    assert!(messages(&run).contains("DIA"));
}

#[test]
fn a_file_that_calls_itself_dia_keeps_only_spectra_with_charges() {
    let described = |terms: &str| {
        let scans = scan((500.0, 2.0, 0), "") + &scan((600.0, 2.0, 2), "");
        skips(&mzml(&format!("<fileContent>{terms}</fileContent>{scans}")))
    };
    assert_eq!(described(&term(1003215, "")), [Some(Skip::Dia), None]);
    assert_eq!(
        described(&(term(1003215, "") + &term(1003221, ""))),
        [None, None]
    );
}

/// How many scans of four cycles through these windows are taken for DIA.
fn dia_in_cycles(windows: impl Iterator<Item = (f64, f64)>) -> usize {
    let cycle = String::from_iter(windows.map(|(mz, width)| scan((mz, width, 2), "")));
    dia_scans(&mzml(&cycle.repeat(4)))
}

#[test]
fn fixed_windows_that_cover_a_range_in_cycles_are_dia() {
    let row = |start, step, width| (0..10).map(move |n| (start + f64::from(n) * step, width));
    assert_eq!(dia_in_cycles(row(400.43, 2.0009, 2.0)), 40);
    let staggered = row(400.0, 8.0, 8.0).chain(row(404.0, 8.0, 8.0));
    assert_eq!(dia_in_cycles(staggered), 80);
    let with_target = row(400.0, 2.0, 2.0).chain([(722.32, 1.4)]);
    assert_eq!(dia_in_cycles(with_target), 40);
    let mut edge = 400.0;
    let varying = [9.0, 7.0, 6.0, 5.0, 5.0, 6.0, 8.0, 11.0].map(|width| {
        edge += width - 1.0;
        (edge + 1.0 - width / 2.0, width)
    });
    assert_eq!(dia_in_cycles(varying.into_iter()), 32);
    assert_eq!(dia_in_cycles(row(450.0, 100.0, 100.0).take(3)), 12);
    let listed = |(mz, _)| format!("BEGIN IONS\nPEPMASS={mz}\n200 1\nEND IONS\n");
    let mgf = String::from_iter(row(400.0, 4.0, 0.0).map(listed)).repeat(3);
    assert_eq!(dia_scans(&read(mgf)), 30);
}

#[test]
fn prm_and_dda_are_not_dia() {
    let targets =
        |count| (0..count).map(|n| (400.0 + f64::from(n * n * 7919 % 30011) / 100.0, 2.0));
    assert_eq!(dia_in_cycles(targets(5)), 0);
    assert_eq!(dia_in_cycles(targets(300)), 0);
    assert_eq!(
        dia_in_cycles((0..10).map(|n| (400.0 + 50.0 * f64::from(n), 1.6))),
        0
    );
    // Whole-number precursors recur and are evenly spaced, but come in no fixed order.
    let dda = (0..600_u32).map(|n| scan((f64::from(400 + n * n * 31 % 1009 % 20), 2.0, 0), ""));
    assert_eq!(dia_scans(&mzml(&String::from_iter(dda))), 0);
}

#[test]
fn ms3_scans_are_counted_and_the_count_is_saved() {
    for text in [
        include_str!("../samples/levels.mzML"),
        include_str!("../samples/levels.mzXML"),
    ] {
        let run = read(text);
        assert_eq!(
            run.account().to_string(),
            "1 spectrum read, 0 skipped; MS3 scans, which are not sequenced: 1"
        );
        let record: serde_json::Value =
            serde_json::from_slice(&written(Export::RunJson, &run)).unwrap();
        assert_eq!(record["counts"]["ms3_scans"], 1);
        let saved = written(Export::Project, &run);
        assert_eq!(
            ionladder_core::project::open(saved.as_slice())
                .unwrap()
                .account()
                .ms3_scans,
            1
        );
    }
}

#[test]
fn the_mobility_scans_of_an_ion_are_summed() {
    let precursor = (600.0, 2.0, 2);
    let (mz, intensity) = ([500.0, 500.25, 500.0, 500.0078], [10.0, 5.0, 20.0, 10.0]);
    let combined = peaks(&mz, &intensity) + &array(1003006, &[1.0, 1.0, 0.9, 0.9]);
    let apart = scan_with(
        "frame=3 scan=7",
        precursor,
        &peaks(&mz[..2], &intensity[..2]),
    ) + &scan_with(
        "frame=3 scan=8",
        precursor,
        &peaks(&mz[2..], &intensity[2..]),
    );
    let other = scan_with("frame=3 scan=9", (700.0, 2.0, 2), &peaks(&[500.0], &[1.0]));
    for text in [scan_with("merged=0", precursor, &combined), apart] {
        let run = mzml(&(text + &other));
        let [summed, other] = spectra(&run)[..] else {
            panic!("not two spectra")
        };
        let peaks = summed.peaks.load();
        let found = (peaks.iter()).map(|peak| format!("{:.3} {}", peak.mz, peak.intensity));
        assert_eq!(Vec::from_iter(found), ["500.002 40", "500.250 5"]);
        assert_eq!((summed.peaks_in_file, other.peaks.len()), (4, 1));
    }
}

#[test]
fn a_precursor_of_zero_is_taken_from_the_filter_line() {
    let pair = BASE64_STANDARD.encode([200_f32, 1.0].map(f32::to_be_bytes).concat());
    for (stated, mz) in [("0", 445.25), ("", 445.25), ("444.75", 444.75)] {
        let run = read(format!(
            "<mzXML><scan num=\"1\" msLevel=\"2\" filterLine=\"ITMS + c NSI d Full ms2 445.25@cid35.00\">\
            <precursorMz windowWideness=\"2\">{stated}</precursorMz><peaks>{pair}</peaks></scan></mzXML>"
        ));
        let spectrum = spectra(&run)[0];
        assert_eq!(skips(&run), [None]);
        assert_eq!(spectrum.precursor_mz.unwrap().0, mz);
        assert_eq!(spectrum.acquisition.isolation.unwrap().lower.0, mz - 1.0);
    }
}

#[test]
fn the_z_line_of_ms2_has_the_accurate_mass() {
    for (lines, mz, charges) in [
        ("Z 2 999.4927", "500.2500", &[2][..]),
        ("Z 2 998.4927", "499.7500", &[2]),
        ("Z 2 999.49\nZ 3 1498.74", "500.2500", &[2, 3]),
        ("Z 2 998.4927\nZ 3 1500.7807", "499.7500", &[2]),
        ("Z 2 0\nZ 3", "500.2500", &[2, 3]),
    ] {
        let run = read(format!("H\tmade up\nS\t1\t1\t500.25\n{lines}\n200 1\n"));
        let spectrum = spectra(&run)[0];
        assert_eq!(
            format!("{:.4}", spectrum.precursor_mz.unwrap().0),
            mz,
            "{lines}"
        );
        assert_eq!(spectrum.file_charges, charges, "{lines}");
    }
}

#[test]
fn of_distiller_s_numbered_parameters_the_first_counts() {
    let lines = "SCANS[1]=12-14\nRTINSECONDS[1]=600.5-602\nSCANS[2]=90\nRTINSECONDS[2]=700";
    let run = read(format!(
        "BEGIN IONS\nPEPMASS=500\n{lines}\n200 1\nEND IONS\n"
    ));
    let spectrum = spectra(&run)[0];
    assert_eq!(
        (spectrum.scan, spectrum.retention_seconds),
        (Some(12), Some(600.5))
    );
}

fn spectrum_files(folder: &Path) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for entry in fs::read_dir(folder).unwrap() {
        let path = entry.unwrap().path();
        let name = path.file_name().unwrap().to_string_lossy().to_lowercase();
        let name = name.trim_end_matches(".gz");
        if path.is_dir() {
            files.extend(spectrum_files(&path));
        } else if [".mgf", ".mzml", ".mzxml", ".ms2"]
            .iter()
            .any(|end| name.ends_with(end))
        {
            files.push(path);
        }
    }
    files
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn of_all_measured_files_only_the_dia_run_is_skipped_for_its_method() {
    let mut found = Vec::new();
    for path in spectrum_files(&crate::others_files::shared_data("")) {
        let skipped = read(fs::read(&path).unwrap()).account().skipped;
        for skip in [Skip::Dia, Skip::Uvpd, Skip::NotProductScan] {
            if let Some(count) = skipped.get(skip.status()) {
                found.push(format!(
                    "{}: {count} {skip:?}",
                    path.file_name().unwrap().display()
                ));
            }
        }
    }
    assert_eq!(found, ["dia_zlib_64.mzXML: 80 Dia"]);
}
