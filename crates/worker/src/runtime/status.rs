//! The session in brief, for the page.

use ionladder_core::export::{self, Export};
use ionladder_core::index::{FileId, TiVec};
use ionladder_core::infer::Database;
use ionladder_core::io::FileKind;
use ionladder_protocol::view::counted;
use ionladder_protocol::{FileStatus, Held, Phase, Status};

use super::session::{Session, held};

impl Session {
    pub fn status(&self) -> Status {
        let run = &self.run;
        let is_at_rest = self.phase != Phase::Running && !run.entries().is_empty();
        let mut groups = run.identified().into_iter().flat_map(|found| &found.groups);
        let mut status = Status {
            commands: self.commands,
            revision: self.revision,
            phase: self.phase,
            progress: self.pace,
            files: Vec::new(),
            entries: run.entries().len(),
            account: run.account().to_string(),
            errors: self.errors.clone(),
            warnings: Vec::new(),
            suggested_labels: run.suggested_labels().cloned(),
            identified: run.identified().is_some(),
            has_protein_groups: groups.any(|group| !group.decoy),
            exports: (Export::ALL.iter().copied())
                .filter(|&export| is_at_rest && export::is_available(export, run))
                .collect(),
        };
        self.list_inputs(&mut status);
        self.list_databases(&mut status);
        status
    }

    fn list_inputs(&self, status: &mut Status) {
        let run = &self.run;
        let mut counts: TiVec<FileId, _> = vec![0; run.files().len()].into();
        (run.store().records().iter()).for_each(|&(file, _)| counts[file] += 1);
        let repeats = run.store().repeats_by_file();
        for ((id, file), count) in run.files().iter_enumerated().zip(counts) {
            (status.errors).extend(file.error.iter().map(|problem| file.message(problem)));
            for problem in &file.warnings {
                let list = if problem.cut_off || count == 0 {
                    &mut status.errors
                } else {
                    &mut status.warnings
                };
                list.push(file.message(problem));
            }
            let mut content = match file.kind() {
                _ if count == 0 && file.error.is_some() => "not read".to_owned(),
                FileKind::Reads => counted(count, "read", "reads"),
                FileKind::Psms => counted(count, "search result", "search results"),
                _ => counted(count, "spectrum", "spectra"),
            };
            if let Some(repeats) = repeats.get(&id) {
                content += &format!(", {} skipped", counted(repeats.count, "repeat", "repeats"));
                status.warnings.push(file.message(&repeats.warning));
            }
            status.files.push(FileStatus {
                name: file.name.clone(),
                content,
                instruments: run.entries().instruments(id).to_vec(),
                failed: file.error.is_some(),
                is_database: false,
                held: Some(Held {
                    name: file.name.clone(),
                    size: file.size,
                }),
            });
        }
        status.warnings.extend(self.repeats.iter().map(|name| {
            format!("{name}: not added again. If it is another file of the same size, rename it")
        }));
        for input in self.unread.iter().chain(&self.arrivals) {
            status.files.push(FileStatus {
                name: input.name().to_owned(),
                content: "waiting".to_owned(),
                held: Some(held(input)),
                ..FileStatus::default()
            });
        }
    }

    /// Those that the user has added, or else those that a project was searched against.
    fn list_databases(&self, status: &mut Status) {
        let found = self.run.identified();
        let searched = found.map_or(&[][..], |found| &found.databases);
        if let (Some(name), []) = (&self.database_of_project, searched) {
            (status.warnings).push(format!(
                "A project does not hold its FASTA files. Add {name} again to get proteins."
            ));
        }
        for database in searched {
            status.errors.extend(database.error.clone());
            status.warnings.extend_from_slice(&database.warnings);
        }
        let warnings = found.iter().flat_map(|found| &found.warnings);
        status.warnings.extend(warnings.map(ToString::to_string));
        for index in 0..searched.len().max(self.databases.len()) {
            let (input, searched) = (self.databases.get(index), searched.get(index));
            let name = input
                .map(|input| input.name())
                .or(searched.map(|searched| searched.name.as_str()));
            let proteins =
                |searched: &Database| counted(searched.targets as usize, "protein", "proteins");
            status.files.push(FileStatus {
                name: name.unwrap_or_default().to_owned(),
                content: searched.map_or("protein sequences".to_owned(), proteins),
                instruments: Vec::new(),
                failed: searched.is_some_and(|searched| searched.error.is_some()),
                is_database: true,
                held: input.map(held),
            });
        }
    }
}
