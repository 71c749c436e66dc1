//! The `ionladder` command.

mod args;
mod files;
mod host;
mod output;
mod plan;
mod report;

use std::fs::File;
use std::path::Path;
use std::process::ExitCode;

use clap::Parser;
use ionladder_core::export::{Export, project};
use ionladder_core::io::{FastaReader, FileKind, Place, Problem, read_settings};
use ionladder_core::pipeline::{Cancelled, InputFile, Run, Source, Stage};
use ionladder_core::settings::Settings;
use pollster::block_on;

use args::{Call, Options};
use files::{FileSource, Finder, repeated_names};
use host::ThreadHost;
use output::Output;
use plan::Plan;

enum Failure {
    /// Exit code 1.
    BadInput(String),
    /// Exit code 1, for errors that have been printed.
    Reported,
    /// Exit code 2.
    BadCall(String),
}

impl From<Cancelled> for Failure {
    fn from(cancelled: Cancelled) -> Self {
        Failure::BadInput(cancelled.to_string())
    }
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

fn execute(plan: &Plan, options: &Options) -> Result<(), Failure> {
    let exports = plan.exports(&options.export).map_err(|extra| {
        let name = format!("{extra:?}").to_lowercase();
        Failure::BadCall(format!("this command has no results for --export {name}"))
    })?;
    let saved = options
        .settings
        .as_deref()
        .map(saved_settings)
        .transpose()?;
    settings(saved.clone().unwrap_or_default(), options)?;
    let [inputs, databases] = [
        (&plan.inputs, plan.kind),
        (&plan.databases, FileKind::Fasta),
    ]
    .map(|(paths, kind)| {
        let (sources, notes) = Finder::find(paths, kind, &options.out);
        notes.iter().for_each(report::warning);
        sources
    });
    let mut output = Output::new(&options.out, exports);
    protect_inputs(&mut output, inputs.iter().chain(&databases), options)?;
    databases.iter().try_for_each(check_database)?;
    output.prepare().map_err(Failure::BadInput)?;

    let host = ThreadHost::new(options.threads.map(usize::from), options.quiet)
        .map_err(|error| Failure::BadCall(format!("the threads cannot be started: {error}")))?;
    let mut run = read(&inputs, plan.kind, saved, options, &host)?;
    host.clear_progress();
    run.files.iter().for_each(report::problems);
    let mut has_errors = run.files.iter().any(|file| file.error.is_some());
    if has_errors && run.entries.is_empty() {
        // Earlier results in the folder are worth more than empty tables.
        return Err(Failure::Reported);
    }

    if plan.goal == Stage::Identified {
        // A project may have been searched against another database.
        run.fall_back_to(Stage::Corrected);
    }
    let databases = Vec::from_iter(databases.iter().map(|file| file as &dyn Source));
    block_on(run.advance(plan.goal, &databases, &host))?;
    host.clear_progress();
    output.write(&run).map_err(Failure::BadInput)?;

    if let Some(found) = run.identified().filter(|_| plan.goal == Stage::Identified) {
        for database in &found.databases {
            database.warnings.iter().for_each(report::warning);
            database.error.iter().for_each(report::error);
            has_errors |= database.error.is_some();
        }
        found.warnings.iter().for_each(report::warning);
    }
    if !options.quiet {
        report::summary(&run);
        report::say(format_args!("Results are in {}", options.out.display()));
    }
    if has_errors {
        Err(Failure::Reported)
    } else {
        Ok(())
    }
}

fn saved_settings(path: &Path) -> Result<Settings, Failure> {
    (File::open(path)
        .map_err(Problem::from)
        .and_then(read_settings))
    .map_err(|problem| Failure::BadInput(format!("{}: {problem}", path.display())))
}

fn settings(base: Settings, options: &Options) -> Result<Settings, Failure> {
    let settings = options.applied_to(base);
    settings
        .validate()
        .map_err(|error| Failure::BadCall(error.to_string()))?;
    Ok(settings)
}

fn protect_inputs<'a>(
    output: &mut Output,
    inputs: impl Iterator<Item = &'a FileSource>,
    options: &Options,
) -> Result<(), Failure> {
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
    let mut paths = inputs
        .map(|input| &input.path)
        .cloned()
        .chain(options.settings.clone());
    match paths.find(|path| output.replacing(path).is_some()) {
        Some(path) => Err(Failure::BadCall(format!(
            "{}: this input would be overwritten by the results; choose another --out",
            path.display()
        ))),
        None => Ok(()),
    }
}

/// A wrong database should not come to light only after hours of sequencing.
fn check_database(database: &FileSource) -> Result<(), Failure> {
    let first_protein = || {
        FastaReader::open(database.name(), database.open()?)?
            .next_protein()
            .map(drop)
    };
    first_protein()
        .map_err(|problem: Problem| Failure::BadInput(format!("{}: {problem}", database.name())))
}

fn open_project(file: &FileSource, wanted: FileKind) -> Result<Run, Problem> {
    let run = project::open(file.open()?)?;
    if !run.has_file_of(wanted) {
        return Err(Problem::new(
            Place::WholeFile,
            format!("the project holds no {}", wanted.label()),
        ));
    }
    Ok(run)
}

/// Without `saved` settings, a run that starts with a project goes on with that project's.
fn read(
    inputs: &[FileSource],
    wanted: FileKind,
    saved: Option<Settings>,
    options: &Options,
    host: &ThreadHost,
) -> Result<Run, Failure> {
    let mut run = Run::new(settings(saved.clone().unwrap_or_default(), options)?);
    let is_project = |input: &FileSource| input.kind == FileKind::Project;
    let mut from_projects = Vec::new();
    for alike in inputs.chunk_by(|a, b| !is_project(a) && !is_project(b)) {
        if !is_project(&alike[0]) {
            let sources = Vec::from_iter(alike.iter().map(|file| file as &dyn Source));
            block_on(run.read(&sources, host))?;
            continue;
        }
        match open_project(&alike[0], wanted) {
            Ok(project) => {
                if saved.is_none() && run.files.is_empty() {
                    run.change_settings(settings(project.settings().clone(), options)?);
                }
                let first = run.files.len();
                run.append(project);
                from_projects.extend((first..run.files.len()).map(|file| (file, &alike[0].path)));
            }
            Err(problem) => run.files.push(InputFile {
                name: alike[0].name().to_owned(),
                error: Some(problem),
                ..InputFile::default()
            }),
        }
    }
    // Tables tell files apart by name, so namesakes get their projects' paths.
    let repeated = repeated_names(run.files.iter().map(|file| file.name.as_str()));
    for (file, project) in from_projects {
        let name = &mut run.files[file].name;
        if repeated.contains(name) {
            *name = project.join(&name).display().to_string();
        }
    }
    Ok(run)
}
