//! Spectra that were sequenced together: SILAC channels, or repeats of one precursor.

use ionladder_engine::denovo::Candidate;
use ionladder_plots::{Arrangement, SpectrumPlot, Trace};
use ionladder_worker::view::{GroupView, ReadView, SpectrumView, short_title};
use leptos::prelude::*;

use super::ion_table::ion_table;
use super::{trace_of, vacancy};
use crate::components::read::read;
use crate::components::spectrum_figure::SpectrumFigure;
use crate::format::percent;

fn caption(member: &SpectrumView, channels: usize) -> String {
    let channel = match member.entry.best().map(|best| usize::from(best.channel)) {
        Some(0) if channels > 1 => "light, ",
        Some(channel) if channel + 1 < channels => "medium, ",
        Some(1..) => "heavy, ",
        _ => "",
    };
    let charge = member
        .entry
        .charge()
        .map(|charge| format!("{charge}+, "))
        .unwrap_or_default();
    format!(
        "{channel}{charge}{}",
        short_title(&member.entry.spectrum.title)
    )
}

/// A named read with its confidence, as a line of a `.answers` list.
pub fn answer(name: &'static str, candidate: Option<&Candidate>) -> AnyView {
    view! {
        <div class="answer" data-testid=format!("read-{}", name.to_lowercase())>
            <span class="muted">{name}</span>
            <span class="peptide">{candidate.map_or("no read".into_any(), |candidate| read(&ReadView::from(candidate)))}</span>
            <b>{candidate.map(|candidate| percent(candidate.confidence))}</b>
        </div>
    }
    .into_any()
}

#[component]
pub fn GroupDetail(group: Memo<Option<GroupView>>) -> impl IntoView {
    let (stacked, ions) = (RwSignal::new(false), RwSignal::new(false));
    let plot = Memo::new(move |_| {
        let group = group.read();
        let traces = group.iter().flat_map(|group| {
            group.members.iter().map(|(member, _)| Trace {
                caption: caption(member, group.channels),
                ..trace_of(member, member.entry.best())
            })
        });
        SpectrumPlot {
            traces: traces.collect(),
            arrangement: if stacked.get() {
                Arrangement::Stacked
            } else {
                Arrangement::Mirrored
            },
            links: true,
            ..SpectrumPlot::default()
        }
    });
    let members = move || {
        let group = group.get()?;
        let member = |(member, alone): &(SpectrumView, Option<Candidate>)| {
            view! {
                <li data-testid="group-member">
                    <h3>{caption(member, group.channels)}</h3>
                    {answer("Together", member.entry.best())}
                    {answer("Alone", alone.as_ref())}
                </li>
            }
        };
        let rest = group.size - group.members.len();
        Some((
            group.members.iter().map(member).collect_view(),
            (rest > 0).then(|| view! { <li class="muted">"and " {rest} " more"</li> }),
        ))
    };
    let vacant = || {
        vacancy(
            "This spectrum was sequenced alone. Spectra marked “group” were sequenced with their SILAC partners or their repeats.",
        )
    };
    view! {
        <Show when=move || group.read().is_some() fallback=vacant>
            <div class="split" data-testid="group-view">
                <ul class="side answers" tabindex="0" aria-label="The spectra of the group">{members}</ul>
                <SpectrumFigure plot name="group-plot">
                    <label class="switch" hidden=move || plot.read().traces.len() != 2>
                        <input type="checkbox" bind:checked=stacked /> "Stacked"
                    </label>
                    <label class="switch"><input type="checkbox" bind:checked=ions /> "Ion tables"</label>
                </SpectrumFigure>
                <Show when=move || ions.get()>
                    <div class="ion-tables" tabindex="0" role="group" aria-label="Ions">
                        {move || plot.read().traces.iter().map(ion_table).collect_view()}
                    </div>
                </Show>
            </div>
        </Show>
    }
}
