//! What related spectra add to one another: SILAC pairs, and overlapping peptides.

use ionladder_core::chem::Peptide;
use ionladder_core::denovo::Candidate;
use ionladder_core::index::EntryId;
use ionladder_core::pipeline::Goal;
use ionladder_core::settings::Settings;
use ionladder_core::simulate::Simulation;
use ionladder_core::spectrum::Spectrum;
use ionladder_protocol::lesson::Trial;
use ionladder_protocol::view::{GroupView, OverlapView};

use super::{peptides, run_of};
use crate::view::{group_view, overlap_view};

/// `reads` gives a view's read alone, and its read with the relative.
fn trial<View>(
    truths: Vec<Peptide>,
    view: impl Fn(EntryId) -> Option<View>,
    reads: fn(&View) -> [Option<&Candidate>; 2],
) -> Trial<View> {
    let simulated = truths.len();
    let is_right = |(truth, view): &(Peptide, View)| {
        reads(view).map(|read| read.is_some_and(|read| read.peptide == *truth))
    };
    let mut cases: Vec<_> = (truths.into_iter().enumerate())
        .filter_map(|(index, truth)| Some((truth, view((2 * index).into())?)))
        .collect();
    cases.sort_by_key(|case| is_right(case) != [false, true]);
    let right = [0, 1].map(|which| cases.iter().filter(|case| is_right(case)[which]).count());
    Trial {
        simulated,
        cases,
        right,
    }
}

fn simulate(peptide: &Peptide, missing_cleavages: f64, seed: usize) -> Spectrum {
    let simulation = Simulation {
        missing_cleavages,
        seed: seed as u64,
        ..Simulation::default()
    };
    Spectrum {
        retention_seconds: Some(600.0 + (seed / 2) as f32 * 100.0),
        ..simulation.spectrum(peptide)
    }
}

pub fn silac(missing: f64) -> Option<Trial<GroupView>> {
    let mut settings = Settings {
        overlap: false,
        ..Settings::default()
    };
    settings.chemistry.labels = "K8R10".parse().ok()?;
    let heavy = *settings.chemistry.labels.channels().last()?;
    let truths = peptides(10..=13, 10);
    let forms = truths
        .iter()
        .flat_map(|light| [light.clone(), heavy.apply(light)]);
    let spectra: Vec<_> = forms
        .enumerate()
        .map(|(seed, form)| simulate(&form, missing, seed))
        .collect();
    let run = run_of(&spectra, settings, Goal::Reads, &[]);
    Some(trial(
        truths,
        |light| group_view(&run, light),
        |group| {
            let (light, alone) = &group.members[0];
            [alone.as_ref(), light.best()]
        },
    ))
}

pub fn overlap() -> Option<Trial<OverlapView>> {
    let truths = peptides(10..=13, 20);
    let mut spectra = Vec::new();
    for longer in &truths {
        let shorter = Peptide::from_letters(&longer.letters()[1..])?;
        spectra.push(simulate(longer, 0.25, spectra.len()));
        spectra.push(simulate(&shorter, 0.0, spectra.len()));
    }
    let run = run_of(&spectra, Settings::default(), Goal::Corrections, &[]);
    Some(trial(
        truths,
        |longer| overlap_view(&run, longer),
        |overlap| {
            let own = &overlap.spectrum;
            [own.before_correction.as_ref().or(own.best()), own.best()]
        },
    ))
}
