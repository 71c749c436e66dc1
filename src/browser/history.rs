//! The tab's history, whose entries say what the page showed.

use leptos::prelude::window;
use serde::Serialize;
use serde::de::DeserializeOwned;

pub fn current<T: DeserializeOwned>() -> Option<T> {
    let state = window().history().ok()?.state().ok()?;
    serde_json::from_str(&state.as_string()?).ok()
}

/// Adds an entry, or rewrites the current one. A browser refuses when they come very fast, which costs only that entry.
pub fn write(state: &impl Serialize, address: &str, is_new: bool) -> Option<()> {
    let (history, state) = (window().history().ok()?, serde_json::to_string(state).ok()?);
    if is_new {
        history
            .push_state_with_url(&state.into(), "", Some(address))
            .ok()
    } else {
        history
            .replace_state_with_url(&state.into(), "", Some(address))
            .ok()
    }
}
