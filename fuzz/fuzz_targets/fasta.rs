//! FASTA, behind the guessing of formats and vendors, gzip and the decoding of text.
#![no_main]

use ionladder_core::io::{FastaReader, vendor_advice};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = vendor_advice(&String::from_utf8_lossy(data));
    let Ok(mut reader) = FastaReader::open("", data) else {
        return;
    };
    while let Ok(Some(protein)) = reader.next_protein() {
        assert!(!protein.accession().is_empty() && !protein.sequence.is_empty());
        assert!(
            protein
                .sequence
                .iter()
                .all(|&letter| letter.is_ascii_uppercase() || letter == b'*')
        );
    }
});
