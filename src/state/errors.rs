//! Failures of the page's own, such as a link that cannot be followed.

use leptos::prelude::*;

#[derive(Clone, Copy, Default)]
pub struct Errors(RwSignal<Vec<String>>);

pub fn use_errors() -> Errors {
    expect_context()
}

impl Errors {
    pub fn lines(self) -> Vec<String> {
        self.0.get()
    }

    pub fn report(self, error: String) {
        self.0.update(|errors| errors.push(error));
    }

    pub(super) fn replace(self, errors: Vec<String>) {
        self.0.set(errors);
    }
}
