//! The session in brief, for the page.

use ionladder_engine::export::Export;
use ionladder_engine::infer::Database;
use ionladder_engine::io::FileKind;

use super::session::Session;
use crate::protocol::{FileStatus, Phase, Status};
use crate::view::counted;

impl Session {
    pub fn status(&self) -> Status {
        let run = &self.run;
        let (mut errors, mut warnings) = (self.errors.clone(), self.warnings.clone());
        let mut counts = vec![0; run.files.len()];
        run.entries.iter().for_each(|entry| counts[entry.file] += 1);
        let mut files = Vec::new();
        for (file, count) in run.files.iter().zip(counts) {
            errors.extend(file.error.iter().map(|problem| file.message(problem)));
            for problem in &file.warnings {
                let list = if problem.cut_off || count == 0 {
                    &mut errors
                } else {
                    &mut warnings
                };
                list.push(file.message(problem));
            }
            files.push(FileStatus {
                name: file.name.clone(),
                content: match file.kind() {
                    _ if count == 0 && file.error.is_some() => "not read".to_owned(),
                    FileKind::Reads => counted(count, "read", "reads"),
                    FileKind::Psms => counted(count, "search result", "search results"),
                    _ => counted(count, "spectrum", "spectra"),
                },
                instrument: file.instrument,
                failed: file.error.is_some(),
                database: None,
            });
        }
        files.extend(
            self.unread
                .iter()
                .chain(&self.arrivals)
                .map(|input| FileStatus {
                    name: input.name().to_owned(),
                    content: "waiting".to_owned(),
                    ..FileStatus::default()
                }),
        );

        let searched = run
            .identification
            .as_ref()
            .map_or(&[][..], |found| &found.databases);
        errors.extend(
            searched
                .iter()
                .filter_map(|database| database.error.clone()),
        );
        warnings.extend(
            searched
                .iter()
                .flat_map(|database| database.warnings.iter().cloned()),
        );
        warnings.extend(
            run.identification
                .iter()
                .flat_map(|found| &found.warnings)
                .map(ToString::to_string),
        );
        for index in 0..searched.len().max(self.databases.len()) {
            let (held, searched) = (self.databases.get(index), searched.get(index));
            let name = held
                .map(|held| held.name())
                .or(searched.map(|searched| searched.name.as_str()));
            let proteins =
                |searched: &Database| counted(searched.targets as usize, "protein", "proteins");
            files.push(FileStatus {
                name: name.unwrap_or_default().to_owned(),
                content: searched.map_or("protein sequences".to_owned(), proteins),
                instrument: None,
                failed: searched.is_some_and(|searched| searched.error.is_some()),
                database: held.map(|_| index),
            });
        }

        let is_at_rest = self.phase != Phase::Running && !run.entries.is_empty();
        Status {
            commands: self.commands,
            revision: self.revision,
            phase: self.phase,
            progress: self.pace,
            files,
            entries: run.entries.len(),
            account: run.account().to_string(),
            errors,
            warnings,
            suggested_labels: run.suggested_labels.clone(),
            identified: run.identification.is_some(),
            exports: (Export::ALL.iter().copied())
                .filter(|export| is_at_rest && export.is_available(run))
                .collect(),
        }
    }
}
