//! What the lessons take for granted: peptides, their masses, and how a spectrum comes about.

use ionladder_core::chem::{Mass, Peptide, residue_mass};
use leptos::prelude::*;

/// Each way in which the chain can break once, with what the instrument sees of it.
fn pieces(letters: &'static str) -> impl IntoView {
    let weight = |piece: &str| -> f64 {
        let masses = piece.bytes().filter_map(residue_mass);
        masses.map(|mass| mass.0).sum()
    };
    let row = move |bond: usize| {
        let (start, end) = letters.split_at(bond);
        let whole_end = Peptide::from_letters(end.as_bytes()).unwrap_or_default();
        view! {
            <tr data-testid="piece-row">
                <td class="read">{start} " | " {end}</td>
                <td><b class="prefix">"b" {start.len()}</b> {format!(" at {:.2}", Mass(weight(start)).mz(1).0)}</td>
                <td><b class="suffix">"y" {end.len()}</b> {format!(" at {:.2}", whole_end.mass().mz(1).0)}</td>
            </tr>
        }
    };
    view! {
        <table class="scores">
            <thead><tr><th>"Break"</th><th>"The start"</th><th>"The end"</th></tr></thead>
            <tbody>{(1..letters.len()).rev().map(row).collect_view()}</tbody>
        </table>
    }
}

pub fn lesson() -> AnyView {
    view! {
        <h3>"Proteins are cut into peptides"</h3>
        <p>
            "A " <dfn>"protein"</dfn> " is a chain of amino acids, of which there are twenty kinds, each written as a letter. One link of the chain is a " <dfn>"residue"</dfn>
            ". A whole protein is too long to read, so an " <dfn>"enzyme"</dfn> ", most often trypsin, cuts it after each K (lysine) and R (arginine). The short chains are "
            <dfn>"peptides"</dfn> ", such as VLTK."
        </p>
        <h3>"The instrument weighs them"</h3>
        <p>
            "Masses are given in " <dfn>"daltons"</dfn> " (Da); a hydrogen atom weighs about 1. A mass spectrometer sees only " <dfn>"ions"</dfn>
            ", molecules that carry a charge. Here each charge is an added proton, of 1.01 Da. What it measures is mass over charge, " <dfn>"m/z"</dfn>
            ". A peptide of 1000 Da with two protons, written 2+, appears at m/z 1002.02 ÷ 2 = 501.01."
        </p>
        <h3>"Then it breaks one, and weighs the pieces"</h3>
        <p>
            "The peptide that it picks is the " <dfn>"precursor"</dfn> ". Thousands of copies of it are broken, each at a " <dfn>"bond"</dfn> " between two residues, into " <dfn>"fragments"</dfn>
            ". Their " <dfn>"spectrum"</dfn> " has a " <dfn>"peak"</dfn> " at each m/z that was seen, and the more ions, the taller. Fragments that hold the peptide's start are "
            <dfn class="prefix">"b ions"</dfn> ", and those that hold its end " <dfn class="suffix">"y ions"</dfn> ", numbered by their residues."
        </p>
        {pieces("VLTK")}
        <p>
            "A b ion weighs its residues and a proton. A y ion also keeps the water (18.01 Da) that closes the chain. So the residue K weighs 128.09, but y1 is at 128.09 + 18.01 + 1.01 = 147.11. "
            "Between two y ions the extras cancel: 248.16 − 147.11 = 101.05, which is the residue T."
        </p>
        <h3>"From spectra back to proteins"</h3>
        <p>
            "To spell a peptide from such steps alone is " <dfn>"de novo sequencing"</dfn> ", and the proposed letters are a " <dfn>"read"</dfn>
            ". A read can be wrong, since some bonds leave no peak and some peaks are " <dfn>"noise"</dfn> ". L and I weigh the same, so a read's L stands for both."
        </p>
        <p>
            "To name the protein, one looks in a " <dfn>"database"</dfn> " of known sequences. Some matches are luck, so the search also gets " <dfn>"decoys"</dfn>
            ": made-up proteins that cannot be in the sample. If 10 decoy matches score as well as 1000 real ones, about 10 of those are luck too. That is a "
            <dfn>"false discovery rate"</dfn> " (FDR) of 1%."
        </p>
    }
    .into_any()
}
