//! The state that the components share, and what they can do with it.

use ionladder_core::export::Export;
use ionladder_core::pipeline::remote::decode;
use ionladder_core::settings::Settings;
use ionladder_worker::protocol::{Command, Event, Phase, Question, Status};
use ionladder_worker::view::Link;
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::de::DeserializeOwned;
use wasm_bindgen::JsCast;

use crate::browser::files::{NamedBlob, sift};
use crate::browser::{coordinator, download, storage};
use crate::questions::watch;

/// The views of the lower pane.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Spectrum,
    Group,
    Overlap,
    Protein,
    Summary,
}

#[derive(Clone, Copy)]
pub struct App {
    pub status: RwSignal<Status>,
    /// `Running` from the moment of a command, before the coordinator has heard of it.
    pub phase: Memo<Phase>,
    /// Whether anything has been added to this run.
    pub has_input: RwSignal<bool>,
    pub settings: RwSignal<Settings>,
    /// Failures of the page's own, such as a link that cannot be followed.
    pub errors: RwSignal<Vec<String>>,
    pub entry: RwSignal<Option<usize>>,
    /// Whether the entry was reached through its database match, and so opens as that.
    pub as_match: RwSignal<bool>,
    pub protein: RwSignal<Option<usize>>,
    pub detail: RwSignal<Detail>,
    pub max_q: RwSignal<f32>,
    pub dark: RwSignal<bool>,
    /// The open lesson, from 0.
    pub lesson: RwSignal<Option<usize>>,
    commands: RwSignal<u32>,
    revision: Memo<u32>,
}

pub fn app() -> App {
    expect_context()
}

impl App {
    pub fn new(settings: Settings) -> Self {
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
        let app = Self {
            status,
            phase,
            has_input,
            settings: RwSignal::new(settings),
            errors: RwSignal::default(),
            entry: RwSignal::new(None),
            as_match: RwSignal::new(false),
            protein: RwSignal::new(None),
            detail: RwSignal::new(Detail::Spectrum),
            max_q: RwSignal::new(0.01),
            dark: RwSignal::new(storage::prefers_dark()),
            lesson: RwSignal::new(None),
            commands,
            revision: Memo::new(move |_| status.with(|status| status.revision)),
        };
        app.new_run();
        app
    }

    /// Starts afresh with new workers, which also gives the old run's memory back.
    pub fn new_run(self) {
        self.status.set(Status::default());
        self.commands.set(0);
        self.has_input.set(false);
        self.errors.set(Vec::new());
        self.entry.set(None);
        self.as_match.set(false);
        self.detail.set(Detail::Spectrum);
        coordinator::start(move |event| match event {
            Ok(Event::Status(status)) => self.take_status(*status),
            Ok(Event::Settings(settings)) => self.settings.set(settings),
            Ok(Event::Answer(..)) => {}
            Err(failure) => {
                self.status.update(|status| {
                    (status.commands, status.phase) = (u32::MAX, Phase::Waiting);
                    status.exports.clear();
                });
                self.report(failure);
            }
        });
        self.command(&Command::SetSettings(self.settings.get_untracked()));
    }

    fn take_status(self, status: Status) {
        if self
            .entry
            .get_untracked()
            .is_none_or(|entry| entry >= status.entries)
        {
            self.entry.set((status.entries > 0).then_some(0));
        }
        // The groups of a new identification are numbered anew.
        if status.identified != self.protein.get_untracked().is_some() {
            self.protein.set(status.identified.then_some(0));
        }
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

    pub fn report(self, error: String) {
        self.errors.update(|errors| errors.push(error));
    }

    pub fn add_files(self, files: Vec<NamedBlob>) {
        let (files, refusals) = sift(files);
        self.errors.set(refusals);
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

    /// Applies and remembers a change, unless it leaves the settings invalid.
    pub fn change_settings(
        self,
        change: impl FnOnce(&mut Settings) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut settings = self.settings.get_untracked();
        change(&mut settings)?;
        settings.validate().map_err(|error| error.to_string())?;
        if settings != self.settings.get_untracked() {
            storage::remember_settings(&settings);
            self.command(&Command::SetSettings(settings.clone()));
            self.settings.set(settings);
        }
        Ok(())
    }

    /// Shows a spectrum or a protein group in the lower pane.
    pub fn follow(self, link: Link) {
        match link {
            Link::Nothing => {}
            Link::Entry(entry) | Link::Match(entry) => {
                self.as_match.set(link == Link::Match(entry));
                self.entry.set(Some(entry));
                if matches!(
                    self.detail.get_untracked(),
                    Detail::Protein | Detail::Summary
                ) {
                    self.detail.set(Detail::Spectrum);
                }
            }
            Link::Protein(group) => {
                self.protein.set(Some(group));
                self.detail.set(Detail::Protein);
            }
        }
    }

    pub fn export(self, export: Export) {
        spawn_local(async move {
            let Some((bytes, file)) = coordinator::ask(Question::Export(export)).await else {
                return;
            };
            match decode::<Result<(), String>>(&bytes) {
                Ok(Err(cause)) => self.report(format!("{}: {cause}", export.file_name())),
                _ => download::save(
                    export.file_name(),
                    file.unchecked_ref(),
                    export.media_type(),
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
