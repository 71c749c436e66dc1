//! Ions that give a modification away, whatever the peptide.

use serde::{Deserialize, Serialize};

use crate::chem::{Chemistry, ModificationRule, Mz, PHOSPHORIC_ACID};
use crate::index::EntryId;
use crate::spectrum::{Instrument, Peak, strongest_peak_near};

/// The decoys of an ion lie so many nucleons above it, where as many peaks fall by chance.
const DECOY_OFFSETS: [f64; 4] = [-23.0, -13.0, 19.0, 27.0];
const PEPTIDE_MASS_A_NUCLEON: f64 = 1.0005;
/// The N and C forms of a TMT reporter lie 0.003 m/z to either side of the values here.
const REPORTER_WIDTH: f64 = 0.008;
/// The shares of the tallest peak that an immonium ion, and a loss from the precursor, must reach. Fainter immonium
/// ions are mostly those of other peptides that were isolated with it.
const LEAST_IMMONIUM: f32 = 0.1;
const LEAST_LOSS: f32 = 0.2;
/// A signature counts if at least so many spectra have it, and chance accounts for no more than this share of them.
const LEAST_SPECTRA: usize = 3;
const MAX_Q: f32 = 0.2;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum IonKind {
    Reporter,
    /// Or, from a sugar, oxonium.
    Immonium,
    NeutralLoss,
}

struct Signature {
    rule: &'static str,
    kind: IonKind,
    /// The m/z of singly charged ions, or the masses that the precursor loses.
    masses: &'static [f64],
    needed: usize,
}

const fn signature(
    rule: &'static str,
    kind: IonKind,
    masses: &'static [f64],
    needed: usize,
) -> Signature {
    Signature {
        rule,
        kind,
        masses,
        needed,
    }
}

/// A larger set of tags has the reporters of the smaller one that follows it.
const SIGNATURES: [Signature; 9] = [
    // With the whole tag, and y1 of lysine, which show it when its last channels are unused.
    signature(
        "TMTpro@K,N-term",
        IonKind::Reporter,
        &[132.1447, 133.1480, 134.1514, 305.2144, 451.3200],
        2,
    ),
    signature(
        "TMT6plex@K,N-term",
        IonKind::Reporter,
        &[126.1277, 127.1279, 128.1313, 129.1346, 130.1380, 131.1413],
        3,
    ),
    signature(
        "iTRAQ8plex@K,N-term",
        IonKind::Reporter,
        &[113.1073, 118.1115, 119.1148, 121.1215],
        3,
    ),
    signature(
        "iTRAQ4plex@K,N-term",
        IonKind::Reporter,
        &[114.1107, 115.1077, 116.1111, 117.1144],
        3,
    ),
    signature("Carbamidomethyl@C", IonKind::Immonium, &[133.0430], 1),
    signature("Phospho@Y", IonKind::Immonium, &[216.0420], 1),
    signature("Phospho@S,T", IonKind::NeutralLoss, &[PHOSPHORIC_ACID.0], 1),
    signature("Acetyl@K", IonKind::Immonium, &[126.0913, 143.1179], 2),
    signature(
        "HexNAc@S,T,N",
        IonKind::Immonium,
        &[138.0550, 186.0761, 204.0866],
        3,
    ),
];

/// The spectra that show an undeclared modification by its ions.
#[derive(Debug, Clone, PartialEq)]
pub struct DiagnosticIons {
    pub rule: ModificationRule,
    pub kind: IonKind,
    pub entries: Vec<EntryId>,
    /// The share of them that chance accounts for.
    pub q: f32,
}

/// For each signature, the spectra so far that have it, and the matches of its decoys.
#[derive(Default)]
pub struct IonCensus([(Vec<EntryId>, usize); SIGNATURES.len()]);

impl IonCensus {
    pub fn add(
        &mut self,
        entry: EntryId,
        peaks: &[Peak],
        precursor: Option<(Mz, u8)>,
        instrument: &Instrument,
    ) {
        let tallest = peaks.iter().map(|peak| peak.intensity).fold(0.0, f32::max);
        let height = |mz: Mz, least_width: f64| {
            let width = instrument.fragment_tolerance.at(mz.0).max(least_width);
            strongest_peak_near(peaks, mz, width).map_or(0.0, |peak| peaks[peak].intensity)
        };
        for (own, (entries, decoys)) in SIGNATURES.iter().zip(&mut self.0) {
            let has = |mass: f64| match own.kind {
                IonKind::Reporter => {
                    height(instrument.measured_fragment(Mz(mass)), REPORTER_WIDTH) > 0.0
                }
                // An ion trap cannot tell these from the ions of plain residues.
                IonKind::Immonium => {
                    instrument.is_high_resolution()
                        && height(instrument.measured_fragment(Mz(mass)), 0.0)
                            > LEAST_IMMONIUM * tallest
                }
                IonKind::NeutralLoss => precursor.is_some_and(|(mz, charge)| {
                    height(Mz(mz.0 - mass / f64::from(charge)), 0.0) > LEAST_LOSS * tallest
                }),
            };
            // In an ion trap, three such peaks in a row are often those of plain residues.
            let is_blurred = own.kind == IonKind::Reporter && !instrument.is_high_resolution();
            let needed = own.needed + usize::from(is_blurred && own.needed > 2);
            let shows = |nucleons: &f64| {
                let offset = nucleons * PEPTIDE_MASS_A_NUCLEON;
                own.masses.iter().filter(|&mass| has(mass + offset)).count() >= needed
            };
            entries.extend(shows(&0.0).then_some(entry));
            *decoys += DECOY_OFFSETS.iter().filter(|offset| shows(offset)).count();
        }
    }

    /// Adds a census of later spectra.
    pub fn append(&mut self, later: Self) {
        for ((entries, decoys), (more, more_decoys)) in self.0.iter_mut().zip(later.0) {
            entries.extend(more);
            *decoys += more_decoys;
        }
    }

    /// What stands out from chance, and is not in the chemistry already.
    pub fn undeclared(self, chemistry: &Chemistry) -> Vec<DiagnosticIons> {
        let has_tags = !chemistry.reporter_ranges().is_empty();
        let is_declared = |own: &ModificationRule| {
            chemistry
                .fixed
                .iter()
                .chain(&chemistry.variable)
                .any(|rule| {
                    rule.modification.weighs_like(own.modification)
                        && rule.sites.iter().any(|site| own.sites.contains(site))
                })
        };
        let mut found: Vec<DiagnosticIons> = Vec::new();
        for (own, (entries, decoys)) in SIGNATURES.iter().zip(self.0) {
            let rule = own.rule.parse().expect("a test reads them");
            let q = (decoys as f32 / DECOY_OFFSETS.len() as f32 / entries.len() as f32).min(1.0);
            let is_other_tag = own.kind == IonKind::Reporter
                && (has_tags
                    || found
                        .iter()
                        .any(|larger| 2 * larger.entries.len() >= entries.len()));
            if entries.len() >= LEAST_SPECTRA && q <= MAX_Q && !is_declared(&rule) && !is_other_tag
            {
                if own.kind == IonKind::Reporter {
                    found.clear();
                }
                found.push(DiagnosticIons {
                    rule,
                    kind: own.kind,
                    entries,
                    q,
                });
            }
        }
        found
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spectrum::Resolution;

    fn found(mzs: &[f32], chemistry: &Chemistry) -> Vec<String> {
        let peaks = Vec::from_iter(mzs.iter().map(|&mz| Peak { mz, intensity: 1.0 }));
        let mut census = IonCensus::default();
        for entry in 0..5 {
            census.add(
                EntryId(entry),
                &peaks,
                Some((Mz(600.0), 2)),
                &Instrument::typical(Resolution::High),
            );
        }
        (census.undeclared(chemistry).iter())
            .map(|own| own.rule.to_string())
            .collect()
    }

    #[test]
    fn an_ion_trap_needs_a_fourth_reporter() {
        for (mzs, count) in [
            (&[127.1, 129.1, 130.1][..], 0),
            (&[126.1, 127.1, 129.1, 130.1], 1),
        ] {
            let peaks = Vec::from_iter(mzs.iter().map(|&mz| Peak { mz, intensity: 1.0 }));
            let (mut census, trap) = (IonCensus::default(), Instrument::typical(Resolution::Low));
            (0..5).for_each(|entry| census.add(EntryId(entry), &peaks, None, &trap));
            assert_eq!(census.undeclared(&Chemistry::default()).len(), count);
        }
    }

    #[test]
    fn each_signature_names_its_modification_unless_that_is_declared() {
        let tmt = [126.1277, 127.1248, 128.1344, 129.1378];
        let tmt_pro = [&tmt[..], &[132.1415, 133.1449]].concat();
        for (mzs, rule) in [
            (&tmt[..], "TMT6plex@K,N-term"),
            (&tmt_pro, "TMTpro@K,N-term"),
            (&[114.1112, 115.1083, 116.1116], "iTRAQ4plex@K,N-term"),
            (&[133.043], "Carbamidomethyl@C"),
            (&[216.042], "Phospho@Y"),
            (&[551.0116], "Phospho@S,T"),
        ] {
            assert_eq!(found(mzs, &Chemistry::of_rules("none", "none")), [rule]);
            assert!(found(mzs, &Chemistry::of_rules("none", rule)).is_empty());
        }
    }

    #[test]
    fn peaks_at_every_mass_show_nothing() {
        let everywhere = Vec::from_iter((20_000..120_000).map(|step| step as f32 / 200.0));
        assert!(found(&everywhere, &Chemistry::of_rules("none", "none")).is_empty());
    }
}
