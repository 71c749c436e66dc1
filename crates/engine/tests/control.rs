//! Threads, progress and cancelling, on a simulated sample.

use std::cell::{Cell, RefCell};
use std::sync::LazyLock;

use ionladder_core::export::write_mgf;
use ionladder_core::simulate::Simulation;
use ionladder_engine::{Analysis, Control, Export, MemorySource, Stage};

const STAGES: [Stage; 5] = [
    Stage::Inspection,
    Stage::Sequencing,
    Stage::Correction,
    Stage::Modifications,
    Stage::Identification,
];
/// With a repeat and an overlap, so that every stage has work.
const PEPTIDES: [&str; 8] = [
    "LVNELTEFAK",
    "AEFVEVTK",
    "YLYELAR",
    "HLVDEPQNLLK",
    "LVNELTEFAK",
    "QTALVELLK",
    "KQTALVELLK",
    "LGEYGFQNALLVR",
];

fn file(name: &str, bytes: Vec<u8>) -> MemorySource {
    let name = name.to_owned();
    MemorySource { name, bytes }
}

fn spectra() -> MemorySource {
    let spectra = Vec::from_iter((0..).zip(PEPTIDES).map(|(seed, peptide)| {
        let simulation = Simulation {
            seed,
            ..Simulation::default()
        };
        simulation.spectrum(&peptide.parse().unwrap())
    }));
    let mut bytes = Vec::new();
    write_mgf(&spectra, &mut bytes).unwrap();
    file("simulated.mgf", bytes)
}

fn database() -> MemorySource {
    file(
        "made-up.fasta",
        format!(">one\n{}\n", PEPTIDES.concat()).into(),
    )
}

fn unstarted() -> Analysis {
    let mut analysis = Analysis::default();
    analysis.add(&spectra()).unwrap();
    analysis
}

/// Every export but the project, which is not text.
fn exports(analysis: &Analysis) -> Vec<String> {
    let texts = (Export::ALL.iter()).filter(|&&export| export != Export::Project);
    let written = texts.map(|&export| {
        let mut bytes = Vec::new();
        analysis.write(export, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    });
    written.collect()
}

/// The exports before the first stage and after each, on the calling thread.
static EXPECTED: LazyLock<Vec<Vec<String>>> = LazyLock::new(|| {
    let mut analysis = unstarted();
    let mut expected = vec![exports(&analysis)];
    for stage in STAGES {
        (analysis.run(stage, &[&database()], &Control::new())).unwrap();
        expected.push(exports(&analysis));
    }
    assert_eq!(analysis.proteins().count(), 1);
    expected
});

#[test]
fn any_number_of_threads_gives_the_same_results() {
    for threads in [0, 2, 5] {
        let (mut analysis, control) = (unstarted(), Control::new().threads(threads).unwrap());
        (analysis.run(Stage::Identification, &[&database()], &control)).unwrap();
        assert_eq!(exports(&analysis), EXPECTED[STAGES.len()], "{threads}");
    }
}

#[test]
fn progress_counts_every_spectrum() {
    let heard = RefCell::new(Vec::new());
    let control = Control::new().on_progress(|now| heard.borrow_mut().push(now.clone()));
    let mut analysis = Analysis::default();
    analysis.add_all(&[&spectra()], &control).unwrap();
    analysis.run(Stage::Sequencing, &[], &control).unwrap();
    let heard = heard.take();
    assert!(heard.iter().all(|now| now.done() <= now.total()));
    let (first, last) = (&heard[0], &heard[heard.len() - 1]);
    assert_eq!(first.total(), spectra().bytes.len() as u64);
    assert_eq!((last.done(), last.total()), (8, 8));
    assert_ne!(first.activity(), last.activity());
}

/// Each call may do a little more than the last, so that every stage is cut short at several places.
#[test]
fn a_cancelled_analysis_holds_only_its_ended_stages_and_goes_on() {
    for threads in [1, 3] {
        let asked = Cell::new(0);
        let (mut analysis, mut cut_short) = (unstarted(), Vec::new());
        for (ended, stage) in STAGES.into_iter().enumerate() {
            for allowed in (0..).map(|attempt| attempt * attempt) {
                asked.set(0);
                let control = Control::new().threads(threads).unwrap();
                let control = control.cancel_if(|| asked.replace(asked.get() + 1) == allowed);
                let Err(error) = analysis.run(stage, &[&database()], &control) else {
                    break;
                };
                assert!(error.is_cancelled() && !analysis.has_finished(stage));
                assert!((STAGES[..ended].iter()).all(|&stage| analysis.has_finished(stage)));
                assert_eq!(exports(&analysis), EXPECTED[ended], "{stage:?} {allowed}");
                cut_short.push(stage);
            }
        }
        cut_short.dedup();
        assert_eq!(cut_short, STAGES);
        assert_eq!(exports(&analysis), EXPECTED[STAGES.len()]);
    }
}

#[test]
fn the_stages_that_end_within_a_cancelled_call_are_kept() {
    let is_due = Cell::new(false);
    let control = Control::new()
        .on_progress(|now| is_due.set(now.activity() == "Sequencing"))
        .cancel_if(|| is_due.get());
    let mut analysis = unstarted();
    let outcome = analysis.run(Stage::Identification, &[&database()], &control);
    assert!(outcome.unwrap_err().is_cancelled());
    assert!(analysis.has_finished(Stage::Inspection));
    assert_eq!(exports(&analysis), EXPECTED[1]);
}

#[test]
fn cancelled_reading_keeps_no_part_of_a_file() {
    let mut analysis = unstarted();
    let outcome = analysis.add_all(&[&spectra()], &Control::new().cancel_if(|| true));
    assert!(outcome.unwrap_err().is_cancelled());
    assert_eq!(exports(&analysis), EXPECTED[0]);
}
