//! The choice of what a spectrum is annotated with.

use std::sync::atomic::{AtomicUsize, Ordering};

use ionladder_plots::{ErrorUnit, IonKind};
use leptos::ev::MouseEvent;
use leptos::prelude::*;

use crate::components::icon::{self, icon};
use crate::state::use_viewing;

const KINDS: [(&str, &[(IonKind, &str)]); 4] = [
    (
        "Series",
        &[(IonKind::A, "a"), (IonKind::B, "b"), (IonKind::Y, "y")],
    ),
    (
        "Charges",
        &[(IonKind::Doubly, "2+"), (IonKind::Triply, "3+")],
    ),
    (
        "Losses",
        &[
            (IonKind::WaterLoss, "H₂O"),
            (IonKind::AmmoniaLoss, "NH₃"),
            (IonKind::PhosphateLoss, "H₃PO₄"),
        ],
    ),
    (
        "Others",
        &[
            (IonKind::Precursor, "Precursor"),
            (IonKind::Immonium, "Immonium"),
            (IonKind::Isotope, "Isotopes"),
            (IonKind::Internal, "Internal"),
            (IonKind::Reporter, "Reporters"),
        ],
    ),
];
const UNITS: [(Option<ErrorUnit>, &str); 3] = [
    (None, "in the tolerance's unit"),
    (Some(ErrorUnit::Ppm), "in ppm"),
    (Some(ErrorUnit::Da), "in Da"),
];

/// `has_errors` says whether the plot has a place for its mass errors.
#[component]
pub fn IonMenu(has_errors: Memo<bool>) -> impl IntoView {
    // The workbench stays in the page, hidden, while a lesson shows a menu of its own.
    static MENUS: AtomicUsize = AtomicUsize::new(0);
    let id = format!("ion-menu-{}", MENUS.fetch_add(1, Ordering::Relaxed));
    let viewing = use_viewing();
    let (hidden, unit) = (viewing.hidden_ions, viewing.error_unit);
    let corner = RwSignal::new((0.0, 0.0));
    let place = move |event: MouseEvent| {
        let button = event_target::<web_sys::Element>(&event).closest("button");
        if let Ok(Some(button)) = button {
            let bounds = button.get_bounding_client_rect();
            corner.set((bounds.left(), bounds.bottom()));
        }
    };
    let switch = move |&(kind, name): &(IonKind, &'static str)| {
        let toggle = move |event| {
            hidden.update(|hidden| {
                hidden.retain(|&other| other != kind);
                hidden.extend((!event_target_checked(&event)).then_some(kind));
            });
        };
        view! {
            <label class="switch">
                <input type="checkbox" prop:checked=move || !hidden.read().contains(&kind) on:change=toggle /> {name}
            </label>
        }
    };
    let group = move |(name, kinds): (&'static str, &[(IonKind, &'static str)])| {
        view! { <span class="muted">{name}</span> <div role="group" aria-label=name>{kinds.iter().map(switch).collect_view()}</div> }
    };
    let option = move |(value, name): (Option<ErrorUnit>, &'static str)| view! { <option prop:selected=move || unit.get() == value>{name}</option> };
    let choose_unit = move |event| {
        let name = event_target_value(&event);
        unit.set(
            UNITS
                .iter()
                .find(|unit| unit.1 == name)
                .and_then(|unit| unit.0),
        );
    };
    view! {
        <button class="quiet menu-button" popovertarget=id.clone() on:click=place>"Annotate" {icon(icon::DOWN)}</button>
        <div
            class="menu"
            id=id
            popover="auto"
            style=("--left", move || format!("{}px", corner.get().0))
            style=("--top", move || format!("{}px", corner.get().1))
        >
            {KINDS.map(group).collect_view()}
            <span class="muted">"Peaks"</span>
            <div>
                <label class="switch"><input type="checkbox" bind:checked=viewing.mz_labels /> "Write their m/z"</label>
                <label class="switch" title="Heights go with the square root of the intensity">
                    <input type="checkbox" bind:checked=viewing.square_root /> "Lift faint ones"
                </label>
            </div>
            <span class="muted" hidden=move || !has_errors.get()>"Errors"</span>
            <div hidden=move || !has_errors.get()>
                <label class="switch"><input type="checkbox" bind:checked=viewing.mass_errors /> "Plot them"</label>
                <select aria-label="Unit of the errors" on:change=choose_unit>{UNITS.map(option).collect_view()}</select>
            </div>
        </div>
    }
}
