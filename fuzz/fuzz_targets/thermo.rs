//! Thermo's raw files.
#![no_main]

use ionladder_core::io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    ionladder_fuzz::spectra(Format::ThermoRaw, data);
});
