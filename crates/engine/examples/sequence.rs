//! Prints the best de novo peptide of each spectrum in a file, or of a simulated spectrum if no file is named:
//!
//! ```text
//! cargo run --release -p ionladder-engine --example sequence -- spectra.mgf
//! ```

use std::error::Error;
use std::{env, fs, io};

use ionladder_engine::{Analysis, Export, MemorySource, Settings};

fn main() -> Result<(), Box<dyn Error>> {
    let (name, bytes) = match env::args().nth(1) {
        Some(path) => (path.clone(), fs::read(path)?),
        None => (
            "simulated.mgf".to_owned(),
            include_bytes!("simulated.mgf").to_vec(),
        ),
    };
    let mut analysis = Analysis::new(Settings::from_json(r#"{"top": 3}"#)?);
    analysis.add(&MemorySource { name, bytes })?;
    analysis.sequence();

    for warning in analysis.warnings() {
        eprintln!("warning: {warning}");
    }
    for spectrum in analysis.spectra() {
        match spectrum.peptide().zip(spectrum.confidence()) {
            Some((peptide, confidence)) => eprintln!(
                "{}: {peptide} ({:.0}%)",
                spectrum.title(),
                100.0 * confidence
            ),
            None => eprintln!("{}: no peptide ({})", spectrum.title(), spectrum.status()),
        }
    }
    analysis.write(Export::Denovo, io::stdout())?;
    Ok(())
}
