//! Thermo's raw files, against their conversions by the vendor's library.

use std::fs;
use std::io::Read;

use ionladder_core::io::{Scan, ScanReader};
use ionladder_core::spectrum::Spectrum;
use ionladder_core::store::{self, Source};

use super::others_files::shared_data;
use super::*;

const ROUNDS: usize = 100;

fn vendor(name: &str) -> Vec<u8> {
    fs::read(shared_data(&format!("vendor/{name}"))).unwrap()
}

fn spectra(run: &Run) -> Vec<&Spectrum> {
    run.entries()
        .iter()
        .filter_map(|entry| entry.spectrum())
        .collect()
}

fn scans(bytes: Vec<u8>) -> Vec<Scan> {
    let file = MemorySource {
        name: String::new(),
        bytes,
    };
    let reader = ScanReader::new(store::open(&file).unwrap(), &[1]).unwrap();
    reader.map(Result::unwrap).collect()
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn a_raw_file_gives_the_spectra_of_its_conversion() {
    for (raw, converted) in [
        ("small.RAW", "small.mzML.gz"),
        ("really_small.raw", "really_small_ext.mzml.gz"),
    ] {
        let runs = [raw, converted].map(|name| read(vendor(name)));
        assert!(
            runs[0]
                .entries()
                .iter()
                .all(|entry| entry.status() != "malformed"),
            "{raw}"
        );
        let [own, others] = runs.each_ref().map(spectra);
        assert_eq!((own.len(), others.len()), (34, 34), "{raw}");
        for (own, other) in own.into_iter().zip(others) {
            let place = format!("{raw}, {}", own.title);
            assert_eq!(
                (own.scan, &own.file_charges, own.peaks_in_file),
                (other.scan, &other.file_charges, other.peaks_in_file),
                "{place}"
            );
            assert_eq!(
                (&own.title, own.index_in_file),
                (&other.title, other.index_in_file)
            );
            assert!(
                (own.precursor_mz.unwrap().0 - other.precursor_mz.unwrap().0).abs() < 0.006,
                "{place}"
            );
            assert!(
                (own.retention_seconds.unwrap() - other.retention_seconds.unwrap()).abs() < 0.01,
                "{place}"
            );
            assert!(
                own.acquisition
                    .activation
                    .is_none_or(|own| Some(own) == other.acquisition.activation),
                "{place}"
            );
            assert!(own.peaks == other.peaks, "{place}");
        }
        // The conversions keep profiles, or are of centroids, as it may be: the strongest peak is the same.
        for (own, other) in scans(vendor(raw)).iter().zip(scans(vendor(converted))) {
            let base = |scan: &Scan| {
                scan.peaks
                    .iter()
                    .max_by(|a, b| a.intensity.total_cmp(&b.intensity))
                    .unwrap()
                    .mz
            };
            assert!(
                own.number == other.number && (base(own) - base(&other)).abs() < 0.01,
                "{raw}, {}",
                own.title
            );
        }
    }
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn a_file_whose_events_are_misread_is_refused_whole() {
    for name in [
        "sliced_ethcd.raw",
        "Stellar_DDA.raw",
        "090701-LTQVelos-unittest-01.raw",
    ] {
        let run = read(vendor(name));
        let error = run.files()[0.into()].error.as_ref().unwrap().to_string();
        assert!(
            error.contains("msconvert") && run.entries().is_empty(),
            "{name}: {error}"
        );
    }
    for (name, count) in [("sample.raw", 547), ("Astral_GPFDIA_2mz.raw", 134)] {
        let run = read(vendor(name));
        let file = &run.files()[0.into()];
        assert_eq!((&file.error, run.entries().len()), (&None, count), "{name}");
        assert!(
            run.entries()
                .iter()
                .all(|entry| entry.status() != "malformed"),
            "{name}"
        );
    }
}

/// Another program's file, which cannot start at a later byte.
struct Plain(Vec<u8>);

impl Source for Plain {
    fn name(&self) -> &str {
        "plain"
    }

    fn size(&self) -> u64 {
        self.0.len() as u64
    }

    fn open(&self) -> std::io::Result<Box<dyn Read + '_>> {
        Ok(Box::new(&self.0[..]))
    }
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn a_raw_file_is_the_same_gzipped_and_as_a_plain_stream() {
    let bytes = vendor("really_small.raw");
    let (expected, mut streamed) = (read(bytes.clone()), Run::default());
    pollster::block_on(streamed.read(&[&Plain(bytes.clone())], &SerialHost)).unwrap();
    assert!(spectra(&streamed) == spectra(&expected));
    assert!(spectra(&read(gzip(&bytes))) == spectra(&expected));
}

#[test]
#[ignore = "needs the measured data in ../shared"]
fn damaged_copies_give_errors_and_no_panic() {
    let mut rng = fastrand::Rng::with_seed(1);
    for name in ["small.RAW", "really_small.raw"] {
        let whole = vendor(name);
        for share in [0.001, 0.3, 0.9, 0.999] {
            let run = read(&whole[..(share * whole.len() as f64) as usize]);
            let is_whole = spectra(&run) == spectra(&read(whole.clone()));
            assert!(
                is_whole || run.files()[0.into()].error.is_some(),
                "{name} at {share}"
            );
        }
        let mut refused = 0;
        for _ in 0..ROUNDS {
            let mut damaged = whole.clone();
            // The records that point to others are at both ends.
            let places = [0..4000, whole.len() - 200_000..whole.len(), 0..whole.len()];
            let within = places[rng.usize(..3)].clone();
            for _ in 0..1 << rng.u8(..9) {
                let at = rng.usize(within.clone()).min(whole.len() - 8);
                let value = [u64::MAX, u64::MAX >> 1, 0, rng.u64(..)][rng.usize(..4)];
                let width = 1 << rng.u8(..4);
                damaged[at..at + width].copy_from_slice(&value.to_le_bytes()[8 - width..]);
            }
            refused += usize::from(read(damaged).files()[0.into()].error.is_some());
        }
        assert!(refused > ROUNDS / 10, "{name}: {refused}");
    }
}
