//! However a file was saved, it gives what the clean file gives.

use std::io::Read;

use ionladder_core::io::{Bytes, FastaReader, Text};
use proptest::prelude::*;

use crate::{SAMPLES, gzip, messages, read, records, sample, seeded};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

pub fn saved_forms(text: &str) -> Vec<(&'static str, Vec<u8>)> {
    let marked = format!("\u{feff}{text}");
    let (start, end) = text.as_bytes().split_at(text.len() / 2);
    vec![
        ("byte-order mark", marked.clone().into()),
        ("UTF-16LE", utf16(&marked, u16::to_le_bytes)),
        ("UTF-16BE", utf16(&marked, u16::to_be_bytes)),
        ("UTF-16 without a mark", utf16(text, u16::to_le_bytes)),
        (
            "UTF-32",
            marked
                .chars()
                .flat_map(|c| u32::from(c).to_le_bytes())
                .collect(),
        ),
        ("CRLF", text.replace('\n', "\r\n").into()),
        ("CR", text.replace('\n', "\r").into()),
        (
            "blank lines",
            format!("\n{}", text.replace('\n', "\n\n")).into(),
        ),
        ("no last line end", text.trim_end().into()),
        ("gzip", gzip(text)),
        ("gzip in two members", [gzip(start), gzip(end)].concat()),
    ]
}

fn assert_same(name: &str, form: &str, bytes: impl AsRef<[u8]>) {
    let (clean, run) = (read(sample(name)), read(bytes));
    assert!(!clean.entries().is_empty());
    assert_eq!(messages(&run), "", "{name}, {form}");
    assert_eq!(records(&run), records(&clean), "{name}, {form}");
    assert_eq!(
        run.files()[0.into()].feature_names,
        clean.files()[0.into()].feature_names,
        "{name}, {form}"
    );
}

#[test]
fn every_format_survives_every_way_of_saving() {
    for (name, text) in SAMPLES {
        for (form, bytes) in saved_forms(text) {
            assert_same(name, form, bytes);
        }
    }
}

#[test]
fn peak_lists_take_any_case_blanks_and_decimal_commas() {
    for name in [
        "sample.mgf",
        "sample.apl",
        "sample.ms2",
        "sample.dta",
        "sample.pkl",
    ] {
        let text = sample(name);
        assert_same(name, "lower case", text.to_lowercase());
        assert_same(name, "decimal commas", text.replace('.', ","));
        assert_same(name, "tabs", text.replace(' ', "\t"));
        assert_same(
            name,
            "spaces",
            text.replace('\t', "  ").replace('\n', " \n "),
        );
    }
}

#[test]
fn a_peak_list_may_come_from_a_spreadsheet() {
    let spectrum = |rows: &str| {
        let run = read(format!("precursor 700.25 2+\n{rows}\n"));
        (
            messages(&run),
            run.entries().at(0.into()).spectrum().unwrap().clone(),
        )
    };
    let clean = spectrum("260.25 2000\n1204.5 12345.5");
    assert_eq!(clean.1.peaks.load()[1].mz, 1204.5);
    for rows in [
        "m/z,intensity\n260.25,\"2,000\"\n\"1,204.5\",\"12,345.5\"",
        "m/z\tintensity\n260.25\t2,000\n1,204.5\t12,345.5",
        "m/z;intensity\n260,25;2.000\n1.204,5;12.345,5",
        "260,25\t2 000\n1 204,5\t12\u{a0}345,5",
        "m/z,intensity\n,\n260.25,2000\n1204.5,12345.5\n,\n,",
        "Intensity,m/z\n2000,260.25\n12345.5,1204.5",
        "intensity mass\n2000 260.25\n12345.5 1204.5",
        "\tmz\tcharge\tintensity\n0\t260.25\t\t2000\n1\t1204.5\t1\t12345.5",
        "m/z  rel. intensity\n 260.25 2000\t1\n\t1204.5\t\t12345.5",
    ] {
        assert_eq!(spectrum(rows), clean, "{rows}");
    }
    for (rows, line) in [
        ("100.5,1\n260.25,2\n,10.5", "line 5"),
        ("n/a,1.5\n260.25,2", "line 3"),
    ] {
        let (said, _) = spectrum(&format!("m/z,intensity\n{rows}"));
        assert!(
            said.contains(line) && said.contains("not an m/z and an intensity"),
            "{said}"
        );
    }
}

#[test]
fn columns_made_from_the_decoy_labels_are_no_features() {
    for name in [
        "spectrum_q",
        "Peptide Q",
        "q-value",
        "decoy_rank",
        "posterior_error",
    ] {
        let run = read(sample("sample.pin").replace("Charge3", name));
        assert_eq!(
            run.files()[0.into()].feature_names,
            ["Xcorr", "Charge2"],
            "{name}"
        );
    }
}

#[test]
fn tables_take_a_title_and_any_separator() {
    let text = sample("peaks.csv");
    let semicolons = text.replace(',', ";");
    assert_same(
        "peaks.csv",
        "title",
        format!("Peptide, run 3,,\n,,,\n{text},,,\n"),
    );
    assert_same("peaks.csv", "sep line", format!("sep=;\n{semicolons}"));
    assert_same("peaks.csv", "decimal commas", semicolons.replace('.', ","));
    assert_same("peaks.csv", "tabs", text.replace(',', "\t"));
    assert_same("peaks.csv", "upper case", text.to_uppercase());
}

#[test]
fn a_separator_within_a_quoted_column_name_shifts_no_column() {
    let text =
        (sample("peaks.csv").replace("Scan,", "\"Area, sample 1\",Scan,")).replace("F1:", "7,F1:");
    assert_same("peaks.csv", "quoted name", text);
}

#[test]
fn the_peptide_section_of_mztab_is_passed_over() {
    let section = "PEH\taccession\tsequence\tcharge\nPEP\tP1\tAMK\t2\nPSH";
    let text = sample("casanovo.mztab").replace("PSH", section);
    assert_same("casanovo.mztab", "peptide section", text);
}

#[test]
fn scan_numbers_may_be_written_with_a_point() {
    let text = sample("sample.pin").replace("\t7\t", "\t7.0\t");
    assert_same("sample.pin", "scan 7.0", text);
}

#[test]
fn a_row_wider_than_its_header_gets_a_warning() {
    for text in [
        sample("peaks.csv").replace("183.0963", "183,0963"),
        sample("sample.pin")
            .replace("Proteins", "Proteins\tNote")
            .replace("P2", "P2\tP4"),
    ] {
        assert!(messages(&read(text)).contains("line 2: the row has more cells than the header"));
    }
}

#[test]
fn a_score_that_is_no_number_gets_a_warning_in_any_row() {
    for (score, line) in [("2.5", 2), ("1.5", 3), ("0.5", 4)] {
        let said = messages(&read(sample("sample.pin").replace(score, "high")));
        assert!(said.starts_with(&format!("file: line {line}: ")), "{said}");
        assert_eq!(said.matches("taken as missing").count(), 1, "{said}");
    }
}

#[test]
fn a_pin_file_without_its_column_of_proteins_gets_a_warning() {
    let run = read(sample("sample.pin").replace("Proteins", "Prots"));
    assert!(messages(&run).starts_with("file: line 1: no column is named Proteins"));
}

#[test]
fn a_code_page_is_read_with_a_warning() {
    let run = read(b"BEGIN IONS\nTITLE=5 \xb5l \x80\nPEPMASS=500\n100 1\nEND IONS\n");
    assert_eq!(
        run.entries().at(0.into()).spectrum().unwrap().title,
        "5 µl €"
    );
    assert!(messages(&run).starts_with("file: line 2: the text is not UTF-8"));
}

fn proteins(bytes: &[u8]) -> Vec<(String, String)> {
    let mut reader = FastaReader::open("file", bytes).unwrap();
    let mut proteins = Vec::new();
    while let Some(protein) = reader.next_protein().unwrap() {
        proteins.push((
            protein.accession().to_owned(),
            String::from_utf8(protein.sequence.to_vec()).unwrap(),
        ));
    }
    proteins
}

#[test]
fn fasta_survives_every_way_of_saving() {
    let text = "; comment\n>sp|P1|A one\x01two\x01three\x01four\nMKpe ptide\n10 BZX*AK*\n>empty\n> sp|P1|A again\nGG>joined\nAA\n";
    let expected = [
        ("sp|P1|A", "MKPEPTIDEBZX*AK"),
        ("sp|P1|A", "GG"),
        ("joined", "AA"),
    ]
    .map(|(accession, sequence)| (accession.to_owned(), sequence.to_owned()));
    for (form, bytes) in saved_forms(text) {
        assert_eq!(proteins(&bytes), expected, "{form}");
    }
}

proptest! {
    #![proptest_config(seeded(24))]

    /// The padding puts the text across the border between two of the reader's chunks.
    #[test]
    fn decoding_does_not_depend_on_where_chunks_end(text in "[aé€😀\r\n]{1,30}", shift in 0..40_usize) {
        for (width, encode) in [(1, (|text| text.into()) as fn(&str) -> Vec<u8>), (2, |text| utf16(text, u16::to_le_bytes))] {
            let whole = "x".repeat((1 << 17) / width - shift) + &text;
            let mut decoded = String::new();
            Text::new(Bytes::open(&encode(&whole)[..]).unwrap()).read_to_string(&mut decoded).unwrap();
            prop_assert!(decoded == whole.replace("\r\n", "\n").replace('\r', "\n"));
        }
    }
}
