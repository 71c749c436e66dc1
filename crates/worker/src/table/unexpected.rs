//! The tables that only some runs have: sites, shifts, substitutions and relatives.

use std::iter::once;

use ionladder_protocol::table::Cell;

use super::column::Shown::IfFilled;
use super::column::{Column, exported, number, text};
use super::columns::{GENE, GENE_HINT, PEPTIDE, Q_HINT, count, estimate, maybe, word};
use crate::view::{residue_name, variant_name};

const PROTEIN: &str = "minmax(5rem, 1.5fr)";

pub(super) const SITES: &[Column] = &[
    text(
        "Protein",
        "The first protein that holds its peptide",
        PROTEIN,
        |sheet, item| sheet.proteins(once(sheet.survey.sites[item].protein)),
    ),
    text("Gene", GENE_HINT, GENE, |sheet, item| {
        sheet.genes(once(sheet.survey.sites[item].protein))
    })
    .shown(IfFilled),
    text(
        "Site",
        "The residue, and its number in the protein",
        "3.6rem",
        |sheet, item| {
            let site = &sheet.survey.sites[item];
            word(residue_name(sheet.found(), site.protein, site.position))
        },
    ),
    text(
        "Modification",
        "A variable modification of the settings",
        "minmax(5.6rem, 0.8fr)",
        |sheet, item| {
            let site = &sheet.survey.sites[item];
            let end = site.terminus.map(|end| format!(" ({end})"));
            Cell::Named(site.modification.to_string(), end.unwrap_or_default())
        },
    ),
    text(
        "Peptide",
        "That of its surest PSM",
        PEPTIDE,
        |sheet, item| sheet.peptide(sheet.found().psms[sheet.survey.sites[item].best].peptide),
    ),
    number(
        "Probability",
        "That the modification is on this residue, if the peptide is right",
        "5.6rem",
        |sheet, item| estimate(sheet.survey.sites[item].probability),
    ),
    text(
        "Ions",
        "Whether any ion tells this site from the likeliest other one",
        "4.8rem",
        |sheet, item| match sheet.survey.sites[item].is_decided {
            true => Cell::Empty,
            false => word("undecided"),
        },
    )
    .shown(IfFilled),
    number(
        "PSMs",
        "Those that pass the FDR and have it here",
        "3.4rem",
        |sheet, item| count(sheet.survey.sites[item].psms),
    ),
];

pub(super) const SHIFTS: &[Column] = &[
    number(
        "Mass",
        "In daltons, beyond what the settings declare",
        "5rem",
        |sheet, item| Cell::Number(sheet.survey.shifts[item].mass, 3),
    ),
    number(
        "Spectra",
        "Spectra that show it",
        "4.4rem",
        |sheet, item| count(sheet.survey.shifts[item].entries.len()),
    ),
    text(
        "Residues",
        "Where it sits, if that is clear",
        "minmax(4.6rem, 0.7fr)",
        |sheet, item| word(sheet.survey.shifts[item].residues()),
    ),
    text(
        "Name",
        "A Unimod entry that has this mass and these sites. Others may too",
        "minmax(6rem, 1fr)",
        |sheet, item| word(sheet.survey.shifts[item].name()),
    ),
    text(
        "Shown by",
        "What the spectra were compared with, or the ions that they have",
        "minmax(5rem, 1.4fr)",
        |sheet, item| word(sheet.survey.shifts[item].shown_by()),
    ),
    number(
        "q",
        "The share of its spectra that may be there by chance",
        "3.6rem",
        |sheet, item| Cell::QValue(sheet.survey.shifts[item].q),
    ),
];

pub(super) const VARIANTS: &[Column] = &[
    text(
        "Protein",
        "The likeliest source of the peptide",
        PROTEIN,
        |sheet, item| sheet.proteins(once(sheet.found().variants[item].protein)),
    ),
    text("Gene", GENE_HINT, GENE, |sheet, item| {
        sheet.genes(once(sheet.found().variants[item].protein))
    })
    .shown(IfFilled),
    text(
        "Change",
        "The database's residue, its number, and the sample's. L stands for I too",
        "4.4rem",
        |sheet, item| word(variant_name(sheet.found(), &sheet.found().variants[item])),
    ),
    text(
        "Peptide",
        "As the sample has it, underlined where the database differs",
        PEPTIDE,
        |sheet, item| {
            let best = sheet.best_of_variant(item);
            Cell::Compared(best.peptide.clone(), best.substituted.into_iter().collect())
        },
    ),
    number(
        "Spectra",
        "Spectra that show it",
        "4.4rem",
        |sheet, item| count(sheet.found().variants[item].matches.len()),
    ),
    number(
        "Probability",
        "That peptide, site and new residue are all right",
        "5.6rem",
        |sheet, item| estimate(sheet.found().variants[item].probability),
    ),
    number("q", Q_HINT, "3.6rem", |sheet, item| {
        Cell::QValue(sheet.found().variants[item].q)
    }),
];

pub(super) const RELATIVES: &[Column] = &[
    text(
        "Relative of",
        "The sample holds a protein that is like this one, but not the same",
        "minmax(6rem, 2fr)",
        |sheet, item| sheet.named_protein(sheet.found().relatives[item].protein),
    ),
    exported("Description", |sheet, item| {
        word(sheet.description(sheet.found().relatives[item].protein))
    }),
    number(
        "Differ",
        "Separate stretches in which the reads differ from it",
        "3.6rem",
        |sheet, item| maybe(Some(sheet.found().relatives[item].differing), 0),
    ),
    number(
        "Same",
        "Its identified peptides",
        "3.4rem",
        |sheet, item| maybe(Some(sheet.found().relatives[item].identical), 0),
    ),
    number(
        "Bits",
        "The score of the differing reads together",
        "3.6rem",
        |sheet, item| maybe(Some(sheet.found().relatives[item].score), 0),
    ),
];
