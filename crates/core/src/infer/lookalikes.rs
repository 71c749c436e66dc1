//! Targets in another engine's results whose accessions look like a decoy's, such as `Reverse_transcriptase`.
//!
//! A search marks all its decoys in one way. Results may hold very few of them, so unlike in a FASTA file, being rare
//! does not clear a name.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{ReportedMatch, SearchResults};
use crate::search::strip_decoy_marker;

/// The marks that real names start with, too.
const EVERYDAY_MARKS: [&str; 5] = ["rev", "reverse", "rnd", "random", "shuffle"];

/// An accession that starts with an everyday mark.
struct Doubted<'a> {
    /// As it is spelt, with its separator.
    mark: &'a str,
    rest: &'a str,
}

impl<'a> Doubted<'a> {
    fn of(accession: &'a str) -> Option<Self> {
        let mark = accession.strip_suffix(&strip_decoy_marker(accession)?)?;
        let word = mark.strip_suffix(['_', '-'])?;
        let is_everyday = EVERYDAY_MARKS
            .iter()
            .any(|it| it.eq_ignore_ascii_case(word));
        let rest = &accession[mark.len()..];
        is_everyday.then_some(Self { mark, rest })
    }

    /// Whether a word follows the mark, as in `RND_efflux_2`, and not an accession.
    fn goes_on_in_words(&self) -> bool {
        let word = self.rest.split(['_', '-', '/', '.', ',']).next();
        !self.rest.contains('|')
            && word.is_some_and(|word| {
                let mut letters = word.chars();
                word.len() >= 4
                    && letters.next().is_some_and(char::is_alphabetic)
                    && letters.all(char::is_lowercase)
            })
    }
}

fn accessions<'a>(matches: impl Iterator<Item = &'a ReportedMatch>) -> FxHashSet<&'a str> {
    let proteins = matches.flat_map(|found| &found.proteins);
    proteins.map(String::as_str).collect()
}

/// Gives each file its lookalikes. Targets and decoys may be in files of their own, so names pair across files.
pub fn find_lookalikes(files: &mut [SearchResults<'_>]) {
    let all = accessions(files.iter().flat_map(|file| &file.matches).map(|it| it.1));
    let with_decoys = FxHashSet::from_iter(all.iter().filter_map(|it| strip_decoy_marker(it)));
    for file in files {
        let matches = || file.matches.iter().map(|it| it.1);
        let flagged = accessions(matches().filter(|found| found.decoy));
        let mut marked = accessions(matches());
        marked.retain(|name| strip_decoy_marker(name).is_some());
        // The marks that this search surely gave its decoys, and the number of names with each mark.
        let (mut proven, mut likely) = (FxHashSet::default(), FxHashSet::default());
        let mut counts: FxHashMap<&str, usize> = FxHashMap::default();
        let mut has_sure_decoys = !flagged.is_empty();
        for &name in marked.iter().filter(|&&name| !with_decoys.contains(name)) {
            let Some(doubted) = Doubted::of(name) else {
                has_sure_decoys = true;
                continue;
            };
            *counts.entry(doubted.mark).or_default() += 1;
            if flagged.contains(name) || all.contains(doubted.rest) || doubted.rest.contains('|') {
                has_sure_decoys = true;
                proven.insert(doubted.mark);
            } else if !doubted.goes_on_in_words() {
                likely.insert(doubted.mark);
            }
        }
        let is_lookalike = |&name: &&str| {
            with_decoys.contains(name)
                || Doubted::of(name).is_some_and(|doubted| {
                    let mark = doubted.mark;
                    if proven.contains(mark) {
                        // Only the engine's own labels can clear it.
                        let is_labelled_target = !flagged.is_empty() && !flagged.contains(name);
                        return is_labelled_target
                            && doubted.goes_on_in_words()
                            && !all.contains(doubted.rest);
                    }
                    let is_rare = has_sure_decoys && 4 * counts[mark] <= marked.len();
                    !flagged.is_empty() || is_rare || !likely.contains(mark)
                })
        };
        file.lookalikes = marked.iter().copied().filter(is_lookalike).collect();
    }
}
