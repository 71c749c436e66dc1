//! A simulated LC-MS run as mzML. Its envelopes come from the peptides' own atoms, not from the engine's averagine.

use std::fmt::Write;

use base64::prelude::*;
use fastrand::Rng;
use ionladder_core::chem::{Labelling, Peptide};
use ionladder_core::simulate::Simulation;
use ionladder_engine::MemorySource;

pub const SECONDS: f64 = 600.0;
const CYCLE: f64 = 2.0;
/// Lower peaks are not recorded.
const THRESHOLD: f64 = 2e3;
const RESOLUTION: f64 = 70_000.0;

pub fn normal(rng: &mut Rng) -> f64 {
    (-2.0 * (1.0 - rng.f64()).ln()).sqrt() * (std::f64::consts::TAU * rng.f64()).cos()
}

fn atoms(letter: u8) -> [f64; 5] {
    let formulas = "A35110 D45130 E57130 F99110 G23110 H67310 K6c210 L6b110 M59111 N46220 P57110 Q58220 R6c410 S35120 T47120 V59110 Wba210 Y99120";
    let formula = formulas
        .split(' ')
        .find(|own| own.as_bytes()[0] == letter)
        .unwrap();
    std::array::from_fn(|at| {
        u8::from_str_radix(&formula[at + 1..at + 2], 16)
            .unwrap()
            .into()
    })
}

/// Each isotope peak's mass above the monoisotopic one, and its share. One in a hundred labelled nitrogens is light.
fn isotopes(peptide: &Peptide, is_nitrogen_15: bool) -> Vec<(f64, f64)> {
    let elements = [
        [0.9893, 0.0107, 0.0],
        [0.99988, 0.00012, 0.0],
        [0.99636, 0.00364, 0.0],
        [0.99757, 0.00038, 0.00205],
        [0.9499, 0.0075, 0.0425],
    ];
    let mut shares = [0.0; 12];
    shares[3] = 1.0;
    for (element, abundances) in elements.iter().enumerate() {
        let count: f64 = peptide
            .letters()
            .iter()
            .map(|&letter| atoms(letter)[element])
            .sum();
        for _ in 0..count as usize {
            let old = shares;
            let at = |place: usize, below: isize| {
                old.get(place.wrapping_add_signed(-below)).unwrap_or(&0.0)
            };
            shares = std::array::from_fn(|place| match is_nitrogen_15 && element == 2 {
                true => 0.99 * old[place] + 0.01 * at(place, -1),
                false => (0..3)
                    .map(|below| abundances[below] * at(place, below as isize))
                    .sum(),
            });
        }
    }
    let offset = |step: f64| step * if step < 0.0 { 0.99703 } else { 1.003 };
    (-3..9)
        .map(|step| offset(step.into()))
        .zip(shares)
        .filter(|own| own.1 > 1e-3)
        .collect()
}

pub fn peptide(rng: &mut Rng) -> Peptide {
    let mut letters = Vec::from_iter(
        (0..rng.usize(7..17)).map(|_| *rng.choice(b"AADDEEFGGHLLLMNQSSTTVVWY").unwrap()),
    );
    letters.push(*rng.choice(b"KR").unwrap());
    Peptide::from_letters(&letters).unwrap()
}

#[derive(Clone)]
pub struct Ion {
    /// With its label.
    pub peptide: Peptide,
    pub is_nitrogen_15: bool,
    /// What it weighs more than its peptide, for an ion that is meant to lie on another.
    pub shift: f64,
    pub charge: u8,
    pub apex: f64,
    pub area: f64,
    /// Which isotope peak the instrument picks, and whether it gives the charge. `None` if it is not fragmented.
    pub picked: Option<(u8, bool)>,
    pub reporters: Vec<(f64, f64)>,
}

impl Ion {
    pub fn random(rng: &mut Rng) -> Self {
        let peptide = peptide(rng);
        Self {
            charge: 2 + u8::from(peptide.len() > 14),
            peptide,
            is_nitrogen_15: false,
            shift: 0.0,
            apex: 40.0 + (SECONDS - 80.0) * rng.f64(),
            area: 10_f64.powf(6.0 + 2.0 * rng.f64()),
            picked: None,
            reporters: Vec::new(),
        }
    }

    pub fn labelled(&self, labels: &Labelling, channel: usize) -> Self {
        let channel = labels.channels()[channel];
        Self {
            peptide: channel.apply(&self.peptide),
            is_nitrogen_15: channel.nitrogen,
            ..self.clone()
        }
    }

    fn mz(&self, above: f64) -> f64 {
        (self.peptide.mass().0 + self.shift + above) / f64::from(self.charge) + 1.007276
    }

    /// A peak of 4 s that tails with 6 s.
    fn height(&self, seconds: f64) -> f64 {
        let width = if seconds < self.apex { 4.0 } else { 6.0 };
        self.area * (-0.5 * ((seconds - self.apex) / width).powi(2)).exp()
            / (5.0 * std::f64::consts::TAU.sqrt())
    }
}

fn survey(ions: &[(&Ion, Vec<(f64, f64)>)], seconds: f64, rng: &mut Rng) -> Vec<(f64, f64)> {
    let mut peaks = Vec::from_iter(
        (0..500).map(|_| (350.0 + 900.0 * rng.f64(), THRESHOLD * (1.0 + rng.f64()))),
    );
    for (ion, isotopes) in ions
        .iter()
        .filter(|own| (own.0.apex - seconds).abs() < 30.0)
    {
        peaks.extend(
            isotopes
                .iter()
                .map(|&(above, share)| (ion.mz(above), share * ion.height(seconds))),
        );
    }
    peaks.sort_by(|a, b| a.0.total_cmp(&b.0));
    peaks.dedup_by(|next, kept| {
        let is_merged = next.0 - kept.0 < kept.0 / RESOLUTION;
        if is_merged {
            *kept = (
                (kept.0 * kept.1 + next.0 * next.1) / (kept.1 + next.1),
                kept.1 + next.1,
            );
        }
        is_merged
    });
    for peak in &mut peaks {
        peak.0 *= 1.0 + (3.0 + 1.5 * normal(rng)) * 1e-6;
        peak.1 = peak.1 * (0.12 * normal(rng)).exp() + 0.3 * THRESHOLD * normal(rng);
    }
    peaks.retain(|peak| peak.1 > THRESHOLD);
    peaks
}

fn term(accession: u32, value: impl std::fmt::Display) -> String {
    format!(r#"<cvParam accession="MS:{accession}" value="{value}"/>"#)
}

fn element(
    number: usize,
    level: u8,
    seconds: f64,
    precursor: &str,
    peaks: &[(f64, f64)],
) -> String {
    let array = |kind: u32, value: fn(&(f64, f64)) -> f64| {
        let bytes = Vec::from_iter(
            peaks
                .iter()
                .flat_map(|peak| (value(peak) as f32).to_le_bytes()),
        );
        let terms = term(1000521, "") + &term(kind, "");
        format!(
            "<binaryDataArray>{terms}<binary>{}</binary></binaryDataArray>",
            BASE64_STANDARD.encode(bytes)
        )
    };
    format!(
        r#"<spectrum id="scan={number}">{}{}<scan><cvParam accession="MS:1000016" value="{seconds}" unitAccession="UO:0000010"/></scan>{precursor}{}{}</spectrum>"#,
        term(1000511, level),
        term(1000127, ""),
        array(1000514, |peak| peak.0),
        array(1000515, |peak| peak.1),
    )
}

fn precursor(mz: f64, charge: Option<u8>, parent: Option<usize>) -> String {
    let reference = parent.map_or(String::new(), |number| {
        format!(r#" spectrumRef="scan={number}""#)
    });
    let window = term(1000827, mz) + &term(1000828, 0.7) + &term(1000829, 0.7);
    let ion = term(1000744, mz) + &charge.map_or(String::new(), |charge| term(1000041, charge));
    format!("<precursor{reference}>{window}<selectedIon>{ion}</selectedIon></precursor>")
}

/// The ions, among so many that are never fragmented. With `ms3`, reporters come in scans of their own.
pub fn spectra(ions: &[Ion], background: usize, ms3: bool, rng: &mut Rng) -> Vec<String> {
    let others = Vec::from_iter((0..background).map(|_| Ion::random(rng)));
    let all = Vec::from_iter(
        ions.iter()
            .chain(&others)
            .map(|ion| (ion, isotopes(&ion.peptide, ion.is_nitrogen_15))),
    );
    let times = Vec::from_iter(ions.iter().map(|ion| ion.apex - 6.0 + 10.0 * rng.f64()));
    let mut spectra = Vec::new();
    for seconds in (0..(SECONDS / CYCLE) as u32).map(|cycle| f64::from(cycle) * CYCLE) {
        spectra.push(element(
            spectra.len() + 1,
            1,
            seconds,
            "",
            &survey(&all, seconds, rng),
        ));
        let mut later = Vec::new();
        for (ion, &time) in ions
            .iter()
            .zip(&times)
            .filter(|own| (seconds..seconds + CYCLE).contains(own.1))
        {
            let Some((isotope, has_charge)) = ion.picked else {
                continue;
            };
            let simulation = Simulation {
                charge: ion.charge,
                seed: rng.u64(..),
                ..Simulation::default()
            };
            let fragments = simulation.spectrum(&ion.peptide).peaks.load();
            let mut peaks = Vec::from_iter(
                fragments
                    .iter()
                    .map(|peak| (peak.mz.into(), peak.intensity.into())),
            );
            let mz = ion.mz(1.003 * f64::from(isotope)) * (1.0 + 3e-6);
            match ms3 {
                true => later.push((
                    precursor(400.0, None, Some(spectra.len() + 1)),
                    time,
                    &ion.reporters,
                )),
                false => peaks.extend(&ion.reporters),
            }
            let precursor = precursor(mz, has_charge.then_some(ion.charge), None);
            spectra.push(element(spectra.len() + 1, 2, time, &precursor, &peaks));
        }
        for (precursor, time, reporters) in later {
            spectra.push(element(spectra.len() + 1, 3, time, &precursor, reporters));
        }
    }
    spectra
}

pub fn mzml(name: &str, spectra: &[String]) -> MemorySource {
    let text = format!(
        "<mzML><run><spectrumList>\n{}\n</spectrumList></run></mzML>\n",
        spectra.join("\n")
    );
    MemorySource {
        name: name.to_owned(),
        bytes: text.into(),
    }
}

/// Protein `P0` has the first five peptides, and so on.
pub fn fasta(ions: &[Ion]) -> MemorySource {
    let mut text = String::new();
    for (number, own) in ions.chunks(5).enumerate() {
        writeln!(
            text,
            ">P{number}\nMK{}",
            String::from_iter(own.iter().map(|ion| ion.peptide.sequence()))
        )
        .unwrap();
    }
    MemorySource {
        name: "simulated.fasta".to_owned(),
        bytes: text.into(),
    }
}
