//! For every suffix mass, about the best score with which a path can go on from there to the N terminus.
//! It steers the beam, which can then stay narrow.
//!
//! The terms that depend on one step alone are counted exactly: were they guessed, the beam would fill with paths
//! towards ladders that no residues can climb. Those that depend on the whole path are guessed.

use super::alphabet::{Alphabet, FormIds};
use super::mass_graph::{MassGraph, NodeId};
use super::nodes::GraphNode;
use super::path_score::{PathState, Side};
use crate::score::chain::{CLASSES, Residue};
use crate::score::nodes::output;
use crate::tensor::vectorised;

/// Scores are held as 16-bit multiples of this, so that a vector takes eight or more at once.
const UNIT: f32 = 1.0 / 32.0;
const UNREACHABLE: i16 = i16::MIN;
/// Below this, a look-ahead means that there is no way on.
pub const DEAD_END: f32 = -600.0;
/// The most that going on from a node may differ from going on from an unseen cleavage beside it.
const WIDEST_LEAD: f32 = 8.0;
/// Most nodes are noise. One that is not this much better than an unseen cleavage is taken for one.
const LEAST_WORTH: f32 = 0.5;

/// What is taken for a node's terms before the residues to either side are known.
#[derive(Clone, Copy)]
pub struct Guess {
    /// For stepping onto it, and off it.
    pub arrival: f32,
    pub departure: f32,
    /// How much better the best way on is from the node than from an unseen cleavage of its mass.
    pub lead: f32,
}

pub struct Lookahead {
    /// For each bin, from an unseen cleavage there.
    onward: Vec<i16>,
    /// For each node.
    pub guesses: Vec<Guess>,
    /// The nodes of the best path, by rising mass, each with what is lost if its peaks are taken.
    landmarks: Vec<(GraphNode, f32)>,
}

fn units(score: f32) -> i16 {
    (score / UNIT + 0.5_f32.copysign(score)) as i16
}

/// The path is not known in advance, so a node is given a little more than the mean of the scores that depend on it.
fn hope(options: &[f32]) -> f32 {
    let best = options.iter().fold(
        f32::MIN,
        |best, &score| if score > best { score } else { best },
    );
    0.4 * best + 0.6 * options.iter().sum::<f32>() / options.len() as f32
}

struct Step {
    residue: Residue,
    mass: f32,
    /// In bins.
    length: usize,
    prior: f32,
}

/// Works from the N terminus down.
struct Sweep<'a> {
    graph: &'a MassGraph,
    inner: Vec<Step>,
    first: Vec<Step>,
    onward: Vec<i16>,
    /// For each node, its terms that no residue beside it changes, and the best score from there on.
    own: Vec<f32>,
    from_node: Vec<f32>,
}

impl<'a> Sweep<'a> {
    fn new(graph: &'a MassGraph, alphabet: &Alphabet) -> Self {
        let steps = |forms: &FormIds| {
            Vec::from_iter(forms.clone().map(|id| {
                let (form, mut prior) = (alphabet.form(id), 0.0);
                graph.prior_terms(form, &mut |node, output, factor| {
                    prior += factor * graph.value(node, output)
                });
                let mass = form.masses[graph.channel];
                Step {
                    residue: form.residue,
                    mass,
                    length: graph.bin(mass),
                    prior,
                }
            }))
        };
        let inner = steps(&alphabet.inner);
        let longest = inner.iter().map(|step| step.length).max().unwrap_or(0);
        let own = (graph.outputs.values.chunks_exact(output::WIDTH))
            .map(|row| row[output::BASE] + hope(&row[output::BASIC..][..output::BASIC_COUNTS]));
        let own = Vec::from_iter(own);
        let mut from_node = vec![f32::MIN; own.len()];
        from_node[NodeId::N_TERMINUS.index()] = 0.0;
        Self {
            graph,
            inner,
            first: steps(&alphabet.first),
            onward: vec![UNREACHABLE; graph.node_in_bin.len() + longest + 1],
            own,
            from_node,
        }
    }

    /// Without the mass error.
    #[inline(always)]
    fn score(&self, from: NodeId, step: &Step, to: NodeId) -> f32 {
        let graph = self.graph;
        let follows = output::FOLLOWS + usize::from(graph.node(from).leading_ion);
        let mut score = step.prior + self.own[to.index()] + graph.value(to, follows);
        for (node, side) in [(from, Side::Before), (to, Side::After)] {
            side.terms(step.residue, |output| score += graph.value(node, output));
        }
        score
    }

    /// The best score on from a cleavage, and the next cleavage on that way.
    fn best_way(&self, from: NodeId, suffix: f32) -> (f32, NodeId, f32) {
        let (graph, hypothesis) = (self.graph, self.graph.hypothesis);
        let mut best = (f32::MIN, NodeId::N_TERMINUS, suffix);
        let mut offer = |way: (f32, NodeId, f32)| best = if way.0 > best.0 { way } else { best };
        for step in &self.inner {
            let mass = suffix + step.mass;
            let bin = graph.bin(mass);
            let Some(&id) = graph.node_in_bin.get(bin) else {
                continue;
            };
            let mut zone = id;
            if id.is_seen() {
                let node = graph.node(id);
                // Both nodes' masses are measured ones, so half of the squared error is the first one's.
                let error = ((mass - node.suffix) / node.window).powi(2).min(1.0);
                let rest = error * graph.value(id, output::ERROR) + self.from_node[id.index()];
                offer((self.score(from, step, id) + rest, id, node.suffix));
                zone = graph.zone_node(mass);
            }
            let rest = f32::from(self.onward[bin]) * UNIT;
            offer((self.score(from, step, zone) + rest, zone, mass));
        }
        let reach =
            hypothesis.tolerance + 0.5 * graph.node(from).window.max(1.0 / graph.bins_per_dalton);
        for step in &self.first {
            if (suffix + step.mass - hypothesis.centre).abs() <= reach {
                let to = NodeId::N_TERMINUS;
                offer((self.score(from, step, to), to, hypothesis.centre));
            }
        }
        best
    }

    /// Offers a node to the unseen cleavages that lie a residue below it. Bins are coarse, so their errors count leniently.
    fn offer_below(&mut self, to: NodeId) {
        let (graph, hypothesis) = (self.graph, self.graph.hypothesis);
        let (steps, suffix, window, reach, error_cost) = if to.is_seen() {
            let GraphNode { suffix, window, .. } = *graph.node(to);
            (
                &self.inner,
                suffix,
                window,
                0.7 * window + 0.5 / graph.bins_per_dalton,
                1.5 * graph.value(to, output::ERROR),
            )
        } else {
            (
                &self.first,
                hypothesis.centre,
                hypothesis.tolerance,
                hypothesis.tolerance,
                0.0,
            )
        };
        let bin_width = 1.0 / graph.bins_per_dalton;
        for step in steps {
            let middle = suffix - step.mass;
            if middle + reach < 0.0 {
                continue;
            }
            let score = self.score(graph.zone_node(middle), step, to) + self.from_node[to.index()];
            let bins = self
                .onward
                .iter_mut()
                .enumerate()
                .take(graph.bin(middle + reach) + 1);
            for (bin, known) in bins.skip(graph.bin((middle - reach).max(0.0))) {
                let error =
                    ((bin as f32 * bin_width - middle).abs() - 0.5 * bin_width).max(0.0) / window;
                *known = units(score + error_cost * error * error).max(*known);
            }
        }
    }

    /// Offers the unseen cleavages above a block of bins to those in it.
    fn fill(&mut self, start: usize, end: usize) {
        let middle = (start + end) as f32 / 2.0 / self.graph.bins_per_dalton;
        let from = self.graph.zone_node(middle);
        for step in &self.inner {
            let score = units(self.score(from, step, self.graph.zone_node(middle + step.mass)));
            let (below, above) = self.onward.split_at_mut(end);
            vectorised(
                #[inline(always)]
                |_| {
                    for (here, &there) in below[start..]
                        .iter_mut()
                        .zip(&above[start + step.length - end..])
                    {
                        *here = there.saturating_add(score).max(*here);
                    }
                },
            );
        }
    }

    /// The best score on from an unseen cleavage near a node's middle.
    fn beside(&self, node: &GraphNode) -> f32 {
        let ends =
            [-0.3, 0.3].map(|side| self.graph.bin((node.suffix + side * node.window).max(0.0)));
        let near = self.onward.iter().take(ends[1] + 1).skip(ends[0]);
        f32::from(near.copied().max().unwrap_or(UNREACHABLE)) * UNIT
    }

    fn landmarks(&self, guesses: &[Guess]) -> Vec<(GraphNode, f32)> {
        let whole = |id: NodeId| guesses[id.index()].arrival + guesses[id.index()].departure;
        let mut landmarks = Vec::new();
        let (_, mut id, mut suffix) = self.best_way(NodeId::C_TERMINUS, 0.0);
        // A window wider than a residue could lead from a node back to itself.
        let mut last = 0.0;
        while id != NodeId::N_TERMINUS && suffix > last {
            last = suffix;
            if id.is_seen() {
                let gain = whole(id) - whole(self.graph.zone_node(suffix));
                let forfeit = gain.min(-self.graph.value(id, output::REUSE));
                landmarks.push((*self.graph.node(id), forfeit.max(0.0)));
            }
            (_, id, suffix) = self.best_way(id, suffix);
        }
        landmarks
    }
}

impl Lookahead {
    pub fn new(graph: &MassGraph, alphabet: &Alphabet) -> Self {
        let mut sweep = Sweep::new(graph, alphabet);
        let guess = |(row, own): (&[f32], &f32)| Guess {
            arrival: own
                + hope(&row[output::AFTER..][..CLASSES - 1])
                + hope(&row[output::FOLLOWS..][..output::LEADING_IONS]),
            departure: hope(&row[output::BEFORE..][..CLASSES - 1]),
            lead: 0.0,
        };
        let rows = graph.outputs.values.chunks_exact(output::WIDTH);
        let mut guesses = Vec::from_iter(rows.zip(&sweep.own).map(guess));
        let mut waiting: Vec<NodeId> = graph.seen_nodes().collect();
        waiting.sort_unstable_by_key(|&id| graph.bin(graph.node(id).suffix));

        sweep.offer_below(NodeId::N_TERMINUS);
        // No step is shorter than two blocks, so a block depends only on those above it.
        let shortest = sweep.inner.iter().map(|step| step.length).min();
        let (count, block) = (graph.node_in_bin.len(), (shortest.unwrap_or(0) / 2).max(1));
        for start in (0..count).step_by(block).rev() {
            sweep.fill(start, (start + block).min(count));
            while let Some(id) = waiting.pop_if(|id| graph.bin(graph.node(*id).suffix) >= start) {
                let node = graph.node(id);
                let (unseen, beside) = (
                    guesses[graph.zone_node(node.suffix).index()],
                    sweep.beside(node),
                );
                let guess = &mut guesses[id.index()];
                guess.lead = guess.departure - unseen.departure;
                sweep.from_node[id.index()] = beside + guess.lead;
                if guess.arrival + guess.lead > unseen.arrival + LEAST_WORTH {
                    sweep.from_node[id.index()] = sweep.best_way(id, node.suffix).0;
                    guess.lead =
                        (sweep.from_node[id.index()] - beside).clamp(-WIDEST_LEAD, WIDEST_LEAD);
                    sweep.offer_below(id);
                }
            }
        }
        Self {
            landmarks: sweep.landmarks(&guesses),
            onward: sweep.onward,
            guesses,
        }
    }

    /// Whether the best path reads a run of peaks twice: once as b ions, and once backwards as y ions.
    pub fn is_mirrored(&self) -> bool {
        let mut used = 0;
        let is_reused = |(node, _): &&(GraphNode, f32)| {
            let known = used;
            used |= node.peaks;
            known & node.peaks != 0
        };
        self.landmarks.iter().filter(is_reused).count() >= 3
    }

    /// What the look-ahead counts on in vain, since the path has used those peaks already.
    #[inline(always)]
    pub fn forfeited(&self, state: &PathState) -> f32 {
        let ahead = self
            .landmarks
            .iter()
            .rev()
            .take_while(|(node, _)| node.suffix > state.suffix + 30.0);
        ahead
            .map(|(node, worth)| {
                if node.peaks & state.used == 0 {
                    0.0
                } else {
                    *worth
                }
            })
            .sum()
    }

    /// Hugely negative where the precursor cannot be reached.
    #[inline(always)]
    pub fn after(&self, bin: usize) -> f32 {
        f32::from(self.onward.get(bin).copied().unwrap_or(UNREACHABLE)) * UNIT
    }
}
