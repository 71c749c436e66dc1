//! The tables above, the chosen thing below, and the handle between them.

use leptos::ev::{KeyboardEvent, PointerEvent};
use leptos::html::Div;
use leptos::prelude::*;

use super::detail::DetailPane;
use super::tables::{PeptidePane, ProteinPane};
use crate::state::use_run;

#[component]
pub fn Workbench() -> impl IntoView {
    let identified = use_run().part(|status| status.identified);
    let area = NodeRef::<Div>::new();
    // The tables' share of the height, in percent.
    let share = RwSignal::new(38.0_f64);
    let set_share = move |value: f64| share.set(value.clamp(15.0, 80.0));
    let drag = move |event: PointerEvent| {
        let is_held =
            event_target::<web_sys::Element>(&event).has_pointer_capture(event.pointer_id());
        if let Some(area) = area.get().filter(|_| is_held) {
            let bounds = area.get_bounding_client_rect();
            set_share((f64::from(event.client_y()) - bounds.top()) / bounds.height() * 100.0);
        }
    };
    let nudge = move |event: KeyboardEvent| match event.key().as_str() {
        "ArrowUp" => set_share(share.get() - 5.0),
        "ArrowDown" => set_share(share.get() + 5.0),
        _ => {}
    };
    view! {
        <div class="workbench" node_ref=area>
            <div class="tables" style:height=move || format!("{}%", share.get())>
                <PeptidePane />
                <Show when=move || identified.get()>
                    <ProteinPane />
                </Show>
            </div>
            <div
                class="handle"
                role="separator"
                tabindex="0"
                aria-label="Height of the tables"
                aria-valuenow=move || share.get().round()
                on:pointerdown=|event| drop(event_target::<web_sys::Element>(&event).set_pointer_capture(event.pointer_id()))
                on:pointermove=drag
                on:keydown=nudge
            />
            <DetailPane />
        </div>
    }
}
