//! What the user has chosen for the open spectrum. It lasts through changes of tab, until another spectrum is opened.

use ionladder_protocol::view::SpectrumView;
use leptos::prelude::*;

use super::candidates::Choice;
use crate::state::{OpenedAs, use_selection, use_viewing};

#[derive(Clone, Copy)]
pub struct Picks {
    /// The typed peptide.
    pub text: RwSignal<String>,
    pub wanted: RwSignal<Choice>,
    pub mirrored: RwSignal<Option<Choice>>,
}

impl Picks {
    pub fn of(spectrum: Memo<Option<SpectrumView>>) -> Self {
        let (selection, zooms) = (use_selection(), use_viewing().zooms);
        let picks = Self {
            text: RwSignal::default(),
            wanted: RwSignal::new(Choice::Rank(0)),
            mirrored: RwSignal::new(None),
        };
        // Removing a file gives its entries' numbers to other spectra.
        let open = Memo::new(move |_| {
            let view = spectrum.read();
            (view.as_ref()).map(|view| (view.entry, view.file.clone(), view.title.clone()))
        });
        let opened_as = Memo::new(move |_| selection.opened_as.get());
        Effect::new(move || {
            open.with(|_| ());
            picks.text.set(String::new());
            zooms.write().clear();
        });
        Effect::new(move || {
            open.with(|_| ());
            let opened_as = opened_as.get();
            // A site is judged by what tells it from the next best.
            (picks.mirrored).set((opened_as == OpenedAs::Match).then_some(Choice::MatchRunnerUp));
            picks.wanted.set(match opened_as {
                OpenedAs::Read => Choice::Rank(0),
                OpenedAs::Match => Choice::Matched,
                OpenedAs::Shifted => Choice::Shifted,
            });
        });
        picks
    }

    /// A typed peptide that is mirrored stays below while it is edited.
    pub fn show_typed(self) {
        if self.mirrored.get() != Some(Choice::Typed) {
            self.wanted.set(Choice::Typed);
        }
    }
}
