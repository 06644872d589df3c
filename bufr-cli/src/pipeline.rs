//! Runs jobs on several threads and delivers their results in order, in bounded memory.

use std::collections::VecDeque;
use std::num::NonZeroUsize;
use std::sync::mpsc::{Receiver, sync_channel};

use anyhow::Context;
use rayon::{ThreadPool, ThreadPoolBuilder};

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

    pub fn finish(mut self, last: J) -> anyhow::Result<()> {
        if self.running.is_empty() {
            return self.run_here(last);
        }
        self.submit(last)?;
        self.deliver_until(0)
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
