//! From simulated spectra, or another engine's results, to proteins.

mod chemistry;
mod classic;
mod databases;
mod digests;
mod isotope_errors;
mod reliability;
mod tags;
mod unexpected;

use std::fmt::Write;

use fastrand::Rng;
use ionladder_core::export::write_mgf;
use ionladder_core::infer::{FoundBy, Identification, Warning};
use ionladder_core::io::Skip;
use ionladder_core::pipeline::{Cancelled, Crashed, Goal, Host, Run, SerialHost, Task, remote};
use ionladder_core::settings::Settings;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::Spectrum;
use ionladder_core::store::{MemorySource, Source, Sources};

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

fn run_of_file(bytes: impl Into<Vec<u8>>, settings: Settings) -> Run {
    let (name, bytes) = ("input".to_owned(), bytes.into());
    let mut run = Run::new(settings);
    pollster::block_on(run.read(&[&MemorySource { name, bytes }], &SerialHost)).unwrap();
    assert_eq!(run.files()[0.into()].error, None);
    run
}

fn run_of(spectra: impl IntoIterator<Item = Spectrum>, settings: Settings) -> Run {
    let mut mgf = Vec::new();
    write_mgf(&Vec::from_iter(spectra), &mut mgf).unwrap();
    run_of_file(mgf, settings)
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
    pollster::block_on(run.advance(Goal::Proteins, Sources::of_databases(databases), host))
        .unwrap();
    run.identified().unwrap().clone()
}

fn search(peptides: &[&str], settings: Settings, proteins: &[(String, String)]) -> Identification {
    identify(
        run_of(simulated(peptides), settings),
        &[&fasta(proteins)],
        &SerialHost,
    )
}

fn peptide_of(found: &Identification, entry: usize) -> String {
    found.peptides[found.psm_of_entry(entry.into()).unwrap().peptide]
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
            .all(|psm| psm.found_by == FoundBy::Both && psm.probability > 0.9 && psm.q > 0.0)
    );
    let shared = found.psm_of_entry(0.into()).unwrap().peptide;
    assert_eq!(Vec::from_iter(found.accessions(shared)), ["whole", "part"]);
    assert_eq!(found.groups.len(), 1);
    assert_eq!(
        (
            found.groups.raw[0].peptides.len(),
            found.groups.raw[0].coverage
        ),
        (6, Some(1.0))
    );
    assert_eq!(
        found.proteins[found.shortlist[0].protein].accession,
        "whole"
    );
    assert_eq!(found.accepted_counts(), [6, 6, 1]);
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
fn a_run_so_large_that_reads_settle_its_spectra_still_finds_its_semi_specific_peptides() {
    let mut rng = Rng::with_seed(7);
    let mut tryptic = |_| {
        let inner = random_letters(&mut rng, 11).replace(['K', 'R', 'P'], "V");
        inner + "K"
    };
    let all = Vec::from_iter((0..2000).map(&mut tryptic));
    let named = |(number, own): (usize, &[String])| (format!("P{number}"), own.concat());
    let proteins = Vec::from_iter(all.chunks(10).enumerate().map(named));
    // Every fifth has lost its first two residues.
    let measured =
        (all.iter().enumerate()).map(|(number, own)| &own[2 * usize::from(number % 5 == 1)..]);
    let measured = Vec::from_iter(measured);
    let settings = Settings {
        combine_tags: false,
        ..Settings::default()
    };
    let found = search(&measured, settings, &proteins);
    for (entry, peptide) in measured.iter().enumerate() {
        assert_eq!(peptide_of(&found, entry), *peptide);
    }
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
    assert_eq!(found.psm_of_entry(1.into()).unwrap().channel, 1);
}

#[test]
fn a_variant_read_is_listed_with_its_nearest_protein() {
    let reads = "Scan,Peptide,ALC (%)\n1,LGEYGFWNALLVR,98\n2,HLVDEPQNLLK,98\n";
    let run = run_of_file(reads, Settings::default());
    let found = identify(run, &[&fasta(&proteins(50))], &SerialHost);
    let [variant] = &found.unmatched[..] else {
        panic!("{:?}", found.unmatched)
    };
    let nearest = variant.nearest.as_ref().unwrap();
    assert_eq!(
        &found.proteins[nearest.protein].sequence[nearest.in_protein.clone()],
        PEPTIDES[2]
    );
    assert!(found.psms.is_empty() && found.shortlist.len() == 2);
    assert_eq!(found.warnings, [Warning::FewProteins]);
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
    let psm = found.psm_of_entry(1.into()).unwrap();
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
    pollster::block_on(run.read(&[&results], &SerialHost)).unwrap();
    pollster::block_on(run.advance(Goal::Corrections, Sources::default(), &SerialHost)).unwrap();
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

/// Draws all jobs before it runs any, and sends everything as bytes, as a large pool of web workers might.
struct EagerHost;

impl Host for EagerHost {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let worker =
            remote::start(T::NAME, &remote::encode(&task).unwrap(), self.models()).unwrap();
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
            // Equal peaks would be skipped as repeats.
            seed: file_charges.iter().sum::<i8>() as u64,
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
    pollster::block_on(run.advance(Goal::Charges, Sources::default(), &SerialHost)).unwrap();
    assert_eq!(
        Vec::from_iter(run.entries().iter().map(|entry| entry.charges[0])),
        [2, 3, 3, 4, 9, 6]
    );
    let skips = Vec::from_iter(run.entries().iter().map(|entry| entry.skip));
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
    assert_eq!(
        run.results().charges.finished().unwrap().mixtures[0]
            .1
            .positions
            .len(),
        3
    );
}

/// Results of 6,000 spectra. The even ones are right, and come from 40 proteins. Wrong matches fall on those and on
/// 160 others, and on the decoys of all of them alike.
fn reported(decoy_name: fn(usize) -> String, feedback: bool) -> Identification {
    let mut rng = Rng::with_seed(7);
    let mut pin = "SpecId\tLabel\tScanNr\tnoise\tevidence\tPeptide\tProteins\n".to_owned();
    for scan in 0..6000_usize {
        let is_right = scan.is_multiple_of(2);
        let protein = rng.usize(..if is_right { 40 } else { 200 });
        let noise = (0..12).map(|_| rng.f32()).sum::<f32>() - 6.0;
        let peptide = random_letters(&mut rng, 12);
        let protein = if is_right || rng.bool() {
            format!("P{protein}")
        } else {
            decoy_name(protein)
        };
        let (useless, telling) = (rng.f32(), -noise - if is_right { 2.5 } else { 0.0 });
        writeln!(
            pin,
            "s{scan}\t1\t{scan}\t{useless}\t{telling}\t-.{peptide}.-\t{protein}"
        )
        .unwrap();
    }
    let settings = Settings {
        feedback,
        ..Settings::default()
    };
    identify(run_of_file(pin, settings), &[], &SerialHost)
}

#[test]
fn feedback_accepts_more_and_the_q_values_still_hold() {
    let [with, without] =
        [true, false].map(|feedback| reported(|protein| format!("DECOY_P{protein}"), feedback));
    let accepted = with.accepted_psms(0.03).count();
    assert!(accepted > without.accepted_psms(0.03).count() * 11 / 10);
    let wrong = with
        .accepted_psms(0.03)
        .filter(|psm| psm.entry.0 % 2 == 1)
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
        [Warning::FewProteins, Warning::FeedbackLeftOut]
    );
    let found = reported(|protein| format!("Q{protein}"), true);
    assert_eq!(found.warnings, [Warning::NoDecoys]);
    assert!(found.psms.len() == 6000 && found.psms.iter().all(|psm| psm.q == 1.0));
}
