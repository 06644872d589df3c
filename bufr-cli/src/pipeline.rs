//! Runs jobs on several threads and delivers their results in order, in bounded memory.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{Receiver, sync_channel};

use anyhow::Context;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::input::{Event, InputArgs};

/// A job that gets this far ahead of the output waits, however much a message expands.
const PIECES_PER_JOB: usize = 16;
/// Enough that no thread idles while the oldest job is delivered and the next is read.
const JOBS_PER_THREAD: usize = 3;

/// The `--threads` flag.
#[derive(clap::Args)]
pub struct ThreadArgs {
    /// Work on this many threads; the output is the same [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

/// Work that gives its result piece by piece.
pub trait Job: Send + 'static {
    type Piece: Send;

    fn run(self, emit: &mut dyn FnMut(Self::Piece));
}

/// A job that is filled with messages before it runs.
pub trait Batch: Job {
    fn is_full(&self) -> bool;
}

impl ThreadArgs {
    /// Reads `input` into batches, runs each once it is full, and delivers their pieces in order.
    ///
    /// When the input pauses, the batches under way are delivered at once. `add` sees the pause
    /// first, and should make its batch full, unless the output is of no use before its end.
    pub fn process<B: Batch>(
        &self,
        input: &InputArgs,
        new_batch: impl Fn() -> B,
        mut add: impl FnMut(Event<'_>, &mut B),
        mut deliver: impl FnMut(B::Piece) -> anyhow::Result<()>,
    ) -> anyhow::Result<()> {
        let mut pipeline = Pipeline::new(self, &mut deliver);
        let mut batch = new_batch();
        input.for_each_event(&mut |event| {
            let is_pause = matches!(event, Event::Pause);
            add(event, &mut batch);
            if !batch.is_full() {
                return if is_pause { pipeline.deliver_until(0) } else { Ok(()) };
            }
            let full = std::mem::replace(&mut batch, new_batch());
            if is_pause { pipeline.catch_up(full) } else { pipeline.submit(full) }
        })?;
        pipeline.finish(batch)
    }
}

/// The calling thread submits jobs and takes delivery. Small inputs start no other thread.
pub struct Pipeline<'a, J: Job> {
    threads: usize,
    deliver: &'a mut dyn FnMut(J::Piece) -> anyhow::Result<()>,
    running: VecDeque<Receiver<J::Piece>>,
    pool: Option<ThreadPool>,
}

impl<'a, J: Job> Pipeline<'a, J> {
    pub fn new(
        args: &ThreadArgs,
        deliver: &'a mut dyn FnMut(J::Piece) -> anyhow::Result<()>,
    ) -> Self {
        let threads = args.threads.or_else(|| std::thread::available_parallelism().ok());
        let threads = threads.map_or(1, NonZeroUsize::get).min(rayon::max_num_threads());
        Self { threads, deliver, running: VecDeque::new(), pool: None }
    }

    pub fn submit(&mut self, job: J) -> anyhow::Result<()> {
        if self.threads == 1 {
            return self.run_here(job);
        }
        let pool = match &self.pool {
            Some(pool) => pool,
            None => self.pool.insert(
                ThreadPoolBuilder::new()
                    .num_threads(self.threads)
                    .build()
                    .context("cannot start the threads; try --threads 1")?,
            ),
        };
        let (sender, receiver) = sync_channel(PIECES_PER_JOB);
        // Jobs start in order, so the one being delivered never waits for a thread. Sending fails
        // only once delivery has failed, and that ends the process.
        pool.spawn_fifo(move || job.run(&mut |piece| drop(sender.send(piece))));
        self.running.push_back(receiver);
        self.deliver_until(JOBS_PER_THREAD * self.threads)
    }

    /// Runs `job`, and delivers all that is outstanding. More jobs may follow.
    pub fn catch_up(&mut self, job: J) -> anyhow::Result<()> {
        if self.running.is_empty() {
            return self.run_here(job);
        }
        self.submit(job)?;
        self.deliver_until(0)
    }

    pub fn finish(mut self, last: J) -> anyhow::Result<()> {
        self.catch_up(last)
    }

    fn run_here(&mut self, job: J) -> anyhow::Result<()> {
        let mut outcome = Ok(());
        job.run(&mut |piece| {
            if outcome.is_ok() {
                outcome = (self.deliver)(piece);
            }
        });
        outcome
    }

    fn deliver_until(&mut self, still_running: usize) -> anyhow::Result<()> {
        let due = self.running.len().saturating_sub(still_running);
        self.running.drain(..due).flatten().try_for_each(&mut *self.deliver)
    }
}

#[cfg(test)]
mod tests {
    use std::ops::Range;

    use super::*;

    impl Job for Range<u32> {
        type Piece = u32;

        fn run(self, emit: &mut dyn FnMut(u32)) {
            self.for_each(emit);
        }
    }

    #[test]
    fn pieces_arrive_in_order_whatever_the_sizes_of_the_jobs() {
        for threads in 1..=4 {
            let mut random = fastrand::Rng::with_seed(threads as u64);
            let mut pieces = Vec::new();
            let mut deliver = |piece| {
                pieces.push(piece);
                Ok(())
            };
            let args = ThreadArgs { threads: NonZeroUsize::new(threads) };
            let mut pipeline = Pipeline::new(&args, &mut deliver);
            let mut start = 0;
            while start < 5000 {
                let end = start + random.u32(..100);
                pipeline.submit(start..end).unwrap();
                start = end;
            }
            pipeline.finish(start..6000).unwrap();
            assert!(pieces.into_iter().eq(0..6000));
        }
    }
}
