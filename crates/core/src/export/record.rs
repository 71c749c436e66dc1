//! run.json, and settings on their own. `io::read_settings` reads both.

use std::io::{self, Write};

use serde_json::{Value, json};

use crate::infer::ACCEPTED_Q;
use crate::io::{Format, SETTINGS_VERSION};
use crate::pipeline::instruments::Accuracy;
use crate::pipeline::{Goal, Run};
use crate::settings::Settings;
use crate::store::{InputFile, RepeatsInFile};

pub fn settings_json(settings: &Settings) -> String {
    let saved = json!({ "format_version": SETTINGS_VERSION, "settings": settings });
    format!("{saved:#}\n")
}

fn instrument(accuracy: &Accuracy) -> Value {
    let mut record = json!(accuracy.instrument);
    record["search_precursor_tolerance"] = json!(accuracy.search_precursor_tolerance);
    record["spectra"] = accuracy.spectra.into();
    record
}

fn input(file: &InputFile, accuracies: &[Accuracy], repeats: Option<&RepeatsInFile>) -> Value {
    let instruments = Vec::from_iter(accuracies.iter().map(instrument));
    let warnings = (file.warnings.iter()).chain(repeats.map(|repeats| &repeats.warning));
    json!({
        "name": file.name,
        "bytes": file.size,
        "format": file.format.map(Format::name),
        "instrument": instruments.first(),
        "instruments": instruments,
        "enzyme": file.enzyme,
        "sample": file.sample_name(),
        "fraction": Some(&file.fraction).filter(|own| !own.is_empty()),
        "survey_scans": file.survey_scans,
        "error": file.error.as_ref().map(ToString::to_string),
        "warnings": Vec::from_iter(warnings.map(ToString::to_string)),
    })
}

pub(super) fn run_json(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    let (account, entries) = (run.account(), run.entries());
    let (repeats, accuracies) = (run.store().repeats_by_file(), run.accuracies());
    let inputs = (run.files().iter_enumerated())
        .map(|(id, file)| input(file, &accuracies[id], repeats.get(&id)));
    let mut record = json!({
        "format_version": SETTINGS_VERSION,
        "version": env!("CARGO_PKG_VERSION"),
        "stopped": run.is_stopped,
        "settings": run.settings(),
        "inputs": Vec::from_iter(inputs),
        "counts": {
            "read": account.read,
            "sequenced": account.sequenced,
            "not_sequenced": account.not_sequenced,
            "skipped": account.skipped.values().sum::<usize>(),
            "skipped_by_reason": account.skipped,
            "ms3_scans": account.ms3_scans,
            "groups": entries.groups().members().len(),
            "pairs": entries.pairs().len(),
            "corrected": entries.corrected(),
        },
    });
    if let Some(found) = run.identified() {
        let counts = &mut record["counts"];
        counts["shortlist"] = found.shortlist.len().into();
        // Through its text, or the number would show the float's rounding.
        counts["max_q"] = ACCEPTED_Q.to_string().parse::<f64>().ok().into();
        for (name, count) in ["psms", "peptides", "proteins"]
            .into_iter()
            .zip(found.accepted_counts())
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
        record["warnings"] = run.identification_warnings().into();
        record["confidence_check"] = json!(run.confidence_check());
    }
    if run.has(Goal::Modifications) {
        let advice = run
            .advice()
            .into_iter()
            .map(|own| json!({ "finding": own.finding, "options": own.options }));
        record["advice"] = advice.collect();
        record["sequencing_warnings"] = run.sequencing_warnings().into();
    }
    if run.has(Goal::Quantities) {
        let tables = run.quantity_tables();
        let notes = run
            .quantity_warnings()
            .into_iter()
            .chain(run.quantity_remark());
        record["quantities"] = json!({
            "channels": tables.as_ref().map(|own| &own.channels),
            "method": tables.as_ref().map(|own| own.method()),
            "warnings": Vec::from_iter(notes),
        });
    }
    if let Some(all) = run.assembled() {
        let templates = (all.templates.iter())
            .map(|own| json!({ "name": own.name, "sequences": own.targets, "error": own.error }));
        record["assembly"] = json!({
            "contigs": all.contigs.len(),
            "reads": all.reads,
            "reread": all.reread,
            "digests": all.digests,
            "templates": Vec::from_iter(templates),
            "warnings": run.assembly_warnings(),
        });
    }
    writeln!(out, "{record:#}")
}
