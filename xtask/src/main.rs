//! `cargo xtask`: builds, serves, tests and benchmarks ionladder, and sets up what each needs.

mod accuracy;
mod check;
mod figures;
mod large;
mod measure;
mod planting;
mod proteins;
mod setup;
mod shell;
mod site;
mod speed;
mod tools;
mod unexpected;
mod whole_runs;

use anyhow::Result;
use clap::{Parser, ValueEnum};

use measure::Bench;

#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Build the site, serve it on this computer, and build it again on each change
    Serve {
        /// The first port to try
        #[arg(long, default_value_t = 8080)]
        port: u16,
    },
    /// Write the static site to dist/
    Build,
    /// Trunk's hook: completes the site that it has staged
    #[command(hide = true)]
    FinishSite,
    /// Run the linters, the Rust tests and the browser tests
    Test {
        /// The parts to run; all by default
        parts: Vec<check::Part>,
    },
    /// Print the figures of docs/benchmarks.md; needs the data in ../shared
    Bench {
        /// The sections to run; all by default
        sections: Vec<Section>,
        /// Shrink the inputs to this share of their size, for a trial
        #[arg(long, default_value_t = 1.0)]
        scale: f64,
    },
}

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Section {
    /// De novo recall and calibration, groups and overlaps
    Accuracy,
    /// The speed of whole runs, against release 0.1.0
    WholeRuns,
    /// The same in the browser
    WholeRunsInBrowser,
    /// Sequencing speed, natively and in the browser, beside Comet; the size of the site
    Speed,
    /// Vector instructions against plain loops
    Simd,
    /// Identifications and their error rates, beside Comet
    Proteins,
    /// Sites, undeclared modifications and planted substitutions
    Unexpected,
    /// The time and memory of a search, beside Comet
    SearchSpeed,
    /// A 2 GB mzML file in the browser
    LargeMzml,
    /// A 1 GB FASTA file in the browser
    LargeFasta,
    /// A million spectra in the browser: sequenced, scrolled, saved and opened again
    Million,
}

/// The chosen values, or all where none is chosen.
fn or_all<T: ValueEnum>(chosen: &[T]) -> &[T] {
    if chosen.is_empty() {
        T::value_variants()
    } else {
        chosen
    }
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Serve { port } => site::serve(port),
        Task::FinishSite => site::finish(),
        Task::Build => site::build().map(|dist| println!("The site is in {}", dist.display())),
        Task::Test { parts } => or_all(&parts).iter().try_for_each(|&part| check::run(part)),
        Task::Bench { sections, scale } => {
            let bench = Bench::new(scale)?;
            (or_all(&sections).iter()).try_for_each(|section| match section {
                Section::Accuracy => accuracy::run(&bench),
                Section::WholeRuns => whole_runs::run(&bench),
                Section::WholeRunsInBrowser => whole_runs::in_browser(&bench),
                Section::Speed => speed::run(&bench),
                Section::Simd => speed::simd(&bench),
                Section::Proteins => proteins::run(&bench),
                Section::Unexpected => unexpected::run(&bench),
                Section::SearchSpeed => proteins::speed(&bench),
                Section::LargeMzml => large::mzml(&bench),
                Section::LargeFasta => large::fasta(&bench),
                Section::Million => large::million(&bench),
            })
        }
    }
}
