//! What each format's spectra come to.

use ionladder_core::io::{FileKind, Skip, kind_of, pasted_as_mgf, read_labelled_mgf};
use ionladder_core::pipeline::Run;

use crate::{SAMPLES, messages, read, read_named, sample};

fn peaks(run: &Run, entry: usize) -> Vec<(f32, f32)> {
    Vec::from_iter(
        run.entries()
            .at(entry.into())
            .spectrum()
            .unwrap()
            .peaks
            .load()
            .iter()
            .map(|peak| (peak.mz, peak.intensity)),
    )
}

fn mgf(body: &str) -> Run {
    read(format!("BEGIN IONS\nTITLE=t\n{body}\nEND IONS\n"))
}

#[test]
fn every_format_gives_the_same_two_spectra() {
    for (name, text) in SAMPLES
        .iter()
        .filter(|(name, text)| kind_of(name, text.as_bytes()) == FileKind::Spectra)
    {
        let run = read(text);
        assert_eq!(messages(&run), "", "{name}");
        let precursors = Vec::from_iter(run.entries().iter().map(|entry| {
            let spectrum = &entry.spectrum().unwrap();
            (
                format!("{:.3}", spectrum.precursor_mz.unwrap().0),
                spectrum.file_charges.clone(),
            )
        }));
        assert_eq!(
            precursors,
            [
                ("500.250".to_owned(), vec![2]),
                ("620.500".to_owned(), vec![3])
            ],
            "{name}"
        );
        assert_eq!(
            peaks(&run, 0),
            [(147.125, 10.5), (260.25, 200.0), (389.5, 3.0)],
            "{name}"
        );
        assert_eq!(
            peaks(&run, 1),
            [(175.125, 7.0), (804.75, 1500.25)],
            "{name}"
        );
    }
}

#[test]
fn peaks_are_sorted_and_those_repeated_or_zero_dropped() {
    let run = mgf("PEPMASS=500\n300 5\n100 0\n200 7\n300 5\n0 4\n250 -1\n260 nan");
    assert_eq!(peaks(&run, 0), [(200.0, 7.0), (300.0, 5.0)]);
    assert_eq!(
        run.entries().at(0.into()).spectrum().unwrap().peaks_in_file,
        7
    );
}

#[test]
fn only_the_most_intense_peaks_are_kept() {
    let run = mgf(&(1..=900).fold("PEPMASS=500".to_owned(), |text, n| {
        format!("{text}\n{} {n}", 100 + n)
    }));
    assert_eq!(
        (peaks(&run, 0).len(), peaks(&run, 0)[0]),
        (500, (501.0, 401.0))
    );
}

#[test]
fn a_global_charge_yields_to_a_spectrum_s_own() {
    let spectrum = |lines| format!("BEGIN IONS\n{lines}\n100 1\nEND IONS\n");
    let spectra = [
        "PEPMASS=500",
        "PEPMASS=500 9 4+",
        "CHARGE=+1\nPEPMASS=500 9 4+\nSCANS=a-b",
    ]
    .map(spectrum);
    let run = read(format!("CHARGE=2+ and 3+\n{}", spectra.concat()));
    let charges = Vec::from_iter(
        run.entries()
            .iter()
            .map(|entry| entry.spectrum().unwrap().file_charges.clone()),
    );
    assert_eq!(charges, [vec![2, 3], vec![4], vec![1]]);
    assert_eq!(
        run.entries().at(2.into()).spectrum().unwrap().title,
        "index=2"
    );
}

#[test]
fn unfit_spectra_keep_their_entry_and_say_why() {
    for (body, skip, message) in [
        (
            "PEPMASS=500",
            Skip::NoPeaks,
            "file: line 1: spectrum \"t\" is skipped: it has no peaks",
        ),
        ("PEPMASS=0\n100 1", Skip::NoPrecursor, "line 1"),
        ("PEPMASS=five\n100 1", Skip::Malformed, "line 3"),
        ("PEPMASS=500\n100 1\n2oo 1", Skip::Malformed, "line 5"),
        (
            "PEPMASS=500\n100,5",
            Skip::Malformed,
            "\"100,5\" is not an m/z and an intensity",
        ),
        ("PEPMASS=1e30\n100 1", Skip::MassOutOfRange, ""),
        ("PEPMASS=500\nCHARGE=2-\n100 1", Skip::NegativeMode, ""),
        (
            "PEPMASS=500\nINSTRUMENT=ETD-TRAP\n100 1",
            Skip::ElectronActivation,
            "",
        ),
    ] {
        let run = mgf(body);
        assert_eq!(run.entries().at(0.into()).skip, Some(skip), "{body}");
        assert!(messages(&run).contains(message), "{}", messages(&run));
        assert_eq!(run.account().skipped[skip.status()], 1);
    }
}

#[test]
fn a_selected_ion_of_zero_yields_to_the_isolation_target() {
    let run = read(sample("sample.mzML").replace("value=\"500.25\"", "value=\"0\""));
    assert_eq!(
        run.entries()
            .at(0.into())
            .spectrum()
            .unwrap()
            .precursor_mz
            .unwrap()
            .0,
        500.3
    );
    assert_eq!(
        run.entries()
            .at(0.into())
            .spectrum()
            .unwrap()
            .retention_seconds,
        Some(90.0)
    );
    assert_eq!(
        run.entries().at(0.into()).spectrum().unwrap().index_in_file,
        1
    );
}

#[test]
fn a_damaged_array_costs_only_its_spectrum() {
    let text = sample("sample.mzML");
    let at = text.rfind("<binary>").unwrap() + 8;
    let run = read(format!("{}!{}", &text[..at], &text[at..]));
    assert_eq!(
        [
            run.entries().at(0.into()).skip,
            run.entries().at(1.into()).skip
        ],
        [None, Some(Skip::Malformed)]
    );
    assert!(messages(&run).contains("is not base64"));
}

#[test]
fn answers_reach_the_trainer_alone() {
    assert_eq!(
        read_labelled_mgf(sample("sample.mgf").as_bytes()).unwrap()[0].1,
        "ANSWERK"
    );
    assert!(!format!("{:?}", read(sample("sample.mgf"))).contains("ANSWERK"));
}

#[test]
fn pasted_peaks_become_a_spectrum() {
    for (text, precursor, charge) in [
        (
            "m/z\tintensity\n147,125\t10,5\n260,25\t200\n",
            "500,25",
            "2+",
        ),
        ("Precursor: 500.25 (2+)\n147.125,10.5\n260.25,200", "", ""),
        (
            "PEPMASS=500.25\ncharge 2\n147.125; 10.5\n260.25; 200",
            "",
            "",
        ),
        (
            "BEGIN IONS\nTITLE=a\nPEPMASS=500.25 9\nCHARGE=2+\n147.125 10.5\n260.25 200\nEND IONS",
            "",
            "",
        ),
        (
            "TITLE=a\nPEPMASS=400\n147.125 10.5\n260.25 200",
            "500.25",
            "2",
        ),
    ] {
        let run = read(pasted_as_mgf(text, precursor, charge).unwrap());
        let spectrum = &run.entries().at(0.into()).spectrum().unwrap();
        assert_eq!(
            (spectrum.precursor_mz.unwrap().0, &spectrum.file_charges[..]),
            (500.25, &[2][..])
        );
        assert_eq!(peaks(&run, 0), [(147.125, 10.5), (260.25, 200.0)]);
    }
    let two = "BEGIN IONS\nPEPMASS=500\n100 1\nEND IONS\n".repeat(2);
    assert!((pasted_as_mgf(&two, "", "").unwrap_err().cause).contains("more than one"));
    assert!(
        pasted_as_mgf("100 1", "", "")
            .unwrap_err()
            .cause
            .contains("precursor")
    );
    assert!(
        pasted_as_mgf("100 1\nx y", "500", "")
            .unwrap_err()
            .to_string()
            .starts_with("line 2")
    );
    assert_eq!(
        read("precursor 500.25\n100 1\n200 2\n")
            .entries()
            .at(0.into())
            .skip,
        None
    );
    assert_eq!(
        read("100 1\n200 2\n").entries().at(0.into()).skip,
        Some(Skip::NoPrecursor)
    );
}

#[test]
fn wrong_kinds_of_file_are_named() {
    let thermo = b"\x01\xa1F\0i\0n\0n\0i\0g\0a\0n\0";
    for (name, bytes, words) in [
        ("a", &b""[..], "a: line 1: the file is empty"),
        ("a", b"\xef\xbb\xbf \n", "the file is empty"),
        ("a.mgf", thermo, "msconvert"),
        ("a.wiff", b"\0\0\0\0\x01", "SCIEX"),
        ("run.d/analysis.tdf", b"SQLite format 3\0", "Bruker"),
        ("a", b"PK\x03\x04", "zip"),
        ("a", b"<html>", "unknown format"),
        (
            "a",
            b">protein\nPEPTIDE",
            "protein sequences (FASTA), not spectra",
        ),
    ] {
        let run = read_named(name, bytes);
        assert!(
            run.files()[0.into()].error.is_some() && messages(&run).contains(words),
            "{}",
            messages(&run)
        );
    }
}

#[test]
fn other_tools_results_keep_modifications_confidences_and_flags() {
    for name in ["peaks.csv", "casanovo.mztab"] {
        let run = read(sample(name));
        let best = run.entries().at(0.into()).best().unwrap();
        assert_eq!(
            (best.peptide.to_string().as_str(), best.charge),
            ("AM[Oxidation]K", 2),
            "{name}"
        );
        assert_eq!(
            (best.confidence, &best.residue_confidence[..]),
            (0.9, &[0.99, 0.8, 0.5][..]),
            "{name}"
        );
    }
    for (name, is_flagged) in [
        ("sample.pin", true),
        ("sample.mzid", true),
        ("sample.sqt", false),
        ("sample.pep.xml", false),
    ] {
        let run = read(sample(name));
        let (entries, matches): (Vec<_>, Vec<_>) = crate::matches(&run).into_iter().unzip();
        assert_eq!(
            Vec::from_iter(entries.iter().map(|entry| entry.0)),
            [0, 0, 1],
            "{name}"
        );
        assert_eq!(
            matches[0].peptide.to_string(),
            "AM[Oxidation]C[Carbamidomethyl]K",
            "{name}"
        );
        assert_eq!(matches[0].proteins, ["P1", "P2"], "{name}");
        assert_eq!(
            (matches[0].score, matches[0].charge),
            (Some(2.5), 2),
            "{name}"
        );
        assert_eq!(
            (matches[0].decoy, matches[1].decoy),
            (false, is_flagged),
            "{name}"
        );
    }
}

#[test]
fn odd_lines_cost_no_spectrum() {
    let run = mgf(
        "PEPMASS=500\n1/K0=0.9\nNum peaks: 1\n100 1 y1/ppm=3\nEND IONSBEGIN IONS\nPEPMASS=600\n200 2",
    );
    assert_eq!(
        (peaks(&run, 0), peaks(&run, 1)),
        (vec![(100.0, 1.0)], vec![(200.0, 2.0)])
    );
    assert_eq!(
        messages(&run),
        "file: line 5: \"Num peaks: 1\" is neither a peak nor a parameter, and is left out"
    );
}

#[test]
fn what_a_table_lacks_is_said() {
    let run = read(sample("peaks.csv").replace("183.0963", "#VALUE!"));
    assert!(
        messages(&run).starts_with("file: line 2: \"#VALUE!\" in column \"m/z\" cannot be read")
    );
    assert!(
        messages(&read(sample("peaks.csv").replace("F1:10", "\"F1:10")))
            .contains("if a quote is missing")
    );
    let run = read("peptide\nPEPTIDEK\nNone\n");
    assert_eq!(
        [
            run.entries().at(0.into()).skip,
            run.entries().at(1.into()).skip
        ],
        [None, Some(Skip::Malformed)]
    );
    assert!(messages(&run).contains("no column gives a confidence"));
}

#[test]
fn only_a_stated_negative_mode_is_one() {
    for (mode, skip) in [
        ("Negative", Some(Skip::NegativeMode)),
        ("-", Some(Skip::NegativeMode)),
        ("n/a", None),
        ("None", None),
    ] {
        let run = mgf(&format!("PEPMASS=500\nIONMODE={mode}\n100 1"));
        assert_eq!(run.entries().at(0.into()).skip, skip, "{mode}");
    }
}

#[test]
fn a_second_method_does_not_hide_etd() {
    let etd = Some(Skip::ElectronActivation);
    let spectrum = |lines| format!("BEGIN IONS\nPEPMASS=500\n{lines}\n100 1\nEND IONS\n");
    let spectra = [
        "FRAGMENTATION=ETD\nINSTRUMENT=Orbitrap",
        "INSTRUMENT=ESI-TRAP",
        "",
    ]
    .map(spectrum);
    let run = read(format!("INSTRUMENT=ETD-TRAP\n{}", spectra.concat()));
    assert_eq!(
        Vec::from_iter(run.entries().iter().map(|entry| entry.skip)),
        [etd, None, etd]
    );

    let both = sample("sample.mzXML")
        .replace("<scan ", "<scan filterLine=\"500.25@etd50@hcd25\" ")
        .replace("<precursorMz ", "<precursorMz activationMethod=\"HCD\" ");
    assert_eq!(read(both).entries().at(0.into()).skip, etd);
    let filtered = sample("sample.ms2").replace("RTime\t1.5", "Filter\tITMS + c 500.25@etd50");
    assert_eq!(read(filtered).entries().at(0.into()).skip, etd);
}
