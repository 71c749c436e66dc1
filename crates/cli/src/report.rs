//! What the command says. All of it goes to standard error.

use std::fmt::Display;
use std::io::{self, Write};

use ionladder_core::infer::ACCEPTED_Q;
use ionladder_core::pipeline::{InputFile, Run};

/// A closed pipe is no reason to lose a run.
pub fn say(line: impl Display) {
    let _ = writeln!(
        io::stderr(),
        "{}",
        line.to_string().replace(char::is_control, " ")
    );
}

pub fn error(message: impl Display) {
    say(format_args!("error: {message}"));
}

pub fn warning(message: impl Display) {
    say(format_args!("warning: {message}"));
}

pub fn problems(file: &InputFile) {
    file.warnings
        .iter()
        .for_each(|problem| warning(file.message(problem)));
    file.error
        .iter()
        .for_each(|problem| error(file.message(problem)));
}

/// Adding zero keeps a small negative value from showing as -0.0.
fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

/// The estimates for each file, the account, and the counts of the later stages.
pub fn summary(run: &Run) {
    // A folder of DTA files has thousands; run.json has them all.
    for file in run.files.iter().filter(|_| run.files.len() <= 20) {
        if let Some(instrument) = file.instrument {
            say(format_args!(
                "{}: precursors within {} (bias {:+.1} ppm), fragments within {} (bias {:+.1} ppm)",
                file.name,
                instrument.precursor_tolerance,
                tenths(instrument.precursor_bias_ppm),
                instrument.fragment_tolerance,
                tenths(instrument.fragment_bias_ppm),
            ));
        }
    }
    if let Some(labels) = &run.suggested_labels {
        say(format_args!(
            "The precursors look labelled: try --labels {labels}"
        ));
    }
    say(run.account());
    let (groups, pairs, corrected) = (run.groups.len(), run.pairs.len(), run.corrected());
    if groups + pairs + corrected > 0 {
        say(format_args!(
            "Groups: {groups}; overlapping pairs: {pairs}; reads corrected: {corrected}"
        ));
    }
    let Some(found) = run.identified() else {
        return;
    };
    if !found.shortlist.is_empty() {
        let (listed, unmatched) = (found.shortlist.len(), found.unmatched.len());
        say(format_args!(
            "Proteins shortlisted: {listed}; confident peptides in no protein: {unmatched}"
        ));
    }
    if !found.psms.is_empty() {
        let [psms, peptides, groups] = found.accepted_counts();
        say(format_args!(
            "At q <= {ACCEPTED_Q}: PSMs {psms}; peptides {peptides}; protein groups {groups}"
        ));
    }
}
