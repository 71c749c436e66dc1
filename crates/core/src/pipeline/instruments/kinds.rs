//! Sorts a run's spectra into the kinds that share one estimate.

use std::collections::BTreeMap;

use crate::denovo::accuracy::LEAST_READS;
use crate::index::{EntryId, FileId};
use crate::io::FileSpectrum;
use crate::pipeline::pacing::BETWEEN_PAUSES;
use crate::pipeline::{Cancelled, Host};
use crate::spectrum::resolution::{odds_of_low, resolutions};
use crate::spectrum::{Analyser, Resolution, Spectrum};
use crate::store::{Record, Store};

/// Fewer tiny files than this may each come from another instrument.
const LEAST_CROWD: usize = 8;

#[derive(Clone, Copy)]
pub(super) struct Member<'a> {
    pub entry: EntryId,
    pub file: FileId,
    pub spectrum: &'a Spectrum,
}

/// The spectra of one resolution in one file, or in one crowd of tiny files.
pub(super) struct Kind<'a> {
    pub resolution: Resolution,
    /// Whether the file names both a trap and an Orbitrap or ICR cell, which then measures the precursors.
    pub is_of_hybrid: bool,
    /// Never empty.
    pub members: Vec<Member<'a>>,
}

impl Member<'_> {
    fn is_named_trap(&self) -> bool {
        let analyser = self.spectrum.acquisition.analyser;
        matches!(analyser, Some(Analyser::IonTrap | Analyser::Quadrupole))
    }

    fn is_named_fourier(&self) -> bool {
        use Analyser::{FourierTransform, Icr, Orbitrap};
        let analyser = self.spectrum.acquisition.analyser;
        matches!(analyser, Some(Orbitrap | Icr | FourierTransform))
    }
}

/// The spectra of each file. A crowd of tiny files of one format and enzyme, such as a folder of DTA files, is taken for
/// one, since none of them shows enough alone.
fn pools(store: &Store) -> Vec<Vec<Member<'_>>> {
    let mut by_file: BTreeMap<FileId, Vec<Member>> = BTreeMap::new();
    for (entry, &(file, ref record)) in store.records().iter_enumerated() {
        if let Record::Spectrum(FileSpectrum {
            spectrum,
            skip: None,
        }) = record
            && store.skip(entry).is_none()
        {
            by_file.entry(file).or_default().push(Member {
                entry,
                file,
                spectrum,
            });
        }
    }
    let likeness = |members: &[Member]| {
        let file = &store.files()[members[0].file];
        (file.format, file.enzyme)
    };
    let (mut pools, tiny): (Vec<_>, Vec<_>) =
        (by_file.into_values()).partition(|members| members.len() >= LEAST_READS);
    let mut crowds: Vec<Vec<Vec<Member>>> = Vec::new();
    for members in tiny {
        match (crowds.iter_mut()).find(|crowd| likeness(&crowd[0]) == likeness(&members)) {
            Some(crowd) => crowd.push(members),
            None => crowds.push(vec![members]),
        }
    }
    for crowd in crowds {
        match crowd.len() {
            LEAST_CROWD.. => pools.push(crowd.concat()),
            _ => pools.extend(crowd),
        }
    }
    pools
}

pub(super) async fn kinds<'a>(
    store: &'a Store,
    host: &impl Host,
) -> Result<Vec<Kind<'a>>, Cancelled> {
    let mut kinds = Vec::new();
    for pool in pools(store) {
        // Only a trap's name settles it: early time-of-flight tubes were as coarse, and converters give a hybrid's
        // first analyser to all its scans.
        let (mut low, open): (Vec<_>, Vec<_>) = pool.into_iter().partition(Member::is_named_trap);
        let names_trap = !low.is_empty();
        let is_of_hybrid = names_trap && open.iter().any(Member::is_named_fourier);
        let mut odds = Vec::new();
        for members in open.chunks(BETWEEN_PAUSES) {
            let (batches, model) = (
                Vec::from_iter(members.chunks(32)),
                &host.models().resolution,
            );
            let weigh = |batch: usize| {
                let peaks = batches[batch]
                    .iter()
                    .map(|member| member.spectrum.peaks.load());
                odds_of_low(model, Vec::from_iter(peaks).iter().map(|peaks| &peaks[..]))
            };
            odds.extend(host.spread(0..batches.len(), &weigh).concat());
            host.pause().await?;
        }
        let mut high = Vec::new();
        for (member, resolution) in open.into_iter().zip(resolutions(&odds)) {
            // A file that names its trap's scans is believed about the others.
            match resolution == Resolution::High || (names_trap && member.is_named_fourier()) {
                true => high.push(member),
                false => low.push(member),
            }
        }
        for (resolution, members) in [(Resolution::High, high), (Resolution::Low, low)] {
            kinds.extend((!members.is_empty()).then_some(Kind {
                resolution,
                is_of_hybrid,
                members,
            }));
        }
    }
    Ok(kinds)
}
