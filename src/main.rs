//! The ionladder page. It only draws: reading and computing happen in the workers of `crates/worker`.

#[cfg(target_arch = "wasm32")]
mod browser;
#[cfg(target_arch = "wasm32")]
mod components;
#[cfg(target_arch = "wasm32")]
mod format;
#[cfg(target_arch = "wasm32")]
mod questions;
#[cfg(target_arch = "wasm32")]
mod state;

#[cfg(target_arch = "wasm32")]
fn main() {
    console_error_panic_hook::set_once();
    if let Some(placeholder) = leptos::prelude::document().get_element_by_id("loading") {
        placeholder.remove();
    }
    leptos::mount::mount_to_body(components::Page);
}

#[cfg(not(target_arch = "wasm32"))]
fn main() {
    eprintln!("This is the web page. Start it with `cargo xtask serve`.");
}
