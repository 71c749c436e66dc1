//! Charges, enzymes and modifications, on simulated spectra.

use ionladder_core::chem::{Enzyme, ISOTOPE_STEP, ModificationRule, Mz};
use ionladder_core::score::Models;
use ionladder_core::settings::{Method, Settings};
use ionladder_core::spectrum::Peak;

use crate::{best_reads, peptide, sequenced, simulated, without_bonds};

fn with_rules(fixed: &str, variable: &str) -> Settings {
    let mut settings = Settings::default();
    settings.chemistry.fixed = ModificationRule::parse_list(fixed).unwrap();
    settings.chemistry.variable = ModificationRule::parse_list(variable).unwrap();
    settings
}

#[test]
fn both_methods_read_a_clean_spectrum() {
    for method in [Method::Learned, Method::Classic] {
        let run = sequenced(
            &[simulated("LVDELTEFAK", 2, 1)],
            Settings {
                method,
                ..Settings::default()
            },
        );
        assert_eq!(best_reads(&run), ["LVDELTEFAK"]);
    }
}

#[test]
fn every_charge_is_read() {
    let texts = [
        "SLFEVTK",
        "AEFVEVTK",
        "HLVDEPSTLLEK",
        "SHLAEVEKDALPEFLK",
        "VHLTPEEKSAVTALHSKVDEVK",
        "HHVLTSKDEFKHAEYLRSTFHDLEK",
    ];
    for (charge, text) in (1..).zip(texts) {
        let run = sequenced(&[simulated(text, charge, 2)], Settings::default());
        let best = run.entries().at(0.into()).best().unwrap();
        assert_eq!(
            (best.charge, best.peptide.sequence()[2..].to_owned()),
            (charge, text[2..].to_owned())
        );
    }
}

#[test]
fn a_peptide_of_forty_residues_is_read() {
    let text = "FDSLTEYVLPESDAFLYTEVSDPLFAETYSVDLEPFTSAK";
    let run = sequenced(&[simulated(text, 3, 3)], Settings::default());
    assert_eq!(best_reads(&run)[0][2..], text[2..]);
}

#[test]
fn a_missing_charge_and_a_wrong_isotope_are_found() {
    let mut spectra = [
        simulated("HLVDEPSTLLEK", 3, 4),
        simulated("DAFLYSFLYEYSR", 2, 5),
    ];
    spectra[0].file_charges.clear();
    spectra[1].precursor_mz = spectra[1]
        .precursor_mz
        .map(|mz| Mz(mz.0 + ISOTOPE_STEP.0 / 2.0));
    let run = sequenced(&spectra, Settings::default());
    assert_eq!(best_reads(&run), ["HLVDEPSTLLEK", "DAFLYSFLYEYSR"]);
    let [first, second] = [0, 1].map(|entry| run.entries().at(entry.into()).best().unwrap());
    assert_eq!((first.charge, second.isotope), (3, 1));
    assert!(second.ppm.abs() < 1.0);
}

#[test]
fn the_enzyme_is_never_a_rule() {
    for enzyme in Enzyme::TRAINED {
        let mut settings = Settings::default();
        settings.chemistry.enzyme = enzyme;
        assert_eq!(
            best_reads(&sequenced(&[simulated("FLSEPTYDLV", 2, 6)], settings)),
            ["FLSEPTYDLV"],
            "{enzyme}"
        );
    }
}

#[test]
fn any_modification_is_read_without_training() {
    for (text, fixed, variable) in [
        ("LVDS[Phospho]PTEFAK", "none", "Phospho@STY"),
        ("LVDEK[+123.4567]TEFAR", "none", "+123.4567@K"),
        ("LVDC[Carboxymethyl]TEFAK", "Carboxymethyl@C", "none"),
        ("[Gln->pyro-Glu]-QVDELTEFAK", "none", "Gln->pyro-Glu"),
        ("LVDELTEYAF-[Amidated]", "none", "Amidated@C-term"),
    ] {
        assert_eq!(
            best_reads(&sequenced(
                &[simulated(text, 2, 7)],
                with_rules(fixed, variable)
            )),
            [text]
        );
    }
}

#[test]
fn reporter_ions_change_nothing() {
    for (tag, reporters) in [
        ("TMT6plex", [126.1277, 127.1248, 131.1382]),
        ("TMTpro", [126.1277, 133.1449, 135.1516]),
        ("iTRAQ4plex", [114.1112, 115.1083, 117.115]),
    ] {
        let text = format!("[{tag}]-LVDELTEFAK[{tag}]");
        let clean = simulated(&text, 2, 8);
        let mut tagged = clean.clone();
        tagged
            .peaks
            .edit(|peaks| peaks.extend(reporters.map(|mz| Peak { mz, intensity: 1e7 })));
        let [clean, tagged] = [clean, tagged]
            .map(|spectrum| sequenced(&[spectrum], with_rules(&format!("{tag}@K,N-term"), "none")));
        assert_eq!(best_reads(&tagged), [text]);
        assert_eq!(
            clean.entries().at(0.into()).reading(),
            tagged.entries().at(0.into()).reading()
        );
    }
}

#[test]
fn an_unseen_bond_is_shown_and_doubted() {
    let text = "LVDELFYTEAK";
    let run = sequenced(
        &[without_bonds(simulated(text, 2, 9), text, &[6])],
        Settings::default(),
    );
    let best = run.entries().at(0.into()).best().unwrap();
    assert!(best.unordered.contains(&(5..7)), "{best:?}");
    assert!(
        best.residue_confidence[5] < 0.9 && best.residue_confidence[8] > 0.9,
        "{best:?}"
    );
    assert!(
        run.entries()
            .at(0.into())
            .candidates()
            .iter()
            .map(|candidate| candidate.confidence)
            .sum::<f32>()
            < 1.05
    );
}

#[test]
fn a_typed_peptide_is_judged_beside_the_reads() {
    let run = sequenced(&[simulated("LVDELTEFAK", 2, 1)], Settings::default());
    let [right, swapped, unfitting] = ["IVDELTEFAK", "LVDETLEFAK", "PEPTIDEK"].map(|text| {
        run.assess(0.into(), &peptide(text), Models::shipped())
            .unwrap()
    });
    assert!(right.confidence > 0.5 && swapped.confidence < 0.01 && swapped.score < right.score);
    assert_eq!(unfitting.confidence, 0.0);
}

#[test]
fn a_typed_peptide_is_judged_alike_however_it_is_spelt() {
    let named = "LVDM[Oxidation]TEFAK";
    let run = sequenced(&[simulated(named, 2, 1)], Settings::default());
    let read = run.entries().at(0.into()).best().unwrap();
    assert!(read.confidence > 0.5);
    for text in [named, "IVDM[+15.9949]TEFAK", "LVDM[+16]TEFAK"] {
        let typed = run.assess(0.into(), &peptide(text), Models::shipped());
        assert!((typed.unwrap().confidence - read.confidence).abs() < 0.01);
    }
}

#[test]
fn every_isotope_error_is_read_through() {
    for steps in -1..=3 {
        let mut spectrum = simulated("LVNELTEFAK", 2, 1);
        let moved = |mz: Mz| Mz(mz.0 + f64::from(steps) * ISOTOPE_STEP.0 / 2.0);
        spectrum.precursor_mz = spectrum.precursor_mz.map(moved);
        let run = sequenced(&[spectrum], Settings::default());
        let read = run.entries().at(0.into()).best().unwrap();
        assert_eq!(
            (&read.peptide, read.isotope),
            (&peptide("LVNELTEFAK"), steps)
        );
    }
}
