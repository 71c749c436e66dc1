//! Lesson 2: a light and a heavy spectrum, sequenced as one.

use ionladder_protocol::lesson::{Experiment, Trial};
use ionladder_protocol::view::GroupView;
use leptos::prelude::*;

use super::controls::{cases, experiment, slider};
use crate::components::detail::group::GroupDetail;
use crate::format::percent;

pub fn lesson() -> AnyView {
    let missing = RwSignal::new(0.25);
    let trial: Memo<Option<Trial<GroupView>>> = experiment(move || {
        Some(Experiment::Silac {
            missing: missing.get(),
        })
    });
    let (group, controls) = cases(trial, "with their partner");
    view! {
        <p>
            "In SILAC, one culture is fed heavy lysine (+8 Da) and arginine (+10 Da), so each peptide is measured twice: light and heavy. A tryptic peptide ends in one of the two. Its "
            <b class="suffix">"y ions"</b> " carry the label and shift, while its " <b class="prefix">"b ions"</b> " stay where they are."
        </p>
        <p>"That tells the two series apart, and both from noise. And where one spectrum misses a bond, the other may show it."</p>
        <p class="task">"Follow the slanted links between the two spectra: each is a y ion, moved by the label. Then take more peaks away, and see which way of reading holds out longer."</p>
        <div class="controls">{slider("Bonds that leave no peak", missing, [0.0, 0.5, 0.05], |share| percent(share as f32))}</div>
        {controls}
        <div class="stage"><Show when=move || group.read().is_some()><GroupDetail group /></Show></div>
    }
    .into_any()
}
