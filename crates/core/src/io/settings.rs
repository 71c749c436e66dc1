//! Settings as JSON: a file of their own, or the part of run.json that repeats a run.

use std::io::Read;

use serde::Deserialize;
use serde::de::IgnoredAny;
use serde_json::{Value, json};

use super::{Bytes, Place, Problem, Text, limits};
use crate::settings::{Settings, wrong_kind};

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
        let cause: String = explain(&json, &error).chars().take(600).collect();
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

fn without_place(error: &serde_json::Error) -> String {
    let message = error.to_string();
    let cause = message.rsplit_once(" at line ").map(|(cause, _)| cause);
    cause.unwrap_or(&message).to_owned()
}

/// serde names Rust's types and not the key, so the key is looked for.
fn explain(json: &str, error: &serde_json::Error) -> String {
    let cause = without_place(error);
    let whole: Value = match serde_json::from_str(json) {
        Ok(whole) => whole,
        Err(error) => return format!("the JSON is broken: {}", without_place(&error)),
    };
    if let Some(key) = cause.strip_prefix("duplicate field ") {
        return format!("{} is given twice", key.replace('`', ""));
    }
    let version = &whole["format_version"];
    if Option::<u32>::deserialize(version).is_err() {
        return wrong_kind("format_version", version);
    }
    let settings = whole.get("settings").unwrap_or(&whole);
    let mut faults = Vec::new();
    let defaults = json!(Settings::default());
    find_faults("settings", settings, &defaults, &|value| value, &mut faults);
    // The one that serde met first is on the line that it gives.
    let first = faults
        .iter()
        .find(|fault| fault.0 == cause)
        .or(faults.first());
    first.map_or("a key is given twice".to_owned(), |fault| fault.1.clone())
}

/// Tries each value alone, and adds what serde says of a wrong one with what a user is told. `as_settings` puts the
/// value in its place.
fn find_faults(
    key: &str,
    value: &Value,
    default: &Value,
    as_settings: &dyn Fn(Value) -> Value,
    faults: &mut Vec<(String, String)>,
) {
    let refusal = |settings| Some(without_place(&Settings::deserialize(&settings).err()?));
    let (Value::Object(given), Value::Object(known)) = (value, default) else {
        let cause = refusal(as_settings(value.clone()));
        // serde takes a list for an object's values in their order.
        let is_listed = default.is_object();
        faults.extend(cause.or(is_listed.then(String::new)).map(|cause| {
            let is_serdes = is_listed || cause.starts_with("invalid ");
            let told = if is_serdes {
                wrong_kind(key, shortened(value))
            } else {
                cause.clone()
            };
            (cause, told)
        }));
        return;
    };
    for (inner, value) in given {
        let as_settings = |value| as_settings(json!({ inner: value }));
        if let Some(default) = known.get(inner) {
            find_faults(inner, value, default, &as_settings, faults);
        } else {
            let keys = Vec::from_iter(known.keys().map(String::as_str)).join(", ");
            let told = match default["chemistry"].get(inner) {
                Some(_) => format!("\"{inner}\" belongs within \"chemistry\""),
                None => format!("\"{inner}\" is not a key of the {key}: choose from {keys}"),
            };
            faults.push((refusal(as_settings(Value::Null)).unwrap_or_default(), told));
        }
    }
}

fn shortened(value: &Value) -> String {
    let text = value.to_string();
    match text.char_indices().nth(60) {
        Some((end, _)) => format!("{}...", &text[..end]),
        None => text,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(json: &str) -> Option<String> {
        read_settings(json.as_bytes())
            .err()
            .map(|problem| problem.to_string())
    }

    #[test]
    fn an_error_names_the_key_and_what_it_takes() {
        for (json, words) in [
            (
                r#"{"top": -1}"#,
                "top is -1, but must be a whole number from 1 to 50",
            ),
            (
                r#"{"format_version": "1"}"#,
                r#"format_version is "1", but"#,
            ),
            (r#"{"settings": 3}"#, "settings is 3, but"),
            (
                r#"{"settings": {"chemistry": {"fixed": "none"}}}"#,
                "must be a list",
            ),
            (
                r#"{"chemistry": {"enzyme": "soap"}}"#,
                r#""soap" is not an enzyme"#,
            ),
            (r#"{"enzyme": "lys-c"}"#, r#"belongs within "chemistry""#),
            (r#"{"tops": 1}"#, r#""tops" is not a key of the settings"#),
            (r#"{"top": 1, "top": 2}"#, "top is given twice"),
            (
                "{\n\"top\": 1.5,\n\"alpha\": true}",
                "line 2: these are not valid settings: top is 1.5",
            ),
            (r#"{"top": 1"#, "the JSON is broken"),
        ] {
            let said = refusal(json).unwrap();
            assert!(said.contains(words), "{json}: {said}");
        }
    }

    #[test]
    fn no_wrong_value_of_any_key_is_refused_in_a_programmers_words() {
        let defaults = json!({"format_version": 1, "settings": Settings::default()});
        let mut places = vec![String::new()];
        let mut refused = 0;
        while let Some(place) = places.pop() {
            let inner = defaults
                .pointer(&place)
                .unwrap()
                .as_object()
                .into_iter()
                .flatten();
            places.extend(inner.map(|(key, _)| format!("{place}/{key}")));
            for wrong in json!([-1, 1e30, 0.5, "x", true, null, [7], [[]], {"x": 1}])
                .as_array()
                .unwrap()
            {
                let mut settings = defaults.clone();
                *settings.pointer_mut(&place).unwrap() = wrong.clone();
                let said = refusal(&settings.to_string()).unwrap_or_default();
                refused += usize::from(!said.is_empty());
                for word in [
                    "u32", "usize", "f64", "struct", "sequence", "boolean", "invalid", "expected",
                    "twice",
                ] {
                    assert!(!said.contains(word), "{place}: {said}");
                }
            }
        }
        assert!(refused > 150, "{refused}");
    }
}
