//! Making and recognising decoy proteins.

use crate::chem::Enzyme;

const PREFIXES: [&str; 9] = [
    "decoy", "reversed", "reverse", "rev", "random", "shuffled", "shuffle", "xxx", "rnd",
];
const SUFFIXES: [&str; 3] = ["reversed", "decoy", "shuffled"];
const SEPARATORS: [char; 4] = ['_', '-', ':', '#'];

/// The target's accession, if this is a decoy's: `DECOY_P02769`, `rev_sp|P02769|`, `sp|P02769_REVERSED|` and the like.
pub fn strip_decoy_marker(accession: &str) -> Option<String> {
    let is_at = |at: usize, word: &str| {
        (accession.get(at..at + word.len())).is_some_and(|found| found.eq_ignore_ascii_case(word))
    };
    let bare = accession.trim_start_matches('#');
    let first = accession.len() - bare.len();
    for prefix in PREFIXES.iter().filter(|prefix| is_at(first, prefix)) {
        let rest = &bare[prefix.len()..];
        // The Rev proteins of retroviruses have UniProt names like REV_HV1H2.
        let is_viral = bare.starts_with("REV_")
            && rest.len() == 6
            && rest[1..].starts_with(['H', 'S', 'F', 'B']);
        if rest.starts_with(SEPARATORS) && !is_viral {
            return Some(rest.trim_start_matches(SEPARATORS).to_owned());
        }
    }
    for (at, separator) in accession.match_indices(['_', '-', '|']) {
        for word in SUFFIXES.iter().filter(|word| is_at(at + 1, word)) {
            let (before, after) = (&accession[..at], &accession[at + 1 + word.len()..]);
            if separator == "|" && after.starts_with('_') {
                return Some(format!("{before}|{}", &after[1..]));
            } else if after.is_empty() || after.starts_with('|') {
                return Some(format!("{before}{after}"));
            }
        }
    }
    None
}

/// Reverses each piece of the digest between its first and last residue, so that the decoy has peptides of just the
/// masses, ends and compositions of the target's. Where the pieces would be too short for that, reverses it all.
pub fn decoy_of(target: &[u8], enzyme: Enzyme) -> Vec<u8> {
    let mut decoy = target.to_vec();
    if enzyme.is_broad() {
        decoy.reverse();
        return decoy;
    }
    let marked = |letters: &[u8]| {
        let mut marks = [false; 256];
        letters
            .iter()
            .chain(b"*")
            .for_each(|&letter| marks[usize::from(letter)] = true);
        marks
    };
    let (ends, starts) = enzyme.recognised();
    let (ends, starts) = (marked(&ends), marked(&starts));
    let joined = |a: &u8, b: &u8| !ends[usize::from(*a)] && !starts[usize::from(*b)];
    // A leading methionine is often lost, which makes the next residue a first one.
    let start = usize::from(target.first() == Some(&b'M'));
    for piece in decoy[start..].chunk_by_mut(joined) {
        if let [_, inner @ .., _] = piece {
            inner.reverse();
        }
    }
    decoy
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    #[test]
    fn decoy_names_lead_back_to_their_targets() {
        for decoy in [
            "DECOY_sp|P1|A_HUMAN",
            "rev_sp|P1|A_HUMAN",
            "REV__sp|P1|A_HUMAN",
            "XXX_sp|P1|A_HUMAN",
            "###REV###sp|P1|A_HUMAN",
            "sp|P1_REVERSED|A_HUMAN",
            "sp|P1|A_HUMAN-REVERSED",
            "sp|DECOY_P1|A_HUMAN",
        ] {
            assert_eq!(
                strip_decoy_marker(decoy).as_deref(),
                Some("sp|P1|A_HUMAN"),
                "{decoy}"
            );
        }
        for target in [
            "sp|P04618|REV_HV1H2",
            "REV_HV1H2",
            "REV1",
            "REV3L_HUMAN",
            "decoys",
            "é_é",
            "",
        ] {
            assert_eq!(strip_decoy_marker(target), None, "{target}");
        }
    }

    #[test]
    fn peptides_keep_their_ends() {
        assert_eq!(
            decoy_of(b"MACDEFKPGHIRSTVW", Enzyme::Trypsin),
            b"MAFEDCKPIHGRSVTW"
        );
    }

    proptest! {
        #![proptest_config(crate::testing::seeded(128))]

        #[test]
        fn a_decoy_is_cut_where_its_target_is(
            target in "[ADEGKMNPRS*]{0,40}",
            enzyme in prop::sample::select(&[
                "trypsin", "lys-c", "glu-c", "asp-n", "arg-c", "lys-n", "lysarginase", "formic acid", "cnbr",
                "glutamyl endopeptidase", "hydroxylamine", "lys-n+arg-c", "no cleavage",
            ]),
        ) {
            let (target, enzyme) = (target.as_bytes(), enzyme.parse::<Enzyme>().unwrap());
            let decoy = decoy_of(target, enzyme);
            let cuts = |sequence: &[u8]| Vec::from_iter((1..sequence.len()).map(|at| enzyme.cuts(sequence, at)));
            prop_assert_eq!(cuts(&decoy), cuts(target));
            prop_assert_eq!(decoy_of(&decoy, enzyme), target);
        }
    }
}
