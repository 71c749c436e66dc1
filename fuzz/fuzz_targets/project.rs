//! Projects, unpacked, and every export of one that opens.
#![no_main]

use ionladder_core::export::{self, Export};
use ionladder_core::project;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(run) = project::open(data) else { return };
    for export in Export::ALL
        .iter()
        .filter(|&&export| export != Export::Project)
    {
        export::write(*export, &run, &mut Vec::new()).unwrap();
    }
});
