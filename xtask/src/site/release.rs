//! Gives a staged site its version.
//!
//! Code and style go into a folder named after their content, so that no cache can mix two versions.

use std::fs;
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::Path;

use anyhow::{Result, ensure};

use super::files_in;

/// The folder of code and style, as the sources name it.
const APP: &str = "app";
const PAGE: &str = "index.html";
const SERVICE_WORKER: &str = "service-worker.js";
/// What else the offline copy holds. The rest of `public/`, such as a course's data, is never stored.
const ASSETS: [&str; 4] = [
    "icon-512.png",
    "icon.svg",
    "ladder.svg",
    "manifest.webmanifest",
];
const BLANK_RELEASE: &str = r#"{ version: "", files: [], live: false }"#;

/// Whether a file of a site is in the folder of some version's code.
pub fn is_versioned(file: &str) -> bool {
    let version = || file.split_once('/')?.0.strip_prefix(APP)?.strip_prefix('-');
    version().is_some_and(|hash| hash.len() == 16 && u64::from_str_radix(hash, 16).is_ok())
}

pub fn stamp(site: &Path) -> Result<()> {
    let mut page = fs::read_to_string(site.join(PAGE))?;
    let reloader = take_reloader(&mut page);
    if let Some(script) = &reloader {
        fs::write(site.join(APP).join("reload.js"), script)?;
    }
    let mut code = files_in(&site.join(APP))?;
    // Many hosts refuse hidden files, and one refusal would fail the whole offline copy.
    code.retain(|file| !file.starts_with('.'));
    let files_with = |folder: &str| -> Vec<String> {
        let code = code.iter().map(|file| format!("{folder}/{file}"));
        code.chain(ASSETS.map(String::from)).collect()
    };
    let script = fs::read_to_string(site.join(SERVICE_WORKER))?;
    ensure!(
        script.contains(BLANK_RELEASE),
        "{SERVICE_WORKER} lacks {BLANK_RELEASE}"
    );

    let mut hasher = DefaultHasher::new();
    (&page, &script).hash(&mut hasher);
    for file in files_with(APP) {
        (fs::read(site.join(&file))?, file).hash(&mut hasher);
    }
    let version = format!("{APP}-{:016x}", hasher.finish());
    fs::rename(site.join(APP), site.join(&version))?;
    let page = (page.replace(&format!("\"./{APP}/"), &format!("\"{APP}/")))
        .replace(&format!("\"{APP}/"), &format!("\"{version}/"));
    fs::write(site.join(PAGE), page)?;
    let release = serde_json::json!({ "version": version, "files": files_with(&version), "live": reloader.is_some() });
    let script = script.replace(BLANK_RELEASE, &release.to_string());
    Ok(fs::write(site.join(SERVICE_WORKER), script)?)
}

/// `trunk serve` adds its reload script inline, which the security policy forbids. This points the page to a file in
/// its place, and returns that file's text.
fn take_reloader(page: &mut String) -> Option<String> {
    let (before, rest) = page.split_once("<script>")?;
    let (script, after) = rest.split_once("</script>")?;
    // Trunk fills these in only within the page.
    let address = "'{{__TRUNK_ADDRESS__}}'";
    let script = (script.contains(address).then_some(script)?)
        .replace(address, "location.host")
        .replace("'{{__TRUNK_WS_BASE__}}'", "new URL('.', location).pathname");
    *page = format!(r#"{before}<script src="{APP}/reload.js"></script>{after}"#);
    Some(script)
}

#[cfg(test)]
mod tests {
    use serde_json::Value;

    use super::*;
    use crate::site::write_files;

    /// The page and the service worker's release, of a site with these files besides the usual ones.
    fn stamped(files: &[(&str, &str)]) -> (String, Value) {
        let site = tempfile::tempdir().unwrap();
        write_files(site.path(), &ASSETS.map(|name| (name, "")));
        let usual = [
            (PAGE, r#"<link href="./app/a.css">"#),
            (SERVICE_WORKER, BLANK_RELEASE),
            ("app/a.css", ""),
        ];
        write_files(site.path(), &[&usual, files].concat());
        stamp(site.path()).unwrap();
        let read = |name| fs::read_to_string(site.path().join(name)).unwrap();
        (
            read(PAGE),
            serde_json::from_str(&read(SERVICE_WORKER)).unwrap(),
        )
    }

    #[test]
    fn the_version_follows_the_code_and_not_a_courses_files() {
        let (page, release) = stamped(&[]);
        let style = release["files"][0].as_str().unwrap();
        assert!(is_versioned(style), "{style}");
        assert_eq!(page, format!(r#"<link href="{style}">"#));
        assert_eq!(release["live"], false);
        assert_eq!(stamped(&[("course/day 1.mgf", "")]).1, release);
        assert_ne!(
            stamped(&[("app/a.css", "b {}")]).1["version"],
            release["version"]
        );
    }

    #[test]
    fn the_reload_script_moves_to_a_file() {
        let (page, release) =
            stamped(&[(PAGE, "<script>connect('{{__TRUNK_ADDRESS__}}')</script>")]);
        let script = release["files"][1].as_str().unwrap();
        assert_eq!(page, format!(r#"<script src="{script}"></script>"#));
        assert_eq!(release["live"], true);
    }
}
