//! Scans of every level, with their numbers and how they were acquired.

use base64::prelude::{BASE64_STANDARD, Engine};
use ionladder_core::chem::Mz;
use ionladder_core::export::Export;
use ionladder_core::io::{
    Input, PsmReader, ReadReader, Scan, ScanReader, Skip, SpectrumReader, limits,
};
use ionladder_core::spectrum::{
    Acquisition, Activation, Analyser, IsolationWindow, Peak, Spectrum, keep_most_intense,
};
use proptest::prelude::*;

use crate::{read, sample, seeded, written};

const MZML: &str = include_str!("../samples/levels.mzML");
const MZXML: &str = include_str!("../samples/levels.mzXML");

fn input(text: &str) -> Input<'_> {
    Input::open("file", text.as_bytes()).unwrap()
}

fn scans(text: &str, levels: &[u8]) -> Vec<Scan> {
    Vec::from_iter(
        ScanReader::new(input(text), levels)
            .unwrap()
            .map(Result::unwrap),
    )
}

fn spectra(input: Input<'_>) -> Vec<Spectrum> {
    Vec::from_iter(
        SpectrumReader::new(input)
            .unwrap()
            .map(|read| read.unwrap().spectrum),
    )
}

fn acquisition(text: &str) -> Acquisition {
    spectra(input(text))[0].acquisition
}

#[test]
fn both_xml_formats_give_all_three_levels() {
    for text in [MZML, MZXML] {
        let [survey, ms2, ms3] = &scans(text, &[1, 2, 3])[..] else {
            panic!("not three scans")
        };
        let heads =
            [survey, ms2, ms3].map(|scan| (scan.level, scan.number, scan.retention_seconds));
        assert_eq!(
            heads,
            [
                (1, Some(11), Some(60.0)),
                (2, Some(12), Some(61.0)),
                (3, Some(13), Some(62.0))
            ]
        );
        let in_orbitrap = Acquisition {
            analyser: Some(Analyser::Orbitrap),
            ..Acquisition::default()
        };
        assert_eq!(
            (survey.acquisition, survey.precursors.len()),
            (in_orbitrap, 0)
        );
        assert_eq!(
            ms2.acquisition,
            Acquisition {
                activation: Some(Activation::Cid),
                analyser: Some(Analyser::IonTrap),
                isolation: Some(IsolationWindow {
                    lower: Mz(499.25),
                    upper: Mz(501.25)
                }),
                parent_scan: Some(11),
            }
        );
        assert_eq!(
            ms3.acquisition,
            Acquisition {
                activation: Some(Activation::Hcd),
                parent_scan: Some(12),
                ..in_orbitrap
            }
        );
        let ions = ms3.precursors.iter();
        assert_eq!(
            Vec::from_iter(ions.map(|ion| (ion.mz.unwrap().0, &ion.charges[..], ion.parent_scan))),
            [
                (260.25, &[][..], Some(12)),
                (389.5, &[], Some(12)),
                (500.25, &[2], Some(11))
            ]
        );
        let peaks = |scan: &Scan| Vec::from_iter(scan.peaks.iter().map(|it| (it.mz, it.intensity)));
        assert_eq!(peaks(survey), [(500.25, 900.0), (500.75, 450.0)]);
        assert_eq!(peaks(ms3), [(126.125, 30.0), (127.125, 60.0)]);
    }
}

#[test]
fn the_table_of_spectra_has_scan_activation_and_analyser() {
    let table = String::from_utf8(written(Export::Spectra, &read(MZML))).unwrap();
    let lines = Vec::from_iter(table.lines());
    assert_eq!(lines.len(), 2);
    assert!(lines[0].contains("\tretention_seconds\tscan\tactivation\tanalyser\t"));
    assert!(
        lines[1].contains("\t61\t12\tCID\tion trap\t\t\t"),
        "{table}"
    );
}

#[test]
fn only_the_arrays_of_wanted_scans_are_decoded() {
    for (text, tag) in [(MZML, "<binary>"), (MZXML, "<peaks precision=\"32\">")] {
        let damaged = text.replacen(tag, &format!("{tag}!"), 1);
        for (level, fault) in [(1, Some(Skip::Malformed)), (2, None), (3, None)] {
            let input = input(&damaged);
            let monitor = input.monitor();
            let scan = ScanReader::new(input, &[level])
                .unwrap()
                .next()
                .unwrap()
                .unwrap();
            assert_eq!(
                (scan.fault, scan.peaks.is_empty()),
                (fault, fault.is_some())
            );
            assert_eq!(monitor.warnings().len(), usize::from(fault.is_some()));
        }
    }
}

#[test]
fn a_peak_list_holds_ms2_scans_only() {
    assert_eq!(scans(sample("sample.mgf"), &[1, 3]), []);
    let scans = scans(sample("sample.mgf"), &[1, 2]);
    assert_eq!((scans.len(), scans[1].level), (2, 2));
    assert_eq!(scans[1].precursors[0].mz, Some(Mz(620.5)));
}

#[test]
fn precursors_past_the_limit_are_left_out() {
    for (text, start, end) in [
        (MZML, "<selectedIon><cvParam", "</selectedIon>"),
        (MZXML, "<precursorMz activationMethod", "</precursorMz>"),
    ] {
        let rest = &text[text.find(start).unwrap()..];
        let ion = &rest[..rest.find(end).unwrap() + end.len()];
        let ms3 = &scans(
            &text.replace(ion, &ion.repeat(2 * limits::PRECURSORS)),
            &[3],
        )[0];
        assert_eq!(ms3.precursors.len(), limits::PRECURSORS);
        assert!(ms3.precursors.iter().all(|ion| ion.mz == Some(Mz(260.25))));
    }
}

#[test]
fn mzml_terms_add_up_to_one_activation() {
    for (accessions, name) in [
        ("1000422 1000133", "HCD"),
        ("1000598", "ETD"),
        ("1000598 1002679", "ETciD"),
        ("1000133 1000598 1002678", "EThcD"),
        ("1002631", "EThcD"),
        ("1000250", "ECD"),
        ("1003246", "UVPD"),
        ("1000599", "other"),
    ] {
        let terms = Vec::from_iter(accessions.split(' ')).join("\"/><cvParam accession=\"MS:");
        let found = acquisition(&MZML.replace("1000133", &terms)).activation;
        assert_eq!(found.unwrap().to_string(), name);
    }
}

#[test]
fn a_filter_line_overrules_the_converter() {
    let line = "FTMS + c NSI d Full ms2 500.25@hcd30.00 [100.00-1000.00]";
    let in_mzml = |start| {
        let parameter = format!("<{start} name=\"filter string\" value=\"{line}\"/></scan>");
        MZML.replace("</scan>", &parameter)
    };
    for text in [
        in_mzml("cvParam accession=\"MS:1000512\""),
        in_mzml("userParam"),
        MZXML.replace("<scan ", &format!("<scan filterLine=\"{line}\" ")),
    ] {
        let scans = scans(&text, &[1, 2]);
        assert_eq!(scans[0].acquisition.analyser, Some(Analyser::Orbitrap));
        assert_eq!(
            scans[1].acquisition.analyser,
            Some(Analyser::FourierTransform)
        );
        assert_eq!(scans[1].acquisition.activation, Some(Activation::Hcd));
    }
}

#[test]
fn an_analyser_in_doubt_stays_unknown() {
    let one = |model: &str, analyser: &str| {
        let parts = format!("<msModel value=\"{model}\"/><msMassAnalyzer value=\"{analyser}\"/>");
        let start = format!("<msRun><msInstrument>{parts}</msInstrument>");
        acquisition(&sample("sample.mzXML").replace("<msRun>", &start)).analyser
    };
    assert_eq!(one("LCQ Deca", "Ion Trap"), Some(Analyser::IonTrap));
    assert_eq!(one("LTQ Orbitrap XL", "FTMS"), None);
    assert_eq!(one("Q Exactive", "quadrupole"), None);
    let trap_and_orbitrap = MZML.replace("1000081", "1000291");
    assert_eq!(
        scans(&trap_and_orbitrap, &[1])[0].acquisition.analyser,
        None
    );
    assert_eq!(acquisition(sample("sample.mzML")), Acquisition::default());
}

#[test]
fn an_orbitrap_instrument_has_no_icr_cell() {
    let icr = MZML.replace("1000484", "1000079");
    let model = "<cvParam accession=\"MS:1002416\" name=\"Orbitrap Fusion\"/><componentList";
    let analyser = |text: &str| scans(text, &[1])[0].acquisition.analyser;
    assert_eq!(analyser(&icr), Some(Analyser::Icr));
    assert_eq!(
        analyser(&icr.replace("<componentList", model)),
        Some(Analyser::Orbitrap)
    );
}

#[test]
fn an_mzml_index_is_no_scan_number() {
    let indexed = MZML.replace("controllerType=0 controllerNumber=1 scan=", "index=");
    let spectrum = &spectra(input(&indexed))[0];
    assert_eq!(
        (spectrum.scan, spectrum.acquisition.parent_scan),
        (None, None)
    );
    for (accession, value) in [("1000797", "70-72"), ("1000796", "run.70.70.2")] {
        let term = format!("<cvParam accession=\"MS:{accession}\" value=\"{value}\"/><scanList");
        assert_eq!(
            spectra(input(&indexed.replace("<scanList", &term)))[0].scan,
            Some(70)
        );
    }
}

#[test]
fn mgf_takes_scans_before_the_title_and_its_own_activation_before_the_file_s() {
    let spectrum = |lines| format!("BEGIN IONS\nPEPMASS=500\n{lines}\n100 1\nEND IONS\n");
    let text = [
        "SCANS=7-9\nTITLE=run.8.8.2",
        "TITLE=run.8.8.2\nSCANS=-1\nACTIVATION=CID",
        "TITLE=Spectrum 3\nINSTRUMENT=ESI-TRAP",
        "TITLE=Scan 5 ITMS + c NSI d sa Full ms2 500.00@etd50.00",
    ]
    .map(spectrum);
    let found = spectra(input(&format!(
        "SCANS=1\nACTIVATION=HCD\n{}",
        text.concat()
    )));
    let summary = |it: &Spectrum| (it.scan, it.acquisition.activation, it.acquisition.analyser);
    assert_eq!(
        Vec::from_iter(found.iter().map(summary)),
        [
            (Some(7), Some(Activation::Hcd), None),
            (Some(8), Some(Activation::Cid), None),
            (None, None, None),
            (Some(5), Some(Activation::EtCid), Some(Analyser::IonTrap)),
        ]
    );
}

#[test]
fn ms2_takes_its_s_and_i_lines() {
    let lines = "I\tActivationType\tHCD\nI\tInstrumentType\tITMS\nI\tPrecursorScan\t40";
    let text = format!("H\tmade up\nS\t000042\t000042\t500.25\n{lines}\n100 1\n");
    let spectrum = &spectra(input(&text))[0];
    assert_eq!(spectrum.scan, Some(42));
    assert_eq!(
        spectrum.acquisition,
        Acquisition {
            activation: Some(Activation::Hcd),
            analyser: Some(Analyser::IonTrap),
            isolation: None,
            parent_scan: Some(40),
        }
    );
}

#[test]
fn the_name_of_a_dta_file_numbers_its_only_spectrum() {
    let numbers = |text: &str| {
        let input = Input::open("runs/a.0042.0042.2.dta", text.as_bytes()).unwrap();
        Vec::from_iter(spectra(input).iter().map(|spectrum| spectrum.scan))
    };
    assert_eq!(numbers("999.49 2\n147.125 10.5\n260.25 200\n"), [Some(42)]);
    assert_eq!(numbers(sample("sample.dta")), [None, None]);
}

#[test]
fn other_tools_results_keep_their_scans() {
    let of_read = |text| {
        ReadReader::new(input(text))
            .unwrap()
            .next()
            .unwrap()
            .unwrap()
            .scan
    };
    assert_eq!(of_read(sample("peaks.csv")), Some(10));
    assert_eq!(of_read("title,peptide,score\nscan=4,AK,0.5\n"), Some(4));
    assert_eq!(of_read("scan_number,preds,log_probs\n4,AK,-0.5\n"), None);
    let of_match = |text: &str| {
        let mut reader = PsmReader::new(input(text)).unwrap();
        while reader.advance().unwrap() {}
        reader.finish().queries[0].scan
    };
    for name in ["sample.pin", "sample.sqt", "sample.pep.xml", "sample.mzid"] {
        assert_eq!(of_match(sample(name)), Some(7), "{name}");
    }
    let own =
        "SpecId\tLabel\tScanNr\tscore\tPeptide\tProteins\nfile1.index7\t1\t1\t2\t-.AK.-\tP1\n";
    assert_eq!(of_match(own), None);
}

fn made_up_peaks(count: u16) -> Vec<Peak> {
    let peak = |n: u16| Peak {
        mz: 100.0 + f32::from(n),
        intensity: f32::from(1 + n * 37 % 101),
    };
    Vec::from_iter((0..count).map(peak))
}

/// Scans by their level and their count of peaks, numbered from 5, as mzML and as mzXML.
fn made_up_files(plan: &[(u8, u16)]) -> [String; 2] {
    let (mut mzml, mut mzxml) = (String::new(), String::new());
    for (number, &(level, count)) in (5..).zip(plan) {
        let peaks = made_up_peaks(count);
        let array = |accession: &str, value: fn(&Peak) -> f32| {
            let bytes = Vec::from_iter(peaks.iter().flat_map(|peak| value(peak).to_le_bytes()));
            let binary = format!("<binary>{}</binary>", BASE64_STANDARD.encode(bytes));
            format!(
                "<binaryDataArray><cvParam accession=\"{accession}\"/>{binary}</binaryDataArray>"
            )
        };
        mzml += &format!(
            "<spectrum id=\"scan={number}\"><cvParam accession=\"MS:1000511\" value=\"{level}\"/>{}{}</spectrum>",
            array("MS:1000514", |peak| peak.mz),
            array("MS:1000515", |peak| peak.intensity),
        );
        let pairs = peaks.iter().flat_map(|peak| [peak.mz, peak.intensity]);
        let pairs = BASE64_STANDARD.encode(Vec::from_iter(pairs.flat_map(f32::to_be_bytes)));
        mzxml +=
            &format!("<scan num=\"{number}\" msLevel=\"{level}\"><peaks>{pairs}</peaks></scan>");
    }
    [
        format!("<mzML>{mzml}</mzML>"),
        format!("<mzXML>{mzxml}</mzXML>"),
    ]
}

proptest! {
    #![proptest_config(seeded(48))]

    #[test]
    fn the_wanted_scans_come_whole_and_agree_with_the_spectra(
        plan in prop::collection::vec((1..=4_u8, 0..900_u16), 0..8),
        levels in prop::collection::vec(1..=4_u8, 0..4),
    ) {
        let planned = |levels: &[u8]| Vec::from_iter(
            ((0..).zip(&plan).filter(|(_, (level, _))| levels.contains(level)))
                .map(|(index, &(level, count))| (level, index, Some(index + 5), made_up_peaks(count))),
        );
        let mut cut = planned(&[2]);
        cut.iter_mut().for_each(|(.., peaks)| keep_most_intense(peaks, limits::PEAKS_KEPT));
        for text in made_up_files(&plan) {
            let found = scans(&text, &levels).into_iter();
            let found = found.map(|it| (it.level, it.index_in_file, it.number, it.peaks));
            prop_assert_eq!(Vec::from_iter(found), planned(&levels));
            let found = spectra(input(&text)).into_iter();
            let found = found.map(|it| (2, it.index_in_file, it.scan, it.peaks.load().to_vec()));
            prop_assert_eq!(&Vec::from_iter(found), &cut);
        }
    }
}
