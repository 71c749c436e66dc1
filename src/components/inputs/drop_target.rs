//! Lets files and folders be dropped anywhere on the page.

use leptos::ev::{self, DragEvent};
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::files::dropped;
use crate::state::{use_errors, use_run};

#[component]
pub fn DropTarget() -> impl IntoView {
    let (run, errors) = (use_run(), use_errors());
    // Entering a child comes before leaving its parent, so the count is zero only outside the page.
    let depth = RwSignal::new(0_u32);
    let files_of = |event: &DragEvent| {
        event
            .data_transfer()
            .filter(|data| data.types().includes(&"Files".into(), 0))
    };
    window_event_listener(ev::dragenter, move |event| {
        if files_of(&event).is_some() {
            depth.update(|depth| *depth += 1);
        }
    });
    window_event_listener(ev::dragleave, move |_| {
        depth.update(|depth| *depth = depth.saturating_sub(1))
    });
    window_event_listener(ev::dragover, move |event| {
        if files_of(&event).is_some() {
            event.prevent_default();
        }
    });
    window_event_listener(ev::drop, move |event| {
        depth.set(0);
        let Some(transfer) = files_of(&event) else {
            return;
        };
        event.prevent_default();
        let walk = dropped(&transfer);
        spawn_local(async move {
            let (files, failures) = walk.await;
            run.add_files(files);
            failures
                .into_iter()
                .for_each(|failure| errors.report(failure));
        });
    });
    view! { <div class="drop-veil" hidden=move || depth.get() == 0>"Drop to add. The files stay on this computer."</div> }
}
