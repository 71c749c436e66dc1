//! Lets files and folders be dropped anywhere on the page.

use leptos::ev::DragEvent;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::events::on_window;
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
    let dragenter = on_window("dragenter", move |event: &DragEvent| {
        if files_of(event).is_some() {
            depth.update(|depth| *depth += 1);
        }
    });
    let dragleave = on_window("dragleave", move |_: &DragEvent| {
        depth.update(|depth| *depth = depth.saturating_sub(1))
    });
    let dragover = on_window("dragover", move |event: &DragEvent| {
        if files_of(event).is_some() {
            event.prevent_default();
        }
    });
    let dropping = on_window("drop", move |event: &DragEvent| {
        depth.set(0);
        let Some(transfer) = files_of(event) else {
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
    // They are removed with the component.
    StoredValue::new_local([dragenter, dragleave, dragover, dropping]);
    view! { <div class="drop-veil" hidden=move || depth.get() == 0>"Drop to add. The files stay on this computer."</div> }
}
