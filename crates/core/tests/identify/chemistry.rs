//! Protein-terminal sites, nitrogen-15 and selenocysteine, from simulated spectra to proteins.

use ionladder_core::chem::{Labelling, ModificationRule, Peptide};
use ionladder_core::export::{self, Export, settings_json};
use ionladder_core::infer::Identification;
use ionladder_core::pipeline::{Goal, Run, SerialHost};
use ionladder_core::settings::Settings;
use ionladder_core::store::Sources;

use crate::{fasta, peptide_of, run_of, simulated};

fn with_rules(fixed: &str, variable: &str) -> Settings {
    let mut settings = Settings::default();
    settings.chemistry.fixed = ModificationRule::parse_list(fixed).unwrap();
    settings.chemistry.variable = ModificationRule::parse_list(variable).unwrap();
    settings
}

fn searched(peptides: &[&str], settings: Settings, proteins: &[(&str, &str)]) -> Run {
    let owned = |&(name, sequence): &(&str, &str)| (name.to_owned(), sequence.to_owned());
    let database = fasta(&Vec::from_iter(proteins.iter().map(owned)));
    let mut run = run_of(simulated(peptides), settings);
    let advanced = pollster::block_on(run.advance(
        Goal::Proteins,
        Sources::of_databases(&[&database]),
        &SerialHost,
    ));
    advanced.unwrap();
    run
}

fn read_of(run: &Run, entry: usize) -> &Peptide {
    &run.entries().at(entry.into()).best().unwrap().peptide
}

fn proteins_of(found: &Identification, entry: usize) -> String {
    let peptide = found.psm_of_entry(entry.into()).unwrap().peptide;
    let mut accessions = Vec::from_iter(found.accessions(peptide));
    accessions.sort_unstable();
    accessions.join(" ")
}

fn mztab(run: &Run) -> String {
    let mut bytes = Vec::new();
    export::write(Export::MzTab, run, &mut bytes).unwrap();
    String::from_utf8(bytes).unwrap()
}

#[test]
fn a_protein_terminal_peptide_is_credited_to_the_proteins_that_it_starts_or_ends() {
    let peptides = [
        "[Dimethyl]-LVDELTEFAK",
        "DAFLYSFLYEYSR-[Amidated]",
        "HLVDEPSTLLEK",
    ];
    let proteins = [
        ("ends", "MLVDELTEFAKHLVDEPSTLLEKDAFLYSFLYEYSR"),
        ("inside", "GGRLVDELTEFAKHLVDEPSTLLEKDAFLYSFLYEYSRGG"),
        ("twice", "LVDELTEFAKDAFLYSFLYEYSRGGKDAFLYSFLYEYSR"),
    ];
    let rules = "Dimethyl (Protein N-term);Amidated@Protein C-term";
    for settings in [with_rules(rules, "none"), with_rules("none", rules)] {
        assert!(settings_json(&settings).contains("Dimethyl@Protein N-term"));
        let run = searched(&peptides, settings, &proteins);
        let found = run.identified().unwrap();
        for (entry, proteins) in ["ends twice", "ends twice", "ends inside"]
            .iter()
            .enumerate()
        {
            assert_eq!(read_of(&run, entry).to_string(), peptides[entry]);
            assert_eq!(peptide_of(found, entry), peptides[entry]);
            assert_eq!(proteins_of(found, entry), *proteins);
        }
        let mztab = mztab(&run);
        assert!(mztab.contains("_mod[1]-position\tProtein N-term\n"));
        assert!(mztab.contains("_mod[2]-position\tProtein C-term\n"));
    }
}

#[test]
fn oxidised_methionine_keeps_its_nitrogen_15() {
    let heavy = "15N-only".parse::<Labelling>().unwrap().channels()[0];
    let truth = heavy.apply(&"LVDEM[Oxidation]TEFHYK".parse().unwrap());
    let with_labels = |scheme: &str| {
        let mut settings = Settings::default();
        settings.chemistry.labels = scheme.parse().unwrap();
        settings
    };
    let masses = "+0.997035@GASPVTLIDEMFY,+1.99407@NQKW,+2.991105@H,+3.98814@R";
    for (settings, has_light) in [
        (with_labels("15N"), true),
        (with_labels("15N-only"), false),
        (with_rules(masses, "Oxidation,Deamidated"), false),
    ] {
        let peptides = [&truth.to_string(), "DAFLYSFLYEYSR"];
        let protein = [("one", "GGRLVDEMTEFHYKDAFLYSFLYEYSR")];
        let run = searched(&peptides[..1 + usize::from(has_light)], settings, &protein);
        let found = run.identified().unwrap();
        let psm = found.psm_of_entry(0.into()).unwrap();
        assert_eq!((psm.isotope, psm.channel), (0, u8::from(has_light)));
        for peptide in [read_of(&run, 0), &found.peptides[psm.peptide].peptide] {
            assert_eq!(
                peptide.residue_masses(),
                truth.residue_masses(),
                "{peptide}"
            );
        }
        if has_light {
            assert_eq!(read_of(&run, 1).to_string(), peptides[1]);
            assert_eq!(peptide_of(found, 1), peptides[1]);
        }
    }
}

#[test]
fn the_default_finds_alkylated_selenocysteine() {
    let peptide = "LVDELU[Carbamidomethyl]TEFAK";
    let run = searched(
        &[peptide],
        Settings::default(),
        &[("one", "GGRLVDELUTEFAKGG")],
    );
    assert_eq!(peptide_of(run.identified().unwrap(), 0), peptide);
    assert!(mztab(&run).contains("fixed_mod[2]-site\tU\n"));
}
