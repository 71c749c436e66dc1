//! What each residue promises a partial path, worked out for all residues at once.
//!
//! Most terms of a step depend only on the suffix mass that it starts from, and the paths of a beam share few such masses.

use bytemuck::cast;
use rustc_hash::FxHashMap;
use wide::{f32x4, i32x4, u32x4};

use super::alphabet::{Alphabet, Form, FormIds};
use super::lookahead::Lookahead;
use super::mass_graph::{MassGraph, NodeId};
use super::path_score::{CLASS_BITS, PathState};
use crate::score::nodes::output;

/// The forms in one vector.
pub const FORMS_AT_ONCE: usize = 4;
/// What going on by peaks that the look-ahead counted on costs, against their worth.
const FORFEIT: f32 = 1.3;

/// What some forms promise, summed over the members of a group.
#[derive(Clone, Copy, Default)]
pub struct Promises {
    /// All but [`Outlooks::remainder`].
    pub known: f32x4,
    /// The most that the remainder can be.
    pub at_most: f32x4,
    /// By the node reached and the look-ahead alone.
    pub rough: f32x4,
}

/// Some steps from one suffix mass, whatever path led there.
#[derive(Clone, Copy)]
struct Outlook {
    /// With the look-ahead.
    gain: f32x4,
    rough: f32x4,
    /// What is added if the path has used one of the `peaks`, whose low and high halves these are.
    reuse: f32x4,
    peaks: [u32x4; 2],
}

/// Some forms, as one graph sees them. A lane without a form has a mass that leads out of the graph.
struct Forms {
    masses: f32x4,
    classes: [u8; FORMS_AT_ONCE],
    class_bits: u32x4,
    are_basic: [bool; FORMS_AT_ONCE],
    priors: f32x4,
    /// What each gains as the first of its class in a path.
    immonium: f32x4,
}

impl Forms {
    fn new(graph: &MassGraph, forms: &[&Form]) -> Self {
        const BEYOND: f32 = 1e5;
        let form = |lane: usize| forms[lane.min(forms.len() - 1)];
        let classes = each(|lane| form(lane).residue.class);
        let mass = |lane| {
            forms
                .get(lane)
                .map_or(BEYOND, |form: &&Form| form.masses[graph.channel])
        };
        let immonium =
            |class: usize| graph.pieces.present[class] * graph.value(NodeId::IMMONIUM, class);
        Self {
            masses: each(mass).into(),
            classes,
            class_bits: classes.map(|class| 1 << class).into(),
            are_basic: each(|lane| form(lane).residue.is_basic()),
            priors: each(|lane| graph.prior(form(lane))).into(),
            immonium: classes.map(|class| immonium(class.into())).into(),
        }
    }
}

/// The steps of one graph by one list of forms.
pub struct Outlooks<'a> {
    graph: &'a MassGraph,
    lookahead: &'a Lookahead,
    forms: Vec<Forms>,
    masses: Vec<f32>,
    heaviest: f32,
    /// Where the outlooks from a suffix mass, with so many basic residues, start.
    starts: FxHashMap<u64, u32>,
    outlooks: Vec<Outlook>,
    /// By the one or two forms before, where their `pieces` start; 0 until those are needed.
    piece_starts: Vec<u32>,
    /// The least that internal ions give each form, and how much more they may.
    pieces: Vec<[f32x4; 2]>,
    /// Where the outlooks, the pairs and the triples of the path last given to [`Self::add_to`] start.
    current: [usize; 3],
}

impl<'a> Outlooks<'a> {
    pub fn new(
        graph: &'a MassGraph,
        lookahead: &'a Lookahead,
        alphabet: &'a Alphabet,
        forms: &FormIds,
    ) -> Self {
        let forms = Vec::from_iter(forms.clone().map(|id| alphabet.form(id)));
        let masses = Vec::from_iter(forms.iter().map(|form| form.masses[graph.channel]));
        let forms =
            Vec::from_iter((forms.chunks(FORMS_AT_ONCE)).map(|forms| Forms::new(graph, forms)));
        Self {
            graph,
            lookahead,
            heaviest: masses.iter().copied().fold(0.0, f32::max),
            starts: FxHashMap::default(),
            outlooks: Vec::new(),
            piece_starts: vec![0; masses.len() * (masses.len() + 1)],
            pieces: vec![[f32x4::ZERO; 2]; forms.len()],
            masses,
            forms,
            current: [0; 3],
        }
    }

    /// Makes room for the suffix masses of a whole search.
    pub fn reserve(&mut self, suffixes: usize) {
        self.starts.reserve(suffixes);
        self.outlooks.reserve(suffixes * self.forms.len());
        self.pieces
            .reserve(self.piece_starts.len() * self.forms.len());
    }

    /// `before` holds the places among the forms of the path's latest two residues, unless they are its C terminus.
    #[inline(always)]
    pub fn add_to(
        &mut self,
        sums: &mut [Promises],
        from: &PathState,
        before: [Option<usize>; 2],
        minds_reuse: bool,
    ) {
        let key = u64::from(from.suffix.to_bits()) << 8 | u64::from(from.basic);
        let start = match self.starts.get(&key) {
            Some(&start) => start as usize,
            None => self.work_out(key, from),
        };
        let pairs = before[0].map_or(0, |one| self.pieces_after(one, None));
        let triples = (before[0].zip(before[1])).map_or(0, |(one, other)| {
            self.pieces_after(one.max(other), Some(one.min(other)))
        });
        self.current = [start, pairs, triples];
        let least_forfeit = f32x4::splat(match minds_reuse {
            true => FORFEIT * (self.lookahead).forfeited(from.suffix + self.heaviest, from.used),
            false => 0.0,
        });
        let used = [from.used as u32, (from.used >> 32) as u32].map(u32x4::splat);
        let classes = u32x4::splat(from.classes);
        let is_none = |bits: u32x4| cast::<_, f32x4>(bits.simd_eq(u32x4::ZERO));
        let count = sums.len();
        let (outlooks, forms) = (&self.outlooks[start..][..count], &self.forms[..count]);
        let [pairs, triples] = [
            &self.pieces[pairs..][..count],
            &self.pieces[triples..][..count],
        ];
        for (at, sum) in sums.iter_mut().enumerate() {
            let (outlook, forms) = (&outlooks[at], &forms[at]);
            let [low, high] = outlook.peaks;
            let reuse = outlook.reuse & !is_none(low & used[0] | high & used[1]);
            let immonium = forms.immonium & is_none(classes & forms.class_bits);
            sum.known += (outlook.gain + reuse) + (immonium + pairs[at][0] + triples[at][0]);
            sum.at_most += pairs[at][1] + triples[at][1] - least_forfeit;
            sum.rough += outlook.rough;
        }
    }

    /// The rest of what one form promises the path last given to [`Self::add_to`].
    #[inline(always)]
    pub fn remainder(&self, from: &PathState, place: usize, minds_reuse: bool) -> f32 {
        let (graph, suffix) = (self.graph, from.suffix + self.masses[place]);
        let (at, lane) = (place / FORMS_AT_ONCE, place % FORMS_AT_ONCE);
        let [start, pairs, triples] = self.current;
        let pieces = |part: usize| {
            self.pieces[pairs + at][part].as_array()[lane]
                + self.pieces[triples + at][part].as_array()[lane]
        };
        let mut rest = 0.0;
        if pieces(1) > 0.0 {
            rest -= pieces(0);
            graph.piece_terms(from, suffix, &mut |node, output, factor| {
                rest += factor * graph.value(node, output)
            });
        }
        if minds_reuse {
            let halves = &self.outlooks[start + at].peaks;
            let [low, high] = [0, 1].map(|half| u64::from(halves[half].as_array()[lane]));
            rest -= FORFEIT * (self.lookahead).forfeited(suffix, from.used | high << 32 | low);
        }
        rest
    }

    /// The terms of [`MassGraph::add`] that depend on no earlier residue, without a branch to mispredict.
    #[inline(never)]
    fn work_out(&mut self, key: u64, from: &PathState) -> usize {
        let (graph, lookahead, start) = (self.graph, self.lookahead, self.outlooks.len());
        self.starts.insert(key, start as u32);
        let (holders, assumed) = (&graph.node_in_bin[..], &lookahead.assumed[..]);
        let (before, follows) = (graph.row(from.node), graph.node(from.node).leading_ion);
        let basic = |more: u8| usize::from(from.basic + more).min(output::BASIC_COUNTS - 1);
        let basic = [0, 1].map(|more| output::BASIC + basic(more));
        let last = holders.len() - 1;
        for forms in &self.forms {
            let suffixes = f32x4::splat(from.suffix) + forms.masses;
            let bins = graph.bins(suffixes);
            let is_beyond: f32x4 = cast(bins.simd_gt(i32x4::splat(last as i32)));
            let bins = bins.to_array().map(|bin| (bin as usize).min(last));
            let holders = each(|lane| holders[bins[lane]]);
            let ahead = floats(|lane| lookahead.after(bins[lane]));
            let nodes = each(|lane| graph.node(holders[lane]));
            let errors =
                (suffixes - floats(|lane| nodes[lane].suffix)) / floats(|lane| nodes[lane].window);
            let is_missed = errors.abs().simd_gt(f32x4::ONE);
            let ids = graph.zone_nodes_where(is_missed, suffixes, holders);
            let (rows, peaks) = (
                each(|lane| graph.row(ids[lane])),
                each(|lane| graph.node(ids[lane]).peaks),
            );
            let class = |lane: usize| usize::from(forms.classes[lane]) % CLASS_BITS;
            let own = floats(|lane| {
                let row = rows[lane];
                (before[output::BEFORE + class(lane)] + row[output::BASE])
                    + (row[output::AFTER + class(lane)] + assumed[ids[lane].index()].1)
                    + (row[basic[usize::from(forms.are_basic[lane])]]
                        + row[output::FOLLOWS + usize::from(follows) % 8])
            });
            let squares = (errors * errors * f32x4::splat(2.0)) & !is_missed;
            let rough = ahead + floats(|lane| assumed[holders[lane].index()].0);
            self.outlooks.push(Outlook {
                gain: forms.priors
                    + own
                    + squares * floats(|lane| rows[lane][output::ERROR])
                    + ahead,
                rough: is_beyond.select(f32x4::NEG_INFINITY, rough),
                reuse: floats(|lane| rows[lane][output::REUSE]),
                peaks: [0, 32].map(|shift| each(|lane| (peaks[lane] >> shift) as u32).into()),
            });
        }
        start
    }

    #[inline(always)]
    fn pieces_after(&mut self, one: usize, other: Option<usize>) -> usize {
        let slot = one * (self.masses.len() + 1) + other.unwrap_or(self.masses.len());
        if self.piece_starts[slot] == 0 {
            self.piece_starts[slot] = self.pieces.len() as u32;
            self.bound_pieces(one, other);
        }
        self.piece_starts[slot] as usize
    }

    #[inline(never)]
    fn bound_pieces(&mut self, one: usize, other: Option<usize>) {
        let before = self.masses[one] + other.map_or(0.0, |other| self.masses[other]);
        for forms in &self.forms {
            let [least, most] = (self.graph).piece_bounds(forms.masses + before, other.is_some());
            self.pieces.push([least, most - least]);
        }
    }
}

/// The places of the forms that may promise what is `needed`, and for which a rough look finds enough beyond what is `hoped`.
#[inline(always)]
pub fn worth_a_look(sums: &[Promises], needed: f32, hoped: f32) -> impl Iterator<Item = usize> {
    const BITS: usize = u32::BITS as usize;
    let [exactly, roughly] = [needed - 1e-3, needed - hoped].map(f32x4::splat);
    let (mut blocks, mut passed, mut end) = (sums.chunks(BITS / FORMS_AT_ONCE), 0_u32, 0);
    std::iter::from_fn(move || {
        while passed == 0 {
            for sum in blocks.next()?.iter().rev() {
                let passes =
                    (sum.known + sum.at_most).simd_ge(exactly) & sum.rough.simd_ge(roughly);
                passed = passed << FORMS_AT_ONCE | passes.to_bitmask();
            }
            end += BITS;
        }
        let place = end - BITS + passed.trailing_zeros() as usize;
        passed &= passed - 1;
        Some(place)
    })
}

#[inline(always)]
fn each<T>(value: impl Fn(usize) -> T) -> [T; FORMS_AT_ONCE] {
    [value(0), value(1), value(2), value(3)]
}

#[inline(always)]
fn floats(value: impl Fn(usize) -> f32) -> f32x4 {
    each(value).into()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::chem::Chemistry;
    use crate::denovo::precursor::mass_hypotheses;
    use crate::score::Models;
    use crate::score::processed::ProcessedSpectrum;
    use crate::simulate::Simulation;
    use crate::testing::{observed, seeded};

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn a_promise_is_the_score_of_the_step_and_the_look_ahead(
            letters in "[ADEFGHKLMNPQSTVY]{5,20}K", variable in "Oxidation@M|Phospho@STY", minds_reuse: bool, seed: u64,
        ) {
            let chemistry = Chemistry::of_rules("none", &variable);
            let (alphabet, peptide) = (Alphabet::new(&chemistry), letters.parse().unwrap());
            let simulated = Simulation { missing_cleavages: 0.3, noise_peaks: 400, seed, ..Simulation::default() }.spectrum(&peptide);
            let spectrum = ProcessedSpectrum::new(&observed(simulated), 2, &chemistry);
            let graph = MassGraph::new(&mut Models::shipped().nodes.pass(), &spectrum, &alphabet, 0, mass_hypotheses(&spectrum)[0]);
            let lookahead = Lookahead::new(&graph, &alphabet);
            let mut outlooks = Outlooks::new(&graph, &lookahead, &alphabet, &alphabet.inner);
            // The reversed path meets the same peaks from their other side.
            let path = alphabet.path(&peptide).unwrap();
            let inner = &path[1..path.len() - 1];
            for route in [Vec::from_iter(inner.iter().rev()), Vec::from_iter(inner)] {
                let mut from = graph.add((PathState::START, 0.0), alphabet.form(path[path.len() - 1]), false).0;
                let mut before = [None; 2];
                for &next in route {
                    let mut sums = vec![Promises::default(); alphabet.inner.len().div_ceil(FORMS_AT_ONCE)];
                    outlooks.add_to(&mut sums, &from, before, minds_reuse);
                    for (place, form) in alphabet.inner.clone().enumerate() {
                        let (sums, lane) = (sums[place / FORMS_AT_ONCE], place % FORMS_AT_ONCE);
                        let (to, score) = graph.add((from, 0.0), alphabet.form(form), false);
                        let bin = graph.bin(to.suffix);
                        prop_assert_eq!(sums.rough.as_array()[lane].is_finite(), bin < graph.node_in_bin.len());
                        if bin < graph.node_in_bin.len() {
                            let forfeit = f32::from(minds_reuse) * FORFEIT * lookahead.forfeited(to.suffix, to.used);
                            let expected = score + lookahead.after(bin) + lookahead.assumed[to.node.index()].1 - forfeit;
                            let remainder = outlooks.remainder(&from, place, minds_reuse);
                            prop_assert!((sums.known.as_array()[lane] + remainder - expected).abs() < 1e-3);
                            prop_assert!(remainder <= sums.at_most.as_array()[lane] + 1e-4);
                        }
                    }
                    from = graph.add((from, 0.0), alphabet.form(next), false).0;
                    before = [alphabet.inner.place_of(next), before[0]];
                }
            }
        }
    }
}
