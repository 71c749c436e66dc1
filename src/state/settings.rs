//! The settings of the run, which the browser remembers.

use ionladder_core::settings::Settings;
use ionladder_protocol::Command;
use leptos::prelude::*;

use super::run::RunState;
use crate::browser::storage;

#[derive(Clone, Copy)]
pub struct SettingsState {
    pub current: ReadSignal<Settings>,
    set_current: WriteSignal<Settings>,
    run: RunState,
}

pub fn use_settings() -> SettingsState {
    expect_context()
}

impl SettingsState {
    pub(super) fn new(settings: RwSignal<Settings>, run: RunState) -> Self {
        let (current, set_current) = settings.split();
        Self {
            current,
            set_current,
            run,
        }
    }

    /// Applies and remembers a change, unless it leaves the settings invalid.
    pub fn change(
        self,
        change: impl FnOnce(&mut Settings) -> Result<(), String>,
    ) -> Result<(), String> {
        let mut settings = self.current.get_untracked();
        change(&mut settings)?;
        settings.validate().map_err(|error| error.to_string())?;
        if settings != self.current.get_untracked() {
            storage::remember_settings(&settings);
            self.run.command(&Command::SetSettings(settings.clone()));
            self.set_current.set(settings);
        }
        Ok(())
    }
}
