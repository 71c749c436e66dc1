//! What the benchmarks share: their data, and timed runs of the command line, the browser and Comet.

use std::collections::BTreeMap;
use std::env::consts::EXE_SUFFIX;
use std::ffi::OsStr;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::figures::{self, Row};
use crate::setup;
use crate::shell::{self, cargo, command, describe, root, target};

pub struct Bench {
    /// The share of their full size that inputs should have; below 1 only in trials.
    pub scale: f64,
    /// The folder beside the checkout that holds `data/` and `tools/`.
    pub shared: PathBuf,
    /// A folder for generated inputs and for outputs.
    pub scratch: PathBuf,
    /// The command line, built for release.
    pub cli: PathBuf,
}

#[derive(Debug, Clone, Copy)]
pub struct Usage {
    pub wall_seconds: f64,
    /// User and system time, over all threads.
    pub cpu_seconds: f64,
    pub peak_megabytes: f64,
}

/// A run in the browser. Time counts from the drop to the end; memory is that of the tab's process.
#[derive(Debug, Clone, Copy)]
pub struct BrowserRun {
    pub usage: Usage,
    pub longest_task_ms: f64,
    pub spectra: f64,
    pub protein_groups: f64,
}

/// How often a run is made. Short runs scatter by a tenth, which would drown the gain from a second core.
pub const FEW: usize = 3;
pub const MANY: usize = 15;

/// How often to make a run, and the run.
type Measure<'a> = (usize, &'a dyn Fn() -> Result<Usage>);

/// The median run of each, by elapsed time. They take turns, so that a slow spell of the machine hits all.
pub fn medians<const COUNT: usize>(measures: [Measure; COUNT]) -> Result<[Usage; COUNT]> {
    let mut runs = [(); COUNT].map(|()| Vec::new());
    for turn in 0..MANY {
        for (runs, (times, measure)) in runs.iter_mut().zip(measures) {
            if turn % (MANY / times) == 0 {
                runs.push(measure()?);
            }
        }
    }
    Ok(runs.map(|mut runs| {
        runs.sort_by(|a, b| a.wall_seconds.total_cmp(&b.wall_seconds));
        runs[runs.len() / 2]
    }))
}

/// Builds the command line for release with these cargo options, and returns its path.
pub fn build_cli(options: &str) -> Result<PathBuf> {
    shell::run(&mut cargo(&format!(
        "build --release -p ionladder --bin ionladder {options}"
    )))?;
    Ok(target().join(format!("release/ionladder{EXE_SUFFIX}")))
}

impl Bench {
    pub fn new(scale: f64) -> Result<Self> {
        ensure!(scale > 0.0 && scale <= 1.0, "--scale must lie in (0, 1]");
        let shared = root().join("../shared");
        let place = shared.display();
        ensure!(shared.is_dir(), "the benchmarks need the data in {place}");
        let scratch = target().join("bench");
        fs::create_dir_all(&scratch)?;
        Ok(Self {
            scale,
            shared,
            scratch,
            cli: build_cli("")?,
        })
    }

    /// A path below `shared/data`.
    pub fn data(&self, path: &str) -> PathBuf {
        self.shared.join("data").join(path)
    }

    /// `ionladder WORDS --out SCRATCH/OUT`, ready for its input files. Run it with [`Bench::time`].
    pub fn ionladder(&self, words: &str, out: &str) -> Command {
        let mut ionladder = command(&self.cli, words);
        ionladder.arg("--out").arg(self.scratch.join(out));
        ionladder
    }

    /// The rows of a tab-separated file below the scratch folder, or at an absolute path.
    pub fn table(&self, path: impl AsRef<Path>) -> Result<Vec<Row>> {
        let path = self.scratch.join(path);
        let text = fs::read_to_string(&path).with_context(|| path.display().to_string())?;
        Ok(figures::rows(&text))
    }

    /// Runs a command quietly, and fails if it does.
    pub fn time(&self, command: &mut Command) -> Result<Usage> {
        let (text, log) = (describe(command), self.scratch.join("errors.log"));
        command.stdout(Stdio::null()).stderr(File::create(&log)?);
        let start = Instant::now();
        let child = command
            .spawn()
            .with_context(|| format!("cannot start `{text}`"));
        let ended = child?.wait4()?;
        let wall_seconds = start.elapsed().as_secs_f64();
        let errors = fs::read_to_string(log)?;
        ensure!(ended.status.success(), "`{text}` failed:\n{errors}");
        Ok(Usage {
            wall_seconds,
            cpu_seconds: (ended.rusage.utime + ended.rusage.stime).as_secs_f64(),
            peak_megabytes: ended.rusage.maxrss as f64 / 1e6,
        })
    }

    /// Comet's search on one thread, with the high-resolution settings of `shared/data/runs/comet`.
    /// Its results are in `SCRATCH/comet.txt`.
    pub fn comet(&self, spectra: &Path, databases: &[PathBuf]) -> Result<Usage> {
        let comet = setup::program(&["comet-ms", "comet"], "comet-ms")?;
        let mut joined = File::create(self.scratch.join("db.fasta"))?;
        for database in databases {
            std::io::copy(&mut File::open(database)?, &mut joined)?;
        }
        let parameters = self.data("runs/comet/high.params");
        self.time(
            command(comet, "-Ddb.fasta -Ncomet")
                .arg(format!("-P{}", parameters.display()))
                .arg(spectra)
                .current_dir(&self.scratch),
        )
    }

    /// The figures that a script of `tests/bench` prints.
    pub fn in_chromium(&self, script: &str, words: &[&OsStr]) -> Result<BTreeMap<String, f64>> {
        setup::node_packages()?;
        let printed = shell::output(
            command("node", &format!("tests/bench/{script}"))
                .args(words)
                .env("IONLADDER_CHROMIUM", setup::chromium()?),
        )?;
        Ok(serde_json::from_str(&printed)?)
    }

    /// Drops the files on the site in Chromium, with so many workers.
    pub fn browser(&self, site: &Path, workers: usize, files: &[&Path]) -> Result<BrowserRun> {
        let workers = workers.to_string();
        let mut words = vec![site.as_os_str(), workers.as_ref()];
        words.extend(files.iter().map(|file| file.as_os_str()));
        let figures = self.in_chromium("measure.js", &words)?;
        Ok(BrowserRun {
            usage: Usage {
                wall_seconds: figures["wallSeconds"],
                cpu_seconds: figures["cpuSeconds"],
                peak_megabytes: figures["peakMegabytes"],
            },
            longest_task_ms: figures["longestTaskMs"],
            spectra: figures["spectra"],
            protein_groups: figures["proteinGroups"],
        })
    }
}
