//! What an analysis says of its run, in words.

use std::fmt::{self, Display};

use ionladder_core::infer::ACCEPTED_Q;
use ionladder_core::pipeline::instruments::Accuracy;
use ionladder_core::pipeline::reliability::READ_Q;
use ionladder_core::shifts::VARIANT_Q;
use ionladder_core::spectrum::Spectrum;

use crate::{Analysis, Stage};

/// A warning or an error that an analysis has kept. It displays as one line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Message {
    stage: Option<Stage>,
    is_error: bool,
    text: String,
}

impl Message {
    /// The stage that it comes from; none if it comes from the settings or from adding a file.
    pub fn stage(&self) -> Option<Stage> {
        self.stage
    }

    /// Whether an input could not be read to its end. Otherwise it is a warning.
    pub fn is_error(&self) -> bool {
        self.is_error
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.text)
    }
}

/// Adding zero keeps a small negative value from showing as -0.0.
fn tenths(value: f64) -> f64 {
    (value * 10.0).round() / 10.0 + 0.0
}

fn tolerances(accuracy: &Accuracy) -> String {
    let instrument = &accuracy.instrument;
    let widened =
        (accuracy.widened()).map(|own| format!("; the search took precursors within {own}"));
    format!(
        "precursors within {} (bias {:+.1} ppm), fragments within {} (bias {:+.1} ppm){}",
        instrument.precursor_tolerance,
        tenths(instrument.precursor_bias_ppm),
        instrument.fragment_tolerance,
        tenths(instrument.fragment_bias_ppm),
        widened.unwrap_or_default(),
    )
}

impl Analysis {
    /// Every warning and error of the settings, of the files and of the finished stages, in order. A method that meets several errors
    /// returns only the first.
    pub fn messages(&self) -> impl Iterator<Item = Message> {
        let mut messages = Vec::new();
        let mut add = |stage, warnings: Vec<String>, error: Option<String>| {
            let warnings = warnings.into_iter().map(|text| (false, text));
            for (is_error, text) in warnings.chain(error.map(|text| (true, text))) {
                messages.push(Message {
                    stage,
                    is_error,
                    text,
                });
            }
        };
        add(None, self.0.settings().warnings(), None);
        let repeats = self.0.store().repeats_by_file();
        for (id, file) in self.0.files().iter_enumerated() {
            let line = |problem| file.message(problem);
            let of_repeats = repeats.get(&id).map(|repeats| &repeats.warning);
            let warnings = file.warnings.iter().chain(of_repeats).map(line).collect();
            add(None, warnings, file.error.as_ref().map(line));
        }
        if let Some(found) = self.0.identified() {
            let stage = Some(Stage::Identification);
            for database in &found.databases {
                add(stage, database.warnings.clone(), database.error.clone());
            }
            add(stage, self.0.identification_warnings(), None);
        }
        let advice = self.0.advice().into_iter().map(|own| {
            format!(
                "the settings lack {}. Such spectra get a wrong peptide, or none: run again with {}",
                own.finding, own.options
            )
        });
        let last = match self.0.identified() {
            Some(_) => Stage::Identification,
            None => Stage::Modifications,
        };
        add(Some(last), self.0.sequencing_warnings(), None);
        add(Some(last), advice.collect(), None);
        add(
            Some(Stage::Quantification),
            self.0.quantity_warnings(),
            None,
        );
        for file in self.0.assembled().iter().flat_map(|own| &own.templates) {
            add(
                Some(Stage::Assembly),
                file.warnings.clone(),
                file.error.clone(),
            );
        }
        add(Some(Stage::Assembly), self.0.assembly_warnings(), None);
        messages.into_iter()
    }

    /// What was odd about the settings, the files and the results, a line for each.
    pub fn warnings(&self) -> Vec<String> {
        let warnings = self.messages().filter(|message| !message.is_error);
        warnings.map(|message| message.text).collect()
    }

    /// The lines with which the command line ends a run: the estimates for each file, what became of the spectra, and
    /// the counts of the later stages. They are for people; [`Export::RunJson`](crate::Export::RunJson) has the numbers.
    pub fn summary(&self) -> Vec<String> {
        let mut lines = self.identification_summary();
        lines.extend(self.0.quantity_remark());
        if let Some(tables) = self.0.quantity_tables() {
            lines.extend(tables.method());
            let measured = tables
                .peptides
                .iter()
                .filter(|row| row.intensities.iter().any(Option::is_some));
            lines.push(format!(
                "Peptide ions with an intensity, counted in each file: {} of {}; protein groups: {}",
                measured.count(),
                tables.peptides.len(),
                tables.proteins.len()
            ));
        }
        lines.extend(self.0.assembled().iter().flat_map(|own| own.summary()));
        lines
    }

    fn identification_summary(&self) -> Vec<String> {
        let (run, entries, mut lines) = (&self.0, self.0.entries(), Vec::new());
        // A folder of DTA files has thousands; run.json has them all.
        for (file, kinds) in
            (run.files().iter().zip(run.accuracies())).filter(|_| run.files().len() <= 20)
        {
            for kind in &kinds {
                let name = match kinds.len() {
                    1 => file.name.clone(),
                    _ => format!(
                        "{}, {} of {} resolution",
                        file.name, kind.spectra, kind.instrument.resolution
                    ),
                };
                lines.push(format!("{name}: {}", tolerances(kind)));
            }
        }
        if let Some(labels) = run.suggested_labels() {
            lines.push(format!(
                "The precursors look labelled: try --labels {labels}"
            ));
        }
        lines.push(run.account().to_string());
        let is_corrected = |own: &&Spectrum| own.survey.replaced_mz.is_some();
        if let count @ 1.. = entries
            .iter()
            .filter_map(|entry| entry.spectrum())
            .filter(is_corrected)
            .count()
        {
            lines.push(format!(
                "Precursors that took their m/z or charge from the survey scan: {count}"
            ));
        }
        let groups = entries.groups().members().len();
        let (pairs, corrected) = (entries.pairs().len(), entries.corrected());
        if groups + pairs + corrected > 0 {
            lines.push(format!(
                "Groups: {groups}; overlapping pairs: {pairs}; reads corrected: {corrected}"
            ));
        }
        if let Some(reads) = run.accepted_reads() {
            lines.push(format!("De novo reads at q <= {READ_Q}: {reads}"));
        }
        if let coarse @ 1.. = run.too_coarse_for_shifts() {
            lines.push(format!("Spectra whose precursors are too coarse to look for shifts and substitutions: {coarse}"));
        }
        let Some(found) = run.identified() else {
            return lines;
        };
        if !found.shortlist.is_empty() {
            let (listed, unmatched) = (found.shortlist.len(), found.unmatched.len());
            lines.push(format!(
                "Proteins shortlisted: {listed}; confident peptides in no protein: {unmatched}"
            ));
        }
        if !found.tagged.is_empty() {
            let reads = found.tagged.iter().filter(|own| own.q <= ACCEPTED_Q);
            lines.push(format!("By tags alone, at q <= {ACCEPTED_Q}: reads {}; proteins with a tag of their own {}", reads.count(), found.count_accepted_by_tags()));
        }
        if !found.psms.is_empty() {
            let [psms, peptides, groups] = found.accepted_counts();
            lines.push(format!(
                "At q <= {ACCEPTED_Q}: PSMs {psms}; peptides {peptides}; protein groups {groups}"
            ));
        }
        let variants = found.count_accepted_variants();
        if variants + found.relatives.len() > 0 {
            let relatives = found.relatives.len();
            lines.push(format!("Substitutions at q <= {VARIANT_Q}: {variants}; proteins present as relatives: {relatives}"));
        }
        lines.extend(run.confidence_check().iter().map(|band| {
            format!(
                "Reads with a sure PSM and a confidence of {}: {}; stated right {:.0}%, observed {:.0}%",
                band.name(),
                band.reads,
                100.0 * band.stated,
                100.0 * band.observed,
            )
        }));
        lines
    }
}
