//! Overlapping peptides, on simulated spectra.

use ionladder_core::pipeline::{Goal, SerialHost};
use ionladder_core::settings::Settings;
use ionladder_core::store::Sources;

use crate::{best_reads, sequenced, simulated, without_bonds};

#[test]
fn a_partner_settles_a_stretch_without_peaks_until_overlaps_are_switched_off() {
    let (short, long) = ("LVDYWMHTEFLSVEAK", "SLVDYWMHTEFLSVEAK");
    let spectra = [
        simulated(short, 2, 1),
        without_bonds(simulated(long, 2, 2), long, &[5, 6, 7]),
        simulated("AEFVEVTK", 2, 3),
    ];
    let mut run = sequenced(&spectra, Settings::default());
    assert_eq!(
        run.entries()
            .pairs()
            .iter()
            .map(|pair| (pair.shorter.0, pair.longer.0))
            .collect::<Vec<_>>(),
        [(0, 1)]
    );
    assert_eq!(best_reads(&run)[1][2..], long[2..]);
    let corrected = run.entries().at(1.into());
    assert_eq!(corrected.correction.unwrap().partners, [0.into()]);
    let before = corrected.uncorrected.cloned();
    assert_ne!(corrected.reading(), before.as_ref());

    run.change_settings(Settings {
        overlap: false,
        ..Settings::default()
    });
    pollster::block_on(run.advance(Goal::Corrections, Sources::default(), &SerialHost)).unwrap();
    assert_eq!(run.entries().at(1.into()).reading(), before.as_ref());
    assert!(run.entries().pairs().is_empty());
}

#[test]
fn a_clear_difference_is_not_voted_away() {
    let texts = ["LVDYFSTEAK", "SLVDYFSTEAK", "TLVDYSFTEAK"];
    let spectra: Vec<_> = texts
        .iter()
        .zip(1..)
        .map(|(text, seed)| simulated(text, 2, seed))
        .collect();
    assert_eq!(
        best_reads(&sequenced(&spectra, Settings::default()))[2][2..],
        texts[2][2..]
    );
}
