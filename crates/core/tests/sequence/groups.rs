//! Labelled forms and repeats of one peptide, on simulated spectra.

use ionladder_core::chem::Labelling;
use ionladder_core::index::EntryId;
use ionladder_core::score::Models;
use ionladder_core::settings::{Method, Settings};
use ionladder_core::spectrum::Spectrum;

use crate::{best_reads, peptide, sequenced, simulated, without_bonds};

fn labelled(scheme: &str, method: Method) -> Settings {
    let mut settings = Settings {
        method,
        ..Settings::default()
    };
    settings.chemistry.labels = scheme.parse().unwrap();
    settings
}

/// The peptide in each channel.
fn forms(text: &str, scheme: &str) -> Vec<String> {
    let labelling: Labelling = scheme.parse().unwrap();
    labelling
        .channels()
        .iter()
        .map(|channel| channel.apply(&peptide(text)).to_string())
        .collect()
}

fn spectra_of(forms: &[String]) -> Vec<Spectrum> {
    forms
        .iter()
        .zip(1..)
        .map(|(form, seed)| simulated(form, 2, seed))
        .collect()
}

#[test]
fn members_fill_each_others_holes_in_every_scheme() {
    for scheme in [
        "K4R6",
        "K6R6",
        "K6R10",
        "K8R10",
        "K8",
        "K4R6,K8R10",
        "K+3.0188R+7.0171",
        "dimethyl",
    ] {
        let forms = forms("FLDEKM[Oxidation]TYSVEFR", scheme);
        let holes: [&[usize]; 3] = [&[3, 7, 8], &[9, 10], &[3, 10]];
        let spectra: Vec<Spectrum> = spectra_of(&forms)
            .into_iter()
            .zip(&forms)
            .zip(holes)
            .map(|((spectrum, form), holes)| without_bonds(spectrum, form, holes))
            .collect();
        for method in [Method::Learned, Method::Classic] {
            let run = sequenced(&spectra, labelled(scheme, method));
            assert_eq!(
                run.entries().groups().members().raw,
                [Vec::from_iter((0..forms.len()).map(EntryId::from))],
                "{scheme}"
            );
            assert_eq!(best_reads(&run), forms, "{scheme} {method:?}");
        }
    }
}

#[test]
fn a_lone_heavy_spectrum_keeps_its_label() {
    let heavy = &forms("LVDELTEFAK", "K8R10")[1..];
    for method in [Method::Learned, Method::Classic] {
        assert_eq!(
            best_reads(&sequenced(&spectra_of(heavy), labelled("K8R10", method))),
            heavy
        );
    }
}

#[test]
fn the_right_mass_alone_makes_no_group() {
    let strangers = [
        forms("LVDELTEFAK", "K8")[0].clone(),
        forms("FETADELLVK", "K8")[1].clone(),
    ];
    assert!(
        sequenced(&spectra_of(&strangers), labelled("K8", Method::Learned))
            .entries()
            .groups()
            .members()
            .is_empty()
    );
}

#[test]
fn members_must_elute_together() {
    let mut spectra = spectra_of(&forms("LVDELTEFAK", "K8"));
    for (later, groups) in [(30.0, 1), (900.0, 0)] {
        (spectra[0].retention_seconds, spectra[1].retention_seconds) =
            (Some(100.0), Some(100.0 + later));
        assert_eq!(
            sequenced(&spectra, labelled("K8", Method::Learned))
                .entries()
                .groups()
                .members()
                .len(),
            groups
        );
    }
}

#[test]
fn repeats_group_across_charges_unless_groups_are_off() {
    let spectra = [
        simulated("HLVDEPSTLLEK", 2, 1),
        simulated("HLVDEPSTLLEK", 3, 2),
        simulated("AEFVEVTK", 2, 3),
    ];
    let run = sequenced(&spectra, Settings::default());
    assert_eq!(
        run.entries()
            .iter()
            .map(|entry| entry.group)
            .collect::<Vec<_>>(),
        [Some(0.into()), Some(0.into()), None]
    );
    assert_eq!(
        run.sequence_alone(EntryId(1), Models::shipped()).candidates[0].charge,
        3
    );
    assert!(
        sequenced(
            &spectra,
            Settings {
                groups: false,
                ..Settings::default()
            }
        )
        .entries()
        .groups()
        .members()
        .is_empty()
    );
}

#[test]
fn a_scheme_is_suggested_only_for_a_labelled_run() {
    let texts = [
        "LVDELTEFAK",
        "AEFVEVTSR",
        "HLVDEPSTLLEK",
        "DAFLYSFLYEYSR",
        "YLYELTSPK",
        "TVMEFFVAFVDR",
    ];
    let suggestion = |scheme| {
        let spectra: Vec<Spectrum> = texts
            .iter()
            .flat_map(|text| spectra_of(&forms(text, scheme)))
            .collect();
        sequenced(&spectra, Settings::default())
            .suggested_labels()
            .map(|labels| labels.to_string())
    };
    assert_eq!(suggestion("K8R10").as_deref(), Some("K8R10"));
    assert_eq!(suggestion("K4R6,K8R10").as_deref(), Some("K4R6,K8R10"));
    assert_eq!(suggestion("none"), None);
}
