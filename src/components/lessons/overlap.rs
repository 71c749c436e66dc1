//! Lesson 3: a peptide's read, mended by one that overlaps it.

use ionladder_protocol::lesson::{Experiment, Trial};
use ionladder_protocol::view::OverlapView;
use leptos::prelude::*;

use super::controls::{cases, experiment};
use crate::components::detail::overlap::OverlapDetail;

pub fn lesson() -> AnyView {
    let trial: Memo<Option<Trial<OverlapView>>> = experiment(|| Some(Experiment::Overlap));
    let (overlap, controls) = cases(trial, "after the correction");
    view! {
        <p>
            "An enzyme sometimes skips a cut, and a peptide sometimes loses a residue at one end. So a sample holds peptides that " <dfn>"overlap"</dfn>
            ", such as SAGEVLTK and AGEVLTK. These two share their end, so their " <b class="suffix">"y ions"</b> " are the same, and their "
            <b class="prefix">"b ions"</b> " all differ by the mass of the extra S. That pattern finds a spectrum's " <dfn>"partner"</dfn> " without any database."
        </p>
        <p>
            "A read goes wrong where peaks are missing, but it keeps the right mass there: it may say GA for AG. So the two reads are " <dfn>"aligned"</dfn>
            ": set one above the other, in " <dfn>"blocks"</dfn> " of equal mass. Where they differ, the block with the better peaks wins."
        </p>
        <p class="task">"In each upper spectrum, about a quarter of the bonds left no peak; its partner points down. Find the yellow block under “Aligned by mass”, where the reads differ, and look at which spectrum has peaks for it. Each percentage is the chance that a read is wholly right."</p>
        {controls}
        <div class="stage tall"><Show when=move || overlap.read().is_some()><OverlapDetail overlap /></Show></div>
    }
    .into_any()
}
