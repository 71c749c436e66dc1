//! Makes a link that carries the settings and names data files or a lesson.

use gloo::timers::callback::Timeout;
use leptos::prelude::*;
use leptos::task::spawn_local;

use crate::browser::link;
use crate::components::copier::copier;
use crate::components::dialog::Dialog;
use crate::components::lessons::lesson_titles;
use crate::state::use_settings;

/// Paths are checked once the typing has paused for this long.
const PAUSE_MILLISECONDS: u32 = 500;

/// What is wrong with these files of the site; `None` until that is known.
fn faults_of(paths: Memo<Vec<String>>) -> RwSignal<Option<Vec<String>>> {
    let faults = RwSignal::new(None);
    // The effect drops its last timer, which cancels it.
    Effect::new(move |_| {
        let asked = paths.get();
        faults.set(None);
        let check = async move {
            let mut found = Vec::new();
            for path in &asked {
                found.extend(link::check(path).await.err());
            }
            if paths.try_get_untracked() == Some(asked) {
                faults.set(Some(found));
            }
        };
        Timeout::new(PAUSE_MILLISECONDS, move || spawn_local(check))
    });
    faults
}

#[component]
pub fn ShareLink() -> impl IntoView {
    let settings = use_settings().current;
    let open = RwSignal::new(false);
    let data = RwSignal::new(link::request().data.join("\n"));
    let lesson = RwSignal::new(None::<usize>);
    let paths = Memo::new(move |_| {
        let data = data.read();
        let lines = data.lines().map(str::trim).filter(|path| !path.is_empty());
        lines.map(str::to_owned).collect::<Vec<_>>()
    });
    let address = Memo::new(move |_| {
        let paths = paths.read();
        (paths.iter()).try_for_each(|path| link::resolve(path).map(drop))?;
        Ok::<_, String>(link::compose(&settings.read(), &paths, lesson.get()))
    });
    let to_check = Memo::new(move |_| {
        if open.get() && address.read().is_ok() {
            paths.get()
        } else {
            Vec::new()
        }
    });
    let faults = faults_of(to_check);
    let problems = move || {
        let lines = (address.get().err().into_iter()).chain(faults.get().unwrap_or_default());
        lines.map(|line| view! { <p>{line}</p> }).collect_view()
    };
    let verdict = move || match (to_check.read().len(), faults.read().as_deref()) {
        (0, _) => "",
        (_, None) => "Looking for the files…",
        (1, Some([])) => "The file is on this site.",
        (_, Some([])) => "All the files are on this site.",
        _ => "Until that is mended, the link opens with an error.",
    };
    let option = |(number, title): (usize, &str)| {
        let text = match number {
            0 => format!("The primer: {title}"),
            _ => format!("Lesson {number}: {title}"),
        };
        view! { <option value=number>{text}</option> }
    };
    let text = move || address.get().unwrap_or_default();
    let (has_copied, copy) = copier();
    view! {
        <button class="share" aria-haspopup="dialog" on:click=move |_| open.set(true)>"Share as a link"</button>
        <Dialog title="Share as a link" open>
            <div class="stack">
                <p class="muted">"The link opens this page with your settings. It can also load files that are hosted on this site; it never holds your own data."</p>
                <label class="stack">
                    "Data files, one path a line (optional)"
                    <textarea rows="3" spellcheck="false" placeholder="course/day1.mgf" bind:value=data />
                </label>
                <div class="field-error" role="alert">{problems}</div>
                <p class="muted" role="status">{verdict}</p>
                <label class="stack">
                    "Opens on"
                    <select on:change=move |event| lesson.set(event_target_value(&event).parse().ok())>
                        <option value="">"The workbench"</option>
                        {lesson_titles().enumerate().map(option).collect_view()}
                    </select>
                </label>
                <label class="stack">"Link" <textarea rows="5" readonly prop:value=text /></label>
                <button class="primary" disabled=move || address.read().is_err() on:click=move |_| copy(text())>
                    {move || if has_copied.get() { "Copied" } else { "Copy" }}
                </button>
            </div>
        </Dialog>
    }
}
