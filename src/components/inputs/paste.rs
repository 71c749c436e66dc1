//! A peak list, pasted as text.

use gloo::file::Blob;
use ionladder_protocol::Question;
use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::components::dialog::Dialog;
use crate::questions::ask;
use crate::state::{use_run, use_selection};

#[component]
pub fn PasteDialog(open: RwSignal<bool>) -> impl IntoView {
    let (run, selection) = (use_run(), use_selection());
    let fields @ [peaks, precursor, charge, error] = [(); 4].map(|()| RwSignal::new(String::new()));
    let names =
        run.part(|status| Vec::from_iter(status.files.iter().map(|file| file.name.clone())));
    let (pasted, is_busy) = (StoredValue::new(0), StoredValue::new(false));
    // A reopened project may hold pasted spectra already.
    let new_name = move || loop {
        pasted.update_value(|count| *count += 1);
        let name = format!("pasted-{}.mgf", pasted.get_value());
        if !names.read_untracked().contains(&name) {
            break name;
        }
    };
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        // The second click of a double click.
        if !open.get() || is_busy.get_value() {
            return;
        }
        is_busy.set_value(true);
        let question = Question::Pasted {
            peaks: peaks.get(),
            precursor: precursor.get(),
            charge: charge.get(),
        };
        spawn_local(async move {
            match ask::<Result<String, String>>(question).await {
                Some(Ok(mgf)) => {
                    let name = new_name();
                    selection.await_file(name.clone());
                    run.add_files(vec![(name, Blob::new(mgf.as_str()).into())]);
                    fields.iter().for_each(|field| field.set(String::new()));
                    open.set(false);
                }
                Some(Err(cause)) => error.set(cause),
                None => {}
            }
            is_busy.set_value(false);
        });
    };
    view! {
        <Dialog title="Paste a peak list" open>
            <form class="stack" on:submit=submit>
                <label class="stack">
                    "Peaks: an m/z and an intensity on each line, or one block of an MGF file"
                    <textarea rows="10" spellcheck="false" placeholder="147.1128 5200\n218.1499 3100" bind:value=peaks />
                </label>
                <div class="row">
                    <label class="stack">"Precursor m/z" <input inputmode="decimal" bind:value=precursor /></label>
                    <label class="stack">"Charge" <input placeholder="unknown" bind:value=charge /></label>
                </div>
                <p class="field-error" role="alert">{error}</p>
                <button class="primary" type="submit">"Sequence"</button>
            </form>
        </Dialog>
    }
}
