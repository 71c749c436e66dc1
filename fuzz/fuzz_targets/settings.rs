//! Settings and run.json.
#![no_main]

use ionladder_core::{export::settings_json, io::read_settings};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    if let Ok(settings) = read_settings(data) {
        assert!(read_settings(settings_json(&settings).as_bytes()).is_ok());
    }
});
