//! pepXML.
#![no_main]

use ionladder_core::io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    ionladder_fuzz::psms(Format::PepXml, data);
});
