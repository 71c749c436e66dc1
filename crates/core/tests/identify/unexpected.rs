//! Sites, undeclared modifications, substitutions and relatives, in simulated runs.

use ionladder_core::chem::{Chemistry, ModificationRule};
use ionladder_core::export::{self, Export};
use ionladder_core::project;

use super::*;

/// Tryptic peptides whose fifth residue is `site`, and which have no other C, M, S, T, Y, N or Q.
fn peptides(count: usize, site: char, seed: u64) -> Vec<String> {
    let mut rng = Rng::with_seed(seed);
    let mut letters = |length| {
        String::from_iter((0..length).map(|_| char::from(*rng.choice(b"AADEEFGHLLVV").unwrap())))
    };
    Vec::from_iter((0..count).map(|_| format!("{}{site}{}K", letters(4), letters(6))))
}

fn with_rules(fixed: &str, variable: &str) -> Settings {
    let [fixed, variable] =
        [fixed, variable].map(|rules| ModificationRule::parse_list(rules).unwrap());
    let chemistry = Chemistry {
        fixed,
        variable,
        ..Chemistry::default()
    };
    Settings {
        chemistry,
        ..Settings::default()
    }
}

fn advanced(mut run: Run, proteins: &[(&str, String)]) -> Run {
    let mut all = super::proteins(40);
    all.extend(
        proteins
            .iter()
            .map(|(name, sequence)| (name.to_string(), format!("MK{sequence}"))),
    );
    let database = fasta(&all);
    let databases: &[&dyn Source] = if proteins.is_empty() {
        &[]
    } else {
        &[&database]
    };
    pollster::block_on(run.advance(Goal::LAST, Sources::of_databases(databases), &SerialHost))
        .unwrap();
    run
}

fn run(sample: &[String], settings: Settings, proteins: &[(&str, String)]) -> Run {
    let spectra = simulated(&Vec::from_iter(sample.iter().map(String::as_str)));
    advanced(run_of(spectra, settings), proteins)
}

/// Some columns of each row, joined by blanks.
fn rows(run: &Run, table: Export, columns: &[&str]) -> Vec<String> {
    let mut bytes = Vec::new();
    export::write(table, run, &mut bytes).unwrap();
    let text = String::from_utf8(bytes).unwrap();
    let lines = Vec::from_iter(text.lines().map(|line| Vec::from_iter(line.split('\t'))));
    let place = |name: &&str| lines[0].iter().position(|own| own == name).unwrap();
    let row =
        |cells: &Vec<&str>| Vec::from_iter(columns.iter().map(|name| cells[place(name)])).join(" ");
    lines[1..].iter().map(row).collect()
}

fn reopened(run: &Run) -> Run {
    let mut bytes = Vec::new();
    project::save(run, &mut bytes).unwrap();
    project::open(&bytes[..]).unwrap()
}

fn take_advice(mut run: Run) -> Run {
    let chemistry = run.advice().remove(0).chemistry;
    run.change_settings(Settings {
        chemistry,
        ..run.settings().clone()
    });
    run
}

#[test]
fn a_site_is_numbered_in_its_protein_and_a_project_keeps_it() {
    let sample = [
        "LVSQS[Phospho]PHYFR",
        "LVSQS[Phospho]PHYFR",
        "AEM[Oxidation]VEVLK",
        "LVNELTEFAK",
    ]
    .map(str::to_owned);
    let run = run(
        &sample,
        with_rules("none", "Phospho,Oxidation"),
        &[("kinase", "LVSQSPHYFRAEMVEVLK".to_owned())],
    );
    for run in [reopened(&run), run] {
        let columns = [
            "protein",
            "position",
            "residue",
            "modification",
            "psms",
            "decided",
        ];
        assert_eq!(
            rows(&run, Export::Sites, &columns),
            ["kinase 7 S Phospho 2 true", "kinase 15 M Oxidation 1 true"]
        );
        for table in [Export::Psms, Export::Denovo] {
            let has_probability = |row: &String| {
                row.split(' ')
                    .nth(1)
                    .unwrap()
                    .parse()
                    .is_ok_and(|own: f32| own > 0.9)
            };
            let with = Vec::from_iter(
                rows(&run, table, &["peptide", "site_probability"])
                    .into_iter()
                    .filter(has_probability),
            );
            assert!(
                with.len() == 2 && with.iter().all(|row| row.starts_with(&sample[0])),
                "{with:?}"
            );
        }
        assert!(
            rows(&run, Export::Psms, &["peptide", "start", "end"])
                .contains(&"AEM[Oxidation]VEVLK 13 20".to_owned())
        );
    }
}

#[test]
fn the_advice_for_a_wrong_alkylation_puts_the_settings_right() {
    let (plain, cysteines) = (peptides(12, 'T', 1), peptides(10, 'C', 2));
    let proteins = [("sample", [plain.concat(), cysteines.concat()].concat())];
    for (declared, real, finding, options) in [
        (
            "none",
            "C[Carbamidomethyl]",
            "Carbamidomethyl",
            "--fixed \"Carbamidomethyl@C\"",
        ),
        (
            "CAM",
            "C[Propionamide]",
            "Propionamide",
            "--fixed \"Propionamide@C\"",
        ),
        ("CAM", "C", "unmodified", "--fixed none"),
    ] {
        let sample = Vec::from_iter(
            plain
                .iter()
                .chain(&cysteines)
                .map(|own| own.replace('C', real)),
        );
        let before = run(&sample, with_rules(declared, "Oxidation"), &proteins);
        assert_eq!(
            rows(&before, Export::Shifts, &["residues", "name"]),
            [format!("C {finding}")]
        );
        assert_eq!(before.advice()[0].options, options);
        assert_eq!(reopened(&before).advice(), before.advice());
        let after = advanced(take_advice(before), &proteins);
        assert_eq!(
            after.identified().unwrap().accepted_counts()[0],
            sample.len()
        );
        assert!(after.shifts().is_empty());
    }
}

#[test]
fn a_mass_without_a_name_is_found_with_a_database_and_by_its_twins_without() {
    let plain = peptides(24, 'Y', 3);
    let sample = Vec::from_iter(
        plain.iter().cloned().chain(
            plain[..16]
                .iter()
                .map(|own| own.replace('Y', "Y[+122.048]")),
        ),
    );
    for (proteins, evidence) in [
        (&[("sample", plain.concat())][..], "proteins"),
        (&[], "pairs of spectra"),
    ] {
        let run = run(&sample, Settings::default(), proteins);
        let shifts = run.shifts();
        assert!(
            (shifts[0].mass - 122.048).abs() < 0.003 && shifts[0].entries.len() >= 8,
            "{shifts:?}"
        );
        assert_eq!([shifts[0].residues(), shifts[0].name()], ["Y", ""]);
        assert!(shifts[0].shown_by().starts_with(evidence));
        let advised = run.advice().remove(0).chemistry;
        assert_eq!(
            advised.fixed,
            Chemistry::default().fixed,
            "most tyrosines lack it"
        );
        assert!(
            advised
                .variable
                .last()
                .unwrap()
                .to_string()
                .starts_with("+122.04")
        );
    }
}

#[test]
fn a_substitution_is_named_only_where_nothing_duller_explains_it() {
    let plain = peptides(8, 'T', 4);
    // As the sample has it, and as the protein does.
    let cases = [
        ("ALDEHLVGAFEK", "ALDEHWVGAFEK"),
        ("GFEVDLAHLEVK", "GFEVNLAHLEVK"),
        ("HLLEAW[Oxidation]ADFVGK", "HLLEAWADFVGK"),
        ("VDFLAGEHYALK", "VDFLAGEHPALK"),
        ("EAFGHDLVLAEKK", "EAFGHDLVLAEKL"),
    ];
    let sample = Vec::from_iter(
        cases
            .iter()
            .map(|own| own.0.to_owned())
            .chain(plain.clone()),
    );
    let sequence = String::from_iter(cases.map(|own| own.1)) + "K" + &plain.concat();
    // It has the fourth peptide, though not where the enzyme cuts.
    let other = ("other", "AAPVDFLAGEHYALKPAA".to_owned());
    let mut run = run(&sample, Settings::default(), &[("sample", sequence), other]);
    for _ in 0..2 {
        let columns = ["protein", "position", "from", "to", "peptide", "spectra"];
        assert_eq!(
            rows(&run, Export::Variants, &columns),
            ["sample 8 W L ALDEHLVGAFEK 1"]
        );
        assert_eq!(
            rows(&run, Export::Shifts, &["residues", "name"]),
            ["W Oxidation"]
        );
        assert!(run.advice().is_empty() && rows(&run, Export::Relatives, &["protein"]).is_empty());
        run = reopened(&run);
    }
}

#[test]
fn a_protein_that_every_read_differs_from_is_a_relative_and_chance_is_no_nearest_match() {
    let (related, foreign) = (peptides(4, 'Y', 5), "WHHWYDMWPHK".to_owned());
    let sample = [&related[..], std::slice::from_ref(&foreign)].concat();
    let run = run(
        &sample,
        Settings::default(),
        &[("cousin", related.concat().replace('Y', "T"))],
    );
    assert!(run.identified().unwrap().accepted_groups().next().is_none());
    let columns = ["protein", "differing_stretches", "identical_peptides"];
    assert_eq!(
        rows(&reopened(&run), Export::Relatives, &columns),
        ["cousin 4 0"]
    );
    let mut nearest = rows(&run, Export::Unmatched, &["nearest_protein"]);
    nearest.sort();
    assert_eq!(nearest, ["", "cousin", "cousin", "cousin", "cousin"]);

    let listed = |run: &Run| {
        let mut bytes = Vec::new();
        export::write(Export::UnmatchedFasta, run, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    };
    assert!(
        listed(&run).matches('>').count() == 5 && listed(&run).contains(&format!("\n{foreign}\n"))
    );
    let mut strict = run;
    strict.change_settings(Settings {
        unmatched_confidence: 1.0,
        ..Settings::default()
    });
    assert_eq!(
        listed(&advanced(
            strict,
            &[("cousin", related.concat().replace('Y', "T"))]
        )),
        ""
    );
}
