//! Which worker gets which jobs, and what happens when one dies. It knows nothing of the browser.

use std::collections::{BTreeMap, VecDeque};

use ionladder_core::pipeline::Crashed;

/// Long enough to hide the cost of a message, short enough that no worker idles for long at the end.
const BATCH_MILLISECONDS: f64 = 100.0;
const MAX_BATCH_BYTES: usize = 2 << 20;
/// With a second batch in its queue, a worker goes on while the coordinator is busy.
const QUEUE_LENGTH: usize = 2;
/// How many finished batches may wait for an earlier one.
const MAX_HELD_BACK: usize = 64;

/// Byte strings joined into one, each after its length.
#[derive(Debug, Default, PartialEq)]
pub struct Frames(pub Vec<u8>);

impl Frames {
    pub fn push(&mut self, item: &[u8]) {
        self.0.extend((item.len() as u32).to_le_bytes());
        self.0.extend(item);
    }

    pub fn split(mut bytes: &[u8]) -> impl Iterator<Item = &[u8]> {
        std::iter::from_fn(move || {
            let (length, rest) = bytes.split_first_chunk()?;
            let (item, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
            bytes = rest;
            Some(item)
        })
    }
}

struct Batch {
    first: usize,
    count: usize,
    jobs: Frames,
    has_killed: bool,
}

pub struct Schedule<Jobs> {
    jobs: std::iter::Fuse<Jobs>,
    drawn: usize,
    delivered: usize,
    batch_size: usize,
    queues: Vec<VecDeque<Batch>>,
    retries: VecDeque<Batch>,
    /// By first job: the number of jobs, and their outputs.
    finished: BTreeMap<usize, (usize, Result<Frames, Crashed>)>,
}

impl<Jobs: Iterator<Item = Vec<u8>>> Schedule<Jobs> {
    pub fn new(jobs: Jobs, workers: usize) -> Self {
        Self {
            jobs: jobs.fuse(),
            drawn: 0,
            delivered: 0,
            batch_size: 1,
            queues: (0..workers).map(|_| VecDeque::new()).collect(),
            retries: VecDeque::new(),
            finished: BTreeMap::new(),
        }
    }

    /// The next batch to send, and the worker to send it to.
    pub fn assign(&mut self) -> Option<(usize, &[u8])> {
        let worker = (0..self.queues.len()).min_by_key(|&worker| self.queues[worker].len())?;
        if self.queues[worker].len() >= QUEUE_LENGTH {
            return None;
        }
        let batch = self.retries.pop_front().or_else(|| self.draw())?;
        self.queues[worker].push_back(batch);
        Some((worker, &self.queues[worker].back()?.jobs.0))
    }

    fn draw(&mut self) -> Option<Batch> {
        if self.finished.len() >= MAX_HELD_BACK {
            return None;
        }
        let (first, mut jobs) = (self.drawn, Frames::default());
        // Batches shrink towards the end, so that the workers finish together.
        let left = self.jobs.size_hint().1.unwrap_or(usize::MAX);
        let size = (left / (2 * QUEUE_LENGTH * self.queues.len())).clamp(1, self.batch_size);
        for job in self.jobs.by_ref().take(size) {
            jobs.push(&job);
            self.drawn += 1;
            if jobs.0.len() > MAX_BATCH_BYTES {
                break;
            }
        }
        (self.drawn > first).then_some(Batch {
            first,
            count: self.drawn - first,
            jobs,
            has_killed: false,
        })
    }

    /// A worker has finished its oldest batch.
    pub fn finish(&mut self, worker: usize, outputs: Frames, milliseconds: f64) {
        if let Some(Batch { first, count, .. }) = self.queues[worker].pop_front() {
            let fitting = count as f64 * BATCH_MILLISECONDS / milliseconds.max(0.1);
            self.batch_size = (fitting as usize).clamp(1, 2 * count);
            self.finished.insert(first, (count, Ok(outputs)));
        }
    }

    /// A worker has died. Its batch is tried again whole, then job by job, and a job that kills again is given up.
    pub fn bury(&mut self, worker: usize) {
        let mut queue = std::mem::take(&mut self.queues[worker]);
        match queue.pop_front() {
            Some(batch) if !batch.has_killed => self.retries.push_back(Batch {
                has_killed: true,
                ..batch
            }),
            Some(Batch {
                first, count: 1, ..
            }) => {
                self.finished.insert(first, (1, Err(Crashed)));
            }
            Some(batch) => {
                for (first, job) in (batch.first..).zip(Frames::split(&batch.jobs.0)) {
                    let mut jobs = Frames::default();
                    jobs.push(job);
                    self.retries.push_back(Batch {
                        first,
                        count: 1,
                        jobs,
                        has_killed: true,
                    });
                }
            }
            None => {}
        }
        self.retries.extend(queue);
    }

    /// Passes on the outputs whose turn has come.
    pub fn deliver(&mut self, mut done: impl FnMut(Result<&[u8], Crashed>)) {
        while let Some((count, outputs)) = self.finished.remove(&self.delivered) {
            self.delivered += count;
            match outputs {
                Ok(outputs) => Frames::split(&outputs.0).for_each(|output| done(Ok(output))),
                Err(crashed) => done(Err(crashed)),
            }
        }
    }

    pub fn is_busy(&self, worker: usize) -> bool {
        !self.queues[worker].is_empty()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Workers echo their jobs, in a random order of turns. Poisoned jobs always kill, and a few deaths strike at random.
    #[test]
    fn outputs_keep_their_order_and_only_poisoned_jobs_are_lost() {
        for seed in 0..200 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (workers, count) = (rng.usize(1..5), rng.u8(..));
            let poisoned: Vec<u8> = (0..rng.usize(..4)).map(|_| rng.u8(..)).collect();
            let mut accidents = usize::from(poisoned.is_empty());
            let mut schedule = Schedule::new((0..count).map(|job| vec![job]), workers);
            let mut inboxes = vec![VecDeque::new(); workers];
            let mut outputs = Vec::new();
            loop {
                while let Some((worker, batch)) = schedule.assign() {
                    inboxes[worker].push_back(batch.to_vec());
                }
                let busy: Vec<usize> = (0..workers).filter(|&w| schedule.is_busy(w)).collect();
                let Some(worker) = rng.choice(busy) else {
                    break;
                };
                let batch = inboxes[worker].pop_front().unwrap();
                let accident = accidents > 0 && rng.u8(..8) == 0;
                if accident || Frames::split(&batch).any(|job| poisoned.contains(&job[0])) {
                    accidents = 0;
                    inboxes[worker].clear();
                    schedule.bury(worker);
                } else {
                    schedule.finish(worker, Frames(batch), rng.f64() * 60.0);
                }
                schedule.deliver(|output| outputs.push(output.map(|bytes| bytes[0])));
            }
            let expected = (0..count).map(|job| {
                if poisoned.contains(&job) {
                    Err(Crashed)
                } else {
                    Ok(job)
                }
            });
            assert_eq!(outputs, expected.collect::<Vec<_>>(), "seed {seed}");
        }
    }

    #[test]
    fn a_stalled_worker_bounds_how_far_the_others_run_ahead() {
        let mut schedule = Schedule::new(std::iter::repeat(vec![0]), 2);
        while schedule.assign().is_some() || schedule.is_busy(1) {
            schedule.finish(1, Frames::default(), BATCH_MILLISECONDS);
        }
        assert!(schedule.drawn <= MAX_HELD_BACK + 2 * QUEUE_LENGTH);
    }
}
