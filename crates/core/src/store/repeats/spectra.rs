//! Spectra with the same peaks. Two measurements never agree in every m/z and intensity, so titles or times need not.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Repeats;
use super::rounding::{agree, last_place};
use crate::index::EntryId;
use crate::spectrum::{Peak, Spectrum};
use crate::store::{Record, Store};

/// Fewer peaks than this can agree by chance.
const TELLING_PEAKS: usize = 6;
/// The coarsest rounding of a fragment's m/z that is allowed for.
const MZ_PLACE: f64 = 0.1;
/// Three significant digits.
const INTENSITY_SLACK: f32 = 0.006;
/// Formats that store a mass in place of the m/z disagree on the proton's.
const PRECURSOR_SLACK: f64 = 0.01;
/// The most spectra that are compared under one key, which keeps look-alikes from taking quadratic time.
const MOST_COMPARED: usize = 32;
const KEYS: usize = 4;

/// The entries of one list of peaks that are no repeats.
struct Scan<'a> {
    first: (EntryId, &'a Spectrum),
    others: Vec<(EntryId, &'a Spectrum)>,
    /// For each key, the scan before it that has the same.
    earlier: [Option<u32>; KEYS],
}

pub(super) fn compare(store: &Store) -> Repeats {
    let mut repeats = Repeats::default();
    let mut scans: Vec<Scan> = Vec::new();
    let mut latest: FxHashMap<u64, u32> = FxHashMap::default();
    let mut last_match = None;
    for (entry, (_, record)) in store.records().iter_enumerated() {
        let (Record::Spectrum(read), None) = (record, record.skip()) else {
            continue;
        };
        let (spectrum, keys) = (&read.spectrum, keys(&read.spectrum.peaks.load()));
        let with_key = |kind: usize| {
            let scans = &scans;
            let before = move |&scan: &u32| scans[scan as usize].earlier[kind];
            std::iter::successors(latest.get(&keys[kind]).copied(), before).take(MOST_COMPARED)
        };
        // A copy goes on as its original does, even into a spectrum that was cut and has other keys.
        let next = last_match.map(|scan| scan + 1);
        let mut candidates = next.into_iter().chain((0..KEYS).flat_map(with_key));
        last_match = candidates.find(|&scan| {
            (scans.get(scan as usize)).is_some_and(|scan| is_same_scan(scan.first.1, spectrum))
        });
        let Some(scan) = last_match.map(|scan| &mut scans[scan as usize]) else {
            let earlier = keys.map(|key| latest.insert(key, scans.len() as u32));
            scans.push(Scan {
                first: (entry, spectrum),
                others: Vec::new(),
                earlier,
            });
            continue;
        };
        if let Some(original) = scan.original_of(spectrum) {
            repeats.originals.insert(entry, original);
        } else {
            scan.others.push((entry, spectrum));
            let first = scan.first.0;
            (repeats.shared_scans).extend([(first, first), (entry, first)]);
        }
    }
    repeats
}

impl Scan<'_> {
    /// The entry that has the spectrum's precursor, if the spectrum brings no new charge for it.
    fn original_of(&self, spectrum: &Spectrum) -> Option<EntryId> {
        let own = spectrum.file_precursor_mz()?.0;
        let is_near = |other: f64| {
            let rounding = last_place(own, MZ_PLACE).max(last_place(other, MZ_PLACE)) / 2.0;
            (own - other).abs() <= PRECURSOR_SLACK.max(rounding)
        };
        let recent = &self.others[self.others.len().saturating_sub(MOST_COMPARED)..];
        let same_ion = (std::iter::once(&self.first).chain(recent))
            .filter(|(_, other)| other.file_precursor_mz().is_some_and(|mz| is_near(mz.0)))
            .filter(|(_, other)| !is_other_event(spectrum, other));
        // Without a charge, every charge is open.
        let holder = |charge: &i8| {
            let mut entries = same_ion.clone();
            entries.find(|(_, other)| {
                other.file_charges.is_empty() || other.file_charges.contains(charge)
            })
        };
        let charges = &spectrum.file_charges;
        let original = (charges.first()).map_or(same_ion.clone().next(), holder)?;
        (charges.iter().all(|charge| holder(charge).is_some())).then_some(original.0)
    }
}

/// Converters rename spectra, and aligners move their times, but no copy gets both a new name and a new time.
fn is_other_event(a: &Spectrum, b: &Spectrum) -> bool {
    let is_renamed = (a.scan.zip(b.scan)).map_or(a.title != b.title, |(a, b)| a != b);
    // Some files give minutes for seconds.
    let is_moved = |(a, b): (f32, f32)| [b, 60.0 * b, b / 60.0].iter().all(|b| (a - b).abs() > 1.0);
    is_renamed && (a.retention_seconds.zip(b.retention_seconds)).is_some_and(is_moved)
}

/// One of the exact peaks, and three of the rough places of the strongest. Rounding may spoil one of those, by moving
/// a peak over an edge or tying two intensities, but hardly all.
fn keys(peaks: &[Peak]) -> [u64; KEYS] {
    const BIN: f32 = 6.0;
    let bits = |peak: &Peak| (peak.mz.to_bits(), peak.intensity.to_bits());
    let exact = FxBuildHasher.hash_one(Vec::from_iter(peaks.iter().map(bits)));
    let mut strongest = peaks.to_vec();
    let [many, some, few] = [(16, 0.7), (8, 2.7), (4, 4.7)].map(|(count, edge)| {
        crate::spectrum::keep_most_intense(&mut strongest, count);
        let bins = (strongest.iter()).map(|peak| ((peak.mz - edge) / BIN) as u32);
        FxBuildHasher.hash_one((count, Vec::from_iter(bins)))
    });
    [exact, many, some, few]
}

fn is_same_scan(a: &Spectrum, b: &Spectrum) -> bool {
    if a.peaks.len().min(b.peaks.len()) < TELLING_PEAKS {
        let times = a.retention_seconds.zip(b.retention_seconds);
        let is_same_event = match (a.scan.zip(b.scan), times) {
            (Some((a, b)), _) if a != b => false,
            (_, Some((a, b))) => agree(a, b, 1.0),
            (scans, None) => scans.is_some() || a.title == b.title,
        };
        if !is_same_event {
            return false;
        }
    }
    let highest = |peaks: &[Peak]| peaks.iter().map(|peak| peak.intensity).fold(0.0, f32::max);
    let (a, b) = (a.peaks.load(), b.peaks.load());
    let heights = (highest(&a), highest(&b));
    // Some converters give intensities relative to the highest.
    have_same_peaks(&a, &b, (1.0, 1.0)) || (is_varied(&a) && have_same_peaks(&a, &b, heights))
}

/// Whether the intensities are too many and too different to agree by chance.
fn is_varied(peaks: &[Peak]) -> bool {
    let mut seen = Vec::with_capacity(TELLING_PEAKS);
    peaks.iter().any(|peak| {
        if !seen.contains(&peak.intensity) {
            seen.push(peak.intensity);
        }
        seen.len() >= TELLING_PEAKS
    })
}

/// Each list's intensities are in its own unit. One list may lack the other's weakest peaks, or its last.
fn have_same_peaks(a: &[Peak], b: &[Peak], (unit_a, unit_b): (f32, f32)) -> bool {
    let is_within = |own: &[Peak], other: &[Peak], scale: f32| {
        let rounding = |peak: &Peak| last_place(peak.intensity.into(), 1.0) as f32;
        // How far a peak is above one of the other list, beyond what rounding explains.
        let exceeds = |peak: &Peak, rival: &Peak| {
            let slack = (rounding(peak) * scale).max(rounding(rival));
            peak.intensity * scale - rival.intensity > slack.max(INTENSITY_SLACK * rival.intensity)
        };
        let weakest = (other.iter()).min_by(|a, b| a.intensity.total_cmp(&b.intensity));
        let (Some(weakest), Some(last)) = (weakest, other.last()) else {
            return false;
        };
        let may_lack_some = is_varied(other);
        let mut found = 0;
        let is_explained = |peak: &Peak| {
            let reach = 1.01 * MZ_PLACE as f32;
            let near = &other[other.partition_point(|rival| rival.mz < peak.mz - reach)..];
            // Rounding can join a peak with a stronger neighbour.
            let is_found = (near.iter().take_while(|rival| rival.mz <= peak.mz + reach))
                .any(|rival| agree(peak.mz, rival.mz, MZ_PLACE) && !exceeds(peak, rival));
            found += usize::from(is_found);
            is_found || (may_lack_some && (peak.mz > last.mz || !exceeds(peak, weakest)))
        };
        // Unrelated spectra could otherwise excuse all of each other's peaks.
        own.iter().all(is_explained) && 10 * found >= 8 * own.len().min(other.len())
    };
    is_within(a, b, unit_b / unit_a) && is_within(b, a, unit_a / unit_b)
}
