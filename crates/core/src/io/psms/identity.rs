//! Which rows of a file belong to one spectrum.

use rustc_hash::FxHashMap;

use super::SearchedSpectrum;
use crate::chem::{Mz, PROTON};
use crate::io::number::scan_title;

/// What tells a spectrum from others of its title.
#[derive(Debug, Clone, Default, PartialEq)]
pub(super) struct Identity {
    /// The path of its run; empty if the results do not say.
    pub run: String,
    /// Its place in the run, where the format has one beside the title.
    pub place: String,
    /// A pin file's `ExpMass`, of which engines disagree whether it holds a proton.
    pub mass: Option<f64>,
    /// Ranks below the first may state a precursor of their own, as in searches of wide windows.
    pub is_lower_rank: bool,
}

#[derive(Clone, Copy)]
struct Precursor {
    mz: Option<Mz>,
    mass: Option<f64>,
    /// 0 if unknown.
    charge: u8,
}

impl Precursor {
    /// One spectrum has a mass for each charge that was tried, so it is their m/z that is compared.
    fn may_lie_within(self, slack: f64, other: Self) -> bool {
        let is_near = |a: f64, b: f64| (a - b).abs() < slack;
        if let Some((a, b)) = self.mz.zip(other.mz) {
            return is_near(a.0, b.0);
        }
        let Some((mass_a, mass_b)) = self.mass.zip(other.mass) else {
            return true;
        };
        let charges = |charge: u8| if charge > 0 { charge..=charge } else { 1..=6 };
        let agree = |a: u8, b: u8| {
            [0.0, PROTON.0].iter().any(|proton| {
                is_near(
                    (mass_a - proton) / f64::from(a),
                    (mass_b - proton) / f64::from(b),
                )
            })
        };
        is_near(mass_a, mass_b)
            || charges(self.charge).any(|a| charges(other.charge).any(|b| agree(a, b)))
    }
}

/// A run, a title and a place.
type Name = (String, String, String);

/// The spectra that were read so far.
#[derive(Default)]
pub(super) struct Seen {
    /// Each precursor that was given under the name, with its spectrum.
    precursors: FxHashMap<Name, Vec<(Precursor, usize)>>,
    last_spectrum: usize,
}

impl Seen {
    /// Keeps a file that repeats one title throughout from taking quadratic time.
    const NAMESAKES_COMPARED: usize = 256;
    const SAME_MZ: f64 = 0.02;
    const SAME_WINDOW: f64 = 5.0;

    /// The number of the query's spectrum, which is `new` if it was not seen before.
    pub fn index_of(&mut self, query: &SearchedSpectrum, new: usize) -> usize {
        if query.title.is_empty() {
            return new;
        }
        let identity = &query.identity;
        let precursor = Precursor {
            mz: query.precursor_mz,
            mass: identity.mass,
            charge: query.matches.first().map_or(0, |psm| psm.charge),
        };
        let name = (
            identity.run.clone(),
            query.title.clone(),
            identity.place.clone(),
        );
        // Most names have one precursor.
        let namesakes = (self.precursors.entry(name)).or_insert_with(|| Vec::with_capacity(1));
        let same = (namesakes.iter().rev().take(Self::NAMESAKES_COMPARED))
            .find(|(known, _)| known.may_lie_within(Self::SAME_MZ, precursor));
        self.last_spectrum = match same {
            Some(&(_, index)) => index,
            None => {
                // Engines may try several precursors of a scan's isolation window, one after the other.
                let is_named_scan = query.scan.is_some() && !identity.run.is_empty();
                let continued = namesakes.last().filter(|&&(known, index)| {
                    identity.is_lower_rank
                        || (is_named_scan
                            && index == self.last_spectrum
                            && known.may_lie_within(Self::SAME_WINDOW, precursor))
                });
                let index = continued.map_or(new, |&(_, index)| index);
                namesakes.push((precursor, index));
                index
            }
        };
        self.last_spectrum
    }
}

/// The run and rank in a pin file's id: Comet's `run_scan_charge_rank`, MSFragger's `run.scan.scan.charge_rank`
/// or msgf2pin's `run_SII_spectrum_rank_scan_charge_rank`.
pub(super) fn run_and_rank(id: &str, scan: &str) -> Option<(String, Option<f64>)> {
    let (rest, rank) = id.rsplit_once('_')?;
    let before = |mark: char, count: usize| {
        let mut parts = rest.rsplitn(count + 1, mark).skip(count - 1);
        parts
            .next()
            .filter(|&in_id| scan_title(in_id) == scan_title(scan))?;
        parts.next()
    };
    let run = before('_', 2).or(before('.', 3))?;
    let run = run.rsplit_once("_SII_").map_or(run, |(run, _)| run);
    Some((without_side(run), rank.parse().ok()))
}

/// Separate searches are named `target` and `decoy`, which must not part a spectrum's matches.
pub(super) fn without_side(run: &str) -> String {
    const MARKS: [char; 5] = ['_', '.', '-', '/', '\\'];
    let is_side = |word: &str| {
        (["target", "targets", "decoy", "decoys"].iter())
            .any(|side| word.trim_end_matches(MARKS).eq_ignore_ascii_case(side))
    };
    let kept: String = (run.split_inclusive(MARKS).filter(|word| !is_side(word))).collect();
    kept.trim_end_matches(MARKS).to_owned()
}
