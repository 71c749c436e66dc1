//! The small things that the browser remembers, such as the settings and the theme.

use ionladder_core::export::settings_json;
use ionladder_core::io::read_settings;
use ionladder_core::settings::Settings;
use leptos::prelude::window;
use web_sys::Storage;

const SETTINGS: &str = "ionladder.settings";
const THEME: &str = "ionladder.theme";

/// Storage can be turned off, and then the page simply forgets. gloo-storage would throw there, and it quotes values
/// as JSON, while the theme is stored bare.
#[derive(Clone, Copy)]
pub enum Store {
    /// Shared by all tabs and visits.
    Lasting,
    /// This tab's own, which outlasts a reload.
    Tab,
}

impl Store {
    pub(super) fn open(self) -> Option<Storage> {
        match self {
            Self::Lasting => window().local_storage().ok()?,
            Self::Tab => window().session_storage().ok()?,
        }
    }

    pub fn recall(self, key: &str) -> Option<String> {
        self.open()?.get_item(key).ok()?
    }

    pub fn remember(self, key: &str, value: &str) -> Option<()> {
        self.open()?.set_item(key, value).ok()
    }

    pub fn forget(self, key: &str) {
        self.open().map(|storage| storage.remove_item(key));
    }

    pub fn settings(self) -> Option<Settings> {
        read_settings(self.recall(SETTINGS)?.as_bytes()).ok()
    }

    pub fn remember_settings(self, settings: &Settings) {
        self.remember(SETTINGS, &settings_json(settings));
    }
}

pub fn recall_settings() -> Option<Settings> {
    Store::Tab.settings().or_else(|| Store::Lasting.settings())
}

pub fn prefers_dark() -> bool {
    let system = || {
        Some(
            window()
                .match_media("(prefers-color-scheme: dark)")
                .ok()??
                .matches(),
        )
    };
    (Store::Lasting.recall(THEME))
        .map(|theme| theme == "dark")
        .or_else(system)
        .unwrap_or(false)
}

pub fn remember_theme(dark: bool) {
    Store::Lasting.remember(THEME, if dark { "dark" } else { "light" });
}
