//! A peptide as text, with its modifications and the confidence of its residues.

use ionladder_plots::residue_note;
use ionladder_worker::view::ReadView;
use leptos::prelude::*;

use crate::format::percent;

/// The CSS class of a probability.
fn grade(probability: f32) -> &'static str {
    match probability {
        0.9.. => "sure",
        0.5.. => "likely",
        _ => "unsure",
    }
}

pub fn read(read: &ReadView) -> AnyView {
    let peptide = &read.peptide;
    let residue = |(index, &letter): (usize, &u8)| {
        let confidence = read.confidence.get(index).copied();
        let mut class = confidence.map_or("", grade).to_owned();
        let mut about: Vec<String> = confidence
            .map(|chance| format!("{} sure", percent(chance)))
            .into_iter()
            .collect();
        if let Some(stretch) = read
            .unordered
            .iter()
            .find(|stretch| stretch.contains(&index))
        {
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
                {char::from(letter)}
                {residue_note(peptide, index).map(|note| view! { <sup>{note}</sup> })}
            </span>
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
            {peptide.letters().iter().enumerate().map(residue).collect_view()}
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
            "sure. (Brackets): order unknown. L stands for I too: they weigh the same."
        </p>
    }
}
