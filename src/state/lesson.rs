//! Whether the page shows a lesson or the workbench.

use leptos::prelude::*;

#[derive(Clone, Copy, Default)]
pub(super) struct OpenLesson(RwSignal<Option<usize>>);

/// The open lesson's number. The primer is 0.
pub fn use_lesson() -> RwSignal<Option<usize>> {
    expect_context::<OpenLesson>().0
}
