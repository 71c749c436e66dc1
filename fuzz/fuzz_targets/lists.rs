//! DTA, PKL and pasted peaks.
#![no_main]

use ionladder_core::io::{Format, pasted_as_mgf};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    ionladder_fuzz::spectra(Format::Dta, data);
    ionladder_fuzz::spectra(Format::Pkl, data);
    ionladder_fuzz::spectra(Format::PeakList, data);
    let _ = pasted_as_mgf(&String::from_utf8_lossy(data), "", "");
});
