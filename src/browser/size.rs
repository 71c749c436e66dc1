//! The size of an element, as a signal.

use leptos::html::Div;
use leptos::prelude::*;
use wasm_bindgen::prelude::*;
use web_sys::ResizeObserver;

struct Observer {
    observer: ResizeObserver,
    _listener: Closure<dyn Fn()>,
}

impl Drop for Observer {
    fn drop(&mut self) {
        self.observer.disconnect();
    }
}

/// Width and height in CSS pixels; zero until the element is laid out.
pub fn size_of(element: NodeRef<Div>) -> ReadSignal<(f64, f64)> {
    let (size, set_size) = signal((0.0, 0.0));
    // The effect keeps its value, and so the observer, for as long as the component lives.
    Effect::new(move |_| {
        let element = element.get()?;
        let measured = element.clone();
        let listener = Closure::new(move || {
            set_size.try_set((
                measured.client_width().into(),
                measured.client_height().into(),
            ));
        });
        let observer = ResizeObserver::new(listener.as_ref().unchecked_ref()).ok()?;
        observer.observe(&element);
        Some(Observer {
            observer,
            _listener: listener,
        })
    });
    size
}
