//! The residues that a search may use, with their masses in each label channel.

use std::ops::Range;

use serde::{Deserialize, Serialize};

use crate::chem::{Chemistry, Labelling, Mass, Peptide, Position, ResidueForm};
use crate::score::chain::{Mark, Residue};

/// An index into an alphabet's forms.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct FormId(u16);

impl FormId {
    #[inline(always)]
    pub(super) fn new(index: usize) -> Self {
        Self(index as u16)
    }

    #[inline(always)]
    pub fn index(self) -> usize {
        usize::from(self.0)
    }
}

/// Forms that stand together in an alphabet.
#[derive(Debug, Clone, Default)]
pub struct FormIds(Range<u16>);

impl FormIds {
    /// The form at a place among these.
    #[inline(always)]
    pub fn at(&self, place: usize) -> FormId {
        FormId(self.0.start + place as u16)
    }

    #[inline(always)]
    pub fn place_of(&self, id: FormId) -> Option<usize> {
        (self.0.contains(&id.0)).then(|| usize::from(id.0 - self.0.start))
    }
}

impl ExactSizeIterator for FormIds {}

impl Iterator for FormIds {
    type Item = FormId;

    #[inline(always)]
    fn next(&mut self) -> Option<FormId> {
        self.0.next().map(FormId)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

/// A residue, with the terminal modification that it carries if it stands at an end.
#[derive(Debug, Clone)]
pub struct Form {
    /// Boxed, since the searches run through the forms and read only the rest.
    body: Box<ResidueForm>,
    pub residue: Residue,
    /// Whether the terminal modification is one that not every peptide has.
    pub has_variable_terminal: bool,
    /// Whether the residue has a label in some channel.
    pub takes_label: bool,
    pub masses: [f32; Labelling::MAX_CHANNELS],
}

impl Form {
    fn new(body: ResidueForm, labels: &Labelling) -> Self {
        let mut masses = [0.0; Labelling::MAX_CHANNELS];
        for (mass, channel) in masses.iter_mut().zip(labels.channels()) {
            let (residue, terminus) = body.masses_in(channel);
            *mass = residue.0 as f32 + terminus.0 as f32;
        }
        let residue = Residue::new(body.letter, body.variable().next());
        let has_variable_terminal = body.variable_terminal().next().is_some();
        Self {
            residue,
            has_variable_terminal,
            takes_label: (labels.channels().iter()).any(|channel| body.is_labelled_in(channel)),
            masses,
            body: Box::new(body),
        }
    }

    pub fn append_to(&self, peptide: &mut Peptide) {
        self.body.append_to(peptide);
    }

    /// Whether the two are one residue, their termini aside.
    fn is_like(&self, other: &Self) -> bool {
        self.body.letter == other.body.letter && self.body.variable().eq(other.body.variable())
    }
}

/// Up to two inner residues in order.
#[derive(Debug, Clone, Copy)]
pub struct ShortRun {
    pub mass: f32,
    forms: [FormId; 2],
    length: u8,
}

impl ShortRun {
    pub fn forms(&self) -> &[FormId] {
        &self.forms[..usize::from(self.length)]
    }
}

/// For each nominal mass, the lightest and the heaviest run of residues.
#[derive(Debug, Clone)]
pub struct Reach(Vec<(f32, f32)>);

/// The mean mass of a nucleon in a peptide.
const NOMINAL_UNIT: f32 = 1.000_5;

fn nominal(mass: f32) -> usize {
    (mass / NOMINAL_UNIT + 0.5) as usize
}

impl Reach {
    /// From about here on the spans join, and every mass is within reach.
    const HEAVIEST: usize = 2000;

    fn new(starts: &[f32], steps: &[f32]) -> Self {
        let steps: Vec<(usize, f32)> = steps.iter().map(|&step| (nominal(step), step)).collect();
        let mut spans = vec![(f32::MAX, f32::MIN); Self::HEAVIEST];
        let widen = |span: Option<&mut (f32, f32)>, low: f32, high: f32| {
            if let Some(span) = span {
                *span = (
                    if low < span.0 { low } else { span.0 },
                    if high > span.1 { high } else { span.1 },
                );
            }
        };
        starts
            .iter()
            .for_each(|&mass| widen(spans.get_mut(nominal(mass)), mass, mass));
        for at in 0..spans.len() {
            let (low, high) = spans[at];
            steps.iter().for_each(|&(length, step)| {
                widen(spans.get_mut(at + length), low + step, high + step)
            });
        }
        Self(spans)
    }

    /// False only if no run of residues can weigh `mass`.
    pub fn allows(&self, mass: f32, tolerance: f32) -> bool {
        let mut nearby = self.0.iter().skip(nominal(mass).saturating_sub(1)).take(3);
        nominal(mass) + 1 >= Self::HEAVIEST
            || nearby.any(|&(low, high)| low - tolerance <= mass && mass <= high + tolerance)
    }
}

/// What is worked out once for each channel.
#[derive(Debug, Clone)]
pub struct ChannelTables {
    pub prefixes: Reach,
    pub suffixes: Reach,
    /// By rising mass, from the empty run on.
    pub short_runs: Vec<ShortRun>,
    /// For each whole dalton, how many of the short runs are lighter.
    lighter_runs: Vec<u32>,
}

impl ChannelTables {
    /// The short runs from this mass on, and a few just under it.
    #[inline(always)]
    pub fn short_runs_from(&self, mass: f32) -> &[ShortRun] {
        let lighter = self.lighter_runs.get(mass as usize);
        lighter.map_or(&[], |&lighter| &self.short_runs[lighter as usize..])
    }
}

#[derive(Debug, Clone)]
pub struct Alphabet {
    pub chemistry: Chemistry,
    forms: Vec<Form>,
    /// The forms for the N terminus, the inside, and the C terminus.
    pub first: FormIds,
    pub inner: FormIds,
    pub last: FormIds,
    pub tables: Vec<ChannelTables>,
}

impl Alphabet {
    pub fn new(chemistry: &Chemistry) -> Self {
        let inner = distinct_forms(chemistry);
        let mut forms = Vec::new();
        let mut append = |more: Vec<Form>| {
            let start = forms.len() as u16;
            forms.extend(more);
            FormIds(start..forms.len() as u16)
        };
        let first = append(terminal_forms(chemistry, &inner, Position::NTerm));
        let last = append(terminal_forms(chemistry, &inner, Position::CTerm));
        let inner = append(inner);
        let mut alphabet = Self {
            chemistry: chemistry.clone(),
            forms,
            first,
            inner,
            last,
            tables: Vec::new(),
        };
        alphabet.tables = (0..chemistry.labels.channels().len())
            .map(|channel| alphabet.tabulate(channel))
            .collect();
        alphabet
    }

    #[inline(always)]
    pub fn form(&self, id: FormId) -> &Form {
        &self.forms[id.index()]
    }

    pub fn mass(&self, path: &[FormId], channel: usize) -> f32 {
        path.iter().map(|&id| self.form(id).masses[channel]).sum()
    }

    pub fn has_labile_phosphate(&self) -> bool {
        self.forms
            .iter()
            .any(|form| form.residue.mark == Mark::LabilePhosphate)
    }

    /// The unlabelled peptide of a path, which runs from the N terminus.
    pub fn peptide(&self, path: &[FormId]) -> Peptide {
        let mut peptide = Peptide::default();
        path.iter()
            .for_each(|&id| self.form(id).append_to(&mut peptide));
        peptide
    }

    /// The path whose residues weigh what those of an unlabelled peptide do, if there is one.
    pub fn path(&self, peptide: &Peptide) -> Option<Vec<FormId>> {
        let labelled = self.chemistry.labels.channels()[0].apply(peptide);
        let form_of = |(index, mass): (usize, Mass)| {
            let is_alike =
                |id: &FormId| (f64::from(self.form(*id).masses[0]) - mass.0).abs() < 0.004;
            let is_same = |id: &FormId| self.form(*id).residue.is(peptide.letters()[index]);
            self.forms_at(index, peptide.len())
                .filter(is_alike)
                .min_by_key(|id| !is_same(id))
        };
        labelled
            .residue_masses()
            .into_iter()
            .enumerate()
            .map(form_of)
            .collect()
    }

    /// The forms that may stand at an index of a path.
    pub fn forms_at(&self, index: usize, length: usize) -> FormIds {
        match index {
            0 => self.first.clone(),
            _ if index + 1 == length => self.last.clone(),
            _ => self.inner.clone(),
        }
    }

    /// The C-terminal forms of an inner one.
    pub fn as_last(&self, inner: FormId) -> impl Iterator<Item = FormId> + '_ {
        self.last
            .clone()
            .filter(move |&id| self.form(id).is_like(self.form(inner)))
    }

    pub fn as_inner(&self, id: FormId) -> Option<FormId> {
        (self.inner.clone()).find(|&inner| self.form(inner).is_like(self.form(id)))
    }

    /// The N-terminal form of an inner one that has the terminal modification of `model`, if it can have it.
    pub fn as_first_like(&self, inner: FormId, model: FormId) -> Option<FormId> {
        let terminal = |id| self.form(id).body.variable_terminal();
        (self.first.clone())
            .find(|&id| self.form(id).is_like(self.form(inner)) && terminal(id).eq(terminal(model)))
    }

    fn tabulate(&self, channel: usize) -> ChannelTables {
        let masses = |ids: &FormIds| {
            ids.clone()
                .map(|id| self.form(id).masses[channel])
                .collect::<Vec<_>>()
        };
        let run = |forms: [FormId; 2], length: u8| ShortRun {
            mass: self.mass(&forms[..usize::from(length)], channel),
            forms,
            length,
        };
        let mut short_runs = vec![run(Default::default(), 0)];
        for one in self.inner.clone() {
            short_runs.push(run([one; 2], 1));
            short_runs.extend(self.inner.clone().map(|other| run([one, other], 2)));
        }
        short_runs.sort_by(|a, b| a.mass.total_cmp(&b.mass));
        let heaviest = short_runs.last().map_or(0, |run| run.mass as u32);
        let lighter = |mass: u32| short_runs.partition_point(|run| run.mass < mass as f32) as u32;
        ChannelTables {
            lighter_runs: (0..=heaviest).map(lighter).collect(),
            prefixes: Reach::new(&masses(&self.first), &masses(&self.inner)),
            suffixes: Reach::new(&masses(&self.last), &masses(&self.inner)),
            short_runs,
        }
    }
}

/// No peak can tell deamidated N from D, so a variable form that weighs what a plain one does is left out.
fn distinct_forms(chemistry: &Chemistry) -> Vec<Form> {
    let form = |body| Form::new(body, &chemistry.labels);
    let all: Vec<Form> = chemistry.residue_forms().into_iter().map(form).collect();
    let is_variable = |form: &Form| form.body.variable().next().is_some();
    let has_plain_twin = |form: &Form| {
        let weighs_alike = |plain: &Form| {
            plain
                .masses
                .iter()
                .zip(form.masses)
                .all(|(a, b)| (a - b).abs() < 0.001)
        };
        all.iter()
            .any(|plain| !is_variable(plain) && weighs_alike(plain))
    };
    all.iter()
        .filter(|form| !(is_variable(form) && has_plain_twin(form)))
        .cloned()
        .collect()
}

fn terminal_forms(chemistry: &Chemistry, inner: &[Form], end: Position) -> Vec<Form> {
    (inner.iter())
        .flat_map(|inner| chemistry.terminal_forms(&inner.body, end))
        .map(|body| Form::new(body, &chemistry.labels))
        .collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    #[test]
    fn deamidation_is_read_as_the_acid() {
        let alphabet = Alphabet::new(&Chemistry::default());
        let path = alphabet
            .path(&"[Acetyl]-SIN[Deamidated]M[Oxidation]K".parse().unwrap())
            .unwrap();
        assert_eq!(
            alphabet.peptide(&path).to_string(),
            "[Acetyl]-SLDM[Oxidation]K"
        );
    }

    proptest! {
        #![proptest_config(seeded(24))]

        #[test]
        fn every_real_suffix_is_within_reach(letters in "[LKV]{1,40}|[CDE]{1,40}|[ACDEFGHKLMNPQRSTVWY]{1,36}") {
            let chemistry = Chemistry::default();
            let reach = &Alphabet::new(&chemistry).tables[0].suffixes;
            let mut suffix = 0.0;
            for mass in chemistry.with_fixed(&letters.parse().unwrap()).residue_masses() {
                suffix += mass.0;
                prop_assert!(reach.allows(suffix as f32, 0.01), "{suffix}");
            }
            prop_assert!(!reach.allows(150.5, 0.02));
        }
    }
}
