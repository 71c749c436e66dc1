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
            "Enzymes miss sites and ends fray, so a digest holds peptides that differ by a residue or two at one end. Where they share their end, they share their "
            <b class="suffix">"y ions"</b> ", and their " <b class="prefix">"b ions"</b> " are all shifted by the extra residues. That pattern finds such pairs without any database."
        </p>
        <p>"A read goes wrong where peaks are missing, but it keeps the right mass there. So the two reads are aligned by mass, and a weak stretch of one gives way to a well-supported stretch of the other."</p>
        <p class="task">"Each upper spectrum here lacks about a quarter of its bonds. Find the yellow block of the alignment, where the reads differ, and look at which spectrum has peaks for it."</p>
        {controls}
        <div class="stage tall"><Show when=move || overlap.read().is_some()><OverlapDetail overlap /></Show></div>
    }
    .into_any()
}
