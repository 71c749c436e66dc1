//! Names cut to what tells them apart, for narrow places. Exports keep them whole.

/// Without the parts that every Thermo native id and every msconvert title has.
pub fn short_title(title: &str) -> &str {
    let title = title
        .split_once(" File:\"")
        .map_or(title, |(start, _)| start);
    title
        .strip_prefix("controllerType=0 controllerNumber=1 ")
        .unwrap_or(title)
}

/// A UniProt entry's name; any other accession as it is.
pub fn short_accession(accession: &str) -> &str {
    match accession.split('|').collect::<Vec<_>>()[..] {
        ["sp" | "tr", _, name] if !name.is_empty() => name,
        _ => accession,
    }
}

/// The gene in a FASTA header's description, as UniProt, Ensembl, NCBI or IPI write it.
pub fn gene_of(description: &str) -> Option<&str> {
    let keys = ["GN=", "gene_symbol:", "[gene=", "Gene_Symbol="];
    (description.split_whitespace())
        .find_map(|word| keys.iter().find_map(|key| word.strip_prefix(key)))
        .map(|gene| gene.trim_end_matches(']'))
        .filter(|gene| !["", "-"].contains(gene))
}

/// A share as it is shown, which claims certainty only where there is certainty.
pub fn whole_percent(share: f32) -> f32 {
    let ceiling = if share < 1.0 { 99.0 } else { 100.0 };
    (share * 100.0).min(ceiling).round_ties_even()
}

/// `1,234`.
pub fn thousands(count: usize) -> String {
    let digits = count.to_string();
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    groups.join(",")
}

/// `1 spectrum`, `1,234 spectra`.
pub fn counted(count: usize, one: &str, many: &str) -> String {
    format!(
        "{} {}",
        thousands(count),
        if count == 1 { one } else { many }
    )
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn genes_are_found_in_the_usual_headers() {
        for (description, gene) in [
            ("Albumin OS=Bos taurus GN=ALB PE=1", Some("ALB")),
            ("pep gene:ENSG01 gene_symbol:TP53", Some("TP53")),
            ("[gene=thrL] [protein=leader]", Some("thrL")),
            ("Tax_Id=9606 Gene_Symbol=- Unknown", None),
            ("ALIGN=3", None),
        ] {
            assert_eq!(gene_of(description), gene);
        }
    }

    #[test]
    fn only_the_usual_padding_is_cut() {
        assert_eq!(
            short_title("controllerType=0 controllerNumber=1 scan=7"),
            "scan=7"
        );
        assert_eq!(
            short_title("run.7.7.2 File:\"run.raw\", NativeID:\"scan=7\""),
            "run.7.7.2"
        );
        assert_eq!(short_accession("sp|P02769|ALBU_BOVIN"), "ALBU_BOVIN");
        for whole in [
            "DECOY_sp|P02769|ALBU_BOVIN",
            "sp|ALBU_BOVIN|",
            "NP_000468.1",
        ] {
            assert_eq!(short_accession(whole), whole);
        }
        assert_eq!(counted(1_234_567, "read", "reads"), "1,234,567 reads");
    }
}
