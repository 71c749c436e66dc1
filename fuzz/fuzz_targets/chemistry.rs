//! ProForma, modification rules, labels, tolerances and enzymes: what is read must read back as it is written.
#![no_main]

use std::{fmt::Debug, str::FromStr};

use ionladder_core::chem::{Enzyme, Labelling, ModificationRule, Peptide, Tolerance};

fn reads_back<T: FromStr + ToString + PartialEq + Debug>(text: &str) {
    if let Ok(value) = text.parse::<T>() {
        assert_eq!(value.to_string().parse().ok(), Some(value));
    }
}

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let text = String::from_utf8_lossy(data);
    reads_back::<Peptide>(&text);
    reads_back::<ModificationRule>(&text);
    reads_back::<Labelling>(&text);
    reads_back::<Tolerance>(&text);
    reads_back::<Enzyme>(&text);
    let _ = ModificationRule::parse_list(&text);
});
