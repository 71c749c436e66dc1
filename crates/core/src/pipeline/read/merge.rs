//! Several runs as one.

use crate::pipeline::{Run, Stage};

impl Run {
    /// Takes in another run's files under this run's settings. Groups and overlaps may reach across files, so
    /// the stages are due again unless the other run is the only one; sequencing keeps the reads that still hold.
    pub fn append(&mut self, mut other: Run) {
        other.change_settings(self.settings.clone());
        if self.files.is_empty() {
            *self = other;
            return;
        }
        let (files, entries, groups) = (self.files.len(), self.entries.len(), self.groups.len());
        for entry in &mut other.entries {
            entry.file += files;
            entry.group = entry.group.map(|group| group + groups);
            let partners = entry
                .correction
                .iter_mut()
                .flat_map(|change| &mut change.partners);
            partners.for_each(|partner| *partner += entries);
        }
        other
            .groups
            .iter_mut()
            .flatten()
            .for_each(|member| *member += entries);
        for pair in &mut other.pairs {
            pair.shorter += entries;
            pair.longer += entries;
        }
        other
            .charge_mixtures
            .iter_mut()
            .for_each(|mixture| mixture.file += files);
        for results in &mut other.search_results {
            results.file += files;
            results
                .matches
                .iter_mut()
                .for_each(|psm| psm.entry += entries);
        }
        self.files.append(&mut other.files);
        self.entries.append(&mut other.entries);
        self.groups.append(&mut other.groups);
        self.pairs.append(&mut other.pairs);
        self.charge_mixtures.append(&mut other.charge_mixtures);
        self.search_results.append(&mut other.search_results);
        self.identification = None;
        self.fall_back_to(Stage::Read);
    }
}
