//! A peptide as text, with its modifications and the confidence of its residues.

use std::ops::Range;

use ionladder_plots::{Grade, residue_note};
use ionladder_protocol::view::{Piece, ReadView};
use leptos::prelude::*;

use crate::format::percent;
use crate::state::use_viewing;

const TAG_THRESHOLDS: [f32; 5] = [0.0, 0.5, 0.7, 0.9, 0.95];

fn class_of(probability: f32) -> &'static str {
    match Grade::of(probability) {
        Grade::Sure => "sure",
        Grade::Likely => "likely",
        Grade::Unsure => "unsure",
    }
}

/// It is drawn anew when the user changes the threshold of the mass tags.
pub fn read(read: &ReadView) -> AnyView {
    let (read, threshold) = (read.clone(), use_viewing().tag_confidence);
    (move || written(&read, threshold.get())).into_any()
}

fn written(read: &ReadView, tag_confidence: f32) -> AnyView {
    let pieces = read.pieces(tag_confidence);
    let peptide = &read.peptide;
    let residue = |index: usize| {
        let confidence = read.confidence.get(index).copied();
        let mut class = confidence.map_or("", class_of).to_owned();
        let mut about: Vec<String> = confidence
            .map(|chance| format!("{} sure", percent(chance)))
            .into_iter()
            .collect();
        // Brackets around a stretch that is partly a mass would be left open.
        let is_whole = |stretch: &&Range<usize>| {
            (stretch.start..stretch.end).all(|index| pieces.contains(&Piece::Residue(index)))
        };
        let stretch = (read.unordered.iter()).find(|stretch| stretch.contains(&index));
        if let Some(stretch) = stretch.filter(is_whole) {
            class += if index == stretch.start { " opens" } else { "" };
            class += if index + 1 == stretch.end {
                " closes"
            } else {
                ""
            };
            about.push("no peak settles the order within the brackets".to_owned());
        }
        let modifications = peptide
            .modifications()
            .iter()
            .filter(|(at, _)| peptide.residue_at(*at) == index);
        about.extend(modifications.map(|(_, modification)| modification.to_string()));
        view! {
            <span class=class title=(!about.is_empty()).then(|| about.join("; "))>
                {char::from(peptide.letters()[index])}
                {residue_note(peptide, index).map(|note| view! { <sup>{note}</sup> })}
            </span>
        }
    };
    let piece = |piece: &Piece| {
        match *piece {
        Piece::Residue(index) => residue(index).into_any(),
        Piece::Gap(mass) => view! {
            <span class="unsure" title="The mass of residues that are less sure">{format!("[{:.2}]", mass.0)}</span>
        }
        .into_any(),
    }
    };
    let marks = [
        (
            read.grouped,
            "group",
            "Sequenced together with related spectra",
        ),
        (
            read.corrected,
            "corrected",
            "Corrected by an overlapping peptide",
        ),
        (
            read.decoy,
            "decoy",
            "A decoy: known to be wrong, and there to count errors",
        ),
    ];
    let mark = |(_, name, meaning): (bool, &'static str, &'static str)| view! { <span class="mark" title=meaning>{name}</span> };
    view! {
        <span class="read" translate="no" data-peptide=peptide.to_string()>
            {pieces.iter().map(piece).collect_view()}
        </span>
        {marks.into_iter().filter(|mark| mark.0).map(mark).collect_view()}
    }
    .into_any()
}

#[component]
pub fn Legend() -> impl IntoView {
    view! {
        <p class="legend">
            <span class="read"><span class="sure">"≥90%"</span></span>
            <span class="read"><span class="likely">"≥50%"</span></span>
            <span class="read"><span class="unsure">"<50%"</span></span>
            "sure"
            <MassTagChoice />
            <span class="key">"(Brackets): order unknown. L stands for I too."</span>
        </p>
    }
}

#[component]
fn MassTagChoice() -> impl IntoView {
    let chosen = use_viewing().tag_confidence;
    let option = move |threshold: f32| {
        let name = match threshold {
            0.0 => "off".to_owned(),
            _ => format!("< {}", percent(threshold)),
        };
        view! { <option value=threshold.to_string() prop:selected=move || chosen.get() == threshold>{name}</option> }
    };
    view! {
        <label class="switch" title="Writes residues under this confidence as their mass">
            "Mass tags"
            <select on:change=move |event| chosen.set(event_target_value(&event).parse().unwrap_or(0.0))>
                {TAG_THRESHOLDS.map(option).collect_view()}
            </select>
        </label>
    }
}
