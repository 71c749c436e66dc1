//! The download of the files that the page's address names.

use leptos::prelude::*;
use leptos::task::spawn_local;
use wasm_bindgen::UnwrapThrowExt;
use web_sys::AbortController;

use super::{use_errors, use_run, use_settings};
use crate::browser::link;

#[derive(Clone, PartialEq)]
pub struct Download {
    pub path: String,
    pub bytes: f64,
    pub size: Option<f64>,
}

#[derive(Clone, Copy)]
pub struct Linked {
    /// The file that is on its way.
    pub download: RwSignal<Option<Download>>,
    abort: StoredValue<AbortController, LocalStorage>,
}

pub fn use_linked() -> Linked {
    expect_context()
}

impl Linked {
    pub(super) fn start() -> Self {
        let linked = Self {
            download: RwSignal::new(None),
            abort: StoredValue::new_local(AbortController::new().unwrap_throw()),
        };
        let (run, errors) = (use_run(), use_errors());
        Effect::new(move || {
            if run.has_input.get() && linked.download.read_untracked().is_some() {
                linked.cancel();
                errors.report("The link's files were left out, since you began a run of your own. Open the link again to get them.".to_owned());
            }
        });
        linked
    }

    pub fn cancel(self) {
        self.abort.read_value().abort();
        self.download.set(None);
    }

    /// Makes a run of the files once all have come. `has_settings` is whether the link also gave the settings.
    pub fn fetch(self, paths: Vec<String>, has_settings: bool) {
        let (run, settings, errors) = (use_run(), use_settings(), use_errors());
        let abort = self.abort.read_value().signal();
        spawn_local(async move {
            let mut files = Vec::new();
            for path in paths {
                let report = |bytes, size| {
                    let path = path.clone();
                    self.download
                        .set((!abort.aborted()).then_some(Download { path, bytes, size }));
                };
                report(0.0, None);
                match link::fetch(&path, &abort, report).await {
                    _ if abort.aborted() => return,
                    Ok(file) => files.push(file),
                    Err(failure) => errors.report(failure),
                }
            }
            self.download.set(None);
            run.load(
                files,
                has_settings.then(|| settings.current.get_untracked()),
            );
        });
    }
}
