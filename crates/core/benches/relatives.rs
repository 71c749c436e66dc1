//! What grouping, pairing and voting add to the sequencing of 100,000 simulated spectra.

use std::cell::Cell;
use std::time::{Duration, Instant};

use fastrand::Rng;
use ionladder_core::chem::Peptide;
use ionladder_core::export::write_mgf;
use ionladder_core::pipeline::{Cancelled, Crashed, Goal, Host, Run, SerialHost, Task};
use ionladder_core::settings::Settings;
use ionladder_core::simulate::Simulation;
use ionladder_core::store::{MemorySource, Sources};

const SPECTRA: usize = 100_000;

/// Sums the time spent in jobs. All the rest of a stage is spent on finding relatives.
#[derive(Default)]
struct Stopwatch(Cell<Duration>);

impl Host for Stopwatch {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let start = Instant::now();
        let outcome = SerialHost.map(task, jobs, done).await;
        self.0.set(self.0.get() + start.elapsed());
        outcome
    }
}

/// A two-hour run in which a fifth of the spectra repeat the one before, and a fifth extend it.
fn simulated_run() -> Run {
    let mut rng = Rng::with_seed(1);
    let residue = |rng: &mut Rng| b"AADEEFGGHLLLMNPQSSTVVWY"[rng.usize(..23)];
    let mut bytes = Vec::new();
    let mut letters = b"PEPTLDEK".to_vec();
    for number in 0..SPECTRA {
        match rng.u8(..5) {
            0 => {}
            1 => letters.insert(0, residue(&mut rng)),
            _ => {
                letters = (0..rng.usize(7..18))
                    .map(|_| residue(&mut rng))
                    .chain([b"KR"[number % 2]])
                    .collect()
            }
        }
        let simulation = Simulation {
            missing_cleavages: 0.05,
            noise_peaks: 120,
            seed: number as u64,
            ..Simulation::default()
        };
        let mut spectrum =
            simulation.spectrum(&Peptide::from_letters(&letters).expect("these are residues"));
        spectrum.retention_seconds = Some(7200.0 * number as f32 / SPECTRA as f32);
        write_mgf(&[spectrum], &mut bytes).expect("writing to memory cannot fail");
    }
    let (name, mut run) = ("simulated.mgf".to_owned(), Run::new(Settings::default()));
    pollster::block_on(run.read(&[&MemorySource { name, bytes }], &SerialHost))
        .expect("nothing cancels");
    run
}

fn main() {
    let mut run = simulated_run();
    let [_, sequencing, correcting] = [Goal::Charges, Goal::Reads, Goal::Corrections].map(|goal| {
        let (host, start) = (Stopwatch::default(), Instant::now());
        pollster::block_on(run.advance(goal, Sources::default(), &host)).expect("nothing cancels");
        [host.0.get(), start.elapsed() - host.0.get()].map(|time| time.as_secs_f64())
    });
    println!(
        "{SPECTRA} spectra, {} groups, {} pairs",
        run.entries().groups().members().len(),
        run.entries().pairs().len()
    );
    for (work, seconds) in [
        ("Sequencing", sequencing[0]),
        ("Grouping", sequencing[1]),
        ("Pairing and voting", correcting[1]),
        ("Sequencing disputed spectra again", correcting[0]),
    ] {
        println!(
            "{work}: {seconds:.1} s, {:.1}% of sequencing",
            100.0 * seconds / sequencing[0]
        );
    }
}
