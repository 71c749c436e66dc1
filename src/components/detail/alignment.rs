//! Two sequences, one above the other, in blocks of equal mass.

use leptos::prelude::*;

pub struct Block {
    pub above: String,
    pub below: String,
    /// Written under the block.
    pub note: String,
    /// Whether the two sides weigh the same.
    pub balanced: bool,
}

pub fn alignment(names: [&'static str; 2], blocks: Vec<Block>) -> AnyView {
    let block = |Block {
                     above,
                     below,
                     note,
                     balanced,
                 }: Block| {
        let class = match (balanced, above.replace('I', "L") == below.replace('I', "L")) {
            (false, _) => "apart",
            (true, true) => "same",
            (true, false) => "isobaric",
        };
        view! { <div class=class><span>{above}</span> <span>{below}</span> <small>{note}</small></div> }
    };
    view! {
        <div class="alignment" data-testid="alignment" translate="no">
            <div class="names"><span>{names[0]}</span> <span>{names[1]}</span></div>
            {blocks.into_iter().map(block).collect_view()}
        </div>
    }
    .into_any()
}
