//! From spectra to reads, through the whole pipeline.

mod assembly;
mod chemistry;
mod groups;
mod instruments;
mod odd_spectra;
mod overlaps;

use ionladder_core::chem::Peptide;
use ionladder_core::export::write_mgf;
use ionladder_core::pipeline::{Goal, Run, SerialHost};
use ionladder_core::settings::Settings;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::Spectrum;
use ionladder_core::store::{MemorySource, Sources};

fn peptide(text: &str) -> Peptide {
    text.parse().unwrap()
}

fn simulated(text: &str, charge: u8, seed: u64) -> Spectrum {
    Simulation {
        charge,
        seed,
        ..Simulation::default()
    }
    .spectrum(&peptide(text))
}

fn sequenced_file(bytes: Vec<u8>, settings: Settings) -> Run {
    let mut run = Run::new(settings);
    let source = MemorySource {
        name: "spectra.mgf".into(),
        bytes,
    };
    pollster::block_on(run.read(&[&source], &SerialHost)).unwrap();
    pollster::block_on(run.advance(Goal::Corrections, Sources::default(), &SerialHost)).unwrap();
    run
}

fn sequenced(spectra: &[Spectrum], settings: Settings) -> Run {
    let mut bytes = Vec::new();
    write_mgf(spectra, &mut bytes).unwrap();
    sequenced_file(bytes, settings)
}

fn best_reads(run: &Run) -> Vec<String> {
    run.entries()
        .iter()
        .map(|entry| {
            entry
                .best()
                .map_or(String::new(), |best| best.peptide.to_string())
        })
        .collect()
}

/// The spectrum without any peak from these bonds.
fn without_bonds(mut spectrum: Spectrum, text: &str, bonds: &[usize]) -> Spectrum {
    let peptide = peptide(text);
    for ion in ionladder_core::chem::fragments(&peptide, 2) {
        if bonds.contains(&if ion.series.is_prefix() {
            ion.length
        } else {
            peptide.len() - ion.length
        }) {
            spectrum
                .peaks
                .edit(|peaks| peaks.retain(|peak| (f64::from(peak.mz) - ion.mz.0).abs() > 0.05));
        }
    }
    spectrum
}

#[test]
fn a_folder_of_single_spectra_gets_the_instrument_of_one_file_that_holds_them() {
    let spectra: Vec<Spectrum> = (0..8)
        .map(|seed| {
            let mut spectrum = simulated("LVNELTEFAK", 2, seed);
            spectrum
                .peaks
                .edit(|peaks| peaks.iter_mut().for_each(|peak| peak.mz *= 1.000_015));
            spectrum
        })
        .collect();
    let instruments = |files: &[Spectrum]| {
        let mut run = Run::new(Settings::default());
        for (number, spectrum) in files.chunks(1).enumerate() {
            let (name, mut bytes) = (format!("{number}.mgf"), Vec::new());
            write_mgf(spectrum, &mut bytes).unwrap();
            pollster::block_on(run.read(&[&MemorySource { name, bytes }], &SerialHost)).unwrap();
        }
        pollster::block_on(run.advance(Goal::Corrections, Sources::default(), &SerialHost))
            .unwrap();
        Vec::from_iter(run.entries().iter().map(|entry| entry.instrument))
    };
    let whole = sequenced(&spectra, Settings::default())
        .entries()
        .instruments(0.into())[0];
    assert!((whole.fragment_bias_ppm - 15.0).abs() < 3.0);
    assert_eq!(instruments(&spectra), [whole; 8]);
    assert_eq!(instruments(&spectra[..2])[0].fragment_bias_ppm, 0.0);
}

#[test]
fn a_trap_s_scans_get_an_estimate_apart_from_the_orbitrap_s_in_their_file() {
    use base64::Engine;
    let texts = [
        "LVNELTEFAK",
        "AEFVEVTSR",
        "YLYELTSPK",
        "DAFLYSFLYEYSR",
        "HLVDEPSTLLEK",
    ];
    let mut rng = fastrand::Rng::with_seed(1);
    let mut xml = "<mzXML><msRun>".to_owned();
    for (number, text) in (1..).zip(texts.iter().chain(&texts[..4])) {
        let (analyser, scatter) = if number <= 5 {
            ("FTMS", 0.0)
        } else {
            ("ITMS", 0.3)
        };
        let spectrum = simulated(text, 2, number);
        let exact = spectrum.peaks.load();
        let values =
            (exact.iter()).flat_map(|peak| [peak.mz + scatter * (rng.f32() - 0.5), peak.intensity]);
        let peaks = base64::prelude::BASE64_STANDARD
            .encode(Vec::from_iter(values.flat_map(f32::to_be_bytes)));
        let mz = spectrum.precursor_mz.unwrap().0;
        xml += &format!(
            r#"<scan num="{number}" msLevel="2" centroided="1" filterLine="{analyser} + c NSI d Full ms2 {mz}@cid35.00 [100.00-2000.00]">
            <precursorMz precursorCharge="2">{mz}</precursorMz><peaks precision="32">{peaks}</peaks></scan>"#
        );
    }
    let settings = Settings {
        groups: false,
        overlap: false,
        ..Settings::default()
    };
    let run = sequenced_file((xml + "</msRun></mzXML>").into(), settings);
    let is_high = run
        .entries()
        .iter()
        .map(|entry| entry.instrument.is_high_resolution());
    assert!(is_high.eq((1..=9).map(|number| number <= 5)));
    assert!(run.entries().instruments(0.into())[0].is_high_resolution());
    let reads = best_reads(&run);
    let right = reads[5..]
        .iter()
        .zip(texts)
        .filter(|(read, text)| read == text);
    assert!(right.count() >= 3, "{reads:?}");
}

#[test]
fn the_confidences_of_a_spectrum_s_candidates_fall_and_sum_to_one_at_most() {
    let text = "SAGDLEFVTK";
    let spectra = [&[1][..], &[1, 2], &[2, 3, 6], &[4, 7]]
        .map(|bonds| without_bonds(simulated(text, 2, 3), text, bonds));
    for spectrum in spectra {
        let run = sequenced(
            &[spectrum],
            Settings {
                top: 10,
                ..Settings::default()
            },
        );
        let candidates = run.entries().at(0.into()).candidates().iter();
        let confidences: Vec<f32> = candidates.map(|candidate| candidate.confidence).collect();
        assert!(confidences.len() > 1 && confidences.is_sorted_by(|a, b| a >= b));
        assert!(confidences.iter().sum::<f32>() <= 1.0001, "{confidences:?}");
    }
}
