//! The metadata section of mzTab.

use std::io::{self, Write};

use super::{ENGINE, accession};
use crate::chem::{Channel, Chemistry, ModificationRule, Site};
use crate::pipeline::Run;

pub(super) fn write(
    run: &Run,
    description: &str,
    protein_scores: &[&str],
    psm_scores: &[&str],
    out: &mut dyn Write,
) -> io::Result<()> {
    let mut field = |key: &str, value: &str| writeln!(out, "MTD\t{key}\t{value}");
    field("mzTab-version", "1.0.0")?;
    field("mzTab-mode", "Summary")?;
    field("mzTab-type", "Identification")?;
    field("description", description)?;
    field("software[1]", ENGINE)?;
    for (level, scores) in [("protein", protein_scores), ("psm", psm_scores)] {
        for (index, score) in scores.iter().enumerate() {
            field(
                &format!("{level}_search_engine_score[{}]", index + 1),
                score,
            )?;
        }
    }
    let chemistry = declared_chemistry(run);
    for (kind, rules, none) in [
        ("fixed", chemistry.fixed.clone(), "MS:1002453"),
        (
            "variable",
            [chemistry.variable.clone(), label_rules(run)].concat(),
            "MS:1002454",
        ),
    ] {
        if rules.is_empty() {
            field(
                &format!("{kind}_mod[1]"),
                &format!("[MS, {none}, No {kind} modifications searched, ]"),
            )?;
        }
        let sites = rules
            .iter()
            .flat_map(|rule| rule.sites.iter().map(|site| (rule.modification, *site)));
        for (index, (modification, site)) in sites.enumerate() {
            let key = format!("{kind}_mod[{}]", index + 1);
            let term = match modification.entry() {
                Some(entry) => format!("[UNIMOD, {}, {}, ]", accession(modification), entry.name),
                // The reference validator, jmzTab, refuses an empty name.
                None => format!("[CHEMMOD, {0}, {0}, ]", accession(modification)),
            };
            let (site, position) = site_and_position(site);
            field(&key, &term)?;
            field(&format!("{key}-site"), &site)?;
            field(&format!("{key}-position"), position)?;
        }
    }
    Ok(())
}

/// Selenocysteine is declared only where a peptide has it.
fn declared_chemistry(run: &Run) -> Chemistry {
    let chemistry = &run.settings().chemistry;
    let mut peptides = run
        .identified()
        .into_iter()
        .flat_map(|found| &found.peptides);
    if peptides.any(|found| found.peptide.letters().contains(&b'U')) {
        chemistry.naming_selenocysteine()
    } else {
        chemistry.clone()
    }
}

fn label_rules(run: &Run) -> Vec<ModificationRule> {
    let channels = run.settings().chemistry.labels.channels().iter();
    channels.flat_map(Channel::rules).collect()
}

fn site_and_position(site: Site) -> (String, &'static str) {
    let named = |letter: Option<u8>, end: &str| {
        letter.map_or(end.to_owned(), |letter| char::from(letter).into())
    };
    match site {
        Site::Residue(letter) => (char::from(letter).into(), "Anywhere"),
        Site::NTerm(letter) => (named(letter, "N-term"), "Any N-term"),
        Site::CTerm(letter) => (named(letter, "C-term"), "Any C-term"),
        Site::ProteinNTerm(letter) => (named(letter, "N-term"), "Protein N-term"),
        Site::ProteinCTerm(letter) => (named(letter, "C-term"), "Protein C-term"),
    }
}
