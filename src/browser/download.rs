//! Saves files made in the page.

use gloo::file::{Blob, BlobContents, ObjectUrl};
use gloo::timers::callback::Timeout;
use js_sys::Promise;
use leptos::prelude::document;
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{CanvasRenderingContext2d, HtmlAnchorElement, HtmlCanvasElement, HtmlImageElement};

pub const SVG: &str = "image/svg+xml";
/// Pixels of a PNG for each pixel on screen: about 300 dots an inch.
const PNG_SCALE: u32 = 3;
/// The browser does not say when it has read a download, so its address lapses after this long.
const ADDRESS_MILLISECONDS: u32 = 60_000;

pub fn save(name: &str, content: impl BlobContents, media_type: &str) {
    let address = ObjectUrl::from(Blob::new_with_options(content, Some(media_type)));
    let link: HtmlAnchorElement = document()
        .create_element("a")
        .unwrap_throw()
        .unchecked_into();
    link.set_href(&address);
    link.set_download(name);
    link.click();
    Timeout::new(ADDRESS_MILLISECONDS, move || drop(address)).forget();
}

pub async fn save_as_png(name: &str, svg: &str) -> Result<(), JsValue> {
    let image = HtmlImageElement::new()?;
    let address = ObjectUrl::from(Blob::new_with_options(svg, Some(SVG)));
    image.set_src(&address);
    JsFuture::from(image.decode()).await?;
    let canvas: HtmlCanvasElement = document().create_element("canvas")?.unchecked_into();
    canvas.set_width(image.width() * PNG_SCALE);
    canvas.set_height(image.height() * PNG_SCALE);
    let context: CanvasRenderingContext2d = canvas
        .get_context("2d")?
        .ok_or(JsValue::NULL)?
        .unchecked_into();
    let (width, height) = (canvas.width().into(), canvas.height().into());
    context.set_fill_style_str("white");
    context.fill_rect(0.0, 0.0, width, height);
    context.draw_image_with_html_image_element_and_dw_and_dh(&image, 0.0, 0.0, width, height)?;
    let encoded = Promise::new(&mut |resolve, _| canvas.to_blob(&resolve).unwrap_throw());
    let png: web_sys::Blob = JsFuture::from(encoded).await?.dyn_into()?;
    save(name, Blob::from(png), "image/png");
    Ok(())
}
