//! Settings as JSON: a file of their own, or the part of run.json that repeats a run.

use std::io::Read;

use serde::Deserialize;
use serde::de::IgnoredAny;

use super::{Bytes, Place, Problem, Text, limits};
use crate::settings::Settings;

/// Raised only when an older release would misread what this one writes.
pub const SETTINGS_VERSION: u32 = 1;

#[derive(Deserialize)]
struct Outline {
    format_version: Option<u32>,
    settings: Option<IgnoredAny>,
}

#[derive(Deserialize)]
struct Wrapped {
    settings: Settings,
}

/// Reads run.json, a settings file, or a bare object of settings. What it leaves out has its default.
///
/// # Errors
/// If it is not such JSON, is from a later release, or holds a value that is unknown or past its limit.
pub fn read_settings(stored: impl Read) -> Result<Settings, Problem> {
    let mut json = String::new();
    (Text::new(Bytes::open(stored)?).take(limits::LINE_BYTES as u64)).read_to_string(&mut json)?;
    let fault = |error: serde_json::Error| {
        let message = error.to_string();
        let cause = message
            .rsplit_once(" at line ")
            .map_or(message.as_str(), |(cause, _)| cause);
        let cause: String = cause.chars().take(400).collect();
        Problem::at_line(
            error.line().max(1) as u64,
            format!("these are not valid settings: {cause}"),
        )
    };
    if !json.trim_start().starts_with('{') {
        return Err(Problem::at_line(
            1,
            "these are not settings: give a run.json or a saved settings file",
        ));
    }
    let outline: Outline = serde_json::from_str(&json).map_err(fault)?;
    if outline
        .format_version
        .is_some_and(|version| version > SETTINGS_VERSION)
    {
        return Err(Problem::new(
            Place::WholeFile,
            "the settings are from a later release: update ionladder",
        ));
    }
    let settings = match outline.settings {
        Some(_) => serde_json::from_str(&json).map(|wrapped: Wrapped| wrapped.settings),
        None => serde_json::from_str(&json),
    };
    let settings = settings.map_err(fault)?;
    (settings.validate()).map_err(|error| Problem::new(Place::WholeFile, error.to_string()))?;
    Ok(settings)
}
