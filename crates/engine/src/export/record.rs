//! run.json, and settings on their own. `io::read_settings` reads both.

use std::io::{self, Write};

use serde_json::{Value, json};

use super::{ACCEPTED_Q, identification};
use crate::infer::Identification;
use crate::io::{Format, SETTINGS_VERSION};
use crate::pipeline::{InputFile, Run};
use crate::settings::Settings;

pub fn settings_json(settings: &Settings) -> String {
    let saved = json!({ "format_version": SETTINGS_VERSION, "settings": settings });
    format!("{saved:#}\n")
}

/// The target PSMs, peptides and protein groups at [`ACCEPTED_Q`].
pub fn accepted_counts(found: &Identification) -> [usize; 3] {
    let is_accepted = |decoy: bool, q: f32| !decoy && q <= ACCEPTED_Q;
    [
        found.accepted_psms(ACCEPTED_Q).count(),
        found
            .peptides
            .iter()
            .filter(|peptide| is_accepted(peptide.decoy, peptide.q))
            .count(),
        found
            .groups
            .iter()
            .filter(|group| is_accepted(group.decoy, group.q))
            .count(),
    ]
}

fn input(file: &InputFile) -> Value {
    json!({
        "name": file.name,
        "bytes": file.size,
        "format": file.format.map(Format::name),
        "instrument": file.instrument,
        "error": file.error.as_ref().map(ToString::to_string),
        "warnings": Vec::from_iter(file.warnings.iter().map(ToString::to_string)),
    })
}

pub(super) fn run_json(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    let account = run.account();
    let mut record = json!({
        "format_version": SETTINGS_VERSION,
        "version": env!("CARGO_PKG_VERSION"),
        "settings": run.settings(),
        "inputs": Vec::from_iter(run.files.iter().map(input)),
        "counts": {
            "read": account.read,
            "sequenced": account.sequenced,
            "skipped": account.skipped.values().sum::<usize>(),
            "skipped_by_reason": account.skipped,
            "groups": run.groups.len(),
            "pairs": run.pairs.len(),
            "corrected": run.entries.iter().filter(|entry| entry.correction.is_some()).count(),
        },
    });
    if let Some(found) = identification(run) {
        let counts = &mut record["counts"];
        counts["shortlist"] = found.shortlist.len().into();
        for (name, count) in ["psms", "peptides", "proteins"]
            .into_iter()
            .zip(accepted_counts(found))
        {
            counts[name] = count.into();
        }
        let databases = found.databases.iter().map(|database| {
            json!({
                "name": database.name,
                "targets": database.targets,
                "decoys": database.decoys,
                "error": database.error,
            })
        });
        record["databases"] = databases.collect();
        record["warnings"] = found.warnings.iter().map(ToString::to_string).collect();
    }
    writeln!(out, "{record:#}")
}
