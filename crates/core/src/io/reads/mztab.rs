//! What mzTab adds to a table of reads: references to files, and modifications in a column of their own.

use crate::chem::Peptide;
use crate::io::notation::position_at;
use crate::io::number::number;
use crate::io::problem::quoted;
use crate::io::table::run_names;

/// Each `ms_run[n]` of the metadata, with the name of its file.
pub(super) fn runs(metadata: &[String]) -> Vec<(String, String)> {
    let run = |line: &String| {
        let mut cells = line.split('\t').map(str::trim).skip(1);
        let run = cells.next()?.strip_suffix("-location")?;
        Some((run.to_owned(), path_in(cells.next()?)))
    };
    let runs: Vec<(String, String)> = metadata.iter().filter_map(run).collect();
    let names = run_names(runs.iter().map(|(_, path)| path.as_str()));
    Vec::from_iter((runs.into_iter()).map(|(run, path)| (run, names[&path].clone())))
}

/// The path in a file URL. Some tools write a plain path instead.
fn path_in(location: &str) -> String {
    let Some(escaped) = location.strip_prefix("file:") else {
        return location.to_owned();
    };
    let mut pieces = escaped.trim_start_matches("//").split('%');
    let mut bytes = Vec::from(pieces.next().unwrap_or_default());
    for piece in pieces {
        match piece.get(..2).map(|hex| u8::from_str_radix(hex, 16)) {
            Some(Ok(byte)) => bytes.extend([byte].into_iter().chain(piece[2..].bytes())),
            _ => bytes.extend([b'%'].into_iter().chain(piece.bytes())),
        }
    }
    String::from_utf8_lossy(&bytes).into_owned()
}

/// In ppm, from Casanovo's settings.
pub(super) fn precursor_tolerance(metadata: &[String]) -> Option<f64> {
    (metadata.iter()).find_map(|line| number(line.split_once("precursor_mass_tol =")?.1))
}

/// The native id in a reference like `ms_run[1]:scan=7`, after its file's name if there are several files.
pub(super) fn title(reference: &str, runs: &[(String, String)]) -> String {
    let named = reference.split_once(':').and_then(|(run, id)| {
        let (_, file) = runs.iter().find(|(known, _)| known == run)?;
        Some(match runs.len() {
            1 => id.to_owned(),
            _ => format!("{file}:{id}"),
        })
    });
    named.unwrap_or_else(|| reference.to_owned())
}

/// Applies a list like `3-UNIMOD:4,0-CHEMMOD:+42.01` or Casanovo's `3-Carbamidomethyl (C):UNIMOD:4; 7-...`.
pub(super) fn modify(peptide: &mut Peptide, list: &str) -> Result<(), String> {
    for item in list.split([',', ';']).map(str::trim) {
        if item.is_empty() || item == "0" {
            continue;
        }
        let read = || {
            let (location, name) = item.split_once('-')?;
            let name = name.find("UNIMOD:").map_or(name, |start| &name[start..]);
            let name = name.trim_start_matches("CHEMMOD:");
            let mass = name
                .strip_prefix('[')
                .and_then(|name| name.strip_suffix(']'));
            let modification = mass.unwrap_or(name).parse().ok()?;
            Some((position_at(location.parse().ok()?, peptide)?, modification))
        };
        let (position, modification) = read().ok_or_else(|| {
            format!(
                "{} is not a known modification at a certain place",
                quoted(item)
            )
        })?;
        peptide.modify(position, modification);
    }
    Ok(())
}
