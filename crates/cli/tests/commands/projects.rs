//! The projects that earlier releases saved. Each lies in a folder with the files that were written beside it.

use std::fs::{self, File};
use std::path::{Path, PathBuf};

use ionladder_engine::{Analysis, Export, FileKind};
use serde_json::Value;

use crate::Desk;

fn folders_in(folder: &Path) -> Vec<PathBuf> {
    let items = fs::read_dir(folder).unwrap_or_else(|error| panic!("{folder:?}: {error}"));
    let paths = items.map(|item| item.unwrap().path());
    paths.filter(|path| path.is_dir()).collect()
}

fn opened(project: &Path) -> Analysis {
    Analysis::open_project(File::open(project).unwrap()).unwrap()
}

/// Later releases append columns.
fn assert_keeps_columns(stored: &Path, now: &str) {
    let then = fs::read_to_string(stored).unwrap();
    assert_eq!(now.lines().count(), then.lines().count(), "{stored:?}");
    for (now, then) in now.lines().zip(then.lines()) {
        let then = Vec::from_iter(then.split('\t'));
        let now = Vec::from_iter(now.split('\t').take(then.len()));
        assert_eq!(now, then, "{stored:?}");
    }
}

/// Later releases add keys.
fn assert_keeps_values(then: &Value, now: &Value, folder: &Path) {
    match then {
        Value::Object(fields) => {
            (fields.iter()).for_each(|(key, value)| assert_keeps_values(value, &now[key], folder))
        }
        _ => assert_eq!(now, then, "{folder:?}"),
    }
}

/// Returns how many tables were compared.
fn assert_opens_with_its_results(folder: &Path) -> usize {
    let project = folder.join("project.ionladder");
    let command = match opened(&project).files().next().unwrap().kind() {
        FileKind::Spectra => "sequence",
        FileKind::Reads => "correct",
        _ => "infer",
    };
    let desk = Desk::new();
    desk.write("stored.ionladder", fs::read(project).unwrap());
    desk.succeed(&format!(
        "{command} stored.ionladder --out out --export project"
    ));

    let [then, now] = [folder.join("run.json"), desk.path("out/run.json")]
        .map(|path| serde_json::from_slice::<Value>(&fs::read(path).unwrap()).unwrap());
    for part in ["settings", "counts"] {
        assert_keeps_values(&then[part], &now[part], folder);
    }
    // `identify` would search again, so the stored matches are looked for in the project that was saved anew.
    let saved = opened(&desk.path("out/project.ionladder"));
    let mut compared = 0;
    for &export in Export::ALL {
        let name = export.file_name();
        let stored = folder.join(name);
        if !name.ends_with(".tsv") || !stored.exists() {
            continue;
        }
        let mut table = Vec::new();
        saved.write(export, &mut table).unwrap();
        assert_keeps_columns(&stored, str::from_utf8(&table).unwrap());
        if desk.list("out").iter().any(|written| written == name) {
            assert_keeps_columns(&stored, &desk.read(&format!("out/{name}")));
        }
        compared += 1;
    }
    compared
}

#[test]
fn the_simulated_projects_of_every_release_open_with_their_results() {
    let projects = Path::new(env!("CARGO_MANIFEST_DIR")).join("../engine/tests/projects");
    let folders = folders_in(&projects).into_iter();
    let compared = folders.map(|folder| assert_opens_with_its_results(&folder));
    assert!(compared.sum::<usize>() >= 11);
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn the_measured_projects_of_every_release_open_with_their_results() {
    let releases = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../../shared/released");
    let folders = (folders_in(&releases).into_iter()).flat_map(|release| folders_in(&release));
    let compared = folders.map(|folder| assert_opens_with_its_results(&folder));
    assert!(compared.sum::<usize>() >= 10);
}

#[test]
fn a_search_that_did_not_weigh_its_sites_gives_no_library() {
    let project = "../engine/tests/projects/0.1.0-identify/project.ionladder";
    let analysis = opened(&Path::new(env!("CARGO_MANIFEST_DIR")).join(project));
    let [library, matches] = [Export::Library, Export::MzTab].map(|export| {
        let mut bytes = Vec::new();
        analysis.write(export, &mut bytes).unwrap();
        String::from_utf8(bytes).unwrap()
    });
    assert!(matches.contains("\nPSM\t"));
    assert_eq!(library, "");
}
