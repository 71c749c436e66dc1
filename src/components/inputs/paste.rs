//! A peak list, pasted as text.

use gloo::file::Blob;
use ionladder_protocol::Question;
use leptos::ev::SubmitEvent;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::components::dialog::Dialog;
use crate::questions::ask;
use crate::state::use_run;

#[component]
pub fn PasteDialog(open: RwSignal<bool>) -> impl IntoView {
    let run = use_run();
    let [peaks, precursor, charge, error] = [(); 4].map(|()| RwSignal::new(String::new()));
    let pasted = StoredValue::new(0);
    let submit = move |event: SubmitEvent| {
        event.prevent_default();
        let question = Question::Pasted {
            peaks: peaks.get(),
            precursor: precursor.get(),
            charge: charge.get(),
        };
        spawn_local(async move {
            match ask::<Result<String, String>>(question).await {
                Some(Ok(mgf)) => {
                    pasted.update_value(|count| *count += 1);
                    let name = format!("pasted-{}.mgf", pasted.get_value());
                    run.add_files(vec![(name, Blob::new(mgf.as_str()).into())]);
                    error.set(String::new());
                    open.set(false);
                }
                Some(Err(cause)) => error.set(cause),
                None => {}
            }
        });
    };
    view! {
        <Dialog title="Paste a peak list" open>
            <form class="stack" on:submit=submit>
                <label class="stack">
                    "Peaks: an m/z and an intensity on each line"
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
