//! A run that the user has the browser keep, so that it is back after a reload or a crash.

use ionladder_core::export::Export;
use ionladder_protocol::Status;
use ionladder_protocol::view::counted;
use leptos::ev::Event;
use leptos::prelude::*;
use leptos::task::spawn_local;

use super::errors::{Errors, use_errors};
use super::run::{Edition, RunState, use_run};
use crate::browser::events::on_window;
use crate::browser::link;
use crate::browser::shelf::{self, Label};
use crate::browser::storage::Store;

#[derive(Clone, Copy)]
pub struct Kept {
    /// Of every run that this browser keeps.
    pub labels: RwSignal<Vec<Label>>,
    /// Where this tab's run is kept, if it is.
    key: RwSignal<Option<String>>,
    written: RwSignal<Option<Edition>>,
    /// A run that comes from the shelf need not be put back.
    is_restored: StoredValue<bool>,
    run: RunState,
    errors: Errors,
}

pub fn use_kept() -> Kept {
    expect_context()
}

/// The name under which a tab remembers its run's key. It has the address, so that another link is still followed.
fn bookmark() -> String {
    format!("ionladder.run {}", link::address_with(None))
}

fn describe(status: &Status) -> String {
    let first = status.files.first().map_or("", |file| &file.name);
    match status.files.len() {
        ..2 => first.to_owned(),
        count => format!(
            "{first} and {}",
            counted(count - 1, "other file", "other files")
        ),
    }
}

impl Kept {
    pub(super) fn start() -> Self {
        let run = use_run();
        let kept = Self {
            labels: RwSignal::new(shelf::labels()),
            key: RwSignal::new(None),
            written: RwSignal::new(None),
            is_restored: StoredValue::new(false),
            run,
            errors: use_errors(),
        };
        let (description, is_writing) = (run.part(describe), RwSignal::new(false));
        // Only a run at rest is kept: one that crashed the tab would crash it again.
        Effect::new(move |_| {
            let (key, edition) = (kept.key.get()?, run.edition()?);
            if std::mem::take(&mut *kept.is_restored.write_value()) && !run.is_unsaved() {
                kept.written.set(Some(edition));
                run.mark_unsaved();
            }
            if !is_writing.get() && !kept.is_up_to_date() {
                is_writing.set(true);
                let label = Label {
                    key,
                    description: description.get_untracked(),
                    time: js_sys::Date::now() as u64,
                };
                spawn_local(async move {
                    kept.write(label, edition).await;
                    is_writing.set(false);
                });
            }
            Some(())
        });
        Effect::watch(
            move || run.has_input.get(),
            move |&has_input, _, _| (!has_input).then(|| kept.let_go()),
            false,
        );
        // Another tab has written or forgotten something. If that was this run, it is no longer kept as it is here.
        on_window("storage", move |_: &Event| {
            let before = kept.own_label();
            kept.labels.set(shelf::labels());
            if kept.own_label() != before {
                kept.let_go();
            }
        })
        .forget();
        kept
    }

    pub fn is_on(self) -> bool {
        self.key.read().is_some()
    }

    pub fn is_up_to_date(self) -> bool {
        let written = self.written.get();
        written.is_some() && written == self.run.edition()
    }

    /// Turning it off forgets the run.
    pub fn turn(self, on: bool) {
        match self.key.get_untracked() {
            None if on => self.hold(shelf::new_key()),
            Some(key) if !on => self.forget(key),
            _ => {}
        }
    }

    /// Leaves the kept run as it is, and keeps no more of this tab's.
    pub fn let_go(self) {
        Store::Tab.forget(&bookmark());
        self.key.set(None);
        self.written.set(None);
        self.is_restored.set_value(false);
    }

    pub fn forget(self, key: String) {
        if self.holds(&key) {
            self.let_go();
        }
        spawn_local(async move {
            shelf::remove(&key).await;
            self.labels.set(shelf::labels());
        });
    }

    /// Restores the run that this tab kept before it was reloaded, and returns whether there is one.
    pub fn resume(self) -> bool {
        let is_listed = |key: &String| {
            self.labels
                .read_untracked()
                .iter()
                .any(|label| label.key == *key)
        };
        let key = Store::Tab.recall(&bookmark()).filter(is_listed);
        key.map(|key| self.restore(key)).is_some()
    }

    pub fn restore(self, key: String) {
        spawn_local(async move {
            match shelf::get(&key).await {
                // The user was quicker, with a run of their own.
                _ if self.run.has_input.get_untracked() => {}
                Some(project) => {
                    self.run
                        .load(vec![("The kept run".to_owned(), project)], None);
                    self.is_restored.set_value(true);
                    self.hold(key);
                }
                None => self
                    .errors
                    .report("The browser no longer has the kept run.".to_owned()),
            }
        });
    }

    fn hold(self, key: String) {
        Store::Tab.remember(&bookmark(), &key);
        self.key.set(Some(key));
    }

    fn holds(self, key: &str) -> bool {
        self.key.read_untracked().as_deref() == Some(key)
    }

    fn own_label(self) -> Option<Label> {
        let mut labels = self.labels.get_untracked().into_iter();
        labels.find(|label| self.holds(&label.key))
    }

    async fn write(self, label: Label, edition: Edition) {
        let project = self.run.write(Export::Project).await;
        if !self.holds(&label.key) {
            return;
        }
        let Some(project) = project else {
            return self.let_go();
        };
        if shelf::put(&label, &project).await.is_none() {
            self.errors.report("The browser would not keep the run: its storage is full or turned off. Choose Save project instead.".to_owned());
            return self.forget(label.key);
        }
        self.written.set(self.holds(&label.key).then_some(edition));
        self.labels.set(shelf::labels());
    }
}
