//! Light or dark.

use leptos::prelude::*;

use crate::browser::storage;

#[derive(Clone, Copy)]
pub struct Theme {
    dark: RwSignal<bool>,
}

pub fn use_theme() -> Theme {
    expect_context()
}

impl Theme {
    /// The user's last choice, or else the system's. The document follows it from now on.
    pub(super) fn recall() -> Self {
        let dark = RwSignal::new(storage::prefers_dark());
        Effect::new(move |_| {
            let name = if dark.get() { "dark" } else { "light" };
            document()
                .document_element()?
                .set_attribute("data-theme", name)
                .ok()
        });
        Self { dark }
    }

    pub fn is_dark(self) -> bool {
        self.dark.get()
    }

    pub fn toggle(self) {
        self.dark.update(|dark| *dark = !*dark);
        storage::remember_theme(self.dark.get_untracked());
    }
}
