//! Saved projects and settings, of this release and of every earlier one.

use std::fs;
use std::io::Read;
use std::path::Path;

use flate2::read::GzDecoder;
use ionladder_core::export::Export;
use ionladder_core::io::{PROJECT_MAGIC, read_settings};
use ionladder_core::pipeline::Run;
use ionladder_core::project;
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
    let run = read(sample("sample.mgf"));
    let with_field = |name, value| with_byte(&run, name, 0, value);
    let packed = gzip(unpacked_project(&run));
    assert!(refusal(&packed[..packed.len() - 3]).contains("cut off"));
    assert!(refusal(&with_field("format_version", 3)).contains("a later release"));
    // Past the heads of the list and of its first pair stands a file's index.
    assert!(refusal(&with_byte(&run, "records", 2, 9)).contains("damaged in its spectra"));
    assert!(refusal(sample("sample.mgf").as_bytes()).contains("not a saved project"));
    let later = read_settings(&br#"{"format_version": 2, "settings": {"unheard": 1}}"#[..]);
    assert!(later.unwrap_err().cause.contains("a later release"));
}

fn stored_projects() -> impl Iterator<Item = Vec<u8>> {
    let folders = Path::new(env!("CARGO_MANIFEST_DIR")).join("../engine/tests/projects");
    let folders = fs::read_dir(folders)
        .unwrap()
        .map(|folder| folder.unwrap().path());
    folders.map(|folder| fs::read(folder.join("project.ionladder")).unwrap())
}

#[test]
fn a_project_of_an_earlier_format_is_saved_whole_in_the_present_one() {
    for stored in stored_projects() {
        let migrated = project::open(&stored[..]).unwrap();
        let saved = project::open(&written(Export::Project, &migrated)[..]).unwrap();
        assert!(saved.has(ionladder_core::pipeline::Goal::Corrections));
        for &export in Export::ALL {
            assert!(
                written(export, &saved) == written(export, &migrated),
                "{export:?}"
            );
        }
    }
}

/// Small numbers are mostly indices, which must never be followed unchecked.
#[test]
fn a_project_with_any_number_changed_is_refused_or_can_be_written() {
    fn numbers(value: &mut ciborium::Value) -> Vec<&mut ciborium::Value> {
        match value {
            ciborium::Value::Array(items) => items.iter_mut().take(3).flat_map(numbers).collect(),
            ciborium::Value::Map(items) => items
                .iter_mut()
                .flat_map(|(_, item)| numbers(item))
                .collect(),
            ciborium::Value::Integer(_) => vec![value],
            _ => Vec::new(),
        }
    }
    let mut refused = 0;
    for stored in stored_projects() {
        let present = written(Export::Project, &project::open(&stored[..]).unwrap());
        for packed in [stored, present] {
            let mut bytes = Vec::new();
            GzDecoder::new(&packed[..]).read_to_end(&mut bytes).unwrap();
            let mut body = &bytes[PROJECT_MAGIC.len()..];
            ciborium::from_reader::<ciborium::Value, _>(&mut body).unwrap();
            let head = &bytes[..bytes.len() - body.len()];
            let mut whole: ciborium::Value = ciborium::from_reader(body).unwrap();
            for place in 0..numbers(&mut whole).len() {
                let (mut changed, mut bytes) = (whole.clone(), head.to_vec());
                *numbers(&mut changed).swap_remove(place) = 4_000_000_000_u32.into();
                ciborium::into_writer(&changed, &mut bytes).unwrap();
                match project::open(&bytes[..]) {
                    Ok(run) => (Export::ALL
                        .iter()
                        .filter(|&&export| export != Export::Project))
                    .for_each(|&export| drop(written(export, &run))),
                    Err(_) => refused += 1,
                }
            }
        }
    }
    assert!(refused > 100, "{refused}");
}
