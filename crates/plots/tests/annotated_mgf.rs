//! The plot and `annotated.mgf` mark the same ions.

use ionladder_core::chem::{Chemistry, Peptide};
use ionladder_core::export::write_mgf;
use ionladder_core::io::{Input, SpectrumReader};
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::{Instrument, Peak, Resolution};
use ionladder_engine::{Analysis, Export, MemorySource, Settings};
use ionladder_plots::{IonKind, Trace, peak_table};

const CHEMISTRY: &str = r#"{"fixed": ["TMT6plex@K,N-term"]}"#;

#[test]
fn the_default_plot_marks_what_the_export_lists() {
    let peptide: Peptide = "[TMT6plex]-AVNELTEFAK[TMT6plex]".parse().unwrap();
    let simulation = Simulation {
        error_ppm: 0.0,
        noise_peaks: 0,
        ..Simulation::default()
    };
    let mut spectrum = simulation.spectrum(&peptide);
    let precursor = peptide.mass().mz(2).0 as f32;
    // F's immonium ion, a reporter, the internal ion EF, and an isotope of y1.
    let others = [120.0808, 126.1277, 277.1183, 377.2791, precursor];
    let intensity = 2e3;
    (spectrum.peaks).edit(|peaks| peaks.extend(others.map(|mz| Peak { mz, intensity })));
    let mut bytes = Vec::new();
    write_mgf(&[spectrum], &mut bytes).unwrap();

    let settings = format!(r#"{{"fragment_tolerance": "20ppm", "chemistry": {CHEMISTRY}}}"#);
    let mut analysis = Analysis::new(Settings::from_json(&settings).unwrap());
    let name = "simulated.mgf".to_owned();
    analysis.add(&MemorySource { name, bytes }).unwrap();
    analysis.sequence();
    let mut mgf = Vec::new();
    analysis.write(Export::AnnotatedMgf, &mut mgf).unwrap();
    let mgf = String::from_utf8(mgf).unwrap();
    let value = |key| mgf.lines().find_map(|line| line.strip_prefix(key)).unwrap();

    let mut spectra = SpectrumReader::new(Input::open("", mgf.as_bytes()).unwrap()).unwrap();
    let chemistry: Chemistry = serde_json::from_str(CHEMISTRY).unwrap();
    let trace = Trace::new(
        &spectra.next().unwrap().unwrap().spectrum.peaks.load(),
        Instrument::typical(Resolution::High),
        (value("SEQ=").parse().unwrap(), 2),
        &chemistry.reporter_ranges(),
    );
    assert!(trace.ions.iter().any(|mark| mark.name == "EF"));
    let table = peak_table(&[trace.without(&IonKind::HIDDEN_BY_DEFAULT)]);
    let rows = table
        .lines()
        .skip(1)
        .map(|row| Vec::from_iter(row.split('\t')));
    let marked = rows.filter(|row| !row[4].is_empty());
    let marks = Vec::from_iter(marked.map(|row| format!("{}:{}", row[2], row[4])));
    assert_eq!(marks.join(" "), value("IONS="));
    for ion in [":y1", ":y1+i", ":IF", ":_{reporter}", ":p^2"] {
        assert!(marks.iter().any(|mark| mark.ends_with(ion)), "{ion}");
    }
}
