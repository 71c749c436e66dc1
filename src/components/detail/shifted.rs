//! A known peptide that fits the spectrum once it is changed, set beside its source.

use ionladder_core::denovo::Candidate;
use ionladder_protocol::view::ShiftedView;
use leptos::prelude::*;

use super::alignment::{Block, alignment};
use super::sites::unscored;
use crate::format::{decimal, q_value};

pub fn candidate(ShiftedView { matched, .. }: &ShiftedView) -> Candidate {
    let mut candidate = unscored(matched.peptide.clone(), matched.charge);
    (candidate.isotope, candidate.confidence) = (matched.isotope, matched.probability);
    // That of a shift says nothing of its site.
    candidate.unstated.confidence = matched.substituted.is_none();
    candidate
}

pub fn about(ShiftedView { matched, protein }: &ShiftedView) -> AnyView {
    let (base, start) = (
        matched.base.letters(),
        matched.place.map_or(0, |place| place.1),
    );
    let block = |index: usize| {
        let is_changed = match matched.substituted {
            Some(site) => site == index,
            None => matched.stretches.iter().any(|own| own.contains(&index)),
        };
        Block {
            above: char::from(matched.peptide.letters()[index]).into(),
            below: char::from(base[index]).into(),
            note: if is_changed {
                "▲".to_owned()
            } else {
                String::new()
            },
            balanced: !is_changed,
        }
    };
    let source = protein.as_deref().unwrap_or("another spectrum's sure read");
    let change = match matched.substituted {
        Some(site) => {
            let [from, to] =
                [base, matched.peptide.letters()].map(|letters| char::from(letters[site]));
            format!("{from}{}{to} in {source}", start + site + 1)
        }
        None => {
            let sign = if matched.mass > 0.0 { "+" } else { "" };
            let copies = match matched.stretches.len() {
                1 => String::new(),
                count => format!("{count} × "),
            };
            format!(
                "{copies}{sign}{} Da beyond {source}, among the marked residues",
                decimal(matched.mass, 3)
            )
        }
    };
    let names = ["Sample", if protein.is_some() { "Protein" } else { "Read" }];
    view! {
        <li class="about shifted" data-testid="shifted-match">
            <p>{format!("{change}; q {}", q_value(matched.q))}</p>
            {alignment(names, (0..base.len()).map(block).collect())}
        </li>
    }
    .into_any()
}
