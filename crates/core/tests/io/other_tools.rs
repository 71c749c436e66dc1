//! Made-up reads and matches in the forms that other tools write.

use ionladder_core::denovo::Candidate;
use ionladder_core::pipeline::Run;

use crate::{matches, messages, read, sample};

/// Bars stand for tabs.
fn table(lines: &[&str]) -> Run {
    read((lines.join("\n") + "\n").replace('|', "\t"))
}

/// From each row's id, label, scan, mass and charge.
fn pin(rows: &[&str]) -> Run {
    let mut text = "SpecId|Label|ScanNr|ExpMass|Charge|Xcorr|Peptide|Proteins".to_owned();
    for row in rows {
        text += &format!("\n{row}|2|K.PEPTIDEK.A|P1");
    }
    table(&[&text])
}

fn titles(run: &Run) -> Vec<&str> {
    Vec::from_iter(run.entries().iter().map(|entry| entry.heading.title))
}

fn peptides(run: &Run) -> Vec<String> {
    Vec::from_iter(matches(run).iter().map(|(_, psm)| psm.peptide.to_string()))
}

fn reads(run: &Run) -> Vec<&Candidate> {
    Vec::from_iter(run.entries().iter().filter_map(|entry| entry.best()))
}

#[test]
fn runs_that_share_scan_numbers_stay_apart() {
    let fractions = pin(&["a_1.07.07.2_1|1|7|900|2", "a_2.07.07.2_1|1|7|900|2"]);
    assert_eq!(titles(&fractions), ["a_1:scan=7", "a_2:scan=7"]);
    let folders = pin(&[
        "/x/run_7_2_1|1|7|900|2",
        "/y/run_7_2_1|1|7|900|2",
        "/y/other_7_2_1|1|7|900|2",
    ]);
    assert_eq!(
        titles(&folders),
        ["/x/run:scan=7", "/y/run:scan=7", "other:scan=7"]
    );
    let one_name = pin(&[
        "a_7_2_1|1|7|900|2",
        "a_8_2_1|1|8|900|2",
        "a_7_2_1|1|7|901|2",
    ]);
    assert_eq!(titles(&one_name), ["scan=7", "scan=8", "scan=7"]);
    let unnamed = pin(&["1|1|7|900|2", "2|1|7|950|2", "3|-1|7|900|2"]);
    assert_eq!(titles(&unnamed), ["scan=7", "scan=7"]);
}

#[test]
fn the_ranks_charges_and_decoys_of_a_spectrum_stay_together() {
    for rows in [
        [
            "target_SII_7_1_7_2_1|1|7|900|2",
            "target_SII_7_2_7_2_2|1|7|900|2",
        ],
        [
            "a.target_SII_7_1_7_2_1|1|7|900|2",
            "a.decoy_SII_9_1_7_2_1|-1|7|900|2",
        ],
        [
            "target_0_7_2_1|1|7|901.007|2",
            "decoy_0_7_3_1|-1|7|1351.007|3",
        ],
        ["a_7_2_1|1|7|900|2", "a_7_2_1|1|7|901|2"],
        ["a.7.7.2_1|1|7|900|2", "a.7.7.3_1|1|7|1350|3"],
        ["a.7.7.2_1|1|7|900|2", "a.7.7.2_2|1|7|903.4|2"],
    ] {
        let run = pin(&rows);
        assert_eq!(
            (titles(&run), matches(&run).len()),
            (vec!["scan=7"], 2),
            "{rows:?}"
        );
    }
}

#[test]
fn our_index_tells_repeated_titles_apart() {
    let run = table(&[
        "file|title|peptide|proteins|score|index|precursor_mz",
        "a.mgf|same|PEPTIDEK|P1|3|0|464.7",
        "a.mgf|same|PEPTIDEK|P1|2|1|464.7",
        "a.mgf|same|ELVISK|P1|2|1|344.7",
    ]);
    assert_eq!(titles(&run), ["same"; 3]);
}

#[test]
fn a_spectrum_that_an_xml_file_lists_twice_counts_once() {
    for (name, tag) in [
        ("sample.pep.xml", "spectrum_query"),
        ("sample.mzid", "SpectrumIdentificationResult"),
    ] {
        let (text, close) = (sample(name), format!("</{tag}>"));
        let start = text.find(&format!("<{tag}")).unwrap();
        let end = text.find(&close).unwrap() + close.len();
        let (once, twice) = (read(text), read([&text[..end], &text[start..]].concat()));
        assert_eq!(titles(&twice), titles(&once));
        assert!(matches(&twice).len() > matches(&once).len());
    }
}

#[test]
fn sage_s_protein_groups_are_no_feature() {
    let run = table(&[
        "peptide|proteins|num_protein_groups|scannr|label|hyperscore|protein_group_q",
        "PEPTIDEK|P1|1|7|1|30|0.01",
    ]);
    assert_eq!(run.files()[0.into()].feature_names, ["hyperscore"]);
}

#[test]
fn the_calculated_mass_shows_static_modifications() {
    // ACK weighs 320.151826.
    let run = table(&[
        "SpecId|Label|ScanNr|CalcMass|Xcorr|Peptide|Proteins",
        "a|1|1|321.159102|2|K.ACK.A|P1",
        "b|1|2|378.180566|2|K.ACK.A|P1",
        "c|1|3|377.17|2|K.ACK.A|P1",
        "d|1|4|836.506430|2|K.ACK.A|P1",
        "e|1|5|378.180566|2|K.AC[57.0215]K.A|P1",
        "f|1|6|420.0|2|K.ACK.A|P1",
    ]);
    let alkylated = "AC[Carbamidomethyl]K";
    let labelled = "[+229.162932]-AC[Carbamidomethyl]K[+229.162932]";
    assert_eq!(
        peptides(&run),
        ["ACK", alkylated, alkylated, labelled, alkylated, "ACK"]
    );
    assert!(messages(&run).contains("+99.85 Da"), "{}", messages(&run));
}

#[test]
fn listed_modifications_complete_the_peptide() {
    let whole = "[Acetyl]-AC[Carbamidomethyl]M[Oxidation]K";
    let comet = table(&[
        "scan|xcorr|plain_peptide|modified_peptide|protein|modifications",
        "1|2|ACMK|K.n[42.0106]ACM[15.9949]K.A|P1|1_V_42.010565_n,2_S_57.021464,3_V_15.994900",
        "2|2|AK|K.AK.A|P1|-",
    ]);
    assert_eq!(peptides(&comet), [whole, "AK"]);
    let fragpipe = table(&[
        "Spectrum|Peptide|Modified Peptide|Hyperscore|Assigned Modifications|Protein|Mapped Proteins",
        "a.1.1.2|ACMK|n[43]ACM[147]K|20|2C(57.0214), 3M(15.9949), N-term(42.0106)|P1|P2, P3",
        "a.2.2.2|ACK||20|2C(57.0214)|P1|",
        "a.3.3.2|AK||20||P1|",
    ]);
    assert_eq!(peptides(&fragpipe), [whole, "AC[Carbamidomethyl]K", "AK"]);
    assert_eq!(matches(&fragpipe)[0].1.proteins, ["P1", "P2", "P3"]);
}

#[test]
fn a_mass_without_a_sign_may_be_the_whole_site_s() {
    let added = |spelt: &str| {
        let run = table(&["peptide|score", &format!("{spelt}|0.9")]);
        let changes = reads(&run)[0].peptide.modifications().iter();
        changes.map(|(_, change)| change.mass().0).sum::<f64>()
    };
    for (spelt, mass) in [
        ("n[43]AK", 42.0106),
        ("n[42]AK", 42.0106),
        ("n[43.0058]AK", 43.0058),
        ("n[230]AK[357]", 458.3259),
        ("AK[229]", 229.1629),
        ("AK[136]", 8.0142),
        ("AK[136.1092]", 8.0142),
        ("AR[166]", 10.0083),
        ("AKc[16]", -0.9840),
        ("AK[128]", 0.0),
        ("AK[214]", 86.0),
        ("AK[+136]", 136.0),
    ] {
        assert!(
            (added(spelt) - mass).abs() < 1e-3,
            "{spelt}: {}",
            added(spelt)
        );
    }
}

#[test]
fn mzidentml_gives_substitutions_and_peptides_through_evidence() {
    let file = |substitution: &str| {
        read(format!(
            r#"<MzIdentML><Peptide id="p"><PeptideSequence>AGAK</PeptideSequence>
            <SubstitutionModification {substitution} replacementResidue="V"/></Peptide>
            <PeptideEvidence id="e" peptide_ref="p" dBSequence_ref="P1"/>
            <SpectrumIdentificationResult spectrumID="index=0"><SpectrumIdentificationItem chargeState="2">
            <PeptideEvidenceRef peptideEvidence_ref="e"/>
            </SpectrumIdentificationItem></SpectrumIdentificationResult></MzIdentML>"#
        ))
    };
    assert_eq!(
        peptides(&file(r#"originalResidue="A" location="3""#)),
        ["AGVK"]
    );
    assert_eq!(peptides(&file(r#"originalResidue="G""#)), ["AVAK"]);
    for unplaced in [
        r#"originalResidue="A""#,
        r#"originalResidue="A" location="9""#,
    ] {
        assert!(messages(&file(unplaced)).contains("fits no one residue"));
    }
}

#[test]
fn a_pepxml_hit_takes_the_static_modifications_of_its_own_search() {
    let hit = r#"<search_hit peptide="ACK" protein="P1"/></search_result>"#;
    let run = read(format!(
        r#"<msms_pipeline_analysis><msms_run_summary><search_summary search_id="1"/>
        <search_summary search_id="2"><aminoacid_modification aminoacid="C" massdiff="57.0215" variable="N"/>
        </search_summary><spectrum_query spectrum="a"><search_result search_id="2">{hit}<search_result>{hit}
        </spectrum_query></msms_run_summary></msms_pipeline_analysis>"#
    ));
    assert_eq!(peptides(&run), ["AC[Carbamidomethyl]K", "ACK"]);
}

#[test]
fn a_table_past_the_limit_of_columns_keeps_its_peptides() {
    let names: String = (0..1500).map(|index| format!("f{index}|")).collect();
    let run = table(&[
        &format!("SpecId|Label|ScanNr|{names}Peptide|Proteins"),
        &format!("a|1|7|{}K.AK.A|P1", "1|".repeat(1500)),
    ]);
    assert_eq!(peptides(&run), ["AK"]);
    assert_eq!(matches(&run)[0].1.proteins, ["P1"]);
    assert_eq!(run.files()[0.into()].feature_names.len(), 997);
    assert!(messages(&run).contains("limit of 1000 columns"));
    let run = table(&[
        &format!("peptide|score|{names}"),
        &format!("AK|0.9|{}", "1|".repeat(1500)),
    ]);
    assert_eq!((reads(&run).len(), messages(&run).as_str()), (1, ""));
}

/// From each row's sequence, modifications, m/z at charge 1, spectrum, residue scores and ProForma.
fn casanovo(setting: &str, rows: &[&str]) -> Run {
    let mut text = format!(
        "MTD|mzTab-version|1.0.0\nMTD|software[1]-setting[1]|{setting}\nPSH|search_engine_score[1]|charge|sequence|\
         modifications|exp_mass_to_charge|spectra_ref|opt_ms_run[1]_aa_scores|opt_ms_run[1]_proforma"
    );
    for row in rows {
        text += &format!("\nPSM|0.9|1|{row}");
    }
    table(&[&text])
}

#[test]
fn scores_of_modification_tokens_go_to_no_residue() {
    let run = casanovo(
        "",
        &[
            "C+57.021-17.027+42.011GK|null|400|a|0.1,0.2,0.3,0.4,0.5|",
            "+43.006-17.027A+42.011GK|null|400|b|0.2,0.1,0.3,0.4,0.5|",
            "AGK|0-[+25.9803]|400|c|0.1,0.4,0.5|",
            "AGK|0-Unheard|400|d|0.1,0.4,0.5|[+25.980265]-AGK",
        ],
    );
    assert_eq!((reads(&run).len(), messages(&run).as_str()), (4, ""));
    for read in reads(&run) {
        assert_eq!(read.residue_confidence, [0.1, 0.4, 0.5], "{}", read.peptide);
        assert!(!read.peptide.modifications().is_empty());
    }
    let run = casanovo("", &["AK|null|400|a|0.1,0.2,0.3,0.4,0.5|"]);
    assert!(messages(&run).contains("5 confidences for 2 residues"));
}

#[test]
fn a_read_that_misses_its_precursor_has_no_confidence() {
    let confidences = |run: Run| Vec::from_iter(reads(&run).iter().map(|read| read.confidence));
    let rows = [
        "AK|null|218.1499|a||",
        "AK|null|219.1533|b||",
        "AK|null|218.2|c||",
    ];
    assert_eq!(confidences(casanovo("", &rows)), [0.9, 0.9, 0.0]);
    assert_eq!(
        confidences(casanovo("precursor_mass_tol = 500", &rows)),
        [0.9; 3]
    );
    let instanovo = table(&[
        "precursor_mz|precursor_charge|predictions|log_probs",
        "218.1499|1|AK|0",
        "346.2|1|AK|0",
    ]);
    assert_eq!(confidences(instanovo), [1.0, 0.0]);
}

#[test]
fn further_reads_of_a_spectrum_are_its_candidates() {
    let run = casanovo(
        "",
        &[
            "AK|null|218.15|a||",
            "KA|null|218.15|a||",
            "AK|null|218.15|b||",
        ],
    );
    let counts = Vec::from_iter(run.entries().iter().map(|entry| entry.candidates().len()));
    assert_eq!(counts, [2, 1]);
}

#[test]
fn instanovo_s_token_scores_belong_to_the_transformer_s_read() {
    let plain = table(&[
        "predictions|log_probabilities|token_log_probabilities",
        "AK|-200|[0, -200]",
    ]);
    assert_eq!(reads(&plain)[0].residue_confidence, [1.0, 0.0]);
    let refined = table(&[
        "diffusion_predictions|transformer_predictions|transformer_token_log_probabilities|final_prediction|final_log_probabilities",
        "GK|AK|[0, -200]|AK|-200",
        "GK|AK|[0, -200]|GK|0",
    ]);
    let [kept, replaced] = reads(&refined)[..] else {
        panic!("{}", messages(&refined))
    };
    assert_eq!(kept.residue_confidence, [1.0, 0.0]);
    assert_eq!(replaced.peptide.sequence(), "GK");
    assert_eq!(replaced.residue_confidence, [1.0, 1.0]);
}

#[test]
fn a_score_that_is_no_probability_gets_one_warning() {
    let run = table(&["peptide|score", "AK|-1.7", "GK|-0.2"]);
    assert_eq!(messages(&run).matches("no confidence").count(), 1);
}

#[test]
fn a_row_that_looks_like_another_format_s_line_is_a_row() {
    for id in ["s", ">a", "MTD"] {
        let row = format!("{id}|1|7|2.5|K.AGLK.A|P1");
        let run = table(&["SpecId|Label|ScanNr|Xcorr|Peptide|Proteins", &row]);
        assert_eq!(matches(&run).len(), 1, "{id}");
    }
}
