//! What the names of a protein and of its file say of it.

/// The gene in a FASTA header's description, as UniProt, Ensembl, NCBI or IPI write it.
pub fn gene_of(description: &str) -> Option<&str> {
    let keys = ["GN=", "gene_symbol:", "[gene=", "Gene_Symbol="];
    (description.split_whitespace())
        .find_map(|word| keys.iter().find_map(|key| word.strip_prefix(key)))
        .map(|gene| gene.trim_end_matches(']'))
        .filter(|gene| !["", "-"].contains(gene))
}

fn words(name: &str) -> impl Iterator<Item = String> {
    (name.split(|c: char| !c.is_ascii_alphabetic())).map(str::to_ascii_lowercase)
}

/// As in `contaminants.fasta` and `cRAP_2019.fasta`, but not in `human_plus_contaminants.fasta`.
pub fn is_contaminant_file(path: &str) -> bool {
    let name = path.rsplit(['/', '\\']).next().unwrap_or(path);
    let first =
        words(name).find(|word| !["", "universal", "common", "maxquant"].contains(&word.as_str()));
    first.is_some_and(|word| ["contaminants", "contaminant", "crap"].contains(&word.as_str()))
}

/// As in `CON__P02769`, `contam_sp|P02769|` and `sp|Cont_P02769|`.
pub fn is_contaminant_accession(accession: &str) -> bool {
    let marked = |part: &str| {
        let prefixes = ["con__", "cont_", "contam_", "contaminant_"];
        prefixes
            .iter()
            .any(|prefix| part.to_ascii_lowercase().starts_with(prefix))
    };
    accession.split('|').take(2).any(marked)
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
    fn contaminants_are_known_by_their_file_or_their_prefix() {
        for (name, is_marked) in [
            ("db/Contaminants.fasta.gz", true),
            ("cRAP_2019.fasta", true),
            ("0602_Universal Contaminants.fasta", true),
            ("human_plus_contaminants.fasta", false),
            ("contaminants/human.fasta", false),
            ("scrapie.fasta", false),
        ] {
            assert_eq!(is_contaminant_file(name), is_marked, "{name}");
        }
        for (accession, is_marked) in [
            ("CON__P02769", true),
            ("sp|Cont_P02769|ALBU_BOVIN", true),
            ("contam_sp|P02769|", true),
            ("sp|P02866|CONA_CANEN", false),
            ("contig_12", false),
        ] {
            assert_eq!(
                is_contaminant_accession(accession),
                is_marked,
                "{accession}"
            );
        }
    }
}
