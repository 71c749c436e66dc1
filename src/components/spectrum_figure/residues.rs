//! The residues that a step between two peaks can stand for.

use ionladder_core::chem::{
    AMINO_ACIDS, Chemistry, Modification, Peptide, Position, fold_isobaric, residue_mass,
};
use ionladder_plots::SpectrumPlot;

/// One modification, named in one place and rounded in another, is listed once.
const SAME_MASS: f64 = 0.005;

/// Each as a peptide of one residue: the plain ones, those that the settings allow, and those of the plot's peptides.
pub fn known_residues(chemistry: &Chemistry, plot: &SpectrumPlot) -> Vec<Peptide> {
    let mut all = Vec::from_iter(AMINO_ACIDS.iter().map(|&letter| single(letter, [])));
    for form in chemistry.residue_forms() {
        let mut residue = Peptide::default();
        form.append_to(&mut residue);
        let channels = chemistry.labels.channels().iter();
        let labelled = channels.map(|channel| residue_of(&channel.apply(&residue), 0));
        all.extend(labelled.chain([residue.clone()]));
    }
    for peptide in plot.traces.iter().map(|trace| &trace.peptide) {
        all.extend((0..peptide.len()).map(|index| residue_of(peptide, index)));
    }
    let mut known: Vec<Peptide> = Vec::new();
    for residue in all {
        let is_same = |other: &Peptide| {
            fold_isobaric(other.letters()[0]) == fold_isobaric(residue.letters()[0])
                && (mass_of(other) - mass_of(&residue)).abs() < SAME_MASS
        };
        if !known.iter().any(is_same) {
            known.push(residue);
        }
    }
    known
}

/// Without what a terminus carries, which no step between two ions of a series spans.
fn residue_of(peptide: &Peptide, index: usize) -> Peptide {
    let modifications = peptide.modifications_at(Position::Residue(index));
    single(peptide.letters()[index], modifications)
}

fn single(letter: u8, modifications: impl IntoIterator<Item = Modification>) -> Peptide {
    let mut residue = Peptide::default();
    residue.push(letter, modifications);
    residue
}

pub fn mass_of(residue: &Peptide) -> f64 {
    residue.residue_masses().iter().map(|mass| mass.0).sum()
}

/// The unmodified residues within `tolerance` of a mass in daltons.
pub fn residues_weighing(mass: f64, tolerance: f64) -> impl Iterator<Item = char> {
    let fits = move |letter: &u8| {
        residue_mass(*letter).is_some_and(|own| (own.0 - mass).abs() < tolerance)
    };
    AMINO_ACIDS.iter().copied().filter(fits).map(char::from)
}
