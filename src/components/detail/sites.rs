//! What is known of the sites of a peptide's modifications.

use ionladder_core::chem::{Peptide, Position};
use ionladder_core::denovo::{Candidate, Unstated};
use ionladder_core::sites::{Localisation, ModifiedSite};
use leptos::prelude::*;

use crate::format::probability;

/// A peptide that has no score and no confidence to show.
pub fn unscored(peptide: Peptide, charge: u8) -> Candidate {
    Candidate {
        peptide,
        charge,
        ppm: f32::NAN,
        unstated: Unstated {
            score: true,
            confidence: true,
            residue_confidence: true,
        },
        ..Candidate::default()
    }
}

pub fn runner_up(sites: &Localisation, charge: u8) -> Option<Candidate> {
    Some(unscored(sites.runner_up.clone()?, charge))
}

/// Nothing if no modification could stand elsewhere.
pub fn about(found: &Localisation, peptide: &Peptide) -> Option<AnyView> {
    let line = |site: &ModifiedSite| {
        let (position, modification) = *peptide.modifications().get(site.modification)?;
        let place = match position {
            Position::NTerm => "the N terminus".to_owned(),
            Position::Residue(index) => {
                format!("{}{}", char::from(peptide.letters()[index]), index + 1)
            }
            Position::CTerm => "the C terminus".to_owned(),
        };
        let doubt = match site.is_decided {
            true => ", if the peptide is right",
            false => ". No ion decides between it and another site",
        };
        Some(
            view! { <p>{format!("{modification} on {place}: ")} <b>{probability(site.probability?)}</b> {doubt}</p> },
        )
    };
    let lines = Vec::from_iter(found.sites.iter().filter_map(line));
    (!lines.is_empty()).then(|| {
        view! { <li class="about sites" data-testid="site-probabilities">{lines}</li> }.into_any()
    })
}
