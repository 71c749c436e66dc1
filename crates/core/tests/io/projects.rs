//! Saved projects and settings, of this release and of every earlier one.

use std::cell::Cell;
use std::fs;
use std::io::Read;
use std::path::Path;

use flate2::read::GzDecoder;
use ionladder_core::export::{Export, project, write_mgf};
use ionladder_core::io::read_settings;
use ionladder_core::pipeline::{Cancelled, Crashed, Host, Run, SerialHost, Stage, Task};
use ionladder_core::simulate::Simulation;
use serde_json::Value;

use crate::{gzip, read, sample, written};

fn assert_keeps_keys(then: &Value, now: &Value) {
    for (key, value) in then.as_object().into_iter().flatten() {
        assert_keeps_keys(value, now.get(key).expect(key));
    }
    for (index, value) in then.as_array().into_iter().flatten().enumerate() {
        assert_keeps_keys(value, &now[index]);
    }
}

/// Each folder holds a project and the files that its release wrote beside it. None may ever be changed.
#[test]
fn the_projects_of_every_release_open_whole() {
    let folders =
        fs::read_dir(Path::new(env!("CARGO_MANIFEST_DIR")).join("../engine/tests/projects"))
            .unwrap();
    let mut compared = 0;
    for folder in folders.map(|folder| folder.unwrap().path()) {
        let run = project::open(&fs::read(folder.join("project.ionladder")).unwrap()[..]).unwrap();
        let settings = read_settings(&fs::read(folder.join("run.json")).unwrap()[..]).unwrap();
        assert_eq!(&settings, run.settings());
        let [then, now] = [
            fs::read(folder.join("run.json")).unwrap(),
            written(Export::RunJson, &run),
        ]
        .map(|json| serde_json::from_slice::<Value>(&json).unwrap());
        assert_keeps_keys(&then, &now);
        for export in Export::ALL
            .iter()
            .filter(|export| export.file_name().ends_with(".tsv"))
        {
            let Ok(then) = fs::read_to_string(folder.join(export.file_name())) else {
                continue;
            };
            let now = String::from_utf8(written(*export, &run)).unwrap();
            assert_eq!(
                now.lines().count(),
                then.lines().count(),
                "{folder:?} {export:?}"
            );
            // A later release may add columns.
            assert!(
                now.lines()
                    .zip(then.lines())
                    .all(|(now, then)| now.starts_with(then)),
                "{folder:?} {export:?}"
            );
            compared += 1;
        }
    }
    assert!(compared >= 10);
}

fn unpacked_project(run: &Run) -> Vec<u8> {
    let mut bytes = Vec::new();
    let packed = written(Export::Project, run);
    GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
    bytes
}

/// The project with one byte changed, at an offset from the end of a field's name.
fn with_byte(run: &Run, name: &str, offset: usize, value: u8) -> Vec<u8> {
    let mut bytes = unpacked_project(run);
    let key = [&[0x60 + name.len() as u8], name.as_bytes()].concat();
    let at = bytes
        .windows(key.len())
        .rposition(|window| window == key)
        .unwrap();
    bytes[at + key.len() + offset] = value;
    gzip(bytes)
}

#[test]
fn a_project_that_cannot_be_trusted_is_refused() {
    let refusal = |bytes: &[u8]| project::open(bytes).unwrap_err().to_string();
    let mut run = read(sample("sample.mgf"));
    let with_field = |name, value| with_byte(&run, name, 0, value);
    let packed = gzip(unpacked_project(&run));
    assert!(refusal(&packed[..packed.len() - 3]).contains("cut off"));
    assert!(refusal(&with_field("format_version", 2)).contains("a later release"));
    assert!(refusal(&with_field("file", 9)).contains("damaged in its spectra"));
    assert!(refusal(sample("sample.mgf").as_bytes()).contains("not a saved project"));
    let later = read_settings(&br#"{"format_version": 2, "settings": {"unheard": 1}}"#[..]);
    assert!(later.unwrap_err().cause.contains("a later release"));
    run.groups.push(Vec::new());
    run.entries[0].group = Some(0);
    assert!(refusal(&written(Export::Project, &run)).contains("damaged in its groups"));
}

/// Counts the units that are sequenced.
#[derive(Default)]
struct Counting(Cell<usize>);

impl Host for Counting {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let count = |_: &T::Job| {
            self.0
                .update(|count| count + usize::from(T::NAME == "sequence"))
        };
        SerialHost.map(task, jobs.inspect(count), done).await
    }
}

fn sequence(run: &mut Run) -> usize {
    let host = Counting::default();
    pollster::block_on(run.advance(Stage::Sequenced, &[], &host)).unwrap();
    host.0.get()
}

#[test]
fn gathering_sequences_only_the_groups_that_reach_across_files() {
    let files = [
        ["LVNELTEFAK", "AEFVEVTK", "YLYELAR"],
        ["LVNELTEFAK", "HLVDEPQNLLK", "QTALVELLK"],
    ]
    .map(|peptides| {
        let spectra =
            peptides.map(|peptide| Simulation::default().spectrum(&peptide.parse().unwrap()));
        let mut mgf = Vec::new();
        write_mgf(&spectra, &mut mgf).unwrap();
        read(mgf)
    });
    let (mut gathered, mut whole) = (Run::default(), Run::default());
    for mut file in files {
        whole.append(file.clone());
        assert_eq!(sequence(&mut file), 3);
        gathered.append(project::open(&written(Export::Project, &file)[..]).unwrap());
    }
    assert_eq!((sequence(&mut gathered), sequence(&mut whole)), (1, 5));
    assert_eq!(gathered, whole);

    let mut settings = whole.settings().clone();
    settings.top = 2;
    whole.change_settings(settings);
    assert_eq!(sequence(&mut whole), 5);
}

#[test]
fn reads_of_other_models_are_shown_but_not_used_again() {
    let mut run = read(include_bytes!("../../../engine/examples/simulated.mgf"));
    assert_eq!(sequence(&mut run), 1);
    let projects = [
        written(Export::Project, &run),
        with_byte(&run, "models", 1, b'?'),
    ];
    let sequenced_again = projects.map(|project| {
        let mut opened = project::open(&project[..]).unwrap();
        assert_eq!(opened.entries[0].reading, run.entries[0].reading);
        opened.fall_back_to(Stage::Inspected);
        sequence(&mut opened)
    });
    assert_eq!(sequenced_again, [0, 1]);
}
