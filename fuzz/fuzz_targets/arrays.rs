//! Numpress, zlib and centroiding, which base64 would otherwise hide from the fuzzer.
#![no_main]

use base64::prelude::{BASE64_STANDARD, Engine};
use ionladder_core::io::Format;

const PACKINGS: [u32; 8] = [
    1000521, 1000523, 1000519, 1000522, 1000574, 1002312, 1002313, 1002314,
];

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Some((&choice, bytes)) = data.split_first() else {
        return;
    };
    let (mz, intensity) = bytes.split_at(bytes.len() / 2);
    let array = |kind: u32, choice: u8, bytes: &[u8]| {
        let (packing, base64) = (
            PACKINGS[usize::from(choice % 8)],
            BASE64_STANDARD.encode(bytes),
        );
        format!(
            r#"<binaryDataArray><cvParam accession="MS:{kind}"/><cvParam accession="MS:{packing}"/><binary>{base64}</binary></binaryDataArray>"#
        )
    };
    let arrays = array(1000514, choice, mz) + &array(1000515, choice / 8, intensity);
    let mzml =
        format!(r#"<spectrum><cvParam accession="MS:1000128"/><precursor/>{arrays}</spectrum>"#);
    ionladder_fuzz::spectra(Format::MzMl, mzml.as_bytes());
});
