//! MGF and APL.
#![no_main]

use ionladder_core::io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    ionladder_fuzz::spectra(Format::Mgf, data);
    ionladder_fuzz::spectra(Format::Apl, data);
});
