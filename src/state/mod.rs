//! The state that components share, in small contexts. A component takes only those that it needs.

mod errors;
mod history;
mod kept;
mod lesson;
mod linked;
mod run;
mod selection;
mod settings;
mod theme;
mod viewing;

use ionladder_core::settings::Settings;
use leptos::prelude::*;

pub use errors::use_errors;
pub use kept::use_kept;
pub use lesson::use_lesson;
pub use linked::{Download, use_linked};
pub use run::use_run;
pub use selection::{Detail, OpenedAs, use_selection};
pub use settings::{Proposal, SettingsState, use_settings};
pub use theme::use_theme;
pub use viewing::{Zoom, use_viewing};

/// Provides every context, and starts the workers with these settings.
pub fn provide(settings: Settings) {
    let settings = settings::Chosen::new(settings);
    provide_context(errors::Errors::default());
    provide_context(lesson::OpenLesson::default());
    provide_context(selection::Selection::default());
    provide_context(theme::Theme::recall());
    provide_context(viewing::Viewing::default());
    let run = run::RunState::start(settings);
    provide_context(run);
    provide_context(SettingsState::new(settings, run));
    provide_context(kept::Kept::start());
    provide_context(linked::Linked::start());
    history::record();
}
