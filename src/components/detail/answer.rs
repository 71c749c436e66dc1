//! A named read with its confidence, as a line of a `.answers` list.

use ionladder_core::denovo::Candidate;
use ionladder_protocol::view::ReadView;
use leptos::prelude::*;

use crate::components::read::read;
use crate::format::probability;

pub fn answer(name: &'static str, candidate: Option<&Candidate>) -> AnyView {
    view! {
        <div class="answer" data-testid=format!("read-{}", name.to_lowercase())>
            <span class="muted">{name}</span>
            <span class="peptide">{candidate.map_or("no read".into_any(), |candidate| read(&ReadView::from(candidate)))}</span>
            <b>{candidate.and_then(Candidate::stated_confidence).map(probability)}</b>
        </div>
    }
    .into_any()
}
