//! Lesson 2: a light and a heavy spectrum, sequenced as one.

use ionladder_protocol::lesson::{Experiment, Trial};
use ionladder_protocol::view::GroupView;
use leptos::prelude::*;

use super::controls::{cases, experiment, slider};
use crate::components::detail::group::GroupDetail;
use crate::format::percent;

const FIRST_MISSING: f64 = 0.25;

pub fn lesson() -> AnyView {
    let missing = RwSignal::new(FIRST_MISSING);
    let trial: Memo<Option<Trial<GroupView>>> = experiment(move || {
        Some(Experiment::Silac {
            missing: missing.get(),
        })
    });
    let (group, controls) = cases(trial, "with their partner");
    let finds_none = move || trial.read().is_some() && group.read().is_none();
    view! {
        <p>
            <dfn>"SILAC"</dfn> " compares two cultures of cells. One is fed K and R that are built of heavier atoms, the " <dfn>"label"</dfn>
            ": 8 Da more for K, and 10 for R. The two are mixed, so each peptide is measured as a " <dfn>"pair"</dfn> ", light and heavy."
        </p>
        <p>
            "Trypsin cuts after K and R, so the label sits at a peptide's end. The " <b class="suffix">"y ions"</b> " hold that end and shift, while the "
            <b class="prefix">"b ions"</b> " stay where they are. That tells the two kinds apart, and both from noise. And where one spectrum misses a bond, the other may show it."
        </p>
        <p class="task">
            "The light spectrum points up and the heavy one down. Follow the slanted links: each is a y ion, moved by the label. Each spectrum's read is listed, alone and together, with its "
            <dfn>"confidence"</dfn> ", the chance that it is wholly right. Take more peaks away, and see which way of reading holds out longer."
        </p>
        <div class="controls">{slider("Bonds that leave no peak", missing, [0.0, 0.5, 0.05], |share| percent(share as f32))}</div>
        {controls}
        <Show when=move || group.read().is_some()><div class="stage"><GroupDetail group /></div></Show>
        <Show when=finds_none>
            <p data-testid="no-pairs">
                "This is the method's limit. A pair is recognised by the peaks that its two spectra share, and with so many bonds missing they share too few. Each spectrum is then read alone, as if there were no label."
            </p>
            <button on:click=move |_| missing.set(FIRST_MISSING)>"Put peaks back"</button>
        </Show>
    }
    .into_any()
}
