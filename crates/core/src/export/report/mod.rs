//! report.html: methods, quality plots and tables in one file, without scripts or links to anything else.

mod methods;
mod plots;
mod quality;
mod tables;

use std::io::{self, Write};

use super::cell::Escaped;
use crate::chem::Peptide;
use crate::infer::{ACCEPTED_Q, Identification};
use crate::pipeline::reliability::READ_Q;
use crate::pipeline::{Entry, Run};

/// A spectrum with an accepted peptide.
struct Hit<'a> {
    entry: Entry<'a>,
    peptide: &'a Peptide,
    charge: u8,
    ppm: Option<f32>,
    confidence: Option<f32>,
    q: Option<f32>,
}

struct Report<'a> {
    run: &'a Run,
    /// If there are PSMs.
    found: Option<&'a Identification>,
    fdr: f32,
    /// The PSMs at the FDR, or else the de novo reads. The surest first.
    hits: Vec<Hit<'a>>,
    /// What they are.
    hits_name: String,
}

fn percent(share: f32) -> String {
    format!("{}%", (1000.0 * share).round() / 10.0)
}

impl<'a> Report<'a> {
    fn of(run: &'a Run) -> Self {
        let (entries, fdr) = (run.entries(), run.chosen_fdr.unwrap_or(ACCEPTED_Q));
        let found = run.identified().filter(|found| !found.psms.is_empty());
        let (hits, hits_name) = if let Some(found) = found {
            let hits = found.accepted_psms(fdr).map(|psm| Hit {
                entry: entries.at(psm.entry),
                peptide: &found.peptides[psm.peptide].peptide,
                charge: psm.charge,
                ppm: psm.ppm,
                confidence: Some(psm.probability),
                q: Some(psm.q),
            });
            (hits.collect(), format!("PSMs at {} FDR", percent(fdr)))
        } else {
            let q_values = run.read_q_values();
            let has_q = q_values.iter().any(Option::is_some);
            let mut hits = Vec::from_iter(entries.iter().filter_map(|entry| {
                let (read, q) = (entry.best()?, q_values[entry.id]);
                let ppm = entry
                    .heading
                    .precursor_mz
                    .filter(|_| read.charge > 0)
                    .map(|_| read.ppm);
                let hit = Hit {
                    entry,
                    peptide: &read.peptide,
                    charge: read.charge,
                    ppm,
                    confidence: read.stated_confidence(),
                    q,
                };
                q.map_or(!has_q, |q| q <= READ_Q).then_some(hit)
            }));
            hits.sort_by(|a, b| {
                b.confidence
                    .unwrap_or(0.0)
                    .total_cmp(&a.confidence.unwrap_or(0.0))
            });
            let name = match has_q {
                true => format!("de novo reads at {} FDR", percent(READ_Q)),
                false => "de novo reads, of unknown error rate".to_owned(),
            };
            (hits, name)
        };
        Self {
            run,
            found,
            fdr,
            hits,
            hits_name,
        }
    }

    fn counts(&self) -> Vec<(usize, String)> {
        let mut counts = vec![
            (self.run.entries().len(), "spectra".to_owned()),
            (self.hits.len(), self.hits_name.clone()),
        ];
        if let Some(found) = self.found {
            let peptides = found
                .peptides
                .iter()
                .filter(|own| !own.decoy && own.q <= self.fdr);
            let groups = found
                .groups
                .iter()
                .filter(|own| !own.decoy && own.q <= self.fdr);
            counts.extend([
                (peptides.count(), "peptides".to_owned()),
                (groups.count(), "protein groups".to_owned()),
            ]);
        }
        counts
    }

    /// A collaborator has seen none of what the run said.
    fn warnings(&self) -> Vec<String> {
        let run = self.run;
        let stopped = "The run was stopped, so this report holds only what it had done.";
        let mut all = Vec::from_iter(run.is_stopped.then(|| stopped.to_owned()));
        for file in run.files().iter() {
            all.extend(
                file.error
                    .iter()
                    .chain(&file.warnings)
                    .map(|problem| file.message(problem)),
            );
        }
        for database in run.identified().iter().flat_map(|found| &found.databases) {
            all.extend(database.error.iter().chain(&database.warnings).cloned());
        }
        all.extend(run.sequencing_warnings());
        all.extend(run.identification_warnings());
        all.extend(run.advice().iter().map(|own| {
            format!(
                "The settings lack {}. Such spectra get a wrong peptide, or none.",
                own.finding
            )
        }));
        all.extend(run.quantity_warnings());
        all.extend(run.assembly_warnings());
        all
    }
}

pub(super) fn write(run: &Run, out: &mut dyn Write) -> io::Result<()> {
    let (report, quantities) = (Report::of(run), run.quantity_tables());
    let first = run.files().iter().next().map_or("", |file| &file.name);
    let title = match run.files().len() {
        0 | 1 => first.to_owned(),
        count => format!("{first} and {} more", count - 1),
    };
    writeln!(
        out,
        r#"<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>ionladder report: {0}</title><style>{1}</style></head>
<body><main><p class="muted">ionladder report</p><h1>{0}</h1><ul class="counts">"#,
        Escaped(&title),
        include_str!("report.css"),
    )?;
    for (count, name) in report.counts() {
        writeln!(out, "<li><b>{count}</b> {name}</li>")?;
    }
    writeln!(
        out,
        r#"</ul><p class="muted">{}</p>"#,
        Escaped(&run.account().to_string())
    )?;
    for warning in report.warnings() {
        writeln!(out, r#"<p class="warning">{}</p>"#, Escaped(&warning))?;
    }
    writeln!(
        out,
        "<h2>Methods</h2><p>{}</p>",
        Escaped(&methods::paragraph(&report, quantities.as_ref()))
    )?;
    quality::write(&report, out)?;
    tables::write(&report, quantities.as_ref(), out)?;
    writeln!(out, "</main></body></html>")
}
