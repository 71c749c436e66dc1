//! The file chooser, the folder chooser and the dialog for pasting, which several buttons open.

use leptos::html::Input;
use leptos::prelude::*;
use web_sys::HtmlInputElement;

use super::paste::PasteDialog;
use crate::browser::files::listed;
use crate::state::use_run;

#[derive(Clone, Copy)]
pub struct Pickers {
    files: NodeRef<Input>,
    folder: NodeRef<Input>,
    pasting: RwSignal<bool>,
}

impl Pickers {
    pub fn provide() -> Self {
        let pickers = Self {
            files: NodeRef::new(),
            folder: NodeRef::new(),
            pasting: RwSignal::new(false),
        };
        provide_context(pickers);
        pickers
    }

    pub(super) fn choose_files(self) {
        self.files.get().inspect(|input| input.click());
    }

    pub(super) fn choose_folder(self) {
        self.folder.get().inspect(|input| input.click());
    }

    pub(super) fn paste(self) {
        self.pasting.set(true);
    }

    pub fn view(self) -> impl IntoView {
        let run = use_run();
        let chosen = move |event: web_sys::Event| {
            let input: HtmlInputElement = event_target(&event);
            run.add_files(listed(input.files()));
            // Otherwise choosing the same file again would be no change.
            input.set_value("");
        };
        self.folder.on_load(|input| input.set_webkitdirectory(true));
        view! {
            <input type="file" multiple hidden data-testid="file-input" node_ref=self.files on:change=chosen />
            <input type="file" hidden data-testid="folder-input" node_ref=self.folder on:change=chosen />
            <PasteDialog open=self.pasting />
        }
    }
}
