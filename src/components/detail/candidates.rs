//! The peptides that a spectrum can be shown as: its reads, its database match, and one that the user types.

use ionladder_core::denovo::Candidate;
use ionladder_core::settings::Method;
use ionladder_protocol::Phase;
use ionladder_protocol::view::{Link, ReadView, SpectrumView};
use leptos::prelude::*;

use super::shifted;
use super::sites::{self, runner_up};
use crate::components::copier::copier;
use crate::components::icon::{self, icon};
use crate::components::read::read;
use crate::format::{decimal, probability, q_value};
use crate::state::{Detail, use_run, use_selection, use_settings, use_viewing};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Choice {
    /// A de novo candidate, from 0.
    Rank(usize),
    Matched,
    /// The next likeliest placement of the best read's modifications, and of the match's.
    ReadRunnerUp,
    MatchRunnerUp,
    /// A known peptide with a mass shift or a substitution.
    Shifted,
    Typed,
}

#[derive(Clone, Copy)]
pub struct Choices {
    pub spectrum: Memo<Option<SpectrumView>>,
    pub typed: Memo<Option<Candidate>>,
    pub wanted: RwSignal<Choice>,
    pub mirrored: RwSignal<Option<Choice>>,
}

impl Choices {
    /// The wanted peptide, or the best that there is.
    pub fn shown(self) -> Option<Choice> {
        [self.wanted.get(), Choice::Rank(0), Choice::Matched]
            .into_iter()
            .find(|&choice| self.get(choice).is_some())
    }

    /// The mirrored peptide, unless it is shown for want of another.
    pub fn below(self) -> Option<Choice> {
        (self.mirrored.get()).filter(|&choice| Some(choice) != self.shown())
    }

    /// Choosing the mirrored peptide swaps the two.
    fn choose(self, choice: Choice) {
        if self.mirrored.get() == Some(choice) {
            self.mirrored.set(self.below().and(self.shown()));
        }
        self.wanted.set(choice);
    }

    pub fn get(self, choice: Choice) -> Option<Candidate> {
        let spectrum = self.spectrum.read();
        let view = spectrum.as_ref()?;
        match choice {
            Choice::Rank(rank) => {
                let mut read = view.reading.candidates.get(rank)?.clone();
                if view.precursor_mz.is_none() || read.charge == 0 {
                    read.ppm = f32::NAN;
                }
                Some(read)
            }
            Choice::Typed => self.typed.get(),
            Choice::Matched => view.matched.as_ref().map(|matched| Candidate {
                peptide: matched.peptide.clone(),
                charge: matched.psm.charge,
                score: matched.psm.score,
                confidence: matched.psm.probability,
                ppm: matched.psm.ppm.unwrap_or(f32::NAN),
                isotope: matched.psm.isotope,
                ..Candidate::default()
            }),
            Choice::ReadRunnerUp => runner_up(view.read_sites.as_ref()?, view.best()?.charge),
            Choice::MatchRunnerUp => {
                let psm = &view.matched.as_ref()?.psm;
                runner_up(psm.localisation.as_ref()?, psm.charge)
            }
            Choice::Shifted => view.shifted.as_ref().map(shifted::candidate),
        }
    }

    fn row(self, choice: Choice) -> Option<AnyView> {
        let candidate = self.get(choice)?;
        let (id, rank) = match choice {
            Choice::Rank(rank) => ("candidate-row", (rank + 1).to_string()),
            Choice::Matched => ("match-row", "DB".to_owned()),
            Choice::ReadRunnerUp | Choice::MatchRunnerUp => ("runner-up-row", "or".to_owned()),
            Choice::Shifted => ("shifted-row", "Δ".to_owned()),
            Choice::Typed => ("typed-row", "You".to_owned()),
        };
        // A search's score is on a scale of its own.
        let scale = if choice == Choice::Matched {
            "PSM score"
        } else {
            "score"
        };
        let score = |score: f32| format!("{scale} {}", decimal(score.into(), 1));
        let mut facts = Vec::from_iter(candidate.stated_score().map(score));
        match f64::from(candidate.ppm) {
            ppm @ -1000.0..1000.0 => facts.push(format!("{} ppm", decimal(ppm, 1))),
            ppm if ppm.is_finite() => facts.push(format!(
                "precursor off by {} Da",
                decimal(ppm * 1e-6 * candidate.peptide.mass().0, 2)
            )),
            _ => {}
        }
        facts.extend((candidate.charge > 0).then(|| format!("{}+", candidate.charge)));
        facts.extend(
            (candidate.isotope != 0).then(|| format!("isotope\u{a0}{:+}", candidate.isotope)),
        );
        let is_shown = move || self.shown() == Some(choice);
        let is_mirrored = move || self.mirrored.get() == Some(choice);
        let written = ReadView::from(&candidate);
        let letters = read(&written);
        let ((has_copied, copy), threshold) = (copier(), use_viewing().tag_confidence);
        Some(
            view! {
                <li data-testid=id>
                    <button class="choice" aria-pressed=move || is_shown().to_string() on:click=move |_| self.choose(choice)>
                        <span class="rank">{rank}</span>
                        <span class="peptide">{letters}</span>
                        <b title="The probability that the whole peptide is right">{candidate.stated_confidence().map(probability)}</b>
                        <small>{facts.join(" · ")}</small>
                    </button>
                    <button
                        class="quiet square"
                        aria-label="Copy"
                        title="Copy this peptide, in ProForma"
                        hidden=move || !is_shown()
                        on:click=move |_| copy(written.tag(threshold.get()).to_string())
                    >
                        {move || icon(if has_copied.get() { icon::CHECK } else { icon::COPY })}
                    </button>
                    <button
                        class="quiet square"
                        hidden=is_shown
                        aria-label="Mirror"
                        title="Mirror this peptide below the chosen one"
                        aria-pressed=move || is_mirrored().to_string()
                        on:click=move |_| self.mirrored.set((!is_mirrored()).then_some(choice))
                    >
                        {icon(icon::MIRROR)}
                    </button>
                </li>
            }
            .into_any(),
        )
    }
}

#[component]
pub fn Candidates(choices: Choices) -> impl IntoView {
    let (run, selection, settings) = (use_run(), use_selection(), use_settings());
    let view = move || choices.spectrum.read();
    let ranked = move || {
        let count = view()
            .as_ref()
            .map_or(0, |view| view.reading.candidates.len());
        let row = |rank: usize| {
            let sites = (view().as_ref().filter(|_| rank == 0))
                .and_then(|view| sites::about(view.read_sites.as_ref()?, &view.best()?.peptide));
            let other = sites.is_some().then(|| choices.row(Choice::ReadRunnerUp));
            view! { {choices.row(Choice::Rank(rank))} {sites} {other} }
        };
        (0..count).map(row).collect_view()
    };
    let remark = move || {
        let view = view();
        let view = view.as_ref()?;
        match (view.skip, view.best()) {
            _ if view.repeat_of.is_some() => None,
            (Some(skip), _) => Some(format!("Skipped: {}.", skip.status())),
            (None, None) if view.peaks.is_none() || view.original.is_some() => None,
            (None, None) if run.phase.get() == Phase::Done => {
                Some("No peptide fits this spectrum.".to_owned())
            }
            (None, None) => Some("Not sequenced yet.".to_owned()),
            (None, Some(best)) if best.unstated.confidence => {
                Some("The tool that made this read gave no confidence.".to_owned())
            }
            _ if view.is_imported => Some(
                "The confidences stem from the tool that made this read; they are not calibrated."
                    .to_owned(),
            ),
            _ if settings.current.read().method != Method::Classic => None,
            _ => Some(format!(
                "The classic method's confidences show how far its best answers agree; they are not calibrated.{}",
                if view.reading.capped {
                    " More paths lie within alpha than could be listed."
                } else {
                    ""
                }
            )),
        }
    };
    let protein = move |(group, name): (_, String)| {
        view! { " " <button class="link" on:click=move |_| selection.follow(Link::Protein(group))>{name}</button> }
    };
    let matched = move || {
        let matched = view().as_ref()?.matched.clone()?;
        let kind = if matched.psm.decoy {
            "A decoy"
        } else {
            "Database match"
        };
        let sites =
            (matched.psm.localisation.as_ref()).and_then(|own| sites::about(own, &matched.peptide));
        Some(view! {
            {choices.row(Choice::Matched)}
            {sites}
            {choices.row(Choice::MatchRunnerUp)}
            <li class="about">
                {format!("{kind}, q {} ({})", q_value(matched.psm.q), matched.psm.found_by.label())}
                {matched.groups.into_iter().map(protein).collect_view()}
            </li>
        })
    };
    let original = move || {
        let view = view();
        let view = view.as_ref()?;
        let (words, (entry, name)) = match view.repeat_of.clone() {
            Some(first) => ("Skipped as a repeat of ", first),
            None => ("The peaks are those of ", view.original.clone()?),
        };
        Some(view! {
            <li class="about">
                {words} <button class="link" on:click=move |_| selection.follow(Link::Entry(entry))>{name}</button>
            </li>
        })
    };
    let hint = move || {
        let typed = choices.typed.get()?.peptide;
        let whole = settings.current.read().chemistry.with_fixed(&typed);
        (whole.mass() != typed.mass()).then(|| {
            view! { <li class="about" data-testid="typed-hint">"This lacks a fixed modification. With it: " <code>{whole.to_string()}</code></li> }
        })
    };
    let correction = move || {
        let view = view();
        let view = view.as_ref()?;
        let (before, now) = (view.before_correction.as_ref()?, view.best()?);
        let whose = if view.is_imported {
            "The other tool read "
        } else {
            "Alone it was "
        };
        let show = move |_| selection.detail.set(Detail::Overlap);
        (before.peptide != now.peptide).then(|| view! {
            <li class="about" data-testid="correction">
                "Corrected by " <button class="link" on:click=show>"an overlapping peptide"</button> ". " {whose} <code>{before.peptide.to_string()}</code> "."
            </li>
        })
    };
    view! {
        <ul class="candidates" aria-label="Candidates">
            {move || choices.row(Choice::Typed)}
            {hint}
            {move || choices.row(Choice::Shifted)}
            {move || view().as_ref()?.shifted.as_ref().map(shifted::about)}
            {matched}
            {ranked}
            {correction}
            {original}
            {move || remark().map(|remark| view! { <li class="about">{remark}</li> })}
        </ul>
    }
}
