//! Links that carry settings, name data files on this site, or open a lesson.

use gloo::net::http;
use ionladder_core::export::settings_json;
use ionladder_core::io::read_settings;
use ionladder_core::settings::Settings;
use js_sys::Uint8Array;
use leptos::prelude::location;
use serde_json::Value;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    AbortController, AbortSignal, Blob, ReadableStreamDefaultReader, ReadableStreamReadResult,
    Response, Url, UrlSearchParams,
};

use super::files::NamedBlob;

/// What the page's address asks for.
pub struct Request {
    pub settings: Result<Option<Settings>, String>,
    pub data: Vec<String>,
    /// A lesson's number, as written.
    pub lesson: Option<String>,
}

pub fn request() -> Request {
    let query =
        UrlSearchParams::new_with_str(&location().search().unwrap_or_default()).unwrap_throw();
    let settings = query
        .get("settings")
        .map(|json| read_settings(json.as_bytes()))
        .transpose();
    Request {
        settings: settings
            .map_err(|problem| format!("The link's settings were not used: {problem}")),
        data: query
            .get_all("data")
            .iter()
            .filter_map(|path| path.as_string())
            .collect(),
        lesson: query.get("lesson"),
    }
}

/// The page's address, with this lesson or with none.
pub fn address_with(lesson: Option<usize>) -> String {
    let url = Url::new(&location().href().unwrap_or_default()).unwrap_throw();
    url.search_params().delete("lesson");
    if let Some(number) = lesson {
        url.search_params().append("lesson", &number.to_string());
    }
    url.href()
}

/// The address of a data file, which must be on this site.
pub fn resolve(path: &str) -> Result<Url, String> {
    Url::new_with_base(&escaped(path), &location().href().unwrap_or_default())
        .ok()
        .filter(|url| Ok(url.origin()) == location().origin())
        .ok_or_else(|| format!("{path}: a link can name only files on this site"))
}

/// In a file's name, `#` starts no fragment, and a `%` without two digits no escape.
fn escaped(path: &str) -> String {
    let is_escape = |at: usize| {
        let digits = path.as_bytes().get(at + 1..at + 3);
        digits.is_some_and(|digits| digits.iter().all(u8::is_ascii_hexdigit))
    };
    let escape = |(at, sign): (usize, char)| match sign {
        '#' => "%23".to_owned(),
        '%' if !is_escape(at) => "%25".to_owned(),
        _ => sign.to_string(),
    };
    path.char_indices().map(escape).collect()
}

fn unfetched(path: &str) -> String {
    format!("{path}: the file could not be fetched")
}

/// The site's answer for a file, whose content is still to come.
async fn open(path: &str, abort: &AbortSignal) -> Result<http::Response, String> {
    let request = http::Request::get(&resolve(path)?.href()).abort_signal(Some(abort));
    let response = request.send().await.map_err(|_| unfetched(path))?;
    if !response.ok() {
        return Err(format!(
            "{path}: the site answered {} for this file",
            response.status()
        ));
    }
    Ok(response)
}

/// Whether the site has a file. It hangs up once the answer begins, so a large file costs little.
pub async fn check(path: &str) -> Result<(), String> {
    let abort = AbortController::new().unwrap_throw();
    let response = open(path, &abort.signal()).await;
    abort.abort();
    // Some hosts answer with a page for a folder, or for any path that they lack.
    match response?.headers().get("Content-Type") {
        Some(kind) if kind.starts_with("text/html") => {
            Err(format!("{path}: this is a web page, not a data file"))
        }
        _ => Ok(()),
    }
}

/// `report` gets the bytes so far, and the file's size if the site tells it.
pub async fn fetch(
    path: &str,
    abort: &AbortSignal,
    report: impl Fn(f64, Option<f64>),
) -> Result<NamedBlob, String> {
    let url = resolve(path)?;
    let response = open(path, abort).await?;
    // The length of a compressed answer is not that of the file.
    let size = (response.headers().get("Content-Length"))
        .filter(|_| !response.headers().has("Content-Encoding"))
        .and_then(|length| length.parse().ok());
    let blob = receive(response.into(), |bytes| report(bytes, size)).await;
    let blob = blob.map_err(|_| unfetched(path))?;
    let pathname = url.pathname();
    let name = pathname.rsplit('/').next().unwrap_or(path);
    Ok((
        js_sys::decode_uri_component(name).map_or(name.to_owned(), String::from),
        blob,
    ))
}

/// As a blob, the file stays outside WebAssembly's memory.
async fn receive(response: Response, report: impl Fn(f64)) -> Result<Blob, JsValue> {
    let whole = JsFuture::from(Response::clone(&response)?.blob()?);
    if let Some(body) = response.body() {
        let reader = ReadableStreamDefaultReader::new(&body)?;
        let mut bytes = 0.0;
        loop {
            let step: ReadableStreamReadResult =
                JsFuture::from(reader.read()).await?.unchecked_into();
            let Ok(chunk) = step.get_value().dyn_into::<Uint8Array>() else {
                break;
            };
            bytes += f64::from(chunk.length());
            report(bytes);
        }
    }
    Ok(whole.await?.unchecked_into())
}

/// A link to this page with these settings and data files, which opens on a lesson if one is given.
pub fn compose(settings: &Settings, data: &[String], lesson: Option<usize>) -> String {
    let url = Url::new(&location().href().unwrap_or_default()).unwrap_throw();
    url.set_search("");
    url.set_hash("");
    let query = url.search_params();
    if let Some(number) = lesson {
        query.append("lesson", &number.to_string());
    }
    for path in data {
        query.append("data", path);
    }
    let saved: Value = serde_json::from_str(&settings_json(settings)).unwrap_throw();
    query.append("settings", &saved.to_string());
    url.href()
}
