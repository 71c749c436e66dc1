//! The `ionladder` command.

mod args;
mod files;
mod host;

use std::error::Error;
use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::process::ExitCode;

use clap::Parser;
use ionladder_engine::export::Export;
use ionladder_engine::pipeline::{Run, Source, Stage};
use ionladder_engine::settings::Settings;

use args::{Call, Command};
use files::FileSource;
use host::ThreadHost;

fn main() -> Result<ExitCode, Box<dyn Error>> {
    let Call { command, options } = Call::parse();
    let (goal, paths, fasta) = match command {
        Command::Inspect(spectra) => (Stage::Inspected, spectra.paths, Vec::new()),
        Command::Sequence(spectra) => (Stage::Corrected, spectra.paths, Vec::new()),
        Command::Identify { spectra, fasta } => (Stage::Identified, spectra.paths, fasta),
        Command::Correct(reads) => (Stage::Corrected, reads.paths, Vec::new()),
        Command::Shortlist { reads, fasta } => (Stage::Identified, reads.paths, fasta),
        Command::Infer { psms, fasta } => (Stage::Identified, psms, fasta),
    };
    let settings = options.applied_to(Settings::default());
    settings.validate()?;
    let host = ThreadHost::new(options.threads.map(usize::from), options.quiet)?;
    let [files, fasta] =
        [paths, fasta].map(|paths| Vec::from_iter(paths.iter().map(|path| FileSource::new(path))));
    let [sources, databases] =
        [&files, &fasta].map(|files| Vec::from_iter(files.iter().map(|file| file as &dyn Source)));
    let mut run = Run::new(settings);
    pollster::block_on(run.read(&sources, &host))?;
    pollster::block_on(run.advance(goal, &databases, &host))?;
    host.clear_progress();
    fs::create_dir_all(&options.out)?;
    for export in Export::ALL
        .iter()
        .filter(|export| export.is_available(&run))
    {
        let mut out = BufWriter::new(File::create(options.out.join(export.file_name()))?);
        export.write(&run, &mut out)?;
        out.flush()?;
    }
    for file in &run.files {
        for problem in file.error.iter().chain(&file.warnings) {
            eprintln!("{}", file.message(problem));
        }
    }
    eprintln!("{}", run.account());
    Ok(ExitCode::from(u8::from(
        run.files.iter().any(|file| file.error.is_some()),
    )))
}
