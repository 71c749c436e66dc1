//! What is computed again after a change, and what is not, on simulated spectra.

use std::cell::{Cell, RefCell};
use std::sync::Arc;

use fastrand::Rng;
use ionladder_core::chem::Enzyme;
use ionladder_core::export::{self, Export, write_mgf};
use ionladder_core::index::FileId;
use ionladder_core::io::Skip;
use ionladder_core::pipeline::{Cancelled, Crashed, Goal, Host, Run, SerialHost, Task};
use ionladder_core::project;
use ionladder_core::score::{Model, Models};
use ionladder_core::settings::{Method, Settings};
use ionladder_core::simulate::Simulation;
use ionladder_core::store::{MemorySource, Source, Sources};
use serde_json::{Value, json};

/// The first two share a peptide, and the last two an end of one.
const FILES: [&[&str]; 3] = [
    &["LVNELTEFAK", "AEFVEVTK", "YLYELAR"],
    &["LVNELTEFAK", "HLVDEPQNLLK", "QTALVELLK"],
    &["SHLVDEPQNLLK", "DLGEEHFK"],
];

fn mgf(name: &str, peptides: &[&str]) -> MemorySource {
    // Each file has measurements of its own, since equal spectra would be skipped as repeats.
    let simulation = Simulation {
        seed: name.bytes().map(u64::from).sum(),
        ..Simulation::default()
    };
    let spectrum = |peptide: &&str| simulation.spectrum(&peptide.parse().unwrap());
    let (name, mut bytes) = (name.to_owned(), Vec::new());
    write_mgf(&Vec::from_iter(peptides.iter().map(spectrum)), &mut bytes).unwrap();
    MemorySource { name, bytes }
}

fn file(number: usize) -> MemorySource {
    mgf(&format!("{number}.mgf"), FILES[number])
}

fn fasta(name: &str, sequence: &str) -> MemorySource {
    MemorySource {
        name: name.to_owned(),
        bytes: format!(">{name}\n{sequence}\n").into(),
    }
}

fn database() -> MemorySource {
    fasta("db", &FILES.concat().concat())
}

fn add(run: &mut Run, source: &MemorySource) {
    pollster::block_on(run.read(&[source], &SerialHost)).unwrap();
}

fn run_of(files: &[usize]) -> Run {
    let mut run = Run::default();
    files
        .iter()
        .for_each(|&number| add(&mut run, &file(number)));
    run
}

fn written(export: Export, run: &Run) -> Vec<u8> {
    let mut bytes = Vec::new();
    export::write(export, run, &mut bytes).unwrap();
    bytes
}

fn reopened(run: &Run) -> Run {
    project::open(&written(Export::Project, run)[..]).unwrap()
}

fn assert_same_results(run: &Run, other: &Run, context: &str) {
    for &export in Export::ALL
        .iter()
        .filter(|&&export| export != Export::Project)
    {
        let [own, others] =
            [run, other].map(|run| String::from_utf8(written(export, run)).unwrap());
        assert_eq!(own, others, "{export:?}, {context}");
    }
}

/// Notes the task of every job. It can cancel after so many jobs, and crash every job of some tasks.
#[derive(Default)]
struct Watcher {
    jobs: RefCell<Vec<&'static str>>,
    patience: Cell<Option<usize>>,
    crashes: &'static [&'static str],
    models: Option<Arc<Models>>,
}

impl Host for Watcher {
    fn models(&self) -> &Arc<Models> {
        self.models.as_ref().unwrap_or(Models::shipped())
    }

    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let prepared = task.prepare(self.models());
        for job in jobs {
            if self.patience.get() == Some(self.jobs.borrow().len()) {
                return Err(Cancelled);
            }
            self.jobs.borrow_mut().push(T::NAME);
            let crashes = self.crashes.contains(&T::NAME);
            done((!crashes).then(|| T::work(&prepared, job)).ok_or(Crashed));
        }
        Ok(())
    }
}

impl Watcher {
    fn advance(
        &self,
        run: &mut Run,
        goal: Goal,
        databases: &[&dyn Source],
    ) -> Result<(), Cancelled> {
        pollster::block_on(run.advance(goal, Sources::of_databases(databases), self))
    }
}

/// How many units were sequenced.
fn sequence(run: &mut Run) -> usize {
    let host = Watcher::default();
    host.advance(run, Goal::Reads, &[]).unwrap();
    let jobs = host.jobs.into_inner();
    jobs.iter().filter(|&&task| task == "sequence").count()
}

fn identify(run: &mut Run, database: &MemorySource) -> Vec<&'static str> {
    let host = Watcher::default();
    host.advance(run, Goal::Proteins, &[database]).unwrap();
    host.jobs.into_inner()
}

#[test]
fn each_setting_outdates_the_first_stage_that_reads_it_and_no_earlier_one() {
    let first_due = [
        ("chemistry", json!({"enzyme": "lys-c"}), Goal::Instruments),
        ("precursor_tolerance", json!("7ppm"), Goal::Instruments),
        ("fragment_tolerance", json!("7ppm"), Goal::Instruments),
        ("method", json!("classic"), Goal::Charges),
        ("max_paths", json!(10), Goal::Reads),
        ("water_loss", json!(true), Goal::Reads),
        ("pair_threshold", json!(50), Goal::Corrections),
        ("lambda", json!(0.1), Goal::Proteins),
        ("combine_tags", json!(false), Goal::Proteins),
        ("top", json!(2), Goal::Reads),
        ("alpha", json!(0.5), Goal::Reads),
        ("groups", json!(false), Goal::Reads),
        ("overlap", json!(false), Goal::Corrections),
        ("general_search", json!(false), Goal::Proteins),
        ("feedback", json!(false), Goal::Proteins),
        ("missed_cleavages", json!(1), Goal::Proteins),
        ("min_length", json!(5), Goal::Proteins),
        ("max_length", json!(20), Goal::Proteins),
        ("isotope_errors", json!("0..1"), Goal::Proteins),
        ("unmatched_confidence", json!(0.9), Goal::Proteins),
        ("quantify", json!(false), Goal::Quantities),
        ("match_between_runs", json!(true), Goal::Quantities),
        ("assemble", json!(true), Goal::Assembly),
    ];
    let Value::Object(defaults) = json!(Settings::default()) else {
        panic!("settings are an object")
    };
    // The one that is left is the impurities, which no stage reads.
    assert_eq!(defaults.len(), first_due.len() + 1);
    let mut done = run_of(&[0]);
    identify(&mut done, &database());
    pollster::block_on(done.advance(Goal::LAST, Sources::default(), &SerialHost)).unwrap();
    let goals = [
        Goal::Instruments,
        Goal::Charges,
        Goal::Reads,
        Goal::Corrections,
        Goal::Modifications,
        Goal::Proteins,
        Goal::Quantities,
        Goal::Assembly,
    ];
    for (name, value, due) in first_due {
        for mut run in [done.clone(), reopened(&done)] {
            run.change_settings(serde_json::from_value(json!({ name: value })).unwrap());
            assert_eq!(
                goals.map(|goal| run.has(goal)),
                // The assembly rests on no stage after the sequencing.
                goals.map(|goal| goal < due
                    || (goal == Goal::Assembly && goal != due && due > Goal::Reads)),
                "{name}"
            );
        }
    }
    assert!(identify(&mut done, &database()).is_empty());
    let again = identify(&mut done, &fasta("other", "LVNELTEFAK"));
    assert!(again.contains(&"database search") && !again.contains(&"sequence"));
    assert_eq!(done.identified().unwrap().databases[0].name, "other");
}

#[test]
fn after_any_history_the_results_are_those_of_a_fresh_run() {
    for seed in 0..6 {
        let mut rng = Rng::with_seed(seed);
        let (mut run, mut files) = (Run::default(), Vec::<(usize, Option<Enzyme>)>::new());
        for _ in 0..10 {
            let (number, place) = (rng.usize(..FILES.len()), rng.usize(..files.len().max(1)));
            let mut settings = run.settings().clone();
            match rng.u8(..9) {
                0 | 1 => {
                    add(&mut run, &file(number));
                    files.push((number, None));
                }
                2 => {
                    let mut other = run_of(&[number]);
                    sequence(&mut other);
                    run.append(other);
                    files.push((number, None));
                }
                3 if !files.is_empty() => {
                    run.remove_file(place.into());
                    files.remove(place);
                }
                4 if !files.is_empty() => {
                    files[place].1 = rng.bool().then_some(Enzyme::LysC);
                    run.set_enzyme(place.into(), files[place].1);
                }
                5 => settings.top = rng.usize(1..4),
                6 => (settings.groups, settings.overlap) = (rng.bool(), rng.bool()),
                7 => settings.method = *rng.choice(&[Method::Learned, Method::Classic]).unwrap(),
                _ => {
                    let opened = reopened(&run);
                    assert_same_results(&opened, &run, &format!("reopened, seed {seed}"));
                    run = opened;
                }
            }
            run.change_settings(settings);
            let host = Watcher::default();
            host.patience.set(rng.bool().then(|| rng.usize(..14)));
            let outcome = host.advance(&mut run, Goal::Proteins, &[&database()]);
            assert_eq!(outcome.is_ok(), run.has(Goal::Proteins));
        }
        let mut fresh = Run::new(run.settings().clone());
        for (place, &(number, enzyme)) in files.iter().enumerate() {
            add(&mut fresh, &file(number));
            fresh.set_enzyme(place.into(), enzyme);
        }
        identify(&mut run, &database());
        identify(&mut fresh, &database());
        assert_same_results(&run, &fresh, &format!("seed {seed}"));
    }
}

#[test]
fn gathering_and_removing_sequence_only_the_groups_that_reach_across_files() {
    let mut gathered = Run::default();
    for number in [0, 1] {
        let mut part = run_of(&[number]);
        assert_eq!(sequence(&mut part), 3);
        gathered.append(reopened(&part));
    }
    let mut whole = run_of(&[0, 1]);
    assert_eq!((sequence(&mut gathered), sequence(&mut whole)), (1, 5));
    assert_same_results(&gathered, &whole, "gathered");

    gathered.remove_file(FileId(0));
    assert!(
        gathered
            .entries()
            .iter()
            .all(|entry| entry.best().is_none())
    );
    assert_eq!(sequence(&mut gathered), 1);

    whole.change_settings(Settings {
        top: 2,
        ..Settings::default()
    });
    assert_eq!(sequence(&mut whole), 5);
}

#[test]
fn reads_of_other_models_are_shown_but_not_used_again() {
    let other = Models::gather(|model| {
        let mut tensors = Models::shipped().get(model).tensors().to_vec();
        if model == Model::Charge {
            tensors[0].row_mut(0)[0] += 1.0;
        }
        model.weights(tensors)
    });
    let host = Watcher {
        models: Some(Arc::new(other.unwrap())),
        ..Watcher::default()
    };
    let mut run = run_of(&[0]);
    host.advance(&mut run, Goal::Reads, &[]).unwrap();
    let mut run = reopened(&run);
    assert_eq!((sequence(&mut run), run.account().sequenced), (0, 3));
    add(&mut run, &file(2));
    assert_eq!(sequence(&mut run), 3 + 2);
}

#[test]
fn reads_stay_on_show_while_a_file_is_added_and_through_a_cancel() {
    let with_read = |run: &Run| {
        run.entries()
            .iter()
            .filter_map(|entry| entry.best())
            .count()
    };
    let mut run = run_of(&[0]);
    identify(&mut run, &database());
    let snapshot = run.clone();
    add(&mut run, &file(2));
    assert!(with_read(&run) == 3 && run.identified().is_none());
    let host = Watcher::default();
    host.advance(&mut run, Goal::Charges, &[]).unwrap();
    host.patience.set(Some(host.jobs.borrow().len() + 1));
    assert_eq!(host.advance(&mut run, Goal::Reads, &[]), Err(Cancelled));
    let mut run = reopened(&run);
    assert!(with_read(&run) == 4 && !run.has(Goal::Reads));
    assert_eq!(sequence(&mut run), 1);
    assert!(snapshot.entries().len() == 3 && snapshot.identified().is_some());
}

#[test]
fn spectra_that_crash_are_tried_alone_skipped_and_tried_again_after_a_change() {
    let mut run = run_of(&[0, 1]);
    let host = Watcher {
        crashes: &["sequence"],
        ..Watcher::default()
    };
    host.advance(&mut run, Goal::Corrections, &[]).unwrap();
    let tries = host
        .jobs
        .borrow()
        .iter()
        .filter(|&&task| task == "sequence")
        .count();
    assert_eq!(tries, 5 + 2);
    assert!(
        run.entries()
            .iter()
            .all(|entry| entry.skip == Some(Skip::Crashed))
    );
    assert!(run.entries().groups().members().is_empty());
    run.change_settings(Settings {
        top: 1,
        ..Settings::default()
    });
    sequence(&mut run);
    assert_eq!(run.account().sequenced, 6);
}

#[test]
fn each_file_is_searched_with_its_own_enzyme() {
    let database = fasta("protein", "MGSTEAVKGFLNQRSYWTEHLVDGFQNALK");
    let mut run = Run::new(Settings {
        top: 1,
        combine_tags: false,
        ..Settings::default()
    });
    add(&mut run, &mgf("trypsin.mgf", &["SYWTEHLVDGFQNALK"]));
    add(&mut run, &mgf("glu-c.mgf", &["AVKGFLNQRSYWTE"]));
    let matched = |run: &mut Run| {
        identify(run, &database);
        let found = run.identified().unwrap();
        let mut targets = Vec::from_iter(found.psms.iter().filter(|psm| !psm.decoy));
        targets.sort_by_key(|psm| psm.entry);
        assert!(
            targets
                .iter()
                .all(|psm| found.accessions(psm.peptide).eq(["protein"]))
        );
        Vec::from_iter(
            targets
                .iter()
                .map(|psm| found.peptides[psm.peptide].peptide.to_string()),
        )
    };
    assert!(!matched(&mut run).contains(&"AVKGFLNQRSYWTE".to_owned()));
    run.set_enzyme(FileId(1), Some(Enzyme::GluC));
    let mut run = reopened(&run);
    assert_eq!(matched(&mut run), ["SYWTEHLVDGFQNALK", "AVKGFLNQRSYWTE"]);

    let mut alone = Run::new(Settings {
        chemistry: run.settings().chemistry.with_enzyme(Enzyme::GluC),
        ..run.settings().clone()
    });
    add(&mut alone, &mgf("glu-c.mgf", &["AVKGFLNQRSYWTE"]));
    sequence(&mut alone);
    assert_eq!(
        run.entries().at(1.into()).uncorrected,
        alone.entries().at(0.into()).uncorrected
    );
}

#[test]
fn a_stage_can_find_the_source_of_a_file_again() {
    let (run, [own, other]) = (run_of(&[0, 1]), [file(1), file(2)]);
    let sources = Sources {
        templates: &[],
        inputs: &[&other, &own],
        databases: &[],
    };
    let found = run
        .files()
        .iter()
        .map(|file| Some(sources.of(file)?.name()));
    assert_eq!(Vec::from_iter(found), [None, Some("1.mgf")]);
}

#[test]
fn sites_that_a_worker_lost_are_warned_of_and_the_project_remembers() {
    let mut run = Run::default();
    add(
        &mut run,
        &mgf("a.mgf", &["LVNELTM[Oxidation]FAMK", "AEFVEVTK"]),
    );
    let database = fasta("db", "LVNELTMFAMKAEFVEVTK");
    for crashes in [&[][..], &["sites"]] {
        let (mut run, host) = (
            run.clone(),
            Watcher {
                crashes,
                ..Watcher::default()
            },
        );
        for goal in [Goal::Modifications, Goal::Proteins] {
            host.advance(&mut run, goal, &[&database]).unwrap();
        }
        let run = reopened(&run);
        for warnings in [run.sequencing_warnings(), run.identification_warnings()] {
            assert_eq!(
                warnings.concat().contains("failed twice"),
                !crashes.is_empty(),
                "{warnings:?}"
            );
        }
    }
}

#[test]
fn the_classic_method_says_which_charges_and_settings_it_leaves_out() {
    let warnings = |method, labels: &str, charges: &str| {
        let (mut run, mut source) = (Run::default(), file(0));
        let text = String::from_utf8(source.bytes).unwrap();
        source.bytes = text
            .replacen("CHARGE=2+", &format!("CHARGE={charges}"), 2)
            .into();
        add(&mut run, &source);
        let mut settings = Settings {
            method,
            water_loss: true,
            ..Settings::default()
        };
        settings.chemistry.labels = labels.parse().unwrap();
        run.change_settings(settings);
        sequence(&mut run);
        run.sequencing_warnings().concat()
    };
    assert_eq!(warnings(Method::Learned, "K8R10", ""), "");
    assert_eq!(warnings(Method::Learned, "none", "3+ and 4+"), "");
    assert_eq!(warnings(Method::Classic, "none", "4+"), "");
    assert!(
        warnings(Method::Classic, "none", "3+ and 4+")
            .contains("several charges for 2 of the spectra")
    );
    assert_eq!(warnings(Method::Classic, "none", "2+"), "");
    assert!(warnings(Method::Classic, "none", "").contains("no charge for 2 of the spectra"));
    assert!(warnings(Method::Classic, "K8R10", "2+").contains("were not used"));
}
