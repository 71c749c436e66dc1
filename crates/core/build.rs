//! Gives the crate a digest of its models, by which a project tells whether its reads came from the same weights.

use std::hash::{DefaultHasher, Hasher};
use std::{fs, io};

fn main() -> io::Result<()> {
    let files = fs::read_dir("models")?.map(|item| Ok(item?.path()));
    let mut files = files.collect::<io::Result<Vec<_>>>()?;
    files.retain(|file| file.extension().is_some_and(|ending| ending == "bin"));
    files.sort();
    let mut digest = DefaultHasher::new();
    for file in files {
        digest.write(&fs::read(file)?);
    }
    println!("cargo::rerun-if-changed=models");
    println!("cargo::rustc-env=IONLADDER_MODELS={:016x}", digest.finish());
    Ok(())
}
