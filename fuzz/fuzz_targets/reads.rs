//! Tables and mzTab of de novo reads, and the spellings of peptides.
#![no_main]

use ionladder_core::io::Format;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    ionladder_fuzz::reads(Format::ReadTable, data);
    ionladder_fuzz::reads(Format::MzTab, data);
});
