//! The two things that the browser remembers: the settings and the theme. Never any data.

use ionladder_core::export::settings_json;
use ionladder_core::io::read_settings;
use ionladder_core::settings::Settings;
use leptos::prelude::window;

const SETTINGS: &str = "ionladder.settings";
const THEME: &str = "ionladder.theme";

// Storage can be turned off, and then the page simply forgets. gloo-storage would throw there, and it quotes values
// as JSON, while the theme is stored bare.
fn recall(key: &str) -> Option<String> {
    window().local_storage().ok()??.get_item(key).ok()?
}

fn remember(key: &str, value: &str) {
    if let Ok(Some(storage)) = window().local_storage() {
        storage.set_item(key, value).ok();
    }
}

pub fn recall_settings() -> Option<Settings> {
    read_settings(recall(SETTINGS)?.as_bytes()).ok()
}

pub fn remember_settings(settings: &Settings) {
    remember(SETTINGS, &settings_json(settings));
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
    recall(THEME)
        .map(|theme| theme == "dark")
        .or_else(system)
        .unwrap_or(false)
}

pub fn remember_theme(dark: bool) {
    remember(THEME, if dark { "dark" } else { "light" });
}
