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
            "The spectrum below shows the fragments of one peptide: each peak is a fragment at its m/z, which with one charge is its mass. Fragments that hold the peptide's start are "
            <b class="prefix">"b ions"</b> ", and those that hold its end are " <b class="suffix">"y ions"</b>
            ". Each y ion has one residue more than the last, so they form a " <dfn>"ladder"</dfn> " whose steps spell the peptide, from its end."
        </p>
        <p class="task">
            "Click the peak at m/z 147.11. It is y1, the last residue alone: K (128.09), with water (18.01) and a proton (1.01). "
            "Now find a peak that lies one residue further right, by the row of masses below, and climb on. Not every tall peak is a y ion. " <b>"Hint"</b> " takes back wrong picks, or makes the next one."
        </p>
        <Ladder />
        <h3>"The spectrum graph"</h3>
        <p>
            "A program does not know which peaks are b ions and which are y ions, so it tries both. Either way, a peak tells the mass of the residues before a bond, the " <dfn>"prefix mass"</dfn>
            ". Each such mass is drawn as a dot, a " <dfn>"node"</dfn> ": one for the peak " <b class="prefix">"as a b ion"</b> ", and one " <b class="suffix">"as a y ion"</b>
            ". A node without colour is an end, or has a peak of each kind."
        </p>
        <p>
            "Nodes that differ by a residue are joined (grey). A " <dfn>"path"</dfn> " of such steps from zero to the whole peptide's mass spells a read, as long as it uses no peak both ways. Its "
            <dfn>"score"</dfn> " says how well the peaks bear it out. X stands for a gap of two or three residues, and is shown with its mass."
        </p>
        <p class="task">
            "In a noisy spectrum the best path is often not the true one, so others are kept too. " <dfn>"Alpha"</dfn>
            " is the share of the best score that they need: 0.80 is 80%. Lower it, and see how fast they multiply. Click a path to see it drawn."
        </p>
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
