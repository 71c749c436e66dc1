//! What the unit tests and the integration tests share.
#![allow(dead_code, reason = "each test program uses a part")]

use std::path::{Path, PathBuf};

use proptest::test_runner::{Config, RngSeed};

/// Property tests draw the same cases on every run.
pub fn seeded(cases: u32) -> Config {
    Config {
        cases,
        rng_seed: RngSeed::Fixed(2003),
        failure_persistence: None,
        ..Config::default()
    }
}

/// A file or folder of the measured data beside the checkout. Where it is absent, says that the test is skipped.
pub fn shared_data(path: &str) -> Option<PathBuf> {
    let path = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("../../../shared/data")
        .join(path);
    if !path.exists() {
        eprintln!("skipped: {} is absent", path.display());
    }
    path.exists().then_some(path)
}

/// The content of such a file.
pub fn shared_bytes(path: &str) -> Option<Vec<u8>> {
    shared_data(path).map(|path| std::fs::read(path).unwrap())
}
