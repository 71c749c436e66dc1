//! Labelled spectra are the clear ones of a run. Probabilities must hold for the others too.

use fastrand::Rng;
use ionladder_core::chem::Mz;
use ionladder_core::spectrum::{Peak, Spectrum};

/// The spectrum with some of its peaks dropped, and those of another as noise.
pub fn thinned(spectrum: &Spectrum, other: &Spectrum, rng: &mut Rng) -> Spectrum {
    let total = |peaks: &[Peak]| peaks.iter().map(|peak| peak.intensity).sum::<f32>();
    let scale = rng.f32() * total(&spectrum.peaks.load()) / total(&other.peaks.load());
    let (mut worse, kept) = (spectrum.clone(), 0.25 + 0.6 * rng.f32());
    worse.peaks.edit(|peaks| {
        peaks.retain(|_| rng.f32() < kept);
        // Moved by whole nucleons, so that they are no second peptide.
        peaks.extend(other.peaks.load().iter().map(|peak| Peak {
            mz: peak.mz + 1.0005 * f32::from(rng.u8(..20)),
            intensity: scale * peak.intensity,
        }));
        peaks.sort_by(|a, b| a.mz.total_cmp(&b.mz));
    });
    worse
}

/// Half of the spectra are thinned, and a tenth get the precursor of a neighbour.
pub fn as_whole_run(spectra: &[Spectrum], rng: &mut Rng) -> Vec<Spectrum> {
    let worsened = |own: &Spectrum| {
        let mut worse = match rng.bool() {
            true => thinned(own, &spectra[rng.usize(..spectra.len())], rng),
            false => own.clone(),
        };
        if rng.usize(..10) == 0 {
            let apart = f64::from(rng.i8(-3..=3)) / 2.0 + 0.06 * (rng.f64() - 0.5);
            worse.precursor_mz = worse.precursor_mz.map(|own| Mz(own.0 + apart));
        }
        worse
    };
    spectra.iter().map(worsened).collect()
}
