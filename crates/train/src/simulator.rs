//! Simulated spectra of FASTA peptides. Each borrows from one measured spectrum its noise, its mass errors, its style,
//! and the luck of its ions: how far each lay from what the fragmentation network expects.

use fastrand::Rng;
use ionladder_core::chem::{Enzyme, ISOTOPE_STEP, Mass, Peptide};
use ionladder_core::score::chain::{Chain, Mark, Residue};
use ionladder_core::score::fragmentation::{Expectation, Style, predict};
use ionladder_core::score::ions::{INNER_IONS, ION_KINDS, IONS};
use ionladder_core::score::surprises::HIGHEST_MZ;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::{Instrument, MAX_CHARGE, Observation, Peak, Resolution};
use ionladder_core::tensor::{Matrix, Weights, sigmoid};

use crate::augment::merge_close;
use crate::labelled::{Example, Labelled};
use crate::phosphopeptides::Phosphopeptides;
use crate::profile::{Profile, Sighting, open_level};
use crate::proteome::{Proteome, basic_residues, modify};
use crate::random::{between, chance, normal, pick};

/// The share of the simulated spectra that are of listed phosphopeptides.
const PHOSPHOPEPTIDE_SHARE: f32 = 0.12;

pub struct Simulator<'a> {
    pub labelled: &'a Labelled,
    /// One for each training spectrum.
    pub profiles: Vec<Profile>,
    pub proteome: Proteome,
    pub phosphopeptides: Phosphopeptides,
    pub fragmentation: &'a Weights,
}

impl Simulator<'_> {
    pub fn simulate(&self, rng: &mut Rng) -> Example {
        if chance(rng, 0.025) {
            return self.ladder(rng);
        }
        let listed = chance(rng, PHOSPHOPEPTIDE_SHARE).then(|| self.phosphopeptides.draw(rng));
        let (index, peptide, chemistry, charge, is_alike) = match listed.flatten() {
            Some((peptide, charge)) => {
                let index = self.template_for(rng, peptide, *charge);
                let chemistry = self.phosphopeptides.chemistry.clone();
                (index, peptide.clone(), chemistry, *charge, false)
            }
            None => {
                let index = self.labelled.draw(rng);
                let (letters, enzyme, charge, is_alike) =
                    self.draw_sequence(rng, &self.labelled.training[index]);
                let chain = &self.profiles[index].chain;
                let is_labile = |residue: &&Residue| residue.mark == Mark::LabilePhosphate;
                let phosphates = chain.residues.iter().filter(is_labile).count();
                let phosphates = phosphates.max(usize::from(chance(rng, 0.05)));
                let is_tagged = chain.is_tagged || chance(rng, 0.04);
                let (peptide, chemistry) = modify(rng, letters, enzyme, phosphates, is_tagged);
                (index, peptide, chemistry, charge, is_alike)
            }
        };
        let (template, profile) = (&self.labelled.training[index], &self.profiles[index]);
        let chain = Chain::new(&peptide, &chemistry);

        let mut peaks = self.ions(rng, &chain, charge, (profile, template.charge), is_alike);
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

    /// The index of a measured spectrum of about this length and charge.
    fn template_for(&self, rng: &mut Rng, peptide: &Peptide, charge: u8) -> usize {
        let distance = |&index: &usize| {
            let template = &self.labelled.training[index];
            template.peptide.len().abs_diff(peptide.len())
                + 4 * usize::from(template.charge.abs_diff(charge))
        };
        let drawn = (0..8).map(|_| self.labelled.draw(rng));
        drawn.min_by_key(distance).unwrap_or_default()
    }

    /// A clean ladder of any length, whose heights tell little of the residues. Measured peptides that long are
    /// seldom complete, so without these the networks would break a whole ladder for a likelier sequence.
    fn ladder(&self, rng: &mut Rng) -> Example {
        let enzyme = *pick(
            rng,
            &[
                &Enzyme::TRAINED[..],
                &[Enzyme::Trypsin; 12],
                &[Enzyme::None],
            ]
            .concat(),
        );
        let longest = if enzyme == Enzyme::Trypsin && rng.bool() {
            47
        } else {
            22
        };
        let length = rng.usize(6..longest);
        let letters = self.proteome.digest(rng, enzyme, length);
        let (phosphates, is_tagged) = (usize::from(chance(rng, 0.1)), chance(rng, 0.05));
        let (peptide, chemistry) = modify(rng, letters, enzyme, phosphates, is_tagged);
        let charge = (1.5 + length as f32 / 14.0 + between(rng, -0.3, 1.2)) as u8;
        let simulation = Simulation {
            charge,
            missing_cleavages: f64::from(between(rng, -0.1, 0.15)),
            noise_peaks: rng.usize(..120),
            error_ppm: f64::from(between(rng, 1.0, 12.0)),
            seed: rng.u64(..),
        };
        let mass = peptide.mass() * (1.0 + 1.5e-6 * f64::from(normal(rng)));
        Example {
            source: 0,
            observation: Observation {
                peaks: simulation.spectrum(&peptide).peaks,
                precursor_mz: mass.mz(charge),
                instrument: Instrument::typical(Resolution::High),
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
        if chance(rng, 0.62) {
            let mut drawn = (0..12).map(|_| self.proteome.digest(rng, Enzyme::Trypsin, length));
            if let Some(letters) = drawn.find(|letters| basic_residues(letters) == basic) {
                return (letters, Enzyme::Trypsin, template.charge, true);
            }
        }
        let enzyme = if chance(rng, 0.55) {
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

    fn expect(&self, chain: &Chain, charge: u8, style: &Style) -> Matrix {
        let mut pass = self.fragmentation.pass();
        let outputs = predict(&mut pass, std::slice::from_ref(chain), charge, style).outputs;
        pass.take(outputs)
    }

    fn ions(
        &self,
        rng: &mut Rng,
        chain: &Chain,
        charge: u8,
        (profile, template_charge): (&Profile, u8),
        is_alike: bool,
    ) -> Vec<Peak> {
        let style = if is_alike {
            &profile.style
        } else {
            &profile.plain_style
        };
        let expected = self.expect(chain, charge, style);
        let of_template = self.expect(&profile.chain, template_charge, style);
        let (length, template_length) = (chain.residues.len(), profile.chain.residues.len());
        let mut peaks = Vec::new();
        let mut immonium_seen = Vec::new();
        let mut bond_luck = normal(rng);
        for bond in 0..chain.cleavages.len() {
            bond_luck = 0.4 * bond_luck + 0.92 * normal(rng);
            let side_luck = [normal(rng), normal(rng), normal(rng)];
            // The template's bond as far from the nearer end.
            let twin = match 2 * bond <= length {
                true => bond.min(template_length),
                false => template_length.saturating_sub(length - bond),
            };
            for ion in 0..IONS {
                let Some((mz, ion_charge)) = (chain.locate(charge, bond, ion))
                    .filter(|ion| (profile.lowest_mz..HIGHEST_MZ).contains(&ion.0))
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
                // A logistic distribution is close to a normal one 1.7 times as wide.
                let mut drawn =
                    || 1.7 * (0.4 * bond_luck + 0.45 * side_luck[side] + 0.8 * normal(rng));
                let twin_s = Expectation::of(of_template.row(twin), ion);
                let luck = match profile.sightings[twin][ion] {
                    Sighting::Unknown => drawn(),
                    Sighting::At(level) => twin_s.excess(level),
                    // It lay somewhere below the floor.
                    Sighting::Absent => {
                        let quantile = sigmoid(twin_s.excess(profile.floor)) * sigmoid(drawn());
                        (quantile / (1.0 - quantile)).ln()
                    }
                };
                let own = Expectation::of(expected.row(bond), ion);
                let level = (own.centre + luck.min(7.0) / own.sharpness).min(1.25);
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
