//! ProForma, modification rules, labels, tolerances and enzymes: what is read must read back as it is written,
//! and rules that are merged once stay as they are.
#![no_main]

use std::{fmt::Debug, str::FromStr};

use ionladder_core::chem::{Chemistry, Enzyme, Labelling, ModificationRule, Peptide, Tolerance};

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
    let (fixed, variable) = text.split_once('\n').unwrap_or((&text, ""));
    let [fixed, variable] = [fixed, variable].map(|list| ModificationRule::parse_list(list).ok());
    let mut chemistry = Chemistry::default();
    if chemistry.set_rules(fixed, variable).is_ok() && chemistry.validate().is_ok() {
        let _ = chemistry.warnings();
        let mut again = chemistry.clone();
        let lists = (chemistry.fixed.clone(), chemistry.variable.clone());
        assert_eq!(again.set_rules(Some(lists.0), Some(lists.1)), Ok(()));
        assert_eq!(again, chemistry);
    }
});
