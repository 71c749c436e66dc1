//! From simulated spectra, or another engine's results, to proteins.

use std::fmt::Write;
use std::sync::Arc;

use fastrand::Rng;
use ionladder_core::chem::Peptide;
use ionladder_core::infer::{FoundBy, Identification, ReportedMatch, SearchResults, Warning};
use ionladder_core::io::Format;
use ionladder_core::pipeline::{
    Cancelled, Crashed, Entry, Host, InputFile, MemorySource, Run, SerialHost, Skip, Source, Stage,
    Task, remote,
};
use ionladder_core::settings::Settings;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::Spectrum;

const PEPTIDES: [&str; 6] = [
    "LVNELTEFAK",
    "HLVDEPQNLIK",
    "LGEYGFQNALIVR",
    "DAFLGSFLYEYSR",
    "AEFVEVTK",
    "SLHTLFGDELSK",
];

fn random_letters(rng: &mut Rng, length: usize) -> String {
    (0..length)
        .map(|_| char::from(*rng.choice(b"AADEEFGGHIKLLMNPQRSSTVVWY").unwrap()))
        .collect()
}

/// The peptides' protein, a fragment of it, and random proteins.
fn proteins(others: usize) -> Vec<(String, String)> {
    let mut rng = Rng::with_seed(5);
    let known = [
        ("whole", PEPTIDES.concat()),
        ("part", PEPTIDES[..2].concat()),
    ];
    let random = (0..others).map(|index| (format!("random{index}"), random_letters(&mut rng, 400)));
    known
        .map(|(name, sequence)| (name.to_owned(), sequence))
        .into_iter()
        .chain(random)
        .collect()
}

fn fasta(proteins: &[(String, String)]) -> MemorySource {
    let mut text = String::new();
    for (name, sequence) in proteins {
        writeln!(text, ">{name} a protein\n{sequence}").unwrap();
    }
    MemorySource {
        name: "db.fasta".into(),
        bytes: text.into(),
    }
}

fn run_of(spectra: impl IntoIterator<Item = Spectrum>, settings: Settings) -> Run {
    let mut run = Run::new(settings);
    run.files.push(InputFile::default());
    run.entries
        .extend(spectra.into_iter().map(|spectrum| Entry {
            spectrum: Arc::new(spectrum),
            ..Entry::default()
        }));
    run
}

fn simulated(peptides: &[&str]) -> Vec<Spectrum> {
    let spectrum = |(peptide, seed): (&&str, u64)| {
        Simulation {
            seed,
            ..Simulation::default()
        }
        .spectrum(&peptide.parse().unwrap())
    };
    peptides.iter().zip(0..).map(spectrum).collect()
}

fn identify(mut run: Run, databases: &[&dyn Source], host: &impl Host) -> Identification {
    pollster::block_on(run.advance(Stage::Identified, databases, host)).unwrap();
    run.identification.unwrap()
}

fn search(peptides: &[&str], settings: Settings, proteins: &[(String, String)]) -> Identification {
    identify(
        run_of(simulated(peptides), settings),
        &[&fasta(proteins)],
        &SerialHost,
    )
}

fn peptide_of(found: &Identification, entry: usize) -> String {
    found.peptides[found.psm_of_entry(entry).unwrap().peptide]
        .peptide
        .to_string()
}

#[test]
fn a_tiny_run_gives_its_peptides_its_one_protein_and_a_warning() {
    let found = search(&PEPTIDES, Settings::default(), &proteins(50));
    for (entry, peptide) in PEPTIDES.iter().enumerate() {
        assert_eq!(peptide_of(&found, entry), *peptide);
    }
    assert!(
        found
            .psms
            .iter()
            .all(|psm| psm.found_by == FoundBy::Both && psm.probability > 0.9)
    );
    let shared = found.psm_of_entry(0).unwrap().peptide;
    assert_eq!(Vec::from_iter(found.accessions(shared)), ["whole", "part"]);
    assert_eq!(found.groups.len(), 1);
    assert_eq!(
        (found.groups[0].peptides.len(), found.groups[0].coverage),
        (6, Some(1.0))
    );
    assert_eq!(
        found.proteins[found.shortlist[0].protein].accession,
        "whole"
    );
    assert_eq!(found.warnings, [Warning::FewMatches]);
}

#[test]
fn the_shortlist_alone_finds_semi_specific_peptides() {
    let settings = Settings {
        general_search: Some(false),
        ..Settings::default()
    };
    let found = search(&[PEPTIDES[0], "EYGFQNALIVR"], settings, &proteins(50));
    assert_eq!(peptide_of(&found, 1), "EYGFQNALIVR");
    assert!(
        !found.general_search
            && found
                .psms
                .iter()
                .all(|psm| psm.found_by == FoundBy::Shortlist)
    );
}

#[test]
fn heavy_peptides_are_found_with_their_labels() {
    let heavy = "LGEYGFQNALIVR[Label:13C(6)15N(4)]";
    let mut settings = Settings::default();
    settings.chemistry.labels = "K8R10".parse().unwrap();
    let found = search(&[PEPTIDES[2], heavy], settings, &proteins(20));
    assert_eq!(
        [peptide_of(&found, 0), peptide_of(&found, 1)],
        [PEPTIDES[2], heavy]
    );
    assert_eq!(found.psm_of_entry(1).unwrap().channel, 1);
}

#[test]
fn a_variant_read_is_listed_with_its_nearest_protein() {
    let mut run = run_of(
        [Spectrum::default(), Spectrum::default()],
        Settings::default(),
    );
    for (entry, read) in run.entries.iter_mut().zip(["LGEYGFWNALLVR", "HLVDEPQNLLK"]) {
        let peptide: Peptide = read.parse().unwrap();
        let residue_confidence = vec![0.95; peptide.len()];
        let read = ionladder_core::denovo::Candidate {
            peptide,
            confidence: 0.9,
            residue_confidence,
            ..Default::default()
        };
        entry.reading.candidates.push(read);
    }
    let found = identify(run, &[&fasta(&proteins(50))], &SerialHost);
    let [variant] = &found.unmatched[..] else {
        panic!("{:?}", found.unmatched)
    };
    let nearest = variant.nearest.as_ref().unwrap();
    assert_eq!(
        &found.proteins[nearest.protein].sequence[nearest.in_protein.clone()],
        PEPTIDES[2]
    );
    assert!(found.psms.is_empty() && found.warnings.is_empty() && found.shortlist.len() == 2);
}

#[test]
fn a_file_s_decoys_are_used_if_they_pair_with_its_targets() {
    let with_decoys = |name: fn(&str) -> String| {
        let targets = proteins(20);
        let decoys = targets
            .iter()
            .map(|(target, sequence)| (name(target), sequence.chars().rev().collect()));
        search(
            &[PEPTIDES[0], "SYEYLFSGLFADR"],
            Settings::default(),
            &[targets.clone(), decoys.collect()].concat(),
        )
    };
    let found = with_decoys(|target| format!("rev_{target}"));
    let psm = found.psm_of_entry(1).unwrap();
    assert!(psm.decoy && found.accessions(psm.peptide).eq(["rev_whole"]));
    assert_eq!(
        (found.databases[0].targets, found.databases[0].decoys),
        (22, 22)
    );

    let found = with_decoys(|target| format!("random_other{target}"));
    assert!(found.warnings.contains(&Warning::DecoysReplaced));
    assert!(
        found
            .proteins
            .iter()
            .all(|protein| !protein.accession.contains("other"))
    );
}

#[test]
fn a_bad_database_is_reported_and_the_good_one_searched() {
    let bad = MemorySource {
        name: "empty.fasta".into(),
        bytes: Vec::new(),
    };
    let found = identify(
        run_of(simulated(&PEPTIDES[..1]), Settings::default()),
        &[&bad, &fasta(&proteins(2))],
        &SerialHost,
    );
    assert!(
        found.databases[0]
            .error
            .as_ref()
            .unwrap()
            .starts_with("empty.fasta: ")
    );
    assert_eq!(peptide_of(&found, 0), PEPTIDES[0]);
}

#[test]
fn another_tool_s_results_are_not_counted_as_spectra_without_a_read() {
    let results = MemorySource {
        name: "sample.pin".into(),
        bytes: include_bytes!("../samples/sample.pin").into(),
    };
    let mut run = run_of(simulated(&PEPTIDES[..2]), Settings::default());
    run.files[0].format = Some(Format::Mgf);
    pollster::block_on(run.read(&[&results], &SerialHost)).unwrap();
    pollster::block_on(run.advance(Stage::Corrected, &[], &SerialHost)).unwrap();
    assert_eq!(
        run.account().to_string(),
        "2 spectra read, 2 sequenced, 0 skipped; results of other tools: 2"
    );
}

#[test]
fn a_file_without_matches_does_not_keep_the_spectra_from_being_searched() {
    let empty = MemorySource {
        name: "empty.pin".into(),
        bytes: b"SpecId\tLabel\tScanNr\tXcorr\tPeptide\tProteins\n".into(),
    };
    let mut run = run_of(simulated(&PEPTIDES[..1]), Settings::default());
    pollster::block_on(run.read(&[&empty], &SerialHost)).unwrap();
    let found = identify(run, &[&fasta(&proteins(2))], &SerialHost);
    assert_eq!(peptide_of(&found, 0), PEPTIDES[0]);
}

#[test]
fn a_spectrum_that_crashed_a_worker_gets_its_charges_for_the_next_try() {
    let mut spectra = simulated(&PEPTIDES[..1]);
    spectra[0].file_charges.clear();
    let mut run = run_of(spectra, Settings::default());
    run.entries[0].skip = Some(Skip::Crashed);
    pollster::block_on(run.advance(Stage::Sequenced, &[], &SerialHost)).unwrap();
    let read = run.entries[0].best().map(|best| best.peptide.to_string());
    assert_eq!(read.as_deref(), Some(PEPTIDES[0]));
}

/// Draws all jobs before it runs any, and sends everything as bytes, as a large pool of web workers might.
struct EagerHost;

impl Host for EagerHost {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let worker = remote::start(T::NAME, &remote::encode(&task).unwrap()).unwrap();
        for job in Vec::from_iter(jobs) {
            done(Ok(remote::decode(
                &worker(&remote::encode(&job).unwrap()).unwrap(),
            )
            .unwrap()));
        }
        Ok(())
    }
}

#[test]
fn results_do_not_depend_on_the_host() {
    let run = run_of(simulated(&PEPTIDES), Settings::default());
    let database = fasta(&proteins(1500));
    assert_eq!(
        identify(run.clone(), &[&database], &EagerHost),
        identify(run, &[&database], &SerialHost)
    );
}

#[test]
fn charges_are_assigned_and_limits_applied() {
    let peptide = "LGEYGFQNALIVRHLVDEPK".parse().unwrap();
    let with = |charge, file_charges: &[i8]| Spectrum {
        file_charges: file_charges.to_vec(),
        ..Simulation {
            charge,
            ..Simulation::default()
        }
        .spectrum(&peptide)
    };
    let heavy = Spectrum {
        file_charges: vec![6],
        ..with(1, &[])
    };
    let mut run = run_of(
        [
            with(2, &[]),
            with(3, &[]),
            with(3, &[2, 3]),
            with(2, &[4]),
            with(3, &[9]),
            heavy,
        ],
        Settings::default(),
    );
    pollster::block_on(run.advance(Stage::Inspected, &[], &SerialHost)).unwrap();
    assert_eq!(
        Vec::from_iter(run.entries.iter().map(|entry| entry.charges[0])),
        [2, 3, 3, 4, 9, 6]
    );
    let skips = Vec::from_iter(run.entries.iter().map(|entry| entry.skip));
    assert_eq!(
        skips,
        [
            None,
            None,
            None,
            None,
            Some(Skip::HighCharge),
            Some(Skip::MassOutOfRange)
        ]
    );
    assert_eq!(run.charge_mixtures[0].positions.len(), 3);
}

/// Results of 6,000 spectra. The even ones are right, and come from 40 proteins. Wrong matches fall on those and on
/// 160 others, and on the decoys of all of them alike.
fn reported(decoy_name: fn(usize) -> String, feedback: bool) -> Identification {
    let mut rng = Rng::with_seed(7);
    let mut run = run_of(
        vec![Spectrum::default(); 6000],
        Settings {
            feedback,
            ..Settings::default()
        },
    );
    let matched = |entry: usize| {
        let is_right = entry.is_multiple_of(2);
        let protein = rng.usize(..if is_right { 40 } else { 200 });
        let noise = (0..12).map(|_| rng.f32()).sum::<f32>() - 6.0;
        ReportedMatch {
            entry,
            peptide: random_letters(&mut rng, 12).parse().unwrap(),
            proteins: vec![if is_right || rng.bool() {
                format!("P{protein}")
            } else {
                decoy_name(protein)
            }],
            features: vec![rng.f32(), -noise - if is_right { 2.5 } else { 0.0 }],
            ..ReportedMatch::default()
        }
    };
    let matches = (0..6000).map(matched).collect();
    run.search_results.push(SearchResults {
        file: 0,
        feature_names: vec!["noise".into(), "log_e".into()],
        matches,
    });
    identify(run, &[], &SerialHost)
}

#[test]
fn feedback_accepts_more_and_the_q_values_still_hold() {
    let [with, without] =
        [true, false].map(|feedback| reported(|protein| format!("DECOY_P{protein}"), feedback));
    let accepted = with.accepted_psms(0.03).count();
    assert!(accepted > without.accepted_psms(0.03).count() * 11 / 10);
    let wrong = with
        .accepted_psms(0.03)
        .filter(|psm| psm.entry % 2 == 1)
        .count();
    assert!(
        (0.02..0.04).contains(&(wrong as f32 / accepted as f32)),
        "{wrong} of {accepted}"
    );
    let expected: f32 = with
        .accepted_psms(0.03)
        .map(|psm| 1.0 - psm.probability)
        .sum();
    assert!(
        (expected / wrong as f32 - 1.0).abs() < 0.3,
        "{expected} expected, {wrong} wrong"
    );
    let proteins = with
        .groups
        .iter()
        .filter(|group| !group.decoy && group.q <= 0.01)
        .count();
    assert!((40..44).contains(&proteins), "{proteins}");
}

#[test]
fn results_whose_decoys_cannot_count_the_errors_say_so() {
    assert_eq!(
        reported(|protein| format!("random_{protein}"), true).warnings,
        [Warning::FeedbackLeftOut]
    );
    let found = reported(|protein| format!("Q{protein}"), true);
    assert_eq!(found.warnings, [Warning::NoDecoys]);
    assert!(found.psms.len() == 6000 && found.psms.iter().all(|psm| psm.q == 1.0));
}
