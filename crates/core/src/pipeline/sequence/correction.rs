//! Finds overlapping spectra and corrects reads. The learned method sequences a disputed spectrum again, with the
//! votes and the partner's peaks as evidence; any other read takes the winner of the vote.

use super::Sequencing;
use super::units::{self, Unit, gather};
use crate::chem::Channel;
use crate::denovo::{Candidate, Guidance, Reading, SpectrumGroup};
use crate::overlap::{Ballot, OverlapVote, PairFinder, Read, sided_peaks};
use crate::pipeline::{Activity, Cancelled, Correction, Host, OverlapPair, Progress, Run};
use crate::settings::Method;
use crate::spectrum::PrecursorIndex;

/// A partner's peaks alone do not overturn a read this sure.
const SURE: f32 = 0.8;
/// Some pairs and some alignments are by chance, so a new read less sure than this needs both peaks and votes behind it.
const GUESS: f32 = 0.15;

pub async fn correct(run: &mut Run, host: &impl Host) -> Result<(), Cancelled> {
    let mut changed = Vec::new();
    for (number, entry) in run.entries.iter_mut().enumerate() {
        if let Some(correction) = entry.correction.take() {
            entry.reading = correction.before;
            changed.push(number);
        }
    }
    run.pairs.clear();
    run.identification = None;
    if run.settings.overlap {
        let index = units::index(run, host).await?;
        let finder = PairFinder::new(&index, &run.settings.chemistry);
        let pairs = gather(Activity::Pairing, index.precursors.len(), host, |place| {
            finder.pairs_from(place)
        })
        .await?;
        let entry = |place: usize| index.precursors[place].id;
        run.pairs = pairs
            .iter()
            .map(|pair| OverlapPair {
                shorter: entry(pair.shorter),
                longer: entry(pair.longer),
                score: pair.score,
            })
            .collect();
        run.pairs.sort_by_key(|pair| (pair.shorter, pair.longer));
        for (entry, reading, partners) in corrections(run, &index, host).await? {
            let before = std::mem::replace(&mut run.entries[entry].reading, reading);
            run.entries[entry].correction = Some(Correction { before, partners });
            changed.push(entry);
        }
    }
    host.changed(run, &changed);
    Ok(())
}

/// A unit whose read is to be sequenced again or replaced.
struct Dispute {
    unit: usize,
    ballot: Ballot,
    /// The unit's first entry's best partner by spectrum.
    spouse: Option<usize>,
}

fn channel<'a>(run: &'a Run, read: &Candidate) -> &'a Channel {
    let channels = run.settings.chemistry.labels.channels();
    channels
        .get(usize::from(read.channel))
        .unwrap_or(&channels[0])
}

/// Each corrected entry, with its new reading and its partners.
async fn corrections(
    run: &Run,
    index: &PrecursorIndex,
    host: &impl Host,
) -> Result<Vec<(usize, Reading, Vec<usize>)>, Cancelled> {
    let best_of = |unit: &Unit| run.entries[unit.entries[0]].best();
    let (units, bests): (Vec<Unit>, Vec<&Candidate>) = units::units(run)
        .into_iter()
        .filter_map(|unit| best_of(&unit).map(|best| (unit, best)))
        .unzip();
    let read = |best: &&Candidate| Read {
        peptide: channel(run, best).strip(&best.peptide),
        residue_confidence: best.residue_confidence.clone(),
    };
    let reads: Vec<Read> = bests.iter().map(read).collect();
    let mut unit_of = vec![None; run.entries.len()];
    units.iter().enumerate().for_each(|(number, unit)| {
        unit.entries
            .iter()
            .for_each(|&entry| unit_of[entry] = Some(number))
    });
    let mut partners: Vec<Vec<(f32, usize)>> = vec![Vec::new(); run.entries.len()];
    for pair in &run.pairs {
        partners[pair.shorter].push((pair.score, pair.longer));
        partners[pair.longer].push((pair.score, pair.shorter));
    }
    let is_resequenced =
        |unit: usize| run.settings.method == Method::Learned && !units[unit].hypotheses.is_empty();

    let vote = OverlapVote::new(&reads, run.settings.groups);
    let dispute = |unit: usize| {
        let entries = &units[unit].entries;
        let paired: Vec<usize> = entries
            .iter()
            .flat_map(|&entry| &partners[entry])
            .filter_map(|partner| unit_of[partner.1])
            .collect();
        let ballot = vote.vote(unit, &paired);
        let spouse = partners[entries[0]]
            .iter()
            .max_by(|a, b| a.0.total_cmp(&b.0))
            .map(|partner| partner.1);
        let is_open = is_resequenced(unit) && spouse.is_some() && bests[unit].confidence < SURE;
        Vec::from_iter((is_open || !ballot.partners.is_empty()).then_some(Dispute {
            unit,
            ballot,
            spouse,
        }))
    };
    let disputes = gather(Activity::Correcting, units.len(), host, dispute).await?;
    let (resequenced, replaced): (Vec<&Dispute>, Vec<&Dispute>) = disputes
        .iter()
        .partition(|dispute| is_resequenced(dispute.unit));

    let mut outcomes: Vec<(&Dispute, Vec<Reading>)> = Vec::new();
    for dispute in replaced {
        outcomes.push((
            dispute,
            units[dispute.unit]
                .entries
                .iter()
                .map(|&entry| with_winner(run, &run.entries[entry].reading, &dispute.ballot.winner))
                .collect(),
        ));
    }
    let mut place_of = vec![None; run.entries.len()];
    index
        .precursors
        .iter()
        .for_each(|precursor| place_of[precursor.id] = Some(precursor));
    let query = |dispute: &&Dispute| {
        let (unit, best) = (&units[dispute.unit], bests[dispute.unit]);
        let lead = &run.entries[unit.entries[0]];
        let sided = dispute.spouse.and_then(|spouse| {
            let surer = run.entries[spouse]
                .best()
                .filter(|other| other.confidence > best.confidence)
                .unwrap_or(best);
            Some(sided_peaks(
                place_of[unit.entries[0]]?,
                place_of[spouse]?,
                &surer.peptide,
                &lead.instrument(&run.files),
            ))
        });
        let proposals = vec![
            reads[dispute.unit].peptide.clone(),
            dispute.ballot.winner.peptide.clone(),
        ];
        SpectrumGroup {
            guidance: Guidance {
                proposals,
                sided_peaks: sided.unwrap_or_default(),
                witnesses: dispute.ballot.witnesses.clone(),
            },
            ..unit.query(run)
        }
    };
    let mut done = 0;
    let collect = |output: Result<Vec<Reading>, _>| {
        outcomes.extend(output.ok().map(|readings| (resequenced[done], readings)));
        done += 1;
        host.progress(Progress {
            activity: Activity::Correcting,
            done: done as u64,
            total: resequenced.len() as u64,
        });
    };
    host.map(
        Sequencing(run.settings.clone()),
        resequenced.iter().map(query),
        collect,
    )
    .await?;

    let mut corrections = Vec::new();
    for (dispute, readings) in outcomes {
        let has_both = dispute.spouse.is_some() && !dispute.ballot.partners.is_empty();
        let is_correction = |new: &Candidate| {
            new.peptide != bests[dispute.unit].peptide
                && (new.confidence >= GUESS || has_both || !is_resequenced(dispute.unit))
        };
        if !readings[0].candidates.first().is_some_and(is_correction) {
            continue;
        }
        let mut partners: Vec<usize> = dispute
            .ballot
            .partners
            .iter()
            .map(|&unit| units[unit].entries[0])
            .collect();
        partners.extend(dispute.spouse.filter(|spouse| !partners.contains(spouse)));
        corrections.extend(
            units[dispute.unit]
                .entries
                .iter()
                .zip(readings)
                .map(|(&entry, reading)| (entry, reading, partners.clone())),
        );
    }
    Ok(corrections)
}

/// The reading with the vote's winner in place of its best candidate.
fn with_winner(run: &Run, reading: &Reading, winner: &Read) -> Reading {
    let mut reading = reading.clone();
    if let Some((best, others)) = reading.candidates.split_first_mut() {
        let peptide = channel(run, best).apply(&winner.peptide);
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
