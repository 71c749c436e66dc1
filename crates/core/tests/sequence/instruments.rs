//! What is told of a file's instruments, on simulated spectra.

use fastrand::Rng;
use ionladder_core::chem::{Mass, Mz, Tolerance};
use ionladder_core::export::{self, Export, write_mgf};
use ionladder_core::pipeline::instruments::Accuracy;
use ionladder_core::pipeline::{Goal, Run, SerialHost};
use ionladder_core::settings::Settings;
use ionladder_core::spectrum::{Resolution, Spectrum};
use ionladder_core::store::{MemorySource, Source, Sources};

use crate::simulated;

/// Of a tryptic peptide that the seed chooses.
fn orbitrap(seed: u64) -> Spectrum {
    let mut rng = Rng::with_seed(seed);
    let count = rng.usize(7..11);
    let letters = (0..count).map(|_| char::from(rng.choice(*b"AADEEFGHLLPSSTVVY").unwrap()));
    simulated(&(String::from_iter(letters) + "K"), 2, seed)
}

fn trap(seed: u64) -> Spectrum {
    let (mut spectrum, mut rng) = (orbitrap(seed), Rng::with_seed(!seed));
    spectrum.peaks.edit(|peaks| {
        (peaks.iter_mut()).for_each(|peak| peak.mz += 0.2 * (rng.f32() - rng.f32()));
        peaks.dedup_by(|next, kept| next.mz - kept.mz < 0.6);
    });
    spectrum
}

fn moved(mut spectrum: Spectrum, mz: f64) -> Spectrum {
    spectrum.precursor_mz = spectrum.precursor_mz.map(|own| Mz(own.0 + mz));
    spectrum
}

fn calibrated(spectra: &[Spectrum], settings: Settings) -> Run {
    let (mut run, name, mut bytes) = (Run::new(settings), "run.mgf".into(), Vec::new());
    write_mgf(spectra, &mut bytes).unwrap();
    pollster::block_on(run.read(&[&MemorySource { name, bytes }], &SerialHost)).unwrap();
    pollster::block_on(run.advance(Goal::Instruments, Sources::default(), &SerialHost)).unwrap();
    run
}

fn kinds(run: &Run) -> Vec<Accuracy> {
    run.accuracies().into_iter().flatten().collect()
}

#[test]
fn each_kind_in_an_mgf_gets_its_own_tolerances_and_biases() {
    let is_trap = |seed: u64| seed % 2 == 1;
    let spectra = Vec::from_iter((0..15).map(|seed| match is_trap(seed) {
        true => moved(trap(seed), 0.1 + 0.02 * seed as f64),
        false => moved(orbitrap(seed), 0.005),
    }));
    let run = calibrated(&spectra, Settings::default());
    let found = (run.entries().iter()).map(|entry| !entry.instrument.is_high_resolution());
    assert!(found.eq((0..15).map(is_trap)));
    let [high, low] = kinds(&run).try_into().unwrap();
    assert_eq!([high.spectra, low.spectra], [8, 7]);
    assert_eq!(high.instrument.precursor_tolerance, Tolerance::Ppm(15.0));
    assert!((high.instrument.precursor_bias_ppm - 9.0).abs() < 3.0);
    assert!(!low.instrument.resolves_isotopes(Mass(1000.0)));
    assert!(matches!(
        low.instrument.fragment_tolerance,
        Tolerance::Da(_)
    ));
}

#[test]
fn tolerances_that_the_user_gives_hold_for_both_kinds() {
    let given = [Tolerance::Ppm(7.0), Tolerance::Da(0.3)];
    let settings = Settings {
        precursor_tolerance: Some(given[0]),
        fragment_tolerance: Some(given[1]),
        ..Settings::default()
    };
    let run = calibrated(&[orbitrap(0), orbitrap(1), trap(2), trap(3)], settings);
    let own = kinds(&run).into_iter().map(|kind| kind.instrument);
    let tolerances = own.map(|own| [own.precursor_tolerance, own.fragment_tolerance]);
    assert_eq!(Vec::from_iter(tolerances), [given; 2]);
}

#[test]
fn noise_among_clear_spectra_is_not_a_kind_of_its_own() {
    let spectra = Vec::from_iter((0..12).map(|seed| {
        let mut spectrum = orbitrap(seed);
        let is_kept = |intensity: f32| seed < 4 || intensity < 3e3;
        (spectrum.peaks).edit(|peaks| peaks.retain(|peak| is_kept(peak.intensity)));
        spectrum
    }));
    let [only] = (kinds(&calibrated(&spectra, Settings::default())).try_into()).unwrap();
    assert_eq!(only.instrument.resolution, Resolution::High);
}

#[test]
fn precursors_show_their_accuracy_where_no_spectrum_can_be_read() {
    let tolerance = |error: f64| {
        let spectra = Vec::from_iter((0..24).map(|seed| {
            let mut spectrum = moved(trap(seed), error * (seed as f64 / 12.0 - 1.0));
            // Noise alone, in tenths, as the files of traps have it.
            spectrum.peaks.edit(|peaks| {
                peaks.retain(|peak| peak.intensity < 3e3);
                (peaks.iter_mut()).for_each(|peak| peak.mz = (10.0 * peak.mz).round() / 10.0);
            });
            spectrum
        }));
        let [only] = (kinds(&calibrated(&spectra, Settings::default())).try_into()).unwrap();
        assert_eq!(only.instrument.resolution, Resolution::Low);
        only.instrument.precursor_tolerance
    };
    assert_eq!(tolerance(0.002), Tolerance::Ppm(20.0));
    assert_eq!(tolerance(0.3), Tolerance::Da(2.0));
}

#[test]
fn the_record_gives_the_tolerance_that_the_search_took() {
    let fasta = MemorySource {
        name: "one.fasta".into(),
        bytes: b">one\nMKLVNELTEFAKAEFVEVTSR\n".to_vec(),
    };
    let databases: [&dyn Source; 1] = [&fasta];
    for (given, searched) in [(None, "40ppm"), (Some(Tolerance::Ppm(7.0)), "7ppm")] {
        let settings = Settings {
            precursor_tolerance: given,
            ..Settings::default()
        };
        let mut run = calibrated(&[simulated("LVNELTEFAK", 2, 0)], settings);
        assert_eq!(kinds(&run)[0].search_precursor_tolerance, None);
        let sources = Sources::of_databases(&databases);
        pollster::block_on(run.advance(Goal::Proteins, sources, &SerialHost)).unwrap();
        assert_eq!(kinds(&run)[0].widened().is_some(), given.is_none());
        let mut json = Vec::new();
        export::write(Export::RunJson, &run, &mut json).unwrap();
        let record: serde_json::Value = serde_json::from_slice(&json).unwrap();
        let instrument = &record["inputs"][0]["instrument"];
        assert_eq!(instrument["search_precursor_tolerance"], searched);
    }
}
