//! The run as the coordinator last reported it, and what the page can ask of it.

use gloo::file::Blob;
use ionladder_core::export::{self, Export};
use ionladder_core::settings::Settings;
use ionladder_protocol::{Command, Event, Phase, Question, Status, decode};
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsCast;

use super::errors::{Errors, use_errors};
use super::lesson::use_lesson;
use super::selection::{Selection, use_selection};
use crate::browser::files::{NamedBlob, sift};
use crate::browser::{coordinator, download};
use crate::questions::watch;

#[derive(Clone, Copy)]
pub struct RunState {
    status: RwSignal<Status>,
    /// `Running` from the moment of a command, before the coordinator has heard of it.
    pub phase: Memo<Phase>,
    /// Whether anything has been added to this run.
    pub has_input: RwSignal<bool>,
    commands: RwSignal<u32>,
    revision: Memo<u32>,
    // What new files, a new run and the coordinator's events change besides.
    settings: RwSignal<Settings>,
    errors: Errors,
    selection: Selection,
    lesson: RwSignal<Option<usize>>,
}

pub fn use_run() -> RunState {
    expect_context()
}

impl RunState {
    pub(super) fn start(settings: RwSignal<Settings>) -> Self {
        let (status, commands) = (RwSignal::new(Status::default()), RwSignal::new(0));
        let has_input = RwSignal::new(false);
        let phase =
            Memo::new(
                move |_| match status.with(|status| (status.commands, status.phase)) {
                    _ if !has_input.get() => Phase::Waiting,
                    (heard, _) if heard < commands.get() => Phase::Running,
                    (_, phase) => phase,
                },
            );
        let run = Self {
            status,
            phase,
            has_input,
            settings,
            errors: use_errors(),
            selection: use_selection(),
            lesson: use_lesson(),
            commands,
            revision: Memo::new(move |_| status.with(|status| status.revision)),
        };
        run.new_run();
        run
    }

    /// Starts afresh with new workers, which also gives the old run's memory back.
    pub fn new_run(self) {
        self.status.set(Status::default());
        self.commands.set(0);
        self.has_input.set(false);
        self.errors.replace(Vec::new());
        self.selection.clear();
        coordinator::start(move |event| match event {
            Ok(Event::Status(status)) => self.take_status(*status),
            Ok(Event::Settings(settings)) => self.settings.set(settings),
            Ok(Event::Answer(..)) => {}
            Err(failure) => {
                self.status.update(|status| {
                    (status.commands, status.phase) = (u32::MAX, Phase::Waiting);
                    status.exports.clear();
                });
                self.errors.report(failure);
            }
        });
        self.command(&Command::SetSettings(self.settings.get_untracked()));
    }

    fn take_status(self, status: Status) {
        self.selection.fit_to(&status);
        // A file of settings leaves nothing to show. The first command is the page's own.
        let is_current = status.commands > 1 && status.commands == self.commands.get_untracked();
        if is_current && status.phase == Phase::Waiting && status.files.is_empty() {
            self.has_input.set(false);
        }
        self.status.set(status);
    }

    /// A part of the status, which notifies only when that part changes.
    pub fn part<T: PartialEq + Send + Sync + 'static>(self, part: fn(&Status) -> T) -> Memo<T> {
        Memo::new(move |_| self.status.with(part))
    }

    pub fn command(self, command: &Command) {
        self.commands.update(|count| *count += 1);
        coordinator::send(command, &[]);
    }

    pub fn add_files(self, files: Vec<NamedBlob>) {
        let (files, refusals) = sift(files);
        self.errors.replace(refusals);
        self.lesson.set(None);
        if !files.is_empty() {
            let (names, blobs): (Vec<_>, Vec<_>) = files.into_iter().unzip();
            self.has_input.set(true);
            self.commands.update(|count| *count += 1);
            coordinator::send(&Command::AddFiles(names), &blobs);
        }
    }

    pub fn add_example(self) {
        self.has_input.set(true);
        self.command(&Command::AddExample);
    }

    pub fn export(self, export: Export) {
        spawn_local(async move {
            let Some((bytes, file)) = coordinator::ask(Question::Export(export)).await else {
                return;
            };
            match decode::<Result<(), String>>(&bytes) {
                Ok(Err(cause)) => self
                    .errors
                    .report(format!("{}: {cause}", export.file_name())),
                _ => download::save(
                    export.file_name(),
                    Blob::from(file.unchecked_into::<web_sys::Blob>()),
                    export::media_type(export),
                ),
            }
        });
    }

    /// The answer to a question, kept up to date as the question and the run change.
    pub fn watch<T>(self, question: impl Fn() -> Option<Question> + 'static) -> Memo<T>
    where
        T: DeserializeOwned + Default + PartialEq + Send + Sync + 'static,
    {
        watch(move || {
            self.revision.get();
            question()
        })
    }
}
