//! The stored form of sites, shifts and substitutions.

use std::ops::Range;

use super::chemistry::{CheckedRule, Peptide};
use super::form::{Form, form};
use crate::index::{EntryId, ProteinId};
use crate::shifts;
use crate::sites;

form!(struct Modifications for crate::pipeline::modifications::Modifications {
    sites: Vec<(EntryId, Localisation)>,
    pairs: Vec<ShiftedMatch>,
    ions: Vec<DiagnosticIons>,
    #[serde(default)]
    crashes: usize,
});

form!(struct Localisation for sites::Localisation {
    sites: Vec<ModifiedSite>,
    runner_up: Option<Peptide>,
});

form!(struct ModifiedSite for sites::ModifiedSite {
    modification: usize,
    probability: Option<f32>,
    is_decided: bool,
});

form!(struct ShiftedMatch for shifts::ShiftedMatch {
    entry: EntryId,
    charge: u8,
    isotope: i8,
    base: Peptide,
    peptide: Peptide,
    substituted: Option<usize>,
    mass: f64,
    tolerance: f64,
    stretches: Vec<Range<usize>>,
    decoy: bool,
    features: Vec<f32>,
    probability: f32,
    q: f32,
    place: Option<(ProteinId, usize)>,
});

form!(struct Variant for shifts::Variant {
    protein: ProteinId,
    position: usize,
    to: u8,
    matches: Vec<usize>,
    probability: f32,
    q: f32,
});

form!(struct DiagnosticIons for shifts::DiagnosticIons {
    rule: CheckedRule,
    kind: IonKind,
    entries: Vec<EntryId>,
    q: f32,
});

form!(#[serde(rename_all = "snake_case")] enum IonKind for shifts::IonKind {
    Reporter, Immonium, NeutralLoss,
});
