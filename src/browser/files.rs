//! Files and folders that the user chooses or drops.

use ionladder_core::io::vendor_advice;
use js_sys::{Array, Promise, Reflect};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, DataTransfer, FileList, FileSystemDirectoryEntry, FileSystemEntry, FileSystemFileEntry,
};

/// A file with its name, which is a path if the file came in a folder.
pub type NamedBlob = (String, Blob);

pub fn listed(list: Option<FileList>) -> Vec<NamedBlob> {
    let files = list
        .iter()
        .flat_map(|list| (0..list.length()).filter_map(|index| list.get(index)));
    let named = |file: web_sys::File| {
        let path = Reflect::get(&file, &"webkitRelativePath".into())
            .ok()
            .and_then(|path| path.as_string());
        (
            path.filter(|path| !path.is_empty())
                .unwrap_or_else(|| file.name()),
            file.into(),
        )
    };
    files.map(named).collect()
}

/// Everything in a drop, and a message for each part that could not be opened.
/// The drop is read at once, since the browser empties it when the event ends.
pub fn dropped(
    transfer: &DataTransfer,
) -> impl Future<Output = (Vec<NamedBlob>, Vec<String>)> + use<> {
    let items = transfer.items();
    let mut entries: Vec<FileSystemEntry> = (0..items.length())
        .filter_map(|index| items.get(index)?.webkit_get_as_entry().ok()?)
        .collect();
    let mut files = Vec::new();
    if !entries.iter().any(FileSystemEntry::is_directory) {
        entries.clear();
        files = listed(transfer.files());
    }
    async move {
        let mut failures = Vec::new();
        while let Some(entry) = entries.pop() {
            let path = entry.full_path().trim_start_matches('/').to_owned();
            if open(&entry, &path, &mut entries, &mut files).await.is_err() {
                failures.push(format!("{path}: the browser cannot open it"));
            }
        }
        (files, failures)
    }
}

async fn open(
    entry: &FileSystemEntry,
    path: &str,
    entries: &mut Vec<FileSystemEntry>,
    files: &mut Vec<NamedBlob>,
) -> Result<(), JsValue> {
    if entry.is_file() {
        let entry: &FileSystemFileEntry = entry.unchecked_ref();
        let file = Promise::new(&mut |resolve, reject| {
            entry.file_with_callback_and_callback(&resolve, &reject)
        });
        files.push((
            path.to_owned(),
            JsFuture::from(file).await?.unchecked_into(),
        ));
        return Ok(());
    }
    let reader = entry
        .unchecked_ref::<FileSystemDirectoryEntry>()
        .create_reader();
    // A reader gives a folder's entries a hundred at a time.
    loop {
        let batch = Promise::new(&mut |resolve, reject| {
            reader
                .read_entries_with_callback_and_callback(&resolve, &reject)
                .unwrap_throw();
        });
        let batch: Array = JsFuture::from(batch).await?.unchecked_into();
        if batch.length() == 0 {
            return Ok(());
        }
        entries.extend(batch.iter().map(JsCast::unchecked_into));
    }
}

/// Sorts a folder's files by path, leaves its hidden ones out, and gives one message for each vendor's folder.
pub fn sift(mut files: Vec<NamedBlob>) -> (Vec<NamedBlob>, Vec<String>) {
    if files.iter().any(|(path, _)| path.contains('/')) {
        files.sort_by(|a, b| a.0.cmp(&b.0));
    }
    let mut refusals = Vec::new();
    files.retain(|(path, _)| {
        let mut folders = path.match_indices('/').map(|(end, _)| &path[..end]);
        match folders.find_map(|folder| Some(format!("{folder}: {}", vendor_advice(folder)?))) {
            Some(refusal) => refusals.push(refusal),
            None => return !path.contains("/."),
        }
        false
    });
    refusals.dedup();
    (files, refusals)
}
