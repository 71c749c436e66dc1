//! For every suffix mass, about the best score with which a path can go on from there to the N terminus.
//! It steers the beam, which can then stay narrow.

use super::alphabet::{Alphabet, Form};
use super::mass_graph::{FIRST_SITE_ROW, MassGraph, PathState, output};
use super::sites::GraphNode;
use crate::score::chain::CLASSES;
use crate::score::vector::vectorised;

/// Scores are held as 16-bit multiples of this, so that a vector takes eight or more at once.
const UNIT: f32 = 1.0 / 32.0;
const UNREACHABLE: i16 = i16::MIN;

pub struct Lookahead {
    /// For each bin, without the score of its own site.
    onward: Vec<i16>,
    /// For each row, what is assumed for the whole site, and for its residue on the N side alone.
    pub assumed: Vec<(f32, f32)>,
    /// The sites of the best path, by rising mass, each with what is lost if its peaks are taken.
    landmarks: Vec<(GraphNode, f32)>,
}

fn units(score: f32) -> i16 {
    (score / UNIT) as i16
}

/// The path is not known in advance, so a site is given a little more than the mean of the scores that depend on it.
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
        let prior = |form: &Form| {
            let mut prior = 0.0;
            graph.prior_terms(form, &mut |row, output, factor| {
                prior += factor * graph.value(row, output)
            });
            units(prior)
        };
        let steps: Vec<(usize, i16)> = (alphabet.inner.clone().map(|id| alphabet.form(id)))
            .map(|form| (graph.bin(form.masses[graph.channel]), prior(form)))
            .collect();
        let count = graph.row_in_bin.len();
        let (shortest, longest) = steps.iter().fold((usize::MAX, 0), |(low, high), step| {
            (low.min(step.0), high.max(step.0))
        });
        let mut best = vec![UNREACHABLE; count + longest];
        for form in alphabet.first.clone().map(|id| alphabet.form(id)) {
            let (rest, reach) = (
                graph.target.centre - form.masses[graph.channel],
                graph.target.tolerance,
            );
            for bin in &mut best[graph.bin((rest - reach).max(0.0))
                ..=graph.bin((rest + reach).max(0.0)).min(count - 1)]
            {
                *bin = prior(form).max(*bin);
            }
        }

        let mut rows: Vec<usize> = (FIRST_SITE_ROW..graph.sites.len()).collect();
        rows.sort_unstable_by_key(|&row| graph.bin(graph.sites[row].suffix));
        // No step is shorter than a block, so a block depends only on those above it.
        let block = (shortest / 2).max(1);
        let (mut onward, mut through_sites) = (vec![UNREACHABLE; count], Vec::new());
        for start in (0..count).step_by(block).rev() {
            let end = (start + block).min(count);
            let (below, above) = best.split_at_mut(end);
            vectorised(
                #[inline(always)]
                |_| {
                    for &(length, prior) in &steps {
                        for (here, &there) in below[start..]
                            .iter_mut()
                            .zip(&above[start + length - end..])
                        {
                            *here = there.saturating_add(prior).max(*here);
                        }
                    }
                },
            );
            onward[start..end].copy_from_slice(&best[start..end]);
            // Starting afresh from a site's middle, and reaching it from a bin further off, undo the rounding
            // that builds up along a path.
            while let Some(row) = rows.pop_if(|row| graph.bin(graph.sites[*row].suffix) >= start) {
                let site = &graph.sites[row];
                let (middle, reach) = (
                    graph.bin(site.suffix).min(end - 1),
                    graph.bin(0.3 * site.window),
                );
                let rest = onward[middle.saturating_sub(reach)..(middle + reach + 1).min(count)]
                    .iter()
                    .max();
                through_sites.push((
                    row,
                    rest.map_or(UNREACHABLE, |rest| {
                        rest.saturating_add(units(assumed[row].0))
                    }),
                ));
            }
            let unseen = units(
                assumed[graph.zone_row((start + end) as f32 / 2.0 / graph.bins_per_dalton)].0,
            );
            best[start..end]
                .iter_mut()
                .for_each(|here| *here = here.saturating_add(unseen));
            // A site on the block's lower edge waits for the block below, which its window reaches into.
            through_sites.retain(|&(row, score)| {
                let site = &graph.sites[row];
                let reach = 0.7 * site.window + 0.5 / graph.bins_per_dalton;
                let (first, last) = (
                    graph.bin((site.suffix - reach).max(0.0)),
                    graph.bin(site.suffix + reach),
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
        let is_reused = |(site, _): &&(GraphNode, f32)| {
            let known = used;
            used |= site.peaks;
            known & site.peaks != 0
        };
        self.landmarks.iter().filter(is_reused).count() >= 3
    }

    /// What the look-ahead counts on in vain, since the path has used those peaks already.
    #[inline(always)]
    pub fn forfeited(&self, path_state: &PathState) -> f32 {
        let ahead = self
            .landmarks
            .iter()
            .rev()
            .take_while(|(site, _)| site.suffix > path_state.suffix + 30.0);
        ahead
            .map(|(site, worth)| {
                if site.peaks & path_state.used == 0 {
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
        .filter(|step| bin + step.0 < graph.row_in_bin.len()))
    .max_by_key(|(length, prior)| best[bin + length].saturating_add(*prior))
    {
        bin += next.0;
        let nearby = graph.row_in_bin[bin - 1..]
            .iter()
            .take(3)
            .map(|&row| usize::from(row));
        let row = nearby.max_by(|&a, &b| assumed[a].0.total_cmp(&assumed[b].0));
        if let Some(row) = row.filter(|&row| row >= FIRST_SITE_ROW) {
            let site = graph.sites[row];
            let gain = assumed[row].0 - assumed[graph.zone_row(site.suffix)].0;
            landmarks.push((site, gain.min(-graph.value(row, output::REUSE)).max(0.0)));
            bin = graph.bin(site.suffix);
        }
    }
    landmarks
}

/// Below this, a look-ahead means that there is no way on.
pub const DEAD_END: f32 = -600.0;
