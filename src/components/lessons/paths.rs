//! Lesson 1: ladders, the spectrum graph, and its paths.

use ionladder_plots::{Arc, Ink, Paper, SpectrumGraph};
use ionladder_protocol::lesson::{Experiment, GraphLesson, ListedPath};
use ionladder_protocol::view::{ReadView, counted};
use leptos::prelude::*;

use super::controls::{experiment, slider};
use super::ladder::Ladder;
use crate::components::figure::Figure;
use crate::components::read::read;
use crate::format::percent;

fn drawing(lesson: &GraphLesson, chosen: usize) -> SpectrumGraph {
    let GraphLesson { graph, paths, .. } = lesson;
    let mass = |node: usize| graph.nodes[node].prefix.0;
    let mut listed: Vec<_> = (paths.iter())
        .flat_map(|listed| graph.edges_of(&listed.path))
        .map(|edge| (edge.from, edge.to))
        .collect();
    listed.sort_unstable();
    listed.dedup();
    let path = paths
        .get(chosen)
        .or(paths.first())
        .into_iter()
        .flat_map(|listed| graph.edges_of(&listed.path));
    let ink = |b_ion: bool, y_ion: bool| match (b_ion, y_ion) {
        (true, false) => Ink::Prefix,
        (false, true) => Ink::Suffix,
        _ => Ink::Text,
    };
    SpectrumGraph {
        nodes: (graph.nodes.iter())
            .map(|node| {
                (
                    node.prefix.0,
                    ink(node.b_ion.is_some(), node.y_ion.is_some()),
                )
            })
            .collect(),
        edges: (graph.edges.iter().filter(|edge| edge.residues == 1))
            .map(|edge| (mass(edge.from), mass(edge.to)))
            .collect(),
        listed: listed
            .into_iter()
            .map(|(from, to)| (mass(from), mass(to)))
            .collect(),
        path: path
            .map(|edge| Arc {
                from: mass(edge.from),
                to: mass(edge.to),
                name: edge.label.clone(),
            })
            .collect(),
    }
}

pub fn lesson() -> AnyView {
    let (alpha, chosen) = (RwSignal::new(0.8), RwSignal::new(0_usize));
    let found: Memo<Option<GraphLesson>> =
        experiment(move || Some(Experiment::Paths { alpha: alpha.get() }));
    let draw = move |paper: Paper| {
        found
            .read()
            .as_ref()
            .map(|found| drawing(found, chosen.get()).draw(paper))
            .unwrap_or_default()
    };
    let count = move || {
        let (count, capped) = found
            .read()
            .as_ref()
            .map(|found| (found.path_count, found.capped))?;
        Some(format!(
            "{}{}",
            if capped { "Over " } else { "" },
            counted(count, "path", "paths")
        ))
    };
    let rows = move || {
        let paths = found.get()?.paths;
        let best = paths.first()?.path.score;
        let row = |(index, ListedPath { path, peptide }): (usize, &ListedPath)| {
            view! {
                <li data-testid="path-row">
                    <button class="choice" aria-pressed=move || (chosen.get() == index).to_string() on:click=move |_| chosen.set(index)>
                        <span class="rank">{index + 1}</span>
                        <span class="peptide">{read(&ReadView::from(peptide))}</span>
                        <b title="Its score, as a share of the best">{percent(path.score / best)}</b>
                    </button>
                </li>
            }
        };
        Some(paths.iter().enumerate().map(row).collect_view())
    };
    view! {
        <p>
            "A peptide breaks at its bonds. The pieces that keep its start are " <b class="prefix">"b ions"</b> ", and those that keep its end are "
            <b class="suffix">"y ions"</b> ". Neighbours in one series differ by one residue, so the steps between their peaks spell the peptide."
        </p>
        <p class="task">"Click the peak at m/z 147.11, which is a lone lysine, the y1 ion. Then climb to the right, one residue at a time. The y ions are usually the tallest."</p>
        <Ladder />
        <h3>"The spectrum graph"</h3>
        <p>
            "A program does not know which peaks are b ions and which are y ions. So each peak becomes two nodes, one "
            <b class="prefix">"as a b ion"</b> " and one " <b class="suffix">"as a y ion"</b>
            ", and nodes that differ by a residue are joined (grey). A node without colour is an end, or has a peak of each kind. A path from zero to the peptide's mass is a sequence, as long as it reads no peak both ways. X stands for a gap of two or three residues."
        </p>
        <p class="task">"In a noisy spectrum the best path is often not the true one, so every path that scores at least alpha times the best is kept. Lower alpha, and see how fast they multiply."</p>
        <div class="controls">
            {slider("Alpha", alpha, [0.4, 1.0, 0.01], |alpha| format!("{alpha:.2}"))}
            <span class="outcome" role="status" data-testid="path-count">{count}</span>
        </div>
        <div class="stage short">
            <div class="side"><ul class="candidates" aria-label="Paths">{rows}</ul></div>
            <Figure title="The spectrum graph, with the kept paths above" name="spectrum-graph" draw />
        </div>
    }
    .into_any()
}
