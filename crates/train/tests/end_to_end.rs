//! A few steps of every subcommand, on simulated data.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};
use std::sync::Arc;

use fastrand::Rng;
use ionladder_core::charge::{ChargeMixture, ChargeScores};
use ionladder_core::chem::{Chemistry, Peptide};
use ionladder_core::denovo::{Effort, Sequencer, SpectrumGroup};
use ionladder_core::score::Models;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::{Instrument, Observation, Resolution};

fn tryptic(rng: &mut Rng) -> String {
    let mut letter = |among: &[u8]| char::from(among[rng.usize(..among.len())]);
    let mut letters = String::from_iter((0..10).map(|_| letter(b"ADEFGHLMNPQSTVWY")));
    letters.push(letter(b"KR"));
    letters.split_off(rng.usize(..4))
}

fn labelled_mgf(rng: &mut Rng, count: u64, error_ppm: f64) -> String {
    let mut text = String::new();
    for seed in 0..count {
        let (letters, charge) = (tryptic(rng), [2, 2, 3][rng.usize(..3)]);
        let simulation = Simulation {
            charge,
            error_ppm,
            seed,
            missing_cleavages: 0.1,
            ..Simulation::default()
        };
        let spectrum = simulation.spectrum(&letters.parse().unwrap());
        let mz = spectrum.precursor_mz.unwrap().0;
        writeln!(
            text,
            "BEGIN IONS\nTITLE={}\nPEPMASS={mz}\nCHARGE={charge}+\nSEQ={letters}",
            spectrum.title
        )
        .unwrap();
        for peak in &spectrum.peaks.load() {
            writeln!(text, "{} {}", peak.mz, peak.intensity).unwrap();
        }
        text += "END IONS\n";
    }
    text
}

/// In the teacher's form, with y ions above b ions, and none of charge 2.
fn predictions(rng: &mut Rng) -> String {
    let row = |letters: String| {
        let ions = ["-3", "-6", "-10", "-10"].map(|level| vec![level; letters.len() - 1].join(","));
        format!("{letters}\t2\t{}\n", ions.join("\t"))
    };
    (0..50).map(|_| row(tryptic(rng))).collect()
}

/// A fresh folder with all that the trainer reads.
fn simulated_data(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    if folder.exists() {
        fs::remove_dir_all(&folder).unwrap();
    }
    let write = |path: &str, text: String| {
        fs::create_dir_all(folder.join(path).parent().unwrap()).unwrap();
        fs::write(folder.join(path), text).unwrap();
    };
    let rng = &mut Rng::with_seed(1);
    write(
        "labelled/train/high/simulated.mgf",
        labelled_mgf(rng, 120, 4.0),
    );
    write(
        "labelled/train/low/simulated.mgf",
        labelled_mgf(rng, 24, 300.0),
    );
    write("cache/teacher-1.tsv", predictions(rng));
    for name in ["archaea", "ecoli_ups", "human", "yeast"] {
        let protein = |number| {
            let sequence = String::from_iter((0..40).map(|_| tryptic(rng)));
            format!(">simulated{number}\n{sequence}\n")
        };
        write(
            &format!("fasta/{name}.fasta"),
            (0..80).map(protein).collect(),
        );
    }
    folder
}

fn train(folder: &Path, step: &str, scale: &str) -> Output {
    Command::new(env!("CARGO_BIN_EXE_ionladder-train"))
        .current_dir(folder)
        .args([step, "--scale", scale])
        .args(["--data", ".", "--cache", "cache", "--out", "models"])
        .output()
        .unwrap()
}

#[test]
fn every_step_lowers_its_loss_and_the_models_sequence_a_spectrum() {
    let folder = simulated_data("every-step");
    for (step, scale, fits) in [
        ("resolution", "0.01", 1),
        ("charge", "1", 2),
        ("fragmentation", "0.002", 1),
        ("nodes", "0.004", 1),
        ("rescorer", "0.001", 1),
        ("mistakes", "0.0006", 1),
        ("confidence", "0.01", 2),
    ] {
        let output = train(&folder, step, scale);
        assert!(
            output.status.success(),
            "{}",
            String::from_utf8_lossy(&output.stderr)
        );
        let report = String::from_utf8(output.stdout).unwrap();
        print!("{report}");
        assert_eq!(report.lines().count(), fits, "{step}");
        for line in report.lines() {
            let losses =
                Vec::from_iter(line.split(' ').filter_map(|word| word.parse::<f32>().ok()));
            assert!(
                matches!(losses[..], [before, after] if after < before),
                "{line}"
            );
        }
    }

    let file = |name| fs::read(folder.join("models").join(name)).unwrap();
    let models = Arc::new(Models::gather(|model| model.read(&file(model.file_name()))).unwrap());
    let peptide: Peptide = "LVDELTEFAK".parse().unwrap();
    let spectrum = Simulation::default().spectrum(&peptide);
    let observation = Observation {
        precursor_mz: spectrum.precursor_mz.unwrap(),
        peaks: spectrum.peaks.load(),
        instrument: Instrument::typical(Resolution::High),
    };
    let charges = ChargeScores::new(&models.charge, &observation)
        .probabilities(&ChargeMixture::fit(Vec::new()), &[1, 2, 3, 4]);
    assert_eq!(charges[0].0, 2);
    let readings = Sequencer::new(&models, &Chemistry::default()).sequence(
        &SpectrumGroup::alone(observation, &[2], 1),
        Effort::FULL,
        5,
    );
    let reads = Vec::from_iter(
        readings[0]
            .candidates
            .iter()
            .map(|read| read.peptide.to_string()),
    );
    assert!(reads.contains(&peptide.to_string()), "{reads:?}");
}

#[test]
fn a_step_names_the_model_that_it_lacks_or_cannot_read() {
    let folder = simulated_data("faulty-models");
    let error = || {
        let output = train(&folder, "confidence", "0.01");
        assert_eq!(output.status.code(), Some(1));
        String::from_utf8(output.stderr).unwrap()
    };
    assert!(error().contains("fragmentation.safetensors: run its step first"));
    fs::write(
        folder.join("models/fragmentation.safetensors"),
        "no tensors",
    )
    .unwrap();
    assert!(error().contains("fragmentation.safetensors: not a safetensors file"));
}
