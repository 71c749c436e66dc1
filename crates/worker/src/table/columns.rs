//! The columns of each table.

use std::borrow::Cow;

use ionladder_core::index::{PeptideId, ProteinGroupId, PsmId};
use ionladder_core::infer::{Identification, ProteinGroup, Psm, UnmatchedPeptide};
use ionladder_core::pipeline::{Entry, Run};
use ionladder_protocol::table::{Cell, Heading, Table};
use ionladder_protocol::view::{Link, ReadView, short_accession, short_title};

use crate::view::group_name;

/// Gives the cell of an item: an entry, PSM, peptide or protein group, by its index.
type CellOf = fn(&Run, usize) -> Cell;

pub struct Column {
    pub heading: Heading,
    pub cell: CellOf,
}

type Text = &'static str;

const fn column(numeric: bool, [title, hint, width]: [Text; 3], cell: CellOf) -> Column {
    Column {
        heading: Heading {
            title: Cow::Borrowed(title),
            hint: Cow::Borrowed(hint),
            width: Cow::Borrowed(width),
            numeric,
        },
        cell,
    }
}

const fn text(title: Text, hint: Text, width: Text, cell: CellOf) -> Column {
    column(false, [title, hint, width], cell)
}

const fn number(title: Text, hint: Text, width: Text, cell: CellOf) -> Column {
    column(true, [title, hint, width], cell)
}

const MAX_ACCESSIONS: usize = 8;
const NAME: &str = "minmax(5.5rem, 1fr)";
const PEPTIDE: &str = "minmax(10rem, 2.2fr)";
const Q_HINT: &str = "The lowest false discovery rate at which this row is accepted";
const PPM_HINT: &str = "Precursor mass error";

const SPECTRA: &[Column] = &[
    text("Spectrum", "Title or native id", NAME, |run, item| {
        title(entry(run, item))
    }),
    number("m/z", "Precursor m/z", "5rem", |run, item| {
        maybe(entry(run, item).heading.precursor_mz.map(|mz| mz.0), 4)
    }),
    number("z", "Precursor charge", "2rem", |run, item| {
        maybe(entry(run, item).charge(), 0)
    }),
    number("RT", "Retention time in minutes", "3.4rem", |run, item| {
        maybe(
            entry(run, item)
                .heading
                .retention_seconds
                .map(|seconds| seconds / 60.0),
            1,
        )
    }),
    text(
        "De novo peptide",
        "The best read. L stands for I too",
        PEPTIDE,
        |run, item| {
            let entry = entry(run, item);
            match (entry.best(), entry.skip) {
                (Some(best), _) => Cell::Read(ReadView {
                    grouped: entry.group.is_some(),
                    corrected: entry.correction.is_some(),
                    ..ReadView::from(best)
                }),
                (None, Some(skip)) => Cell::Remark(skip.status().to_owned()),
                (None, None) if entry.reading().is_some() => {
                    Cell::Remark("no peptide fits".to_owned())
                }
                (None, None) => Cell::Empty,
            }
        },
    ),
    number(
        "Confidence",
        "The probability that the whole peptide is right",
        "5.6rem",
        |run, item| {
            entry(run, item)
                .best()
                .and_then(|best| best.stated_confidence())
                .map_or(Cell::Empty, Cell::Share)
        },
    ),
    number("ppm", PPM_HINT, "3.4rem", |run, item| {
        let entry = entry(run, item);
        let has_precursor = entry.heading.precursor_mz.is_some();
        let best = entry.best().filter(|best| has_precursor && best.charge > 0);
        maybe(best.map(|best| best.ppm), 1)
    }),
];

const PSMS: &[Column] = &[
    text("Spectrum", "Title or native id", NAME, |run, item| {
        title(run.entries().at(psm(run, item).entry))
    }),
    text(
        "Peptide",
        "The best match in the database",
        PEPTIDE,
        |run, item| peptide(run, psm(run, item).peptide),
    ),
    text(
        "Proteins",
        "The proteins that hold the peptide",
        "minmax(7.5rem, 1.2fr)",
        |run, item| proteins(run, psm(run, item).peptide),
    ),
    number("Score", "Higher is better", "3.6rem", |run, item| {
        Cell::Number(psm(run, item).score.into(), 1)
    }),
    number("q", Q_HINT, "3.9rem", |run, item| {
        Cell::QValue(psm(run, item).q)
    }),
    number("ppm", PPM_HINT, "3.4rem", |run, item| {
        maybe(psm(run, item).ppm, 1)
    }),
    text(
        "Search",
        "Which search found the match",
        "4.8rem",
        |run, item| Cell::Text(psm(run, item).found_by.label().to_owned()),
    ),
];

const PEPTIDES: &[Column] = &[
    text(
        "Peptide",
        "Each modified form has its own row",
        PEPTIDE,
        |run, item| peptide(run, item.into()),
    ),
    text(
        "Proteins",
        "The proteins that hold the peptide",
        "minmax(7rem, 1.6fr)",
        |run, item| proteins(run, item.into()),
    ),
    number(
        "PSMs",
        "Spectra that match it best, whatever their q-values",
        "3.8rem",
        |run, item| count(found(run).peptides[PeptideId::from(item)].psms.len()),
    ),
    number(
        "Probability",
        "That the peptide is in the sample",
        "5.6rem",
        |run, item| {
            Cell::Share(
                found(run).peptides[PeptideId::from(item)]
                    .probability
                    .min(1_f32.next_down()),
            )
        },
    ),
    number("q", Q_HINT, "3.9rem", |run, item| {
        Cell::QValue(found(run).peptides[PeptideId::from(item)].q)
    }),
];

const UNMATCHED: &[Column] = &[
    text(
        "De novo peptide",
        "Confident, and in no protein of the database",
        PEPTIDE,
        |run, item| Cell::Read(ReadView::from(&unmatched(run, item).peptide)),
    ),
    number(
        "Confidence",
        "The probability that the whole peptide is right",
        "5.6rem",
        |run, item| {
            (run.entries().confidence_of(unmatched(run, item))).map_or(Cell::Empty, Cell::Share)
        },
    ),
    number(
        "Spectra",
        "Spectra read as this peptide",
        "4.4rem",
        |run, item| count(unmatched(run, item).entries.len()),
    ),
    text(
        "Nearest match",
        "The protein and the stretch of it that are most like the peptide",
        "minmax(8rem, 2fr)",
        |run, item| {
            let Some(nearest) = &unmatched(run, item).nearest else {
                return Cell::Remark("none".to_owned());
            };
            let protein = &found(run).proteins[nearest.protein];
            let stretch = protein
                .sequence
                .get(nearest.in_protein.clone())
                .unwrap_or_default();
            Cell::Text(format!(
                "{stretch} in {}",
                short_accession(&protein.accession)
            ))
        },
    ),
    number(
        "Bits",
        "The score of the nearest match",
        "3.4rem",
        |run, item| {
            maybe(
                unmatched(run, item)
                    .nearest
                    .as_ref()
                    .map(|nearest| nearest.bits),
                0,
            )
        },
    ),
];

const PROTEINS: &[Column] = &[
    text(
        "Protein group",
        "Proteins that the peptides cannot tell apart",
        "minmax(7rem, 1fr)",
        |run, item| {
            let description = &found(run).proteins[group(run, item).proteins[0]].description;
            Cell::Text(format!(
                "{} {description}",
                group_name(found(run), item.into())
            ))
        },
    ),
    number(
        "Pept.",
        "Peptides with a probability of 10% or more, whatever their q-values",
        "3.2rem",
        |run, item| count(group(run, item).peptides.len()),
    ),
    number(
        "Cover",
        "The share of the sequence under likely peptides",
        "3.8rem",
        |run, item| group(run, item).coverage.map_or(Cell::Empty, Cell::Share),
    ),
    number("q", Q_HINT, "3.9rem", |run, item| {
        Cell::QValue(group(run, item).q)
    }),
];

const SHORTLIST: &[Column] = &[
    text(
        "Protein",
        "A protein that de novo tags point to",
        NAME,
        |run, item| {
            let protein = &found(run).proteins[found(run).shortlist[item].protein];
            Cell::Text(format!(
                "{} {}",
                short_accession(&protein.accession),
                protein.description
            ))
        },
    ),
    number("Tags", "Reads that match it", "3.6rem", |run, item| {
        Cell::Number(found(run).shortlist[item].tags.into(), 0)
    }),
    number(
        "Bits",
        "The score of its tags together",
        "4.4rem",
        |run, item| Cell::Number(found(run).shortlist[item].score.into(), 0),
    ),
];

pub fn columns(table: Table) -> &'static [Column] {
    match table {
        Table::Spectra => SPECTRA,
        Table::Psms => PSMS,
        Table::Peptides => PEPTIDES,
        Table::Unmatched => UNMATCHED,
        Table::Proteins => PROTEINS,
        Table::Shortlist => SHORTLIST,
    }
}

/// What choosing a row shows: a peptide leads to its best spectrum.
pub fn link_of(table: Table, run: &Run, item: usize) -> Link {
    let of_psm = |&psm: &PsmId| Link::Match(found(run).psms[psm].entry);
    match table {
        Table::Spectra => Link::Entry(item.into()),
        Table::Psms => of_psm(&item.into()),
        Table::Peptides => {
            (found(run).peptides[PeptideId::from(item)].psms.first()).map_or(Link::Nothing, of_psm)
        }
        Table::Unmatched => (unmatched(run, item).entries.first())
            .map_or(Link::Nothing, |&entry| Link::Entry(entry)),
        Table::Proteins => Link::Protein(item.into()),
        Table::Shortlist => Link::Nothing,
    }
}

fn found(run: &Run) -> &Identification {
    run.identified()
        .expect("a run without identification has no such rows")
}

fn entry(run: &Run, item: usize) -> Entry<'_> {
    run.entries().at(item.into())
}

fn psm(run: &Run, item: usize) -> &Psm {
    &found(run).psms[PsmId::from(item)]
}

fn group(run: &Run, item: usize) -> &ProteinGroup {
    &found(run).groups[ProteinGroupId::from(item)]
}

fn unmatched(run: &Run, item: usize) -> &UnmatchedPeptide {
    &found(run).unmatched[item]
}

fn title(entry: Entry) -> Cell {
    Cell::Title(short_title(entry.heading.title).to_owned())
}

fn peptide(run: &Run, peptide: PeptideId) -> Cell {
    let identified = &found(run).peptides[peptide];
    Cell::Read(ReadView {
        decoy: identified.decoy,
        ..ReadView::from(&identified.peptide)
    })
}

fn proteins(run: &Run, peptide: PeptideId) -> Cell {
    let mut accessions = found(run).accessions(peptide).map(short_accession);
    let listed: Vec<_> = accessions.by_ref().take(MAX_ACCESSIONS).collect();
    Cell::Text(match accessions.count() {
        0 => listed.join("; "),
        rest => format!("{} (+{rest})", listed.join("; ")),
    })
}

fn count(count: usize) -> Cell {
    Cell::Number(count as f64, 0)
}

fn maybe(value: Option<impl Into<f64>>, decimals: usize) -> Cell {
    let known = value
        .map(Into::into)
        .filter(|value: &f64| value.is_finite());
    known.map_or(Cell::Empty, |value| Cell::Number(value, decimals))
}
