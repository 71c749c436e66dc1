//! MS2.
#![no_main]

use ionladder_core::io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    ionladder_fuzz::spectra(Format::Ms2, data);
});
