//! The session in brief, for the page.

use ionladder_core::export::{self, Export};
use ionladder_core::index::{FileId, TiVec};
use ionladder_core::infer::{Database, FoundBy};
use ionladder_core::io::FileKind;
use ionladder_protocol::view::counted;
use ionladder_protocol::{FileStatus, Phase, Status};

use super::session::{Session, held, held_file, same_name, searched};

const READ_IN_PART: &str = "Read only in part";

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
            last_read: (run.entries().len().checked_sub(1))
                .map(|last| run.entries().at(last.into()).file.name.clone()),
            account: run.account().to_string(),
            errors: self.errors.clone(),
            warnings: Vec::new(),
            awaited: (self.awaited().filter(|_| self.has_changes()).cloned()).collect(),
            undecided: (self.undecided.iter().map(|input| input.name().to_owned())).collect(),
            suggested_labels: run.suggested_labels().cloned(),
            advice: if is_at_rest { run.advice() } else { Vec::new() },
            identified: run.identified().is_some(),
            has_protein_groups: groups.any(|group| !group.decoy),
            best_imported: (run.identified().into_iter().flat_map(|found| &found.psms))
                .filter(|psm| psm.found_by == FoundBy::Imported)
                .min_by_key(|psm| psm.decoy)
                .map(|psm| psm.entry),
            exports: (Export::ALL.iter().copied())
                .filter(|&export| is_at_rest && export::is_available(export, run))
                .collect(),
        };
        self.list_inputs(&mut status);
        self.list_databases(&mut status);
        status.warnings.extend(
            self.samples
                .warnings
                .iter()
                .cloned()
                .chain(run.sequencing_warnings())
                .chain(run.quantity_warnings())
                .chain(run.assembly_warnings()),
        );
        status
            .files
            .extend(self.samples.design.iter().map(|(file, design)| FileStatus {
                name: file.name.clone(),
                content: format!("design of {}", counted(design.0.len(), "file", "files")),
                is_auxiliary: true,
                held: Some(file.clone()),
                ..FileStatus::default()
            }));
        status
    }

    fn list_inputs(&self, status: &mut Status) {
        let run = &self.run;
        let mut counts: TiVec<FileId, _> = vec![0; run.files().len()].into();
        (run.store().records().iter()).for_each(|&(file, _)| counts[file] += 1);
        let (repeats, accuracies) = (run.store().repeats_by_file(), run.accuracies());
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
            let is_leaving = self.leaving.contains(&held_file(file));
            let mut problems = file.error.iter().chain(&file.warnings);
            let remark = match count {
                _ if is_leaving => Some("Waits to be removed"),
                _ if problems.any(|problem| problem.cut_off) => Some("Cut off: its end is missing"),
                1.. if file.error.is_some() => Some(READ_IN_PART),
                _ => None,
            };
            status.files.push(FileStatus {
                name: file.name.clone(),
                content,
                accuracies: accuracies[id].clone(),
                failed: file.error.is_some(),
                remark: remark.map(str::to_owned),
                sample: (file.kind() == FileKind::Spectra)
                    .then(|| (file.sample.clone(), file.fraction.clone())),
                enzyme: file.enzyme,
                is_auxiliary: false,
                held: (!is_leaving).then(|| held_file(file)),
            });
        }
        status.warnings.extend(self.repeats.iter().map(|name| {
            format!("{name}: not added again. If it is another file of the same size, rename it")
        }));
        let projects = self.additions.iter().map(|(file, _)| file.clone());
        for file in (self.unread.iter().chain(&self.arrivals).map(held)).chain(projects) {
            status.files.push(FileStatus {
                name: file.name.clone(),
                content: "waiting".to_owned(),
                held: Some(file),
                ..FileStatus::default()
            });
        }
    }

    /// Those that the user has added, and those that a project was searched against.
    fn list_databases(&self, status: &mut Status) {
        let searched = searched(&self.run);
        for file in self.missing.iter().filter(|_| !self.is_frozen()) {
            status.warnings.push(format!(
                "The project was searched against {}, which it does not hold. Add that file again to get its proteins.",
                file.name
            ));
        }
        for database in searched {
            status.errors.extend(database.error.clone());
            status.warnings.extend_from_slice(&database.warnings);
        }
        status.warnings.extend(self.run.identification_warnings());
        let files = (self.databases.iter().map(held)).chain(self.missing.iter().cloned());
        for (index, file) in files.enumerate() {
            // Two files may share a name, so the one at the same place comes first.
            let mut candidates = searched.get(index).into_iter().chain(searched);
            let own = candidates.find(|database| same_name(&database.name, &file.name));
            let proteins = |own: &Database| counted(own.targets as usize, "protein", "proteins");
            let remark = match own {
                Some(own) if own.error.is_some() && own.targets > 0 => Some(READ_IN_PART),
                _ if index >= self.databases.len() => Some("Only named by the project"),
                _ => None,
            };
            status.files.push(FileStatus {
                name: file.name.clone(),
                content: own.map_or("protein sequences".to_owned(), proteins),
                accuracies: Vec::new(),
                failed: own.is_some_and(|own| own.error.is_some()),
                remark: remark.map(str::to_owned),
                sample: None,
                enzyme: None,
                is_auxiliary: true,
                held: Some(file),
            });
        }
    }
}
