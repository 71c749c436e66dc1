//! A simulated sample of random proteins.

use std::sync::LazyLock;

use fastrand::Rng;
use ionladder_core::chem::{Chemistry, Peptide};
use ionladder_core::export::write_mgf;
use ionladder_core::simulate::Simulation;

use crate::Desk;

pub const PRESENT: usize = 4;

/// The proteins as FASTA, and two runs that share some of their peptides.
fn simulate() -> [Vec<u8>; 3] {
    let mut rng = Rng::with_seed(7);
    let (mut fasta, mut runs) = (String::new(), [Vec::new(), Vec::new()]);
    for protein in 0..30 {
        fasta += &format!(">P{protein} =simulated\tprotein\n");
        for place in 0..8 {
            let mut letters =
                Vec::from_iter((0..rng.usize(7..11)).map(|_| b"ACDEFGHLMNQSTVY"[rng.usize(..15)]));
            letters.push(b"KR"[place % 2]);
            let peptide =
                Chemistry::default().with_fixed(&Peptide::from_letters(&letters).unwrap());
            fasta += &peptide.sequence();
            for (run, spectra) in runs.iter_mut().enumerate() {
                if protein < PRESENT && (place % 2 == run || place == 0) {
                    let simulation = Simulation {
                        seed: rng.u64(..1_000_000),
                        missing_cleavages: 0.1,
                        ..Simulation::default()
                    };
                    spectra.push(simulation.spectrum(&peptide));
                }
            }
        }
        fasta += "\n";
    }
    let [first, second] = runs.map(|spectra| {
        let mut mgf = Vec::new();
        write_mgf(&spectra, &mut mgf).unwrap();
        mgf
    });
    [fasta.into(), first, second]
}

/// A desk with proteins.fasta, a.mgf and b.mgf.
pub fn desk() -> Desk {
    let desk = Desk::new();
    for (name, content) in ["proteins.fasta", "a.mgf", "b.mgf"].iter().zip(simulate()) {
        desk.write(name, content);
    }
    desk
}

/// The same, with everything that `identify` can write in `whole`. It is made once.
pub fn identified() -> Desk {
    static RESULTS: LazyLock<Vec<(String, Vec<u8>)>> = LazyLock::new(|| {
        let desk = desk();
        desk.succeed(
            "identify a.mgf b.mgf --fasta proteins.fasta --out whole --export all --threads 2",
        );
        let names = desk
            .list("whole")
            .into_iter()
            .map(|name| format!("whole/{name}"));
        names
            .map(|name| (name.clone(), std::fs::read(desk.path(&name)).unwrap()))
            .collect()
    });
    let desk = desk();
    RESULTS
        .iter()
        .for_each(|(name, content)| desk.write(name, content));
    desk
}
