//! One spectrum never counts twice, and different ones are never merged. The spectra are simulated.

use std::fmt::Write;

use ionladder_core::chem::Mz;
use ionladder_core::export::{Export, write_mgf};
use ionladder_core::io::Skip;
use ionladder_core::pipeline::{Goal, Run, SerialHost};
use ionladder_core::project;
use ionladder_core::settings::{Method, Settings};
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::{Spectrum, keep_most_intense};
use ionladder_core::store::Sources;
use proptest::prelude::*;

use crate::{SAMPLES, gzip, read_all, rows, seeded, written};

fn simulated(peptide: &str, seed: u64) -> Spectrum {
    let simulation = Simulation {
        seed,
        ..Simulation::default()
    };
    simulation.spectrum(&peptide.parse().unwrap())
}

fn mgf(spectra: &[Spectrum]) -> Vec<u8> {
    let mut bytes = Vec::new();
    write_mgf(spectra, &mut bytes).unwrap();
    bytes
}

/// Without titles, and with so many decimals.
fn ms2(spectra: &[Spectrum], decimals: usize, scale: f32) -> Vec<u8> {
    let mut text = String::new();
    for (scan, spectrum) in (1..).zip(spectra) {
        let mz = spectrum.precursor_mz.unwrap().0;
        writeln!(text, "S\t{scan}\t{scan}\t{mz:.decimals$}").unwrap();
        for peak in &spectrum.peaks.load() {
            writeln!(text, "{:.decimals$} {:.1}", peak.mz, peak.intensity * scale).unwrap();
        }
    }
    text.into()
}

/// Each repeat, with the entry that counts in its place.
fn repeats(run: &Run) -> Vec<(u32, u32)> {
    let entries = run.entries().iter();
    Vec::from_iter(entries.filter_map(|entry| Some((entry.id.0, entry.repeat_of?.0))))
}

fn three() -> [Spectrum; 3] {
    [("LVNELTEFAK", 1), ("LVNELTEFAK", 2), ("AEFVEVTK", 3)].map(|(it, seed)| simulated(it, seed))
}

#[test]
fn a_copy_of_any_format_is_skipped_until_its_original_is_removed() {
    for (name, text) in SAMPLES {
        let mut run = read_all(&[(name, text.as_bytes()), ("copy.gz", &gzip(text))]);
        let entries = Vec::from_iter(run.entries().iter());
        let (first, copies) = entries.split_at(entries.len() / 2);
        assert!(first.iter().any(|entry| entry.skip.is_none()), "{name}");
        assert!(copies.iter().all(|entry| entry.skip.is_some()), "{name}");
        let statuses = Vec::from_iter(first.iter().map(|entry| entry.status()));
        let opened = project::open(&written(Export::Project, &run)[..]).unwrap();
        assert_eq!(repeats(&opened), repeats(&run));
        run.remove_file(0.into());
        assert!(run.entries().iter().map(|it| it.status()).eq(statuses));
    }
}

#[test]
fn the_tables_and_the_warning_name_the_first() {
    let spectra = three();
    let run = read_all(&[
        ("a.mgf", &mgf(&spectra)),
        ("b.ms2", &ms2(&spectra[1..], 2, 1.0)),
    ]);
    let columns = ["status", "repeat_of_file", "repeat_of_index"];
    assert_eq!(
        rows(Export::Spectra, &run, &columns)[2..],
        ["ok||", "repeat|a.mgf|1", "repeat|a.mgf|2"]
    );
    assert_eq!(
        run.store().repeats_by_file()[&1.into()].warning.cause,
        "2 spectra are skipped as repeats, starting with \"scan=1\", which is the same as \"simulated 2\" (index 1) in a.mgf"
    );
    assert_eq!(
        run.account().to_string(),
        "5 spectra read, 2 skipped (repeat: 2)"
    );
}

#[test]
fn a_spectrum_that_was_cut_or_thinned_is_still_the_same() {
    let spectra = three();
    let whole = ms2(&spectra, 4, 1.0);
    let cut = whole.split_inclusive(|&byte| byte == b'\n');
    let cut = Vec::from_iter(cut.clone().take(cut.count() - 20)).concat();
    let thinned = spectra.clone().map(|mut spectrum| {
        spectrum.peaks.edit(|peaks| keep_most_intense(peaks, 20));
        spectrum
    });
    for copy in [cut, mgf(&thinned)] {
        for files in [[&whole, &copy], [&copy, &whole]] {
            let run = read_all(&files.map(|bytes| ("file", &bytes[..])));
            assert_eq!(repeats(&run), [(3, 0), (4, 1), (5, 2)]);
        }
    }
}

#[test]
fn other_charges_and_precursors_are_hypotheses_of_their_own() {
    let listed = |charges: &[i8], mz: f64| Spectrum {
        file_charges: charges.to_vec(),
        precursor_mz: Some(Mz(mz)),
        ..simulated("LVNELTEFAK", 1)
    };
    let run = read_all(&[(
        "file",
        &mgf(&[
            listed(&[2], 582.319),
            listed(&[3], 582.319),
            listed(&[2], 582.82),
            listed(&[2, 3], 582.32),
            listed(&[], 582.319),
            listed(&[3], 582.319),
            listed(&[3, 4], 582.319),
        ]),
    )]);
    assert_eq!(repeats(&run), [(3, 0), (4, 0), (5, 1)]);
}

#[test]
fn few_or_even_peaks_do_not_make_spectra_the_same() {
    let spectrum = |scan: u32, peaks: &[u32]| {
        let peaks = String::from_iter(peaks.iter().map(|mz| format!("{mz}.125 100\n")));
        format!("BEGIN IONS\nPEPMASS=500\nSCANS={scan}\n{peaks}END IONS\n")
    };
    let ladder = Vec::from_iter((200..900).step_by(50));
    let text = spectrum(1, &[300]) + &spectrum(2, &[300]) + &spectrum(3, &ladder);
    let text = text + &spectrum(4, &ladder[..12]) + &spectrum(2, &[300]);
    assert_eq!(repeats(&read_all(&[("file", text.as_bytes())])), [(4, 1)]);
}

fn sequenced(spectra: &[Spectrum]) -> Run {
    let mut run = read_all(&[("file", &mgf(spectra))]);
    run.change_settings(Settings {
        method: Method::Classic,
        pair_threshold: Some(30.0),
        ..Settings::default()
    });
    pollster::block_on(run.advance(Goal::Corrections, Sources::default(), &SerialHost)).unwrap();
    run
}

#[test]
fn the_same_peaks_never_vouch_for_themselves() {
    let own = simulated("LVNELTEFAK", 1);
    let mass = own.precursor_mz.unwrap().mass(2);
    let longer = "GLVNELTEFAK"
        .parse::<ionladder_core::chem::Peptide>()
        .unwrap();
    // The same mass at another charge would be grouped, and a residue more would be an overlap.
    let relisted = |base: &Spectrum| {
        [(3, mass), (2, longer.mass())].map(|(charge, mass)| Spectrum {
            file_charges: vec![charge],
            precursor_mz: Some(mass.mz(charge.unsigned_abs())),
            ..base.clone()
        })
    };
    let relatives = |run: &Run| {
        (
            run.entries().groups().members().len(),
            run.entries().pairs().len(),
        )
    };
    let [charged, extended] = relisted(&simulated("LVNELTEFAK", 2));
    assert_eq!(relatives(&sequenced(&[own.clone(), charged])), (1, 0));
    assert_eq!(relatives(&sequenced(&[own.clone(), extended])), (0, 1));
    let [charged, extended] = relisted(&own);
    let run = sequenced(&[own.clone(), charged, extended, own]);
    assert_eq!((relatives(&run), run.entries().corrected()), ((0, 0), 0));
    let skips = Vec::from_iter(run.entries().iter().map(|entry| entry.skip));
    assert_eq!(skips, [None, None, None, Some(Skip::Repeat)]);
}

const PIN: &str = "SpecId\tLabel\tScanNr\txcorr\tdeltCn\tPeptide\tProteins
a_1_2_1\t1\t1\t3.217\t0.41\tK.LVNELTEFAK.T\tP1
a_2_2_1\t1\t2\t2.554\t0.32\tK.AEFVEVTK.L\tP1
a_3_2_1\t1\t3\t1.108\t0.05\tK.YLYELAR.R\tP2
a_3_2_2\t-1\t3\t1.309\t0.02\tK.YALEYLR.R\tDECOY_P2
";

#[test]
fn copied_results_count_once_and_keep_their_decoys() {
    let cut = &PIN[..PIN.find("a_3_2_2").unwrap()];
    let mut run = read_all(&[("cut.pin", cut.as_bytes()), ("whole.pin", PIN.as_bytes())]);
    assert_eq!(repeats(&run), [(2, 5), (3, 0), (4, 1)]);
    pollster::block_on(run.advance(Goal::Proteins, Sources::default(), &SerialHost)).unwrap();
    let mut psms = rows(Export::Psms, &run, &["scan", "decoy"]);
    psms.sort();
    assert_eq!(psms, ["1|false", "2|false", "3|true"]);

    let lines = Vec::from_iter(PIN.split_inclusive('\n'));
    let sorted = [lines[0], lines[2], lines[1]].concat();
    let replicate = PIN
        .replace("3.217", "3.305")
        .replace("2.554", "2.1")
        .replace("1.108", "1.2");
    for (other, expected) in [(sorted, &[(3, 1), (4, 0)][..]), (replicate, &[])] {
        let run = read_all(&[("a.pin", PIN.as_bytes()), ("b.pin", other.as_bytes())]);
        assert_eq!(repeats(&run), expected);
    }
}

#[test]
fn bare_reads_are_copies_only_if_their_files_agree() {
    let list = "peptide\nLVNELTEFAK\nAEFVEVTK\nYLYELAR\n";
    for (other, count) in [(list, 3), ("peptide\nLVNELTEFAK\nQTALVELLK\nYLYELAR\n", 0)] {
        let run = read_all(&[("a", list.as_bytes()), ("b", other.as_bytes())]);
        assert_eq!(repeats(&run).len(), count);
        assert_eq!(rows(Export::Denovo, &run, &["peptide"]).len(), 6 - count);
    }
}

proptest! {
    #![proptest_config(seeded(64))]

    #[test]
    fn rounded_copies_are_found_in_any_order_and_replicates_are_not(
        seed in 0..1_000_000_u64,
        decimals in 1..6_usize,
        scale in prop::sample::select(vec![1.0, 0.001]),
        is_copy_first: bool,
    ) {
        let spectra = Vec::from_iter((seed..seed + 8).map(|seed| simulated("LVNELTEFAK", seed)));
        let reversed = Vec::from_iter(spectra.iter().rev().cloned());
        let mut files = [mgf(&spectra), ms2(&reversed, decimals, scale)];
        files.rotate_left(is_copy_first.into());
        let run = read_all(&[("a", &files[0]), ("b", &files[1])]);
        prop_assert_eq!(repeats(&run), Vec::from_iter((8..16).zip((0..8).rev())));
    }
}

#[test]
fn another_name_and_another_time_together_make_another_spectrum() {
    let listed = |title: &str, seconds| Spectrum {
        title: title.to_owned(),
        retention_seconds: Some(seconds),
        ..simulated("LVNELTEFAK", 1)
    };
    let spectra = [
        ("a", 600.0),
        ("a", 640.0),
        ("b", 600.0),
        ("c", 10.0),
        ("d", 700.0),
    ];
    let run = crate::read(mgf(&spectra.map(|(title, seconds)| listed(title, seconds))));
    assert_eq!(repeats(&run), [(1, 0), (2, 0), (3, 0)]);
}
