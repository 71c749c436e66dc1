//! The runs that the user asked the browser to keep.
//!
//! Each is a project in IndexedDB, with a label in local storage. So a page that keeps nothing opens no database.

use gloo::events::EventListener;
use js_sys::{Object, Promise};
use leptos::prelude::window;
use serde::{Deserialize, Serialize};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{Blob, IdbDatabase, IdbObjectStore, IdbRequest, IdbTransactionMode};

use super::storage::Store;

const DATABASE: &str = "ionladder";
const PROJECTS: &str = "projects";
const PREFIX: &str = "ionladder.kept.";

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Label {
    pub key: String,
    pub description: String,
    /// When it was last written, in milliseconds since 1970.
    pub time: u64,
}

pub fn new_key() -> String {
    format!("{PREFIX}{}", js_sys::Date::now())
}

/// The latest first.
pub fn labels() -> Vec<Label> {
    let keys = Store::Lasting.open().map(|storage| Object::keys(&storage));
    let mut labels: Vec<Label> = (keys.into_iter().flatten())
        .filter_map(|key| key.as_string().filter(|key| key.starts_with(PREFIX)))
        .filter_map(|key| serde_json::from_str(&Store::Lasting.recall(&key)?).ok())
        .collect();
    labels.sort_by_key(|label| std::cmp::Reverse(label.time));
    labels
}

/// The label goes first, so that no project is ever kept that the user cannot see and forget.
pub async fn put(label: &Label, project: &Blob) -> Option<()> {
    Store::Lasting.remember(&label.key, &serde_json::to_string(label).ok()?)?;
    let put = transact(|store| store.put_with_key(project, &label.key.as_str().into()));
    put.await.ok().map(drop)
}

pub async fn get(key: &str) -> Option<Blob> {
    let found = transact(|store| store.get(&key.into())).await;
    found.ok()?.dyn_into().ok()
}

pub async fn remove(key: &str) {
    transact(|store| store.delete(&key.into())).await.ok();
    Store::Lasting.forget(key);
}

/// The result of one request, once it is committed.
async fn transact(
    request: impl FnOnce(&IdbObjectStore) -> Result<IdbRequest, JsValue>,
) -> Result<JsValue, JsValue> {
    let opening = (window().indexed_db()?.ok_or(JsValue::NULL)?).open(DATABASE)?;
    let database = {
        let opening = opening.clone();
        move || opening.result().map(IdbDatabase::unchecked_from_js)
    };
    let _upgrade = EventListener::new(&opening, "upgradeneeded", {
        let database = database.clone();
        move |_| drop(database().and_then(|new| new.create_object_store(PROJECTS)))
    });
    JsFuture::from(Promise::new(&mut |resolve, reject| {
        opening.set_onsuccess(Some(&resolve));
        opening.set_onerror(Some(&reject));
    }))
    .await?;
    let database = database()?;
    let transaction =
        database.transaction_with_str_and_mode(PROJECTS, IdbTransactionMode::Readwrite)?;
    let request = request(&transaction.object_store(PROJECTS)?)?;
    database.close();
    JsFuture::from(Promise::new(&mut |resolve, reject| {
        transaction.set_oncomplete(Some(&resolve));
        transaction.set_onabort(Some(&reject));
    }))
    .await?;
    request.result()
}
