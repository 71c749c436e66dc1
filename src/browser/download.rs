//! Saves files made in the page.

use std::time::Duration;

use js_sys::{Array, Promise};
use leptos::prelude::{document, set_timeout};
use wasm_bindgen::prelude::*;
use wasm_bindgen_futures::JsFuture;
use web_sys::{
    Blob, BlobPropertyBag, CanvasRenderingContext2d, HtmlAnchorElement, HtmlCanvasElement,
    HtmlImageElement, Url,
};

pub const SVG: &str = "image/svg+xml";
/// Pixels of a PNG for each pixel on screen: about 300 dots an inch.
const PNG_SCALE: u32 = 3;

pub fn blob_of(content: &JsValue, media_type: &str) -> Blob {
    let options = BlobPropertyBag::new();
    options.set_type(media_type);
    Blob::new_with_blob_sequence_and_options(&Array::of1(content), &options).unwrap_throw()
}

/// An address for the content, which lapses after a minute.
fn address_of(content: &JsValue, media_type: &str) -> String {
    let address = Url::create_object_url_with_blob(&blob_of(content, media_type)).unwrap_throw();
    let lapsing = address.clone();
    set_timeout(
        move || drop(Url::revoke_object_url(&lapsing)),
        Duration::from_secs(60),
    );
    address
}

/// `content` is a string or a blob.
pub fn save(name: &str, content: &JsValue, media_type: &str) {
    let link: HtmlAnchorElement = document()
        .create_element("a")
        .unwrap_throw()
        .unchecked_into();
    link.set_href(&address_of(content, media_type));
    link.set_download(name);
    link.click();
}

pub async fn save_as_png(name: &str, svg: &str) -> Result<(), JsValue> {
    let image = HtmlImageElement::new()?;
    image.set_src(&address_of(&svg.into(), SVG));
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
    save(name, &JsFuture::from(encoded).await?, "image/png");
    Ok(())
}
