//! Spectra that were sequenced together: SILAC channels, or repeats of one precursor.

use ionladder_core::denovo::Candidate;
use ionladder_plots::{Arrangement, SpectrumPlot, Trace};
use ionladder_protocol::view::{GroupView, SpectrumView, short_title};
use leptos::prelude::*;

use super::annotated::{Annotated, trace_of};
use super::answer::answer;
use super::vacancy;

fn caption(member: &SpectrumView, channels: usize) -> String {
    let channel = match member.best().map(|best| usize::from(best.channel)) {
        Some(0) if channels > 1 => "light, ",
        Some(channel) if channel + 1 < channels => "medium, ",
        Some(1..) => "heavy, ",
        _ => "",
    };
    let charge = member
        .charge
        .map(|charge| format!("{charge}+, "))
        .unwrap_or_default();
    format!("{channel}{charge}{}", short_title(&member.title))
}

#[component]
pub fn GroupDetail(group: Memo<Option<GroupView>>) -> impl IntoView {
    let stacked = RwSignal::new(false);
    let plot = Memo::new(move |_| {
        let group = group.read();
        let traces = group.iter().flat_map(|group| {
            group.members.iter().map(|(member, _)| Trace {
                caption: caption(member, group.channels),
                ..trace_of(member, member.best())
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
                    {answer("Together", member.best())}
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
                <Annotated plot name="group-plot">
                    <label class="switch" hidden=move || plot.read().traces.len() != 2>
                        <input type="checkbox" bind:checked=stacked /> "Stacked"
                    </label>
                </Annotated>
            </div>
        </Show>
    }
}
