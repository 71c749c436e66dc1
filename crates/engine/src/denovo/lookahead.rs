//! For every suffix mass, about the best score with which a path can go on from there to the N terminus.
//! It steers the beam, which can then stay narrow.

use super::alphabet::{Alphabet, Form};
use super::mass_graph::{FIRST_SITE_ROW, MassGraph, output};
use crate::score::chain::CLASSES;
use crate::score::vector::vectorised;

/// Scores are held as 16-bit multiples of this, so that a vector takes eight or more at once.
const UNIT: f32 = 1.0 / 32.0;
const UNREACHABLE: i16 = i16::MIN;

pub struct Lookahead {
    /// Includes the score of the site in the bin.
    best: Vec<i16>,
    /// For each row: what was assumed for the whole site, and for its residue on the N side alone.
    pub assumed: Vec<(f32, f32)>,
}

fn units(score: f32) -> i16 {
    (score / UNIT) as i16
}

/// Residues are not known in advance, so each side of a site is given a little more than its mean.
fn hope(by_class: &[f32]) -> f32 {
    let by_class = &by_class[..CLASSES - 1];
    let best = by_class.iter().fold(
        f32::MIN,
        |best, &score| if score > best { score } else { best },
    );
    0.4 * best + 0.6 * by_class.iter().sum::<f32>() / by_class.len() as f32
}

impl Lookahead {
    pub fn new(graph: &MassGraph, alphabet: &Alphabet) -> Self {
        let assumed: Vec<(f32, f32)> = (graph.outputs.values.chunks_exact(output::WIDTH))
            .map(|row| {
                let before = hope(&row[output::BEFORE..]);
                (
                    row[output::BASE] + before + hope(&row[output::AFTER..]),
                    before,
                )
            })
            .collect();
        let prior = |form: &Form| {
            let mut prior = 0.0;
            MassGraph::prior_terms(form, &mut |row, output, factor| {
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
        let mut through_sites = Vec::new();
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
            // Taking the best of a site's middle bins undoes the rounding that builds up along a path.
            while let Some(row) = rows.pop_if(|row| graph.bin(graph.sites[*row].suffix) >= start) {
                let site = &graph.sites[row];
                let reach = 1 + graph.bin(0.3 * site.window);
                let middle = graph.bin(site.suffix).min(end - 1);
                let onward = best
                    [middle.saturating_sub(reach).max(start)..(middle + reach + 1).min(end)]
                    .iter()
                    .max();
                through_sites.push((
                    row,
                    onward.map_or(UNREACHABLE, |onward| {
                        onward.saturating_add(units(assumed[row].0))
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
                let bins = graph.bins_of(&graph.sites[row]);
                for bin in bins.start.max(start)..bins.end {
                    if usize::from(graph.row_in_bin[bin]) == row {
                        best[bin] = score;
                    }
                }
                bins.start < start
            });
        }
        best.truncate(count);
        Self { best, assumed }
    }

    /// Hugely negative where the precursor cannot be reached.
    #[inline(always)]
    pub fn from_bin(&self, bin: usize) -> f32 {
        f32::from(self.best.get(bin).copied().unwrap_or(UNREACHABLE)) * UNIT
    }
}

/// Below this, a look-ahead means that there is no way on.
pub const DEAD_END: f32 = -600.0;
