//! How the work on simulated runs grows with their size, and how much of it more threads cannot share.

use std::cell::Cell;
use std::io::{self, Write};
use std::ops::Range;
use std::time::Instant;

use fastrand::Rng;
use ionladder_core::chem::{Chemistry, Peptide, Tolerance};
use ionladder_core::export::{self, Export, write_mgf};
use ionladder_core::overlap::PairFinder;
use ionladder_core::pipeline::{Cancelled, Crashed, Goal, Host, Run, Task};
use ionladder_core::settings::Settings;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::{Instrument, Precursor, PrecursorIndex, Resolution, Spectrum};
use ionladder_core::store::{MemorySource, Sources};

const TURNS: usize = 3;

fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// Works on one thread, and sums the time of what threads could share.
#[derive(Default)]
struct Stopwatch(Cell<f64>);

impl Stopwatch {
    fn time<T>(&self, work: impl FnOnce() -> T) -> T {
        let (start, output) = (Instant::now(), work());
        self.0.update(|sum| sum + start.elapsed().as_secs_f64());
        output
    }
}

impl Host for Stopwatch {
    async fn map<T: Task>(
        &self,
        task: T,
        jobs: impl Iterator<Item = T::Job>,
        mut done: impl FnMut(Result<T::Output, Crashed>),
    ) -> Result<(), Cancelled> {
        let prepared = task.prepare(self.models());
        jobs.for_each(|job| done(Ok(self.time(|| T::work(&prepared, job)))));
        Ok(())
    }

    fn spread<T: Send>(&self, places: Range<usize>, work: &(impl Fn(usize) -> T + Sync)) -> Vec<T> {
        self.time(|| places.map(work).collect())
    }
}

/// A fifth extend the one before. With `repeats`, another fifth repeat it.
fn peptides(count: usize, repeats: bool) -> impl Iterator<Item = Peptide> {
    let (mut rng, mut letters) = (Rng::with_seed(1), b"PEPTLDEK".to_vec());
    let residue = |rng: &mut Rng| b"AADEEFGGHLLLMNPQSSTVVWY"[rng.usize(..23)];
    (0..count).map(move |number| {
        match rng.u8(..5) {
            0 if repeats => {}
            1 => letters.insert(0, residue(&mut rng)),
            _ => {
                letters = Vec::from_iter((0..rng.usize(7..18)).map(|_| residue(&mut rng)));
                letters.push(b"KR"[number % 2]);
            }
        }
        Peptide::from_letters(&letters).expect("these are residues")
    })
}

/// A run of two hours.
fn spectra(count: usize) -> impl Iterator<Item = Spectrum> {
    peptides(count, true)
        .enumerate()
        .map(move |(number, peptide)| {
            let simulation = Simulation {
                missing_cleavages: 0.05,
                noise_peaks: 120,
                seed: number as u64,
                ..Simulation::default()
            };
            Spectrum {
                retention_seconds: Some(7200.0 * number as f32 / count as f32),
                ..simulation.spectrum(&peptide)
            }
        })
}

/// In a third of them two residues are swapped, and doubted.
fn reads(count: usize) -> MemorySource {
    let (mut rng, mut bytes) = (Rng::with_seed(2), b"title,peptide,aa_scores\n".to_vec());
    for (number, peptide) in peptides(count, false).enumerate() {
        let mut letters = peptide.letters().to_vec();
        let mut scores = Vec::from_iter(letters.iter().map(|_| 1.0 - 0.2 * rng.f32()));
        if rng.u8(..3) == 0 {
            let at = rng.usize(..letters.len() - 2);
            letters.swap(at, at + 1);
            scores[at..at + 2].fill(0.4);
        }
        let scores = Vec::from_iter(scores.iter().map(|score| format!("{score:.2}"))).join(",");
        let letters = String::from_utf8_lossy(&letters);
        writeln!(bytes, "simulated {number},{letters},\"{scores}\"").expect("it is in memory");
    }
    let name = "simulated.csv".to_owned();
    MemorySource { name, bytes }
}

/// All that `sequence` or `correct` does, from reading the file to writing the tables.
fn run_through(file: &MemorySource, goal: Goal, host: &Stopwatch) {
    let mut run = Run::new(Settings::default());
    pollster::block_on(async {
        run.read(&[file], host).await?;
        run.advance(goal, Sources::default(), host).await
    })
    .expect("nothing cancels");
    assert!(run.entries().corrected() > 0);
    for table in [
        Export::Spectra,
        Export::Denovo,
        Export::Pairs,
        Export::RunJson,
    ] {
        let mut out = io::BufWriter::new(io::sink());
        export::write(table, &run, &mut out).expect("a sink takes all");
    }
}

/// As if an ion trap had measured them, whose precursors fit nearly any difference of mass.
fn pair(spectra: &[Spectrum]) {
    let trap = Instrument {
        precursor_tolerance: Tolerance::Da(3.0),
        ..Instrument::typical(Resolution::Low)
    };
    let precursor = |(id, spectrum)| Precursor::new(id, spectrum, 2, &trap);
    let index = PrecursorIndex::new(spectra.iter().enumerate().filter_map(precursor).collect());
    let finder = PairFinder::new(&index, &Chemistry::default());
    let runs = (0..spectra.len()).step_by(PairFinder::RUN);
    let runs = runs.map(|start| start..spectra.len().min(start + PairFinder::RUN));
    let pairs = runs.map(|run| finder.pairs_from(run).len());
    assert!(pairs.sum::<usize>() > 0);
}

/// Prints the medians of runs that take turns, on a tenth of the input and on all.
fn tenfold<T>(name: &str, count: usize, input: impl Fn(usize) -> T, work: impl Fn(&T)) {
    let inputs = [count / 10, count].map(input);
    let turns = [(); TURNS].map(|()| inputs.each_ref().map(|input| seconds(|| work(input))));
    let [tenth, all] = [0, 1].map(|size| {
        let mut times = turns.map(|turn| turn[size]);
        times.sort_by(f64::total_cmp);
        times[TURNS / 2]
    });
    println!(
        "| {name} | {count} | {all:.1} | {tenth:.2} | {:.1} |",
        all / tenth
    );
}

fn main() {
    println!("| Work | Count | Seconds | On a tenth | Ratio |\n|---|---|---|---|---|");
    tenfold("Correcting distinct reads", 250_000, reads, |file| {
        run_through(file, Goal::Corrections, &Stopwatch::default())
    });
    tenfold(
        "Pairing ion-trap spectra",
        150_000,
        |count| Vec::from_iter(spectra(count)),
        |spectra| pair(spectra),
    );

    let (name, mut bytes) = ("simulated.mgf".to_owned(), Vec::new());
    write_mgf(&Vec::from_iter(spectra(100_000)), &mut bytes).expect("it is in memory");
    let (file, host) = (MemorySource { name, bytes }, Stopwatch::default());
    let all = seconds(|| run_through(&file, Goal::Modifications, &host));
    let alone = 100.0 * (1.0 - host.0.get() / all);
    println!(
        "\nSequencing 100,000 spectra takes {all:.0} s, of which {alone:.1}% is on one thread alone."
    );
}
