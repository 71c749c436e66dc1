//! Questions to the coordinator, with their answers as signals.

use ionladder_protocol::Question;
use ionladder_protocol::decode;
use leptos::prelude::*;
use leptos::task::spawn_local;
use serde::de::DeserializeOwned;

use crate::browser::coordinator;

/// The answer to a question that does not depend on the run; the default until it comes.
pub fn watch<T>(question: impl Fn() -> Option<Question> + 'static) -> Memo<T>
where
    T: DeserializeOwned + Default + PartialEq + Send + Sync + 'static,
{
    let bytes = watch_bytes(Box::new(question));
    Memo::new(move |_| bytes.with(|bytes| decode(bytes).unwrap_or_default()))
}

/// Only one question is under way at a time, so a busy coordinator gets no backlog.
fn watch_bytes(question: Box<dyn Fn() -> Option<Question>>) -> RwSignal<Vec<u8>> {
    let answer = RwSignal::new(Vec::new());
    let (next, is_asking) = (StoredValue::new(None), StoredValue::new(false));
    Effect::new(move || {
        next.set_value(Some(question()));
        if is_asking.get_value() {
            return;
        }
        is_asking.set_value(true);
        spawn_local(async move {
            while let Some(question) = next.try_update_value(Option::take).flatten() {
                let bytes = match question {
                    Some(question) => coordinator::ask(question).await.unwrap_or_default().0,
                    None => Vec::new(),
                };
                if answer.try_with_untracked(|old| *old != bytes) == Some(true) {
                    answer.set(bytes);
                }
            }
            is_asking.try_set_value(false);
        });
    });
    answer
}

/// The answer to a question, once.
pub async fn ask<T: DeserializeOwned>(question: Question) -> Option<T> {
    decode(&coordinator::ask(question).await?.0).ok()
}
