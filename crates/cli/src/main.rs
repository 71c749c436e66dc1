//! The `ionladder` command.

mod args;
mod files;
mod inputs;
mod interrupt;
mod output;
mod pipe;
mod plan;
mod report;

use std::fs::File;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use ionladder_engine::{Control, Design, Error, Export, FileKind, Settings, Source, Stage};

use args::{Call, Extra, Options};
use files::{FileSource, Finder, unreadable};
use output::Output;
use plan::{Plan, Wanted};
use report::Bar;

enum Failure {
    /// Exit code 1.
    BadInput(String),
    /// Exit code 1, for errors that have been printed.
    Reported,
    /// Exit code 2.
    BadCall(String),
}

fn main() -> ExitCode {
    let Call { command, options } = Call::parse();
    let (code, message) = match execute(&Plan::of(command), &options) {
        Ok(()) => (0, None),
        Err(Failure::Reported) => (1, None),
        Err(Failure::BadInput(message)) => (1, Some(message)),
        Err(Failure::BadCall(message)) => (2, Some(message)),
    };
    message.into_iter().for_each(report::error);
    ExitCode::from(code)
}

fn name_of(extra: Extra) -> String {
    format!("{extra:?}").to_lowercase()
}

fn execute(plan: &Plan, options: &Options) -> Result<(), Failure> {
    let exports = plan.exports(&options.export).map_err(|extra| {
        let name = name_of(extra);
        Failure::BadCall(format!("this command has no results for --export {name}"))
    })?;
    let saved = options
        .settings
        .as_deref()
        .map(|path| read(path, Settings::from_reader))
        .transpose()?;
    settings(&saved.clone().unwrap_or_else(|| plan.defaults()), options)?;
    let design = (options
        .design
        .as_deref()
        .map(|path| read(path, Design::from_reader)))
    .transpose()?;
    let [inputs, databases] = [
        (&plan.inputs, [plan.kinds, plan.beside]),
        (&plan.databases, [Wanted(&[FileKind::Fasta]), Wanted(&[])]),
    ]
    .map(|(paths, kind)| {
        let (sources, notes) = Finder::find(paths, kind, &options.out);
        notes.iter().for_each(report::warning);
        sources
    });
    let mut output = Output::new(&options.out, exports);
    let read_paths = (inputs.iter().chain(&databases)).map(|input| input.path.as_path());
    let read_paths = Vec::from_iter(
        read_paths
            .chain(options.settings.as_deref())
            .chain(options.design.as_deref()),
    );
    protect_inputs(&mut output, &read_paths, options)?;
    databases.iter().try_for_each(check_database)?;
    if let Err(error) = interrupt::watch() {
        report::warning(format_args!(
            "an interrupt may leave hidden files behind: {error}"
        ));
    }
    output.prepare().map_err(Failure::BadInput)?;

    let bar = Bar::new(options.quiet);
    let control = Control::new()
        .on_progress(|progress| bar.show(progress))
        .threads(options.threads.map_or(0, usize::from))
        .map_err(|error| Failure::BadCall(error.to_string()))?;
    let mut analysis = inputs::read(&inputs, plan, saved, options, &control)?;
    bar.clear();
    let mut has_errors = report::messages(&analysis, &[None]);
    if has_errors && analysis.spectra().next().is_none() {
        // Earlier results in the folder are worth more than empty tables.
        return Err(Failure::Reported);
    }

    if !analysis.files().any(|file| plan.beside.has(file.kind())) {
        if let Some(&extra) = options
            .export
            .iter()
            .find(|own| plan.needs_those_beside(own))
        {
            let (name, lacking) = (name_of(extra), plan.beside);
            return Err(Failure::BadCall(format!(
                "--export {name} needs {lacking} among the inputs"
            )));
        }
        (output.exports).retain(|own| !plan.of_those_beside().contains(own));
    }
    if plan.goal == Stage::Assembly {
        analysis.set_settings(plan::with(&analysis.settings(), "assemble", "true"));
    }
    if let Some(design) = &design {
        analysis
            .apply_design(design)
            .iter()
            .for_each(report::warning);
    }

    let databases = Vec::from_iter(databases.iter().map(|file| file as &dyn Source));
    let goals = plan.stages();
    for &goal in &goals {
        let outcome = analysis.run(goal, &databases, &control);
        bar.clear();
        // The errors of a stage that did finish are among its messages.
        if let Err(error) = outcome
            && !analysis.has_finished(goal)
        {
            return Err(Failure::BadInput(error.to_string()));
        }
    }
    if plan.may_assemble() {
        (output.exports)
            .retain(|&own| !plan::CONTIGS.contains(&own) || analysis.has_results_for(own));
    }
    if plan.quantifies() {
        let named = inputs::named_by_projects(&analysis, &inputs);
        let spectra = Vec::from_iter(inputs.iter().chain(&named).map(|file| file as &dyn Source));
        let outcome = analysis.run(Stage::Quantification, &spectra, &control);
        bar.clear();
        outcome.map_err(|error| Failure::BadInput(error.to_string()))?;
        (output.exports)
            .retain(|&own| !plan::QUANTITIES.contains(&own) || analysis.has_results_for(own));
    }
    let notes = (output.write(&analysis, &read_paths)).map_err(Failure::BadInput)?;
    notes.iter().for_each(report::warning);

    let mut stages = Vec::from_iter(goals.iter().copied().map(Some));
    // What the reads lack is said under this stage, which not every command runs.
    if goals.contains(&Stage::Correction) {
        stages.insert(0, Some(Stage::Modifications));
    }
    has_errors |= report::messages(&analysis, &stages);
    if plan.quantifies() {
        report::messages(&analysis, &[Some(Stage::Quantification)]);
    }
    if !options.quiet {
        analysis.summary().iter().for_each(report::say);
        report::say(format_args!("Results are in {}", options.out.display()));
    }
    if has_errors {
        Err(Failure::Reported)
    } else {
        Ok(())
    }
}

fn read<T>(path: &Path, reader: fn(File) -> Result<T, Error>) -> Result<T, Failure> {
    let failure = |reason: &str| Failure::BadInput(format!("{}: {reason}", path.display()));
    let file = File::open(path).map_err(|error| failure(&unreadable(&error)))?;
    reader(file).map_err(|error| failure(error.reason()))
}

fn settings(base: &Settings, options: &Options) -> Result<Settings, Failure> {
    (options.applied_to(base)).map_err(|error| Failure::BadCall(error.to_string()))
}

fn protect_inputs(output: &mut Output, inputs: &[&Path], options: &Options) -> Result<(), Failure> {
    // Repeating a run in its own folder is common, and costs nothing if its run.json stays.
    if let Some(path) = &options.settings
        && output.replacing(path) == Some(Export::RunJson)
    {
        output.exports.retain(|&export| export != Export::RunJson);
        report::warning(format_args!(
            "{}: kept as it is, since it is an input of this run",
            path.display()
        ));
    }
    match inputs.iter().find(|path| output.replacing(path).is_some()) {
        Some(path) => Err(Failure::BadCall(format!(
            "{}: this input would be overwritten by the results; choose another --out",
            path.display()
        ))),
        None => Ok(()),
    }
}

/// A wrong database should not come to light only after hours of sequencing.
fn check_database(database: &FileSource) -> Result<(), Failure> {
    match &database.refusal {
        Some(reason) => Err(format!("{}: {reason}", database.name())),
        None => ionladder_engine::check_database(database).map_err(|error| error.to_string()),
    }
    .map_err(Failure::BadInput)
}
