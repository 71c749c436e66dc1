//! Simulated spectra of FASTA peptides. Each borrows the noise, mass errors and style of one measured spectrum,
//! and draws its own ions from the fragmentation network's head.

use fastrand::Rng;
use ionladder_core::chem::{Enzyme, ISOTOPE_STEP, Mass};
use ionladder_core::score::chain::{Chain, Mark};
use ionladder_core::score::ions::{INNER_IONS, ION_KINDS};
use ionladder_core::spectrum::{Instrument, MAX_CHARGE, Observation, Peak, Resolution};
use ionladder_core::tensor::{Matrix, Pass};

use crate::augment::merge_close;
use crate::fragmentation::{distribution, forward};
use crate::labelled::{Example, Labelled};
use crate::profile::{IONS, Profile, locate, open_level};
use crate::proteome::{Proteome, basic_residues, modify};
use crate::random::{chance, normal, pick};

pub struct Simulator<'a> {
    pub labelled: &'a Labelled,
    pub profiles: &'a [Profile],
    pub proteome: &'a Proteome,
    /// The fragmentation network with its head.
    pub tensors: &'a [Matrix],
}

impl Simulator<'_> {
    pub fn simulate(&self, rng: &mut Rng) -> Example {
        let index = self.labelled.draw(rng);
        let (template, profile) = (&self.labelled.training[index], &self.profiles[index]);
        let (letters, enzyme, charge, is_alike) = self.draw_sequence(rng, template);
        let phosphates = profile
            .chain
            .residues
            .iter()
            .filter(|residue| residue.mark == Mark::LabilePhosphate)
            .count();
        let phosphates = phosphates.max(usize::from(chance(rng, 0.03)));
        let (peptide, chemistry) = modify(rng, letters, enzyme, phosphates);
        let chain = Chain::new(&peptide, &chemistry);

        let mut peaks = self.ions(rng, &chain, charge, profile, is_alike);
        let noise = profile
            .noise
            .iter()
            .filter(|peak| f64::from(peak.mz) < chain.mass.0 + 20.0);
        peaks.extend(noise.map(|peak| Peak {
            intensity: peak.intensity * (0.2 * normal(rng)).exp(),
            ..*peak
        }));
        let instrument = Instrument {
            precursor_bias_ppm: 0.0,
            fragment_bias_ppm: 0.0,
            ..template.observation.instrument
        };
        merge_close(
            &mut peaks,
            if instrument.resolution == Resolution::High {
                0.004
            } else {
                0.55
            },
        );

        let error = template.precursor_mass() - profile.chain.mass;
        let precursor_mz =
            (chain.mass + error + Mass(chain.mass.0 * f64::from(normal(rng)) * 0.5e-6)).mz(charge);
        Example {
            source: template.source,
            observation: Observation {
                peaks: peaks.into(),
                precursor_mz,
                instrument,
            },
            charge,
            peptide,
            chemistry,
        }
    }

    /// Also says whether the peptide is so like the template's that it would break in the same style.
    fn draw_sequence(&self, rng: &mut Rng, template: &Example) -> (&[u8], Enzyme, u8, bool) {
        let length = template.peptide.len();
        let basic = basic_residues(template.peptide.letters());
        if chance(rng, 0.52) {
            let mut drawn = (0..12).map(|_| self.proteome.digest(rng, Enzyme::Trypsin, length));
            if let Some(letters) = drawn.find(|letters| basic_residues(letters) == basic) {
                return (letters, Enzyme::Trypsin, template.charge, true);
            }
        }
        let enzyme = if chance(rng, 0.62) {
            Enzyme::Trypsin
        } else {
            *pick(rng, &[&Enzyme::TRAINED[1..], &[Enzyme::None]].concat())
        };
        // Measured spectra of short, highly charged peptides are few, so the most basic of several draws often stands.
        let draws = if enzyme == Enzyme::Trypsin {
            rng.usize(1..12)
        } else {
            1
        };
        let length = if enzyme == Enzyme::Trypsin {
            length.min(rng.usize(8..30))
        } else {
            length.min(rng.usize(7..26))
        };
        let letters = (0..draws)
            .map(|_| self.proteome.digest(rng, enzyme, length))
            .max_by_key(|letters| basic_residues(letters))
            .unwrap_or_default();
        let usual = 1.0 + 0.6 * basic_residues(letters) as f32 + letters.len() as f32 / 30.0;
        let charge = ((usual + 0.4 * normal(rng)).round() as u8).min(letters.len() as u8 / 3 + 1);
        (
            letters,
            enzyme,
            charge.clamp(if letters.len() > 14 { 2 } else { 1 }, MAX_CHARGE),
            false,
        )
    }

    fn ions(
        &self,
        rng: &mut Rng,
        chain: &Chain,
        charge: u8,
        profile: &Profile,
        is_alike: bool,
    ) -> Vec<Peak> {
        // A logistic distribution is close to a normal one this many times as wide.
        const LOGISTIC_WIDTH: f32 = 1.7;
        let mut pass = Pass::new(self.tensors);
        let (_, head) = forward(&mut pass, chain, charge, &profile.style(is_alike));
        // An ion's luck is shared: by the spectrum's ions of its kind, by its bond, and by the ions on its side.
        let kind_luck: [f32; IONS] = std::array::from_fn(|_| normal(rng));
        let kind_share: f32 = if is_alike { 0.0 } else { 0.2 };
        let mut peaks = Vec::new();
        let mut immonium_seen = Vec::new();
        let mut bond_luck = normal(rng);
        for bond in 0..chain.cleavages.len() {
            bond_luck = 0.4 * bond_luck + 0.92 * normal(rng);
            let side_luck = [normal(rng), normal(rng), normal(rng)];
            for (ion, kind_luck) in kind_luck.iter().enumerate() {
                let Some((mz, ion_charge)) = locate(chain, charge, bond, ion)
                    .filter(|ion| (profile.lowest_mz..2000.0).contains(&ion.0))
                else {
                    continue;
                };
                let inner = ion
                    .checked_sub(ION_KINDS.len())
                    .map(|inner| INNER_IONS[inner]);
                if inner.is_some_and(|inner| inner.length == 1) {
                    let key = (ion, chain.residues[bond]);
                    if immonium_seen.contains(&key) {
                        continue;
                    }
                    immonium_seen.push(key);
                }
                let side = ION_KINDS
                    .get(ion)
                    .map_or(2, |kind| usize::from(kind.is_prefix));
                let own = 0.4 * bond_luck + 0.45 * side_luck[side] + 0.8 * normal(rng);
                let luck = kind_share.sqrt() * kind_luck + (1.0 - kind_share).sqrt() * own;
                let (centre, scale) = distribution(pass.get(head).row(bond), ion);
                let level = (centre + LOGISTIC_WIDTH * scale * luck).min(1.25);
                if level > profile.floor {
                    add_isotope_peaks(
                        rng,
                        &mut peaks,
                        mz,
                        ion_charge,
                        1e3_f32.powf(level - 1.0),
                        profile,
                    );
                }
            }
        }
        peaks
    }
}

fn add_isotope_peaks(
    rng: &mut Rng,
    peaks: &mut Vec<Peak>,
    mz: f32,
    charge: u8,
    mut intensity: f32,
    profile: &Profile,
) {
    for step in 0..4_u8 {
        let level = open_level(intensity);
        if level < profile.floor {
            return;
        }
        // The error of a measured ion of about this height.
        let place = profile.errors.partition_point(|error| error.0 < level) + rng.usize(0..9);
        let borrowed = profile
            .errors
            .get(
                place
                    .saturating_sub(4)
                    .min(profile.errors.len().saturating_sub(1)),
            )
            .map_or(0.0, |error| error.1);
        let exact = mz + f32::from(step) * ISOTOPE_STEP.0 as f32 / f32::from(charge);
        peaks.push(Peak {
            mz: exact + (borrowed + 0.04 * normal(rng)) * profile.index.tolerance_at(exact),
            intensity,
        });
        intensity *= profile.isotope_yield * mz * f32::from(charge) / 1800.0 / f32::from(step + 1)
            * (0.35 * normal(rng)).exp();
    }
}
