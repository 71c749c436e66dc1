//! Tag matches as identifications: their q-values and their proteins', and the matches that can be PSMs.

use rustc_hash::FxHashMap;

use super::locate::Catalogue;
use super::shortlist::Shortlist;
use crate::chem::{Chemistry, Peptide, Position, ProteinEnds, fold_isobaric};
use crate::denovo::Candidate;
use crate::index::EntryId;
use crate::infer::{ACCEPTED_Q, FoundBy, Match, Psm, TagMatch, TaggedRead, error_rates};
use crate::overlap::SAME_MASS;
use crate::pipeline::settings::SearchSettings;
use crate::pipeline::{Entries, Entry};
use crate::tags::{Matches, Placement, TAG_FDR};

/// Even odds take so many bits more than the database's size explains. It only counts where decoys are too few to tell.
const EVEN_BITS: f32 = 3.0;
/// Another tool's read fits its precursor within this.
const IMPORTED_PPM: f32 = 50.0;

fn log_odds(bits: f32, size_bits: f32) -> f32 {
    (bits - size_bits - EVEN_BITS) * std::f32::consts::LN_2
}

/// Of equally good matches, the one that counts. A tie goes to a decoy, or wrong reads would favour the targets.
pub(super) fn standing(tied: &[Placement]) -> &Placement {
    tied.iter().find(|own| own.decoy).unwrap_or(&tied[0])
}

/// The q-value of each tag that is kept. Repeats of a read count once.
pub(super) fn rate_tags(matches: &[Matches], size_bits: f32) -> FxHashMap<usize, f32> {
    let matched = matches
        .iter()
        .enumerate()
        .filter(|own| !own.1.tied.is_empty());
    let mut best = Vec::from_iter(matched.map(|(tag, own)| (tag, standing(&own.tied))));
    best.sort_by(|a, b| b.1.extent.bits.total_cmp(&a.1.extent.bits));
    let ranked = Vec::from_iter(
        best.iter()
            .map(|(_, own)| (log_odds(own.extent.bits, size_bits), own.decoy)),
    );
    let rated = best
        .iter()
        .zip(error_rates(&ranked))
        .map(|(own, rates)| (own.0, rates.1));
    rated.filter(|own| own.1 <= TAG_FDR).collect()
}

/// For each listed pair, its target's q-value. Homologues that only repeat a better protein's tags are not counted, or
/// they would dilute the decoys; they get the q-value of the next protein that is.
pub(super) fn rate_proteins(shortlist: &Shortlist) -> Vec<f32> {
    // Any of the tags might have hit a protein.
    let size_bits = shortlist.size_bits + (shortlist.entry_of_tag.len() as f32).log2();
    let counted = shortlist.pairs.iter().filter(|own| own.own_tags > 0);
    let mut rates = error_rates(&Vec::from_iter(
        counted.map(|own| (log_odds(own.score, size_bits), own.decoy)),
    ));
    let (mut all, mut q) = (Vec::new(), rates.last().map_or(1.0, |own| own.1));
    for listed in shortlist.pairs.iter().rev() {
        q = rates.pop_if(|_| listed.own_tags > 0).map_or(q, |own| own.1);
        all.push(if listed.decoy { 1.0 } else { q });
    }
    all.reverse();
    all
}

/// The targets' matches, best first. Of equally good proteins, the one with the best tags is named.
pub(super) fn tagged_reads(shortlist: &Shortlist, catalogue: &mut Catalogue) -> Vec<TaggedRead> {
    let ranks = FxHashMap::from_iter(shortlist.pairs.iter().map(|own| own.pair).zip(0..));
    let proteins = shortlist.proteins();
    let tagged = |(entry, tied, q): (EntryId, &[Placement], f32)| {
        let best = tied
            .iter()
            .min_by_key(|own| ranks.get(&own.pair).unwrap_or(&usize::MAX))?;
        let matched = TagMatch {
            protein: catalogue.protein(proteins.get(&best.protein)?),
            in_read: best.extent.in_read.clone(),
            in_protein: best.extent.in_protein.clone(),
            bits: best.extent.bits,
        };
        Some(TaggedRead {
            entry,
            matched,
            q,
            proteins: tied.len() as u32,
        })
    };
    let mut all = Vec::from_iter(
        shortlist
            .kept()
            .filter(|own| !standing(own.1).decoy)
            .filter_map(tagged),
    );
    all.sort_by(|a, b| b.matched.bits.total_cmp(&a.matched.bits));
    all
}

/// A protein's stretch with the read's modifications, if it then weighs what the read does. The modification of the
/// read's second M goes to the stretch's second M.
fn spelt(read: &Peptide, stretch: &[u8], chemistry: &Chemistry) -> Option<Peptide> {
    let mut peptide =
        Peptide::from_letters(stretch).filter(|own| !own.is_empty() && !stretch.contains(&b'X'))?;
    for &(position, modification) in read.modifications() {
        let at = read.residue_at(position);
        let is_alike = |&own: &u8| fold_isobaric(own) == fold_isobaric(read.letters()[at]);
        let moved = match position {
            Position::Residue(_) => {
                let before = read.letters()[..at]
                    .iter()
                    .filter(|own| is_alike(own))
                    .count();
                Position::Residue(
                    (0..stretch.len())
                        .filter(|&own| is_alike(&stretch[own]))
                        .nth(before)?,
                )
            }
            terminus => {
                let end = stretch[peptide.residue_at(terminus)];
                let may_stand = is_alike(&end)
                    || chemistry
                        .fixed_at(terminus, end)
                        .any(|own| own == modification)
                    || chemistry
                        .variable_at(terminus, end, ProteinEnds::NEITHER)
                        .contains(&modification);
                may_stand.then_some(terminus)?
            }
        };
        peptide.modify(moved, modification);
    }
    ((peptide.mass() - read.mass()).0.abs() <= SAME_MASS).then_some(peptide)
}

fn fits_precursor(entry: &Entry, read: &Candidate) -> bool {
    if entry.observed_precursor().is_none() {
        return read.ppm.abs() <= IMPORTED_PPM;
    }
    let instrument = entry.instrument;
    let (mass, error) = (
        read.peptide.mass().0,
        f64::from(read.ppm) - instrument.precursor_bias_ppm,
    );
    error.abs() * 1e-6 * mass <= instrument.precursor_tolerance.at(mass)
}

/// The sure matches, decoys' too, that span their reads and keep to the user's limits, each with its log odds. Their
/// ends need not be the enzyme's. `stands_for` gives the entry whose PSM a read's match would be, if any.
pub(super) fn whole_matches(
    entries: Entries<'_>,
    shortlist: &Shortlist,
    settings: &SearchSettings,
    stands_for: impl Fn(&Entry) -> Option<EntryId>,
    catalogue: &mut Catalogue,
) -> Vec<(Match, f32)> {
    let (proteins, limits) = (shortlist.proteins(), settings.limits);
    let whole = |(entry, tied, _): (EntryId, &[Placement], f32)| {
        let (
            entry,
            Placement {
                protein,
                decoy,
                extent,
                ..
            },
        ) = (entries.at(entry), standing(tied));
        let (read, enzyme) = (entry.best()?, entry.enzyme(settings.chemistry.enzyme));
        let stretch = proteins
            .get(protein)?
            .sequence
            .as_bytes()
            .get(extent.in_protein.clone())?;
        let is_allowed = extent.in_read.len() == read.peptide.len()
            && !extent.has_substitution
            && limits.lengths(&enzyme).contains(&stretch.len())
            && limits.isotope_errors.contains(read.isotope)
            && (limits.missed_cleavages)
                .is_none_or(|most| settings.digest(enzyme).missed_in(stretch) <= most)
            && fits_precursor(&entry, read);
        let peptide = is_allowed.then(|| spelt(&read.peptide, stretch, &settings.chemistry))??;
        let psm = Psm {
            entry: stands_for(&entry)?,
            charge: read.charge,
            channel: read.channel,
            ppm: entry
                .heading
                .precursor_mz
                .filter(|_| read.charge > 0)
                .map(|_| read.ppm),
            isotope: read.isotope,
            decoy: *decoy,
            found_by: FoundBy::Tag,
            ..Psm::default()
        };
        let found = Match {
            psm,
            peptide,
            sequence: catalogue.sequence(stretch, *decoy, 0),
            engine_score: 0.0,
            intensity: 0.0,
        };
        Some((found, log_odds(extent.bits, shortlist.size_bits)))
    };
    let mut all = Vec::from_iter(
        shortlist
            .kept()
            .filter(|own| own.2 <= ACCEPTED_Q)
            .filter_map(whole),
    );
    // Two tools may have read one spectrum.
    all.sort_by(|a, b| a.0.psm.entry.cmp(&b.0.psm.entry).then(b.1.total_cmp(&a.1)));
    all.dedup_by_key(|own| own.0.psm.entry);
    all
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_stretch_gets_the_read_s_modifications_or_is_no_match() {
        for (read, stretch, expected) in [
            ("AMM[Oxidation]NLK", "MAMGGIK", Some("MAM[Oxidation]GGIK")),
            ("[Acetyl]-GAPEK", "AGPEK", Some("[Acetyl]-AGPEK")),
            ("[Gln->pyro-Glu]-QAPEK", "AQPEK", None),
            ("AM[Oxidation]PEK", "SMPEK", None),
            ("ADPEK", "ANPEK", None),
        ] {
            let found = spelt(
                &read.parse().unwrap(),
                stretch.as_bytes(),
                &Chemistry::default(),
            );
            assert_eq!(
                found.map(|own| own.to_string()).as_deref(),
                expected,
                "{read}"
            );
        }
    }
}
