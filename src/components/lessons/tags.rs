//! Lesson 4: imperfect reads still find their proteins.

use ionladder_core::chem::Peptide;
use ionladder_protocol::lesson::{Experiment, Shortlisted, TAG_PROTEIN, TagBlock};
use leptos::prelude::*;

use super::controls::experiment;
use crate::components::detail::alignment::{Block, alignment};

const READS: [(&str, &str); 4] = [
    ("Right", "DLNFEYTAQVSPR"),
    ("Two swapped", "LDNFEYTAQVSPR"),
    ("GG for N, AG for Q", "DLGGFEYTAAGVSPR"),
    ("Another protein's", "HWYTCMDPGGANK"),
];

fn shortlist() -> AnyView {
    let listed: Memo<Vec<Shortlisted>> = experiment(|| Some(Experiment::Shortlist));
    let rows = move || {
        let listed = listed.get();
        let best = listed.first().map_or(1.0, |first| first.bits);
        let row = |Shortlisted {
                       accession,
                       bits,
                       tags,
                       is_present,
                   }| {
            view! {
                <tr data-testid="shortlist-row">
                    <td>{accession}</td>
                    <td>{tags}</td>
                    <td><span class="bar" style:width=format!("{}rem", bits / best * 8.0) /> {format!("{bits:.0}")}</td>
                    <td>{if is_present { "yes" } else { "no" }}</td>
                </tr>
            }
        };
        listed.into_iter().map(row).collect_view()
    };
    view! {
        <p class="outcome" role="status">
            {move || match listed.read().len() {
                0 => "Sequencing and searching…".to_owned(),
                count => format!("The shortlist holds {count} of the proteins."),
            }}
        </p>
        <table class="scores">
            <thead><tr><th>"Protein"</th><th>"Tags"</th><th>"Bits"</th><th>"Really in the sample"</th></tr></thead>
            <tbody>{rows}</tbody>
        </table>
    }
    .into_any()
}

pub fn lesson() -> AnyView {
    let text = RwSignal::new(READS[2].1.to_owned());
    let read = Memo::new(move |_| {
        text.read()
            .trim()
            .to_uppercase()
            .parse::<Peptide>()
            .map_err(|error| error.to_string())
    });
    let found: Memo<Option<(Vec<TagBlock>, f32)>> =
        experiment(move || read.get().ok().map(Experiment::Tag));
    let aligned = move || {
        let block = |TagBlock {
                         read,
                         protein,
                         bits,
                     }: TagBlock| Block {
            above: read,
            below: protein,
            note: format!("{bits:.1}"),
            balanced: bits > 0.0,
        };
        Some(alignment(
            ["Read", "Protein"],
            found.get()?.0.into_iter().map(block).collect(),
        ))
    };
    let outcome = move || match (read.get(), found.get()) {
        (Err(error), _) => error,
        (_, Some((_, bits))) => format!("{bits:.0} bits"),
        (_, None) => "No match: no four residues of the read fit the protein.".to_owned(),
    };
    let choice = move |(name, letters): (&'static str, &'static str)| view! { <button on:click=move |_| text.set(letters.to_owned())>{name}</button> };
    view! {
        <p>"A de novo read is often not wholly right, but its errors keep the mass: two residues are swapped, or GG stands for N. A search for the exact letters would miss its protein. A tag search starts from four residues that fit, and extends the match in blocks of equal mass."</p>
        <p>"Each block scores the bits of surprise that a random protein would agree there. A single residue is rare and scores well; a heavy block can be made in many ways and scores less for its length."</p>
        <p class="task">"Spoil the read in different ways, or type your own, and watch the score. The protein is " <span class="read peptide">{TAG_PROTEIN}</span> "."</p>
        <div class="controls">
            <input class="sequence-input" aria-label="Read" maxlength="60" spellcheck="false" bind:value=text />
            <div class="row">{READS.map(choice).collect_view()}</div>
        </div>
        {aligned}
        <p class="outcome" role="status" data-testid="tag-score">{outcome}</p>
        <h3>"The shortlist"</h3>
        <p>"A protein's tags add up, and the proteins that score best make a shortlist. It is so small that it can be searched for what a whole database cannot: ragged ends and more modifications. Here, a few dozen spectra are run against 200 made-up proteins."</p>
        {shortlist()}
    }
    .into_any()
}
