//! Han's two dynamic programmes. A state is a suffix mass and the labels in that suffix, which together fix where
//! its ions lie in every member. Where K and R shift alike their total is enough; where they differ both are counted.

use std::collections::BinaryHeap;
use std::ops::RangeInclusive;

use crate::denovo::classic::Prospect;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Labelled {
    No,
    Lysine,
    Arginine,
}

/// The labels that the whole peptide carries.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LabelCount {
    Total(usize),
    Each { lysines: usize, arginines: usize },
}

impl LabelCount {
    /// The rows of the table; the last has all the labels.
    pub fn rows(self) -> usize {
        match self {
            LabelCount::Total(total) => total + 1,
            LabelCount::Each { lysines, arginines } => (lysines + 1) * (arginines + 1),
        }
    }

    /// The lysines and arginines of a row. A total counts as lysines.
    pub fn in_row(self, row: usize) -> (usize, usize) {
        match self {
            LabelCount::Total(_) => (row, 0),
            LabelCount::Each { lysines, .. } => (row % (lysines + 1), row / (lysines + 1)),
        }
    }

    /// The row that a residue leads from, into `row`.
    fn row_before(self, row: usize, residue: Labelled) -> Option<usize> {
        match (self, residue) {
            (_, Labelled::No) => Some(row),
            (LabelCount::Each { lysines, .. }, Labelled::Arginine) => row.checked_sub(lysines + 1),
            _ => (self.in_row(row).0 > 0).then(|| row - 1),
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    CTerminus,
    Inside,
    NTerminus,
}

#[derive(Debug, Clone, Copy)]
pub struct Step {
    /// In bins, and above 0.
    pub mass: usize,
    pub labelled: Labelled,
    pub place: Place,
    pub prior: f32,
}

/// What the members' peaks say of each suffix mass of one row.
#[derive(Debug, Clone)]
pub struct Row {
    pub scores: Vec<f32>,
    /// 1 where a y ion was seen, else 0.
    pub y_ions: Vec<f32>,
}

pub struct Programme {
    pub labels: LabelCount,
    pub steps: Vec<Step>,
    pub rows: Vec<Row>,
    /// The bins that fit the precursor; the rows are as long as its end.
    pub total: RangeInclusive<usize>,
}

/// For a residue between two y ions, and twice as much for a labelled one, which places its label.
const LADDER_BONUS: f32 = 0.3;
/// Few enough bins to stay in the cache, and fewer than any step.
const BLOCK: usize = 256;

type State = (usize, usize);

impl Programme {
    fn ladder(step: &Step) -> f32 {
        if step.labelled == Labelled::No {
            LADDER_BONUS
        } else {
            2.0 * LADDER_BONUS
        }
    }

    /// What a step between two states adds.
    fn gain(&self, step: &Step, from: State, to: State) -> f32 {
        if step.place == Place::NTerminus {
            return step.prior;
        }
        let row = &self.rows[to.0];
        let before = if from.1 == 0 {
            1.0
        } else {
            self.rows[from.0].y_ions[from.1]
        };
        step.prior + Self::ladder(step) * before * row.y_ions[to.1] + row.scores[to.1]
    }

    /// The best score of a suffix for each row and mass.
    fn fill(&self) -> Vec<Vec<f32>> {
        let length = self.total.end() + 1;
        let block = self
            .steps
            .iter()
            .map(|step| step.mass)
            .min()
            .unwrap_or(1)
            .min(BLOCK);
        let mut best = vec![vec![f32::NEG_INFINITY; length]; self.rows.len()];
        for (number, row) in self.rows.iter().enumerate() {
            let entering = || {
                self.steps
                    .iter()
                    .filter_map(|step| Some((step, self.labels.row_before(number, step.labelled)?)))
            };
            for (step, _) in entering().filter(|(step, from)| {
                step.place == Place::CTerminus && *from == 0 && step.mass < length
            }) {
                best[number][step.mass] =
                    best[number][step.mass].max(self.gain(step, (0, 0), (number, step.mass)));
            }
            for start in (0..length).step_by(block) {
                let end = (start + block).min(length);
                let mut cells = best[number][start..end].to_vec();
                for (step, from) in
                    entering().filter(|(step, _)| step.place == Place::Inside && step.mass < end)
                {
                    let first = start.max(step.mass);
                    let before = best[from][first - step.mass..]
                        .iter()
                        .zip(&self.rows[from].y_ions[first - step.mass..]);
                    let here = row.scores[first..].iter().zip(&row.y_ions[first..]);
                    let ladder = Self::ladder(step);
                    for ((cell, (before, y_before)), (score, y_here)) in
                        cells[first - start..].iter_mut().zip(before).zip(here)
                    {
                        let through = before + (step.prior + ladder * y_before * y_here + score);
                        *cell = if through > *cell { through } else { *cell };
                    }
                }
                best[number][start..end].copy_from_slice(&cells);
            }
        }
        best
    }

    /// The `count` best peptides with their scores, each as indices into the steps, from the N terminus.
    pub fn solve(&self, count: usize) -> Vec<(f32, Vec<usize>)> {
        /// The steps from the N terminus back to `state`.
        struct Trace {
            state: State,
            gained: f32,
            step: usize,
            parent: Option<usize>,
        }
        let best = self.fill();
        let (mut traces, mut open) = (Vec::<Trace>::new(), BinaryHeap::new());
        let go_back = |traces: &mut Vec<Trace>,
                       open: &mut BinaryHeap<Prospect>,
                       to: State,
                       parent: Option<usize>| {
            for (number, step) in self.steps.iter().enumerate() {
                let Some(from) = self
                    .labels
                    .row_before(to.0, step.labelled)
                    .zip(to.1.checked_sub(step.mass))
                else {
                    continue;
                };
                let rest = match (step.place, parent) {
                    (Place::CTerminus, Some(_)) if from == (0, 0) => 0.0,
                    (Place::Inside, Some(_)) | (Place::NTerminus, None) => best[from.0][from.1],
                    _ => continue,
                };
                if rest.is_finite() {
                    let gained = parent.map_or(0.0, |parent| traces[parent].gained)
                        + self.gain(step, from, to);
                    // Rounded, so that ties stay ties and each is followed to its end before the next.
                    open.push(Prospect(((gained + rest) * 1024.0).round(), traces.len()));
                    traces.push(Trace {
                        state: from,
                        gained,
                        step: number,
                        parent,
                    });
                }
            }
        };
        self.total
            .clone()
            .for_each(|total| go_back(&mut traces, &mut open, (self.rows.len() - 1, total), None));
        let mut solutions = Vec::new();
        while let Some(Prospect(_, at)) = open.pop().filter(|_| solutions.len() < count) {
            if traces[at].state == (0, 0) {
                let mut steps: Vec<usize> =
                    std::iter::successors(Some(at), |&at| traces[at].parent)
                        .map(|at| traces[at].step)
                        .collect();
                steps.reverse();
                solutions.push((traces[at].gained, steps));
            } else {
                let state = traces[at].state;
                go_back(&mut traces, &mut open, state, Some(at));
            }
        }
        solutions
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::testing::seeded;

    fn random_programme(labels: LabelCount, seed: u64) -> Programme {
        let mut rng = fastrand::Rng::with_seed(seed);
        let end = rng.usize(20..30);
        let mut steps = Vec::new();
        for labelled in [
            Labelled::No,
            Labelled::No,
            Labelled::Lysine,
            Labelled::Arginine,
        ] {
            let mass = rng.usize(4..9);
            steps.extend(
                [Place::CTerminus, Place::Inside, Place::NTerminus].map(|place| Step {
                    mass,
                    labelled,
                    place,
                    prior: -rng.f32(),
                }),
            );
        }
        let mut row = |_| Row {
            scores: (0..=end).map(|_| rng.f32()).collect(),
            y_ions: (0..=end).map(|_| f32::from(rng.bool())).collect(),
        };
        Programme {
            labels,
            rows: (0..labels.rows()).map(&mut row).collect(),
            steps,
            total: end - 2..=end,
        }
    }

    /// Tries every sequence from the C terminus, counting its labels without the programme's rows.
    fn every_score(
        programme: &Programme,
        (lysines, arginines): (usize, usize),
        mass: usize,
        had_y: f32,
        score: f32,
        all: &mut Vec<f32>,
    ) {
        for step in programme
            .steps
            .iter()
            .filter(|step| (step.place == Place::CTerminus) == (mass == 0))
        {
            let counts = (
                lysines + usize::from(step.labelled == Labelled::Lysine),
                arginines + usize::from(step.labelled == Labelled::Arginine),
            );
            let as_counted = if let LabelCount::Total(_) = programme.labels {
                (counts.0 + counts.1, 0)
            } else {
                counts
            };
            let Some(row) =
                (0..programme.rows.len()).find(|&row| programme.labels.in_row(row) == as_counted)
            else {
                continue;
            };
            let mass = mass + step.mass;
            if step.place == Place::NTerminus {
                all.extend(
                    (row + 1 == programme.rows.len() && programme.total.contains(&mass))
                        .then_some(score + step.prior),
                );
            } else if mass < *programme.total.end() {
                let Row { scores, y_ions } = &programme.rows[row];
                let gain =
                    step.prior + scores[mass] + Programme::ladder(step) * had_y * y_ions[mass];
                every_score(programme, counts, mass, y_ions[mass], score + gain, all);
            }
        }
    }

    fn assert_agrees(labels: LabelCount, seed: u64) {
        let programme = random_programme(labels, seed);
        let mut all = Vec::new();
        every_score(&programme, (0, 0), 0, 1.0, 0.0, &mut all);
        all.sort_by(|a, b| b.total_cmp(a));
        let solutions = programme.solve(20);
        assert_eq!(solutions.len(), all.len().min(20));
        for ((score, steps), expected) in solutions.iter().zip(all) {
            assert!((score - expected).abs() < 2e-3, "{score} {expected}");
            assert!(
                programme
                    .total
                    .contains(&steps.iter().map(|&step| programme.steps[step].mass).sum())
            );
        }
    }

    proptest! {
        #![proptest_config(seeded(96))]

        #[test]
        fn equal_shifts_agree_with_brute_force(total in 0..=3_usize, seed: u64) {
            assert_agrees(LabelCount::Total(total), seed);
        }

        #[test]
        fn unequal_shifts_agree_with_brute_force(lysines in 0..=3_usize, arginines in 0..=3_usize, seed: u64) {
            assert_agrees(LabelCount::Each { lysines, arginines: arginines.min(3 - lysines) }, seed);
        }
    }
}
