//! Trunk empties `dist/` in every build. Files that someone put there by hand must outlive that.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use anyhow::{Context, Result};

use super::files_in;
use super::release::is_versioned;

/// Copies the files of the last site that no build wrote into the staged one, and returns their names.
///
/// `record` lists what the last build wrote, so that a file taken out of `public/` leaves the site too.
pub fn keep(last: &Path, staged: &Path, record: &Path) -> Result<Vec<String>> {
    let built = files_in(staged)?;
    let recorded = fs::read_to_string(record).unwrap_or_default();
    let known: HashSet<&str> = built
        .iter()
        .map(String::as_str)
        .chain(recorded.lines())
        .collect();
    let mut added = files_in(last)?;
    added.retain(|file| {
        !known.contains(&**file) && !is_versioned(file) && !last.join(file).starts_with(staged)
    });
    for file in &added {
        let (from, to) = (last.join(file), staged.join(file));
        fs::create_dir_all(to.parent().unwrap_or(staged))?;
        fs::copy(&from, to).with_context(|| format!("cannot keep {}", from.display()))?;
    }
    fs::create_dir_all(record.parent().unwrap_or(record))?;
    fs::write(record, built.join("\n"))?;
    Ok(added)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::site::write_files;

    #[test]
    fn files_added_by_hand_stay_and_those_of_earlier_builds_go() {
        let folder = tempfile::tempdir().unwrap();
        let [last, staged, record] =
            ["dist", "dist/.stage", "record"].map(|name| folder.path().join(name));
        write_files(
            &last,
            &[
                (".htaccess", ""),
                ("app-0123456789abcdef/page.js", ""),
                ("app-notes/week 1.txt", ""),
                ("course/answers.tsv", ""),
                ("course/day 1.mgf", "spectra"),
                ("index.html", "old"),
                (".stage/index.html", "new"),
            ],
        );
        fs::write(&record, "course/answers.tsv\nindex.html").unwrap();
        let kept = keep(&last, &staged, &record).unwrap();
        assert_eq!(
            kept,
            [".htaccess", "app-notes/week 1.txt", "course/day 1.mgf"]
        );
        let read = |name| fs::read_to_string(staged.join(name)).unwrap();
        assert_eq!(
            [read("course/day 1.mgf"), read("index.html")],
            ["spectra", "new"]
        );
        assert_eq!(fs::read_to_string(record).unwrap(), "index.html");
    }
}
