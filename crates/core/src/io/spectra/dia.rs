//! Telling data-independent acquisition (DIA), whose scans hold the fragments of every peptide in a window.

use rustc_hash::FxHashMap;

use crate::spectrum::{IsolationWindow, Spectrum};

/// In m/z. Ordinary DDA and PRM isolate less than this.
const WIDE: f64 = 12.0;
const LEAST_CYCLES: usize = 3;
/// So many targets of a PRM run do not line up by chance.
const LEAST_WINDOWS: usize = 8;

fn width(window: IsolationWindow) -> f64 {
    window.upper.0 - window.lower.0
}

pub(super) fn is_wide(window: IsolationWindow) -> bool {
    // The ends are rounded.
    width(window) > WIDE - 0.01
}

/// A precursor m/z, in thousandths.
type Key = i64;

fn key(spectrum: &Spectrum) -> Option<Key> {
    Some((spectrum.precursor_mz?.0 * 1000.0).round() as Key)
}

/// A precursor that the instrument keeps coming back to.
#[derive(Clone, Copy)]
struct Target {
    key: Key,
    window: Option<IsolationWindow>,
}

impl Target {
    fn step_to(self, next: Self) -> f64 {
        (next.key - self.key) as f64 / 1000.0
    }

    /// Windows of varying width meet, or overlap by 1 m/z.
    fn abuts(self, next: Self) -> bool {
        self.window.zip(next.window).is_some_and(|(this, next)| {
            width(this).min(width(next)) > 3.5
                && (-0.1..1.1).contains(&(this.upper.0 - next.lower.0))
        })
    }
}

/// The DIA windows of a file that only the order of its scans gives away.
pub struct DiaWindows(Vec<Key>);

impl DiaWindows {
    /// From all the MS2 spectra of a file, in its order. PRM goes round in cycles too, so narrow windows must also
    /// cover a range between them.
    pub fn of<'a>(spectra: impl Iterator<Item = &'a Spectrum>) -> Self {
        let targets = cycled_targets(spectra);
        let wide = (targets.iter()).filter(|target| target.window.is_some_and(is_wide));
        let abutting = (targets.windows(LEAST_WINDOWS))
            .filter(|row| row.windows(2).all(|pair| pair[0].abuts(pair[1])));
        let even = (targets.windows(LEAST_WINDOWS)).filter(|row| covers_evenly(row));
        let windows = wide.chain(abutting.chain(even).flatten());
        let mut keys = Vec::from_iter(windows.map(|target| target.key));
        keys.sort_unstable();
        keys.dedup();
        Self(keys)
    }

    pub fn has(&self, spectrum: &Spectrum) -> bool {
        key(spectrum).is_some_and(|key| self.0.binary_search(&key).is_ok())
    }
}

/// Those that recur, mostly with the same one after them, by rising m/z.
fn cycled_targets<'a>(spectra: impl Iterator<Item = &'a Spectrum>) -> Vec<Target> {
    let mut visits = Vec::from_iter(spectra.filter_map(|spectrum| {
        Some(Target {
            key: key(spectrum)?,
            window: spectrum.acquisition.isolation,
        })
    }));
    // A window may be scanned at several energies in a row.
    visits.dedup_by_key(|target| target.key);
    let mut followed = FxHashMap::<(Key, Key), usize>::default();
    for pair in visits.windows(2) {
        *followed.entry((pair[0].key, pair[1].key)).or_default() += 1;
    }
    let mut most_alike = FxHashMap::<Key, usize>::default();
    for ((key, _), count) in followed {
        let most = most_alike.entry(key).or_default();
        *most = count.max(*most);
    }
    visits.sort_by_key(|target| target.key);
    (visits.chunk_by(|a, b| a.key == b.key))
        .filter(|same| {
            let alike = most_alike.get(&same[0].key).copied().unwrap_or(0);
            same.len() >= LEAST_CYCLES && 3 * alike >= 2 * same.len()
        })
        .map(|same| same[0])
        .collect()
}

/// Equal steps, with no gap where the windows are known.
fn covers_evenly(row: &[Target]) -> bool {
    let step = row[0].step_to(row[1]);
    row.windows(2).all(|pair| {
        (pair[0].step_to(pair[1]) - step).abs() < 0.025 * step.min(1.0)
            && (pair[0].window).is_none_or(|window| step < 1.1 * width(window))
    })
}
