//! What the user has given the coordinator, and what has become of it.

use std::rc::Rc;

use ionladder_core::io::{FileKind, Problem, read_settings};
use ionladder_core::pipeline::Run;
use ionladder_core::project;
use ionladder_core::settings::Settings;
use ionladder_core::store::{InputFile, Source, kind_of};
use ionladder_protocol::{Held, Pace, Phase};

use crate::example;
use crate::table::Tables;

pub type Input = Rc<dyn Source>;

pub fn held(input: &Input) -> Held {
    Held {
        name: input.name().to_owned(),
        size: input.size(),
    }
}

#[derive(Default)]
pub struct Session {
    /// The latest snapshot of the run, from which the page is answered while the pipeline goes on.
    pub run: Run,
    pub tables: Tables,
    pub settings: Settings,
    /// Files whose kind is not known yet.
    pub arrivals: Vec<Input>,
    /// Spectra, reads and search results that the run has yet to read.
    pub unread: Vec<Input>,
    /// Those that it has read, for a stage that streams them again.
    pub inputs: Vec<Input>,
    pub databases: Vec<Input>,
    /// A FASTA file that the open project was searched against, until the user gives or takes away one.
    pub database_of_project: Option<String>,
    pub databases_changed: bool,
    /// They wait until the pipeline rests.
    pub removals: Vec<Held>,
    pub wants_example: bool,
    /// The example gives way to the user's first files.
    shows_example: bool,
    /// Failures that belong to none of the run's files.
    pub errors: Vec<String>,
    /// Those of the latest files that the run had already.
    pub repeats: Vec<String>,
    pub phase: Phase,
    pub pace: Option<Pace>,
    pub revision: u32,
    pub commands: u32,
}

impl Session {
    /// Brings the run up to date with new files and settings. Returns the settings, if a file brought any.
    pub fn prepare(&mut self) -> Option<Settings> {
        self.errors.clear();
        self.repeats.clear();
        for file in std::mem::take(&mut self.removals) {
            self.remove(&file);
        }
        if std::mem::take(&mut self.wants_example)
            && self.run.entries().is_empty()
            && self.unread.is_empty()
        {
            self.run = Run::default();
            let (spectra, database) = example::files();
            self.unread.push(Rc::new(spectra));
            self.databases.push(Rc::new(database));
            self.shows_example = true;
        }
        let mut brought = None;
        let mut arrivals: Vec<_> = (self.arrivals.drain(..))
            .map(|input| (kind_of(&*input), input))
            .collect();
        // Files that come with a project are added to it.
        arrivals.sort_by_key(|(kind, _)| *kind != FileKind::Project);
        for (kind, input) in arrivals {
            match self.admit(kind, &input) {
                Ok(settings) => brought = settings.or(brought),
                Err(cause) => self.errors.push(format!("{}: {cause}", input.name())),
            }
        }
        if let Some(settings) = &brought {
            self.settings = settings.clone();
        }
        self.run.change_settings(self.settings.clone());
        if std::mem::take(&mut self.databases_changed) {
            self.database_of_project = None;
            self.run.forget_databases();
        } else if !self.unread.is_empty() && !self.databases.is_empty() {
            // Proteins that are about to be outdated leave the page at once.
            self.run.forget_databases();
        }
        self.revision += 1;
        brought
    }

    fn remove(&mut self, unwanted: &Held) {
        self.databases_changed |= self.databases.iter().any(|input| held(input) == *unwanted);
        for inputs in [
            &mut self.arrivals,
            &mut self.unread,
            &mut self.inputs,
            &mut self.databases,
        ] {
            inputs.retain(|input| held(input) != *unwanted);
        }
        let is_it = |file: &InputFile| (&file.name, file.size) == (&unwanted.name, unwanted.size);
        let place = self.run.files().iter().position(is_it);
        if let Some(place) = place {
            self.run.remove_file(place.into());
        }
        if self.run.files().is_empty() {
            self.database_of_project = None;
        }
    }

    fn admit(&mut self, kind: FileKind, input: &Input) -> Result<Option<Settings>, String> {
        if kind != FileKind::Settings && std::mem::take(&mut self.shows_example) {
            self.run = Run::default();
            self.unread.clear();
            self.inputs.clear();
            self.databases
                .retain(|database| database.name() != example::DATABASE_NAME);
        }
        let opened = || input.open().map_err(Problem::from);
        match kind {
            FileKind::Settings => {
                return opened()
                    .and_then(read_settings)
                    .map(Some)
                    .map_err(|problem| problem.to_string());
            }
            FileKind::Project => {
                let saved = opened()
                    .and_then(project::open)
                    .map_err(|problem| problem.to_string())?;
                if !self.run.entries().is_empty() {
                    let is_held = |file: &&InputFile| {
                        file.error.is_none() && self.holds(&file.name, file.size)
                    };
                    if let Some(file) = saved.files().iter().find(is_held) {
                        let name = &file.name;
                        return Err(format!(
                            "the run has its {name} already. Choose New run to open the project"
                        ));
                    }
                    self.run.append(saved);
                    return Ok(None);
                }
                let searched = saved.identified().and_then(|found| found.databases.first());
                self.database_of_project = searched.map(|database| database.name.clone());
                self.run = saved;
                // A FASTA file that came earlier is not what the project was searched against.
                self.databases_changed |= !self.databases.is_empty();
                return Ok(Some(self.run.settings().clone()));
            }
            FileKind::Fasta => {
                // A second copy would only repeat its proteins.
                self.databases
                    .retain(|held| (held.name(), held.size()) != (input.name(), input.size()));
                self.databases.push(input.clone());
                self.databases_changed = true;
            }
            _ if self.holds(input.name(), input.size()) => {
                self.repeats.push(input.name().to_owned())
            }
            _ => self.unread.push(input.clone()),
        }
        Ok(None)
    }

    /// A second copy of a file would pass for repeat measurements, and make its reads look surer.
    fn holds(&self, name: &str, size: u64) -> bool {
        let own = (name, size);
        (self.run.files().iter())
            .any(|file| file.error.is_none() && (&*file.name, file.size) == own)
            || (self.unread.iter()).any(|input| (input.name(), input.size()) == own)
    }

    pub fn show(&mut self, run: &Run) {
        self.run = run.clone();
        self.revision += 1;
    }
}
