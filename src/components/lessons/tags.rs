//! Lesson 4: imperfect reads still find their proteins.

use ionladder_core::chem::Peptide;
use ionladder_protocol::lesson::{Experiment, Shortlisted, TAG_PROTEIN, TagBlock, TagSearch};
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

/// The verdict, and its reason. Each figure is rounded before it is used, so that a learner's own sum comes out.
fn outcome(search: TagSearch) -> (String, String) {
    let reason = match search {
        TagSearch::Found {
            blocks,
            scale,
            end_bits,
        } => {
            let rounded = |value: f32, steps: f32| (value * steps).round() / steps;
            let sum: f32 = blocks.iter().map(|block| rounded(block.bits, 10.0)).sum();
            let scale = rounded(scale, 100.0);
            let total = sum * scale + end_bits;
            let reason = format!(
                "{sum:.1} × {scale:.2} + {end_bits:.1} = {total:.1}. The first figure is the sum of the blocks. The second is 1 if every residue of the read agrees on its own, and less otherwise. The third rewards ends at which trypsin would cut."
            );
            return (format!("{total:.1} bits"), reason);
        }
        TagSearch::TooShort(least) => format!(
            "A read needs at least {least} residues. Fewer turn up by chance all over a database, so they are not looked for."
        ),
        TagSearch::LoneSeed(seed) => format!(
            "{seed} is in the protein, but four residues often fit by chance. The search tries only a few seeds of each read, and follows one up only if masses beside it fit too."
        ),
        TagSearch::NoSeed => "No four residues in a row are in the protein.".to_owned(),
    };
    ("No match".to_owned(), reason)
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
    let found: Memo<Option<TagSearch>> = experiment(move || read.get().ok().map(Experiment::Tag));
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
        let TagSearch::Found { blocks, .. } = found.get()? else {
            return None;
        };
        let blocks = blocks.into_iter().map(block).collect();
        Some(alignment(["Read", "Protein"], blocks))
    };
    let verdict = Memo::new(move |_| match read.get() {
        Ok(_) => found.get().map(outcome).unwrap_or_default(),
        Err(error) => (error, String::new()),
    });
    let choice = move |(name, letters): (&'static str, &'static str)| view! { <button on:click=move |_| text.set(letters.to_owned())>{name}</button> };
    view! {
        <p>
            "Which protein does a read come from? A read is often not wholly right, but its errors keep the mass: two residues are swapped, or GG stands for N, which weighs the same. A search for the exact letters would miss its protein. So the read serves as a "
            <dfn>"tag"</dfn> ", a clue that may hold errors. The search starts from a " <dfn>"seed"</dfn> ", four residues in a row that are in the protein, and extends it both ways in "
            <dfn>"blocks"</dfn> ": stretches of read and protein that weigh the same."
        </p>
        <p>
            "A block's score, written under it, says how unlikely it is to agree by chance. It is counted in " <dfn>"bits"</dfn>
            ": each bit halves the chance, so one letter out of 19 (L and I count as one) is worth 4.2. A block of several residues can be made in many ways, and scores less for its length."
        </p>
        <p class="task">"Spoil the read in different ways, or type your own, and watch the score. The protein is " <span class="read peptide">{TAG_PROTEIN}</span> "."</p>
        <div class="controls">
            <input class="sequence-input" aria-label="Read" maxlength="60" spellcheck="false" bind:value=text />
            <div class="row">{READS.map(choice).collect_view()}</div>
        </div>
        {aligned}
        <p role="status">
            <span class="outcome" data-testid="tag-score">{move || verdict.get().0}</span> <br />
            <span data-testid="tag-reason">{move || verdict.get().1}</span>
        </p>
        <h3>"The shortlist"</h3>
        <p>
            "A protein's tags add up, and the proteins that score best make a " <dfn>"shortlist"</dfn>
            ". It is so small that there is time to search it for the unusual: peptides with an end that the enzyme did not make, and " <dfn>"modifications"</dfn>
            ", chemical changes to a residue's mass. Here, a few dozen spectra are run against a database of 200 made-up proteins."
        </p>
        {shortlist()}
    }
    .into_any()
}
