//! Settles the reads that overlaps call into doubt. The learned method sequences such a spectrum again, with the
//! votes and the partner's peaks as evidence; any other read takes the winner of the vote.

use rustc_hash::FxHashSet;

use super::{Correction, OverlapPair};
use crate::chem::{Channel, Enzyme, Labelling};
use crate::denovo::{Candidate, Guidance, Reading, SidedPeak, SpectrumGroup};
use crate::index::{EntryId, TiVec};
use crate::overlap::{Ballot, OverlapVote, Read};
use crate::pipeline::pacing::gather;
use crate::pipeline::sequence::{Sequencing, Unit};
use crate::pipeline::settings::SequencingSettings;
use crate::pipeline::{Activity, Cancelled, Entries, Host, Progress};
use crate::settings::Method;

/// A partner's peaks alone do not overturn a read this sure.
const SURE: f32 = 0.8;
/// Some pairs and some alignments are by chance, so a new read less sure than this needs both peaks and votes behind it.
const GUESS: f32 = 0.15;

/// A unit whose read is to be sequenced again or replaced.
struct Dispute<'a> {
    unit: &'a Unit,
    best: &'a Candidate,
    ballot: Ballot,
    /// The first entries of the units whose votes changed the read, strongest first.
    voters: Vec<EntryId>,
    /// The spectrum that pairs best with the unit's first.
    best_partner: Option<EntryId>,
    /// What that one shows of its peaks, if it is to be sequenced again.
    sided_peaks: Vec<SidedPeak>,
    is_resequenced: bool,
}

fn channel<'a>(labelling: &'a Labelling, read: &Candidate) -> &'a Channel {
    let channels = labelling.channels();
    (channels.get(usize::from(read.channel))).unwrap_or(&channels[0])
}

pub(super) async fn settle(
    entries: Entries<'_>,
    pairs: &[OverlapPair],
    settings: &SequencingSettings,
    host: &impl Host,
) -> Result<Vec<(EntryId, Correction)>, Cancelled> {
    let labelling = &settings.sequencer.chemistry.labels;
    let units = Unit::all(
        entries,
        entries.groups(),
        &settings.sequencer.chemistry,
        host,
    );
    let with_read = |unit| Some(unit).zip(entries.at(Unit::lead(unit)).best());
    let units = one_for_each_scan(entries, units.iter().filter_map(with_read).collect());
    let disputes = disputes(entries, &units, pairs, settings, host).await?;
    let (resequenced, replaced): (Vec<_>, Vec<_>) =
        (disputes.iter()).partition(|dispute| dispute.is_resequenced);

    let mut corrections = Vec::new();
    for dispute in replaced {
        let readings = (dispute.unit.entries.iter())
            .map(|&entry| entries.at(entry).reading().cloned().unwrap_or_default())
            .map(|reading| with_winner(labelling, reading, &dispute.ballot.winner));
        corrections.extend(dispute.corrections(readings.collect()));
    }
    let mut progress = Progress {
        activity: Activity::Correcting,
        done: 0,
        total: resequenced.len() as u64,
    };
    for (enzyme, disputes) in Enzyme::partition(resequenced, |dispute| dispute.unit.enzyme) {
        let mut answered = disputes.iter();
        let collect = |output: Result<(Vec<Reading>, _), _>| {
            if let Some((dispute, (readings, _))) = answered.next().zip(output.ok()) {
                corrections.extend(dispute.corrections(readings));
            }
            progress.done += 1;
            host.progress(progress);
        };
        let jobs = (disputes.iter()).map(|dispute| dispute.guided_spectra(entries, labelling));
        let task = Sequencing::new(&settings.sequencer, enzyme);
        host.map(task, jobs, collect).await?;
    }
    Ok(corrections)
}

/// Reads of the same peaks under different precursors share their mistakes, so only the surest takes part in the vote.
fn one_for_each_scan<'a>(
    entries: Entries<'_>,
    mut units: Vec<(&'a Unit, &'a Candidate)>,
) -> Vec<(&'a Unit, &'a Candidate)> {
    let shared = &entries.store().repeats().shared_scans;
    let scans = |unit: &'a Unit| unit.entries.iter().filter_map(|entry| shared.get(entry));
    let mut rivals = Vec::from_iter(units.iter().filter(|(unit, _)| scans(unit).count() > 0));
    rivals.sort_by(|a, b| b.1.confidence.total_cmp(&a.1.confidence));
    let (mut taken, mut left_out) = (FxHashSet::default(), FxHashSet::default());
    for &(unit, _) in rivals {
        if scans(unit).any(|scan| taken.contains(scan)) {
            left_out.insert(unit.lead());
        } else {
            taken.extend(scans(unit).copied());
        }
    }
    units.retain(|(unit, _)| !left_out.contains(&unit.lead()));
    units
}

/// Lets the units, each given with its best read, vote on one another.
async fn disputes<'a>(
    entries: Entries<'_>,
    units: &[(&'a Unit, &'a Candidate)],
    pairs: &[OverlapPair],
    settings: &SequencingSettings,
    host: &impl Host,
) -> Result<Vec<Dispute<'a>>, Cancelled> {
    let labelling = &settings.sequencer.chemistry.labels;
    let reads = Vec::from_iter(units.iter().map(|(_, best)| Read {
        peptide: channel(labelling, best).strip(&best.peptide),
        residue_confidence: best.residue_confidence.clone(),
    }));
    let mut unit_of: TiVec<EntryId, _> = vec![None; entries.len()].into();
    for (number, (unit, _)) in units.iter().enumerate() {
        (unit.entries.iter()).for_each(|&entry| unit_of[entry] = Some(number));
    }
    let mut partners: TiVec<EntryId, _> = vec![Vec::new(); entries.len()].into();
    for pair in pairs {
        partners[pair.shorter].push((pair.score, pair.longer));
        partners[pair.longer].push((pair.score, pair.shorter));
    }
    let vote = OverlapVote::new(&reads, settings.groups);
    let dispute = |number: usize| {
        let (unit, best) = units[number];
        let paired = (unit.entries.iter().flat_map(|&entry| &partners[entry]))
            .filter_map(|&(_, partner)| unit_of[partner]);
        let ballot = vote.vote(number, &Vec::from_iter(paired));
        let best_partner = (partners[unit.lead()].iter())
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|&(_, partner)| partner);
        let is_resequenced =
            settings.sequencer.method == Method::Learned && unit.can_be_sequenced();
        let is_open = is_resequenced && best_partner.is_some() && best.confidence < SURE;
        let voters = Vec::from_iter(ballot.partners.iter().map(|&voter| units[voter].0.lead()));
        let sided = |partner| entries.at(unit.lead()).sided_peaks(&entries.at(partner));
        Vec::from_iter((is_open || !voters.is_empty()).then(|| Dispute {
            sided_peaks:
                (best_partner.filter(|_| is_resequenced).and_then(sided)).unwrap_or_default(),
            unit,
            best,
            ballot,
            voters,
            best_partner,
            is_resequenced,
        }))
    };
    gather(Activity::Correcting, units.len(), host, dispute).await
}

impl Dispute<'_> {
    fn guided_spectra(&self, entries: Entries<'_>, labelling: &Labelling) -> SpectrumGroup {
        let proposals = vec![
            channel(labelling, self.best).strip(&self.best.peptide),
            self.ballot.winner.peptide.clone(),
        ];
        SpectrumGroup {
            guidance: Guidance {
                proposals,
                sided_peaks: self.sided_peaks.clone(),
                witnesses: self.ballot.witnesses.clone(),
            },
            ..self.unit.spectra(entries)
        }
    }

    /// One for each of the unit's entries, if the new readings differ and deserve belief; else none.
    fn corrections(&self, readings: Vec<Reading>) -> Vec<(EntryId, Correction)> {
        let has_both = self.best_partner.is_some() && !self.voters.is_empty();
        let is_correction = |new: &Candidate| {
            new.peptide != self.best.peptide
                && (new.confidence >= GUESS || has_both || !self.is_resequenced)
        };
        if !readings[0].candidates.first().is_some_and(is_correction) {
            return Vec::new();
        }
        let mut partners = self.voters.clone();
        partners.extend(self.best_partner.filter(|best| !self.voters.contains(best)));
        let correction = |reading| Correction {
            reading,
            partners: partners.clone(),
        };
        let corrections = readings.into_iter().map(correction);
        self.unit.entries.iter().copied().zip(corrections).collect()
    }
}

/// The reading with the vote's winner in place of its best candidate.
fn with_winner(labelling: &Labelling, mut reading: Reading, winner: &Read) -> Reading {
    if let Some((best, others)) = reading.candidates.split_first_mut() {
        let peptide = channel(labelling, best).apply(&winner.peptide);
        // The peptide is no surer than it was, times what its residues gained, nor than its weakest residue.
        let product = |confidences: &[f32]| {
            confidences
                .iter()
                .map(|confidence| confidence.max(0.01))
                .product::<f32>()
                .max(f32::MIN_POSITIVE)
        };
        let gain = product(&winner.residue_confidence) / product(&best.residue_confidence);
        let confidence = winner
            .residue_confidence
            .iter()
            .fold(best.confidence * gain, |least, &residue| least.min(residue));
        let new = Candidate {
            peptide,
            confidence,
            residue_confidence: winner.residue_confidence.clone(),
            unordered: Vec::new(),
            ..best.clone()
        };
        let old = std::mem::replace(best, new);
        if let Some(twin) = others
            .iter_mut()
            .find(|other| other.peptide == best.peptide)
        {
            *twin = old;
        }
    }
    reading
}
