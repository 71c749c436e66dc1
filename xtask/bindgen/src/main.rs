//! `xtask-bindgen WASM DIR NAME` writes `NAME.js` and `NAME_bg.wasm` into `DIR`.
//!
//! Built from the workspace's lock file, it always matches the wasm-bindgen that the site was compiled with.

use anyhow::{Result, bail};
use wasm_bindgen_cli_support::Bindgen;

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [wasm, directory, name] = arguments.as_slice() else {
        bail!("usage: xtask-bindgen WASM DIR NAME");
    };
    Bindgen::new()
        .input_path(wasm)
        .out_name(name)
        .web(true)?
        .typescript(false)
        .omit_default_module_path(false)
        .remove_name_section(true)
        .remove_producers_section(true)
        .generate(directory)
}
