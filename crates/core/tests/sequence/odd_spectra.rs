//! Whatever the peaks and the settings, sequencing ends, and what it says is consistent.

use fastrand::Rng;
use ionladder_core::chem::{ModificationRule, Mz};
use ionladder_core::settings::{Method, Settings};
use ionladder_core::spectrum::{Peak, Spectrum};

use crate::sequenced;

fn odd_spectrum(rng: &mut Rng) -> Spectrum {
    let charge = rng.i8(1..=6);
    let mass = *rng
        .choice(&[250.5, 300.0, 420.0, 900.0, 1500.0, 6999.0])
        .unwrap()
        + rng.f64() * 0.4;
    let (span, scale) = (
        *rng.choice(&[3.0, 400.0, 2000.0, 1e5]).unwrap(),
        *rng.choice(&[1e-30, 1.0, 1e37]).unwrap(),
    );
    let count = *rng.choice(&[1, 2, 5, 60, 500]).unwrap();
    let peaks = (0..count)
        .map(|_| Peak {
            mz: 0.1 + span * rng.f32(),
            intensity: scale * f32::from(rng.u8(1..4)),
        })
        .collect();
    Spectrum {
        precursor_mz: Some(Mz(mass / f64::from(charge) + 1.0073)),
        file_charges: vec![charge],
        peaks,
        ..Spectrum::default()
    }
}

fn odd_settings(rng: &mut Rng) -> Settings {
    let mut pick = |options: &[&'static str]| *rng.choice(options).unwrap();
    let mut settings = Settings {
        precursor_tolerance: pick(&["", "0.01ppm", "5000ppm", "5Da"]).parse().ok(),
        fragment_tolerance: pick(&["", "0.01ppm", "5000ppm", "5Da"]).parse().ok(),
        method: if pick(&["learned", "learned", "classic"]) == "classic" {
            Method::Classic
        } else {
            Method::Learned
        },
        ..Settings::default()
    };
    settings.chemistry.labels = pick(&["none", "none", "K8R10", "dimethyl4", "15N"])
        .parse()
        .unwrap();
    settings.chemistry.variable =
        ModificationRule::parse_list(pick(&["none", "-36@G", "+1999@K,N-term,C-term", "Phospho"]))
            .unwrap();
    settings.validate().unwrap();
    settings
}

#[test]
fn odd_spectra_under_odd_settings_give_sound_reads_or_none() {
    for seed in 0..40 {
        let mut rng = Rng::with_seed(seed);
        let spectrum = odd_spectrum(&mut rng);
        // A replicate, since a copy would be skipped.
        let mut replicate = spectrum.clone();
        (replicate.peaks).edit(|peaks| peaks.iter_mut().for_each(|peak| peak.mz *= 1.000_002));
        replicate.title = "replicate".to_owned();
        let run = sequenced(
            &[spectrum, odd_spectrum(&mut rng), replicate],
            odd_settings(&mut rng),
        );
        assert_eq!(run.entries().len(), 3);
        for candidate in run.entries().iter().flat_map(|entry| entry.candidates()) {
            assert!(
                candidate.score.is_finite() && candidate.ppm.is_finite(),
                "{seed}: {candidate:?}"
            );
            assert_eq!(
                candidate.residue_confidence.len(),
                candidate.peptide.len(),
                "{seed}"
            );
            assert!(
                candidate
                    .residue_confidence
                    .iter()
                    .chain([&candidate.confidence])
                    .all(|chance| (0.0..=1.0).contains(chance)),
                "{seed}: {candidate:?}"
            );
        }
    }
}
