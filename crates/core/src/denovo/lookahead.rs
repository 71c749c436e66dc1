//! For every suffix mass, about the best score with which a path can go on from there to the N terminus.
//! It steers the beam, which can then stay narrow.

use super::alphabet::{Alphabet, Form};
use super::mass_graph::{MassGraph, NodeId};
use super::nodes::GraphNode;
use crate::score::chain::CLASSES;
use crate::score::nodes::output;
use crate::tensor::{flag, vectorised};

/// Scores are held as 16-bit multiples of this, so that a vector takes eight or more at once.
const UNIT: f32 = 1.0 / 32.0;
const UNREACHABLE: i16 = i16::MIN;

pub struct Lookahead {
    /// For each bin, without the score of its own node.
    onward: Vec<i16>,
    /// For each node, what is assumed for the whole of it, and for its residue on the N side alone.
    pub assumed: Vec<(f32, f32)>,
    /// The nodes of the best path, by rising mass, each with what is lost if its peaks are taken.
    landmarks: Vec<(GraphNode, f32)>,
}

fn units(score: f32) -> i16 {
    (score / UNIT) as i16
}

/// The path is not known in advance, so a node is given a little more than the mean of the scores that depend on it.
fn hope(options: &[f32]) -> f32 {
    let best = options.iter().fold(
        f32::MIN,
        |best, &score| if score > best { score } else { best },
    );
    0.4 * best + 0.6 * options.iter().sum::<f32>() / options.len() as f32
}

impl Lookahead {
    pub fn new(graph: &MassGraph, alphabet: &Alphabet) -> Self {
        let assumed: Vec<(f32, f32)> = (graph.outputs.values.chunks_exact(output::WIDTH))
            .map(|row| {
                let before = hope(&row[output::BEFORE..][..CLASSES - 1]);
                let others = [
                    (output::AFTER, CLASSES - 1),
                    (output::BASIC, output::BASIC_COUNTS),
                    (output::FOLLOWS, output::LEADING_IONS),
                ];
                (
                    row[output::BASE]
                        + before
                        + others
                            .iter()
                            .map(|&(first, count)| hope(&row[first..][..count]))
                            .sum::<f32>(),
                    before,
                )
            })
            .collect();
        let prior = |form: &Form| units(graph.prior(form));
        let steps: Vec<(usize, i16)> = (alphabet.inner.clone().map(|id| alphabet.form(id)))
            .map(|form| (graph.bin(form.masses[graph.channel]), prior(form)))
            .collect();
        let count = graph.node_in_bin.len();
        let (shortest, longest) = steps.iter().fold((usize::MAX, 0), |(low, high), step| {
            (low.min(step.0), high.max(step.0))
        });
        let mut best = vec![UNREACHABLE; count + longest];
        for form in alphabet.first.clone().map(|id| alphabet.form(id)) {
            let (rest, reach) = (
                graph.hypothesis.centre - form.masses[graph.channel],
                graph.hypothesis.tolerance,
            );
            for bin in &mut best[graph.bin((rest - reach).max(0.0))
                ..=graph.bin((rest + reach).max(0.0)).min(count - 1)]
            {
                *bin = prior(form).max(*bin);
            }
        }

        let mut waiting: Vec<NodeId> = graph.seen_nodes().collect();
        waiting.sort_unstable_by_key(|&id| graph.bin(graph.node(id).suffix));
        // No step is shorter than a block, so a block depends only on those above it.
        let block = (shortest / 2).max(1);
        let (mut onward, mut through_nodes) = (vec![UNREACHABLE; count], Vec::new());
        for start in (0..count).step_by(block).rev() {
            let end = (start + block).min(count);
            let (below, above) = best.split_at_mut(end);
            look_ahead(&mut below[start..], above, &steps);
            onward[start..end].copy_from_slice(&best[start..end]);
            // Starting afresh from a node's middle, and reaching it from a bin further off, undo the rounding
            // that builds up along a path.
            while let Some(id) = waiting.pop_if(|id| graph.bin(graph.node(*id).suffix) >= start) {
                let node = graph.node(id);
                let (middle, reach) = (
                    graph.bin(node.suffix).min(end - 1),
                    graph.bin(0.3 * node.window),
                );
                let rest = onward[middle.saturating_sub(reach)..(middle + reach + 1).min(count)]
                    .iter()
                    .max();
                through_nodes.push((
                    id,
                    rest.map_or(UNREACHABLE, |rest| {
                        rest.saturating_add(units(assumed[id.index()].0))
                    }),
                ));
            }
            let unseen = units(
                assumed[graph
                    .zone_node((start + end) as f32 / 2.0 / graph.bins_per_dalton)
                    .index()]
                .0,
            );
            best[start..end]
                .iter_mut()
                .for_each(|here| *here = here.saturating_add(unseen));
            // A node on the block's lower edge waits for the block below, which its window reaches into.
            through_nodes.retain(|&(id, score)| {
                let node = graph.node(id);
                let reach = 0.7 * node.window + 0.5 / graph.bins_per_dalton;
                let (first, last) = (
                    graph.bin((node.suffix - reach).max(0.0)),
                    graph.bin(node.suffix + reach),
                );
                best[first.max(start)..=last]
                    .iter_mut()
                    .for_each(|here| *here = score.max(*here));
                first < start
            });
        }
        Self {
            landmarks: landmarks(graph, &best, &steps, &assumed),
            onward,
            assumed,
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

    /// What the look-ahead counts on in vain, since a path at this suffix has used those peaks already.
    #[inline(always)]
    pub fn forfeited(&self, suffix: f32, used: u64) -> f32 {
        let landmarks = self.landmarks.iter().rev();
        let ahead = landmarks.take_while(|(node, _)| node.suffix > suffix + 30.0);
        (ahead.map(|(node, worth)| flag(node.peaks & used != 0) * worth)).sum()
    }

    /// Hugely negative where the precursor cannot be reached.
    #[inline(always)]
    pub fn after(&self, bin: usize) -> f32 {
        f32::from(self.onward.get(bin).copied().unwrap_or(UNREACHABLE)) * UNIT
    }
}

/// Raises each bin of a block to the best that a step from it reaches in the bins `above` the block.
fn look_ahead(block: &mut [i16], above: &[i16], steps: &[(usize, i16)]) {
    /// So many bins stay in registers through all the steps.
    const RUN: usize = 64;
    #[inline(always)]
    fn raise(bins: &mut [i16], reached: &[i16], prior: i16) {
        for (here, &there) in bins.iter_mut().zip(reached) {
            *here = there.saturating_add(prior).max(*here);
        }
    }
    let size = block.len();
    vectorised(
        #[inline(always)]
        |_| {
            if size < RUN {
                let reached = |length: usize| &above[length - size..];
                return (steps.iter())
                    .for_each(|&(length, prior)| raise(block, reached(length), prior));
            }
            // The last run overlaps the one before, which does no harm.
            for start in (0..size).step_by(RUN).map(|start| start.min(size - RUN)) {
                let mut run = [0; RUN];
                run.copy_from_slice(&block[start..][..RUN]);
                for &(length, prior) in steps {
                    raise(&mut run, &above[start + length - size..][..RUN], prior);
                }
                block[start..][..RUN].copy_from_slice(&run);
            }
        },
    );
}

fn landmarks(
    graph: &MassGraph,
    best: &[i16],
    steps: &[(usize, i16)],
    assumed: &[(f32, f32)],
) -> Vec<(GraphNode, f32)> {
    let mut landmarks = Vec::new();
    let mut bin = 0;
    while let Some(next) = (steps
        .iter()
        .filter(|step| bin + step.0 < graph.node_in_bin.len()))
    .max_by_key(|(length, prior)| best[bin + length].saturating_add(*prior))
    {
        bin += next.0;
        let nearby = graph.node_in_bin[bin - 1..].iter().take(3).copied();
        let id = nearby.max_by(|a, b| assumed[a.index()].0.total_cmp(&assumed[b.index()].0));
        if let Some(id) = id.filter(|id| id.is_seen()) {
            let node = *graph.node(id);
            let gain = assumed[id.index()].0 - assumed[graph.zone_node(node.suffix).index()].0;
            landmarks.push((node, gain.min(-graph.value(id, output::REUSE)).max(0.0)));
            bin = graph.bin(node.suffix);
        }
    }
    landmarks
}

/// Below this, a look-ahead means that there is no way on.
pub const DEAD_END: f32 = -600.0;
