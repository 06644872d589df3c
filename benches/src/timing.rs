//! Taking turns, and keeping the best time.
//!
//! Times are the processor's. By the clock, other processes would slow long calls more than short
//! ones, and the long calls are the peers'.

use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// Long enough for the clock, and short enough that some samples meet no other process.
const SAMPLE_NS: f64 = 300_000.0;
const TURN: Duration = Duration::from_millis(25);
const ROUNDS: usize = 12;

/// A name, and the work to time.
pub type Contender<'a> = (String, Box<dyn FnMut() + 'a>);

pub fn contender<'a>(name: impl Into<String>, work: impl FnMut() + 'a) -> Contender<'a> {
    (name.into(), Box::new(work))
}

/// The least nanoseconds that one call took during about `turn`.
pub fn best_ns(work: &mut dyn FnMut(), turn: Duration) -> f64 {
    let (start, mut calls, mut best) = (Instant::now(), 1, f64::INFINITY);
    loop {
        let sample = processor_ns();
        (0..calls).for_each(|_| work());
        let elapsed = processor_ns() - sample;
        if elapsed < SAMPLE_NS {
            calls *= 2;
            continue;
        }
        best = best.min(elapsed / f64::from(calls));
        if start.elapsed() > turn {
            return best;
        }
    }
}

/// Another library, and how many messages one call of its work handles.
pub struct Peer<'a> {
    name: &'static str,
    messages: usize,
    /// Gives the least nanoseconds that one call took during a turn.
    turn: Box<dyn FnMut() -> f64 + 'a>,
}

impl<'a> Peer<'a> {
    pub fn new(name: &'static str, messages: usize, mut work: impl FnMut() + 'a) -> Self {
        Self { name, messages, turn: Box::new(move || best_ns(&mut work, TURN)) }
    }

    /// A peer in another process. `work` returns the nanoseconds of processor time that it took.
    pub fn timing_itself(
        name: &'static str,
        messages: usize,
        mut work: impl FnMut() -> f64 + 'a,
    ) -> Self {
        let turn = move || {
            let (start, mut best) = (Instant::now(), work());
            while start.elapsed() < TURN {
                best = best.min(work());
            }
            best
        };
        Self { name, messages, turn: Box::new(turn) }
    }
}

/// Prints a line for each of `ours`, against the fastest of `peers`. One call of ours handles
/// `our_messages`.
pub fn race(mut ours: Vec<Contender<'_>>, our_messages: usize, mut peers: Vec<Peer<'_>>) {
    let mut our_ns = vec![f64::INFINITY; ours.len()];
    let mut their_ns = vec![f64::INFINITY; peers.len()];
    for _ in 0..ROUNDS {
        for ((_, work), best) in ours.iter_mut().zip(&mut our_ns) {
            *best = best.min(best_ns(work, TURN) / our_messages as f64);
        }
        for (peer, best) in peers.iter_mut().zip(&mut their_ns) {
            *best = best.min((peer.turn)() / peer.messages as f64);
        }
    }
    let fastest = peers.iter().zip(their_ns).min_by(|a, b| a.1.total_cmp(&b.1));
    let Some((peer, peer_ns)) = fastest else { return };
    ours.iter().zip(our_ns).for_each(|((case, _), ns)| print(case, ns, peer.name, peer_ns));
}

/// The processor time that this process has used, which other processes do not add to.
pub fn processor_ns() -> f64 {
    let time = clock_gettime(ClockId::ProcessCPUTime);
    time.tv_sec as f64 * 1e9 + time.tv_nsec as f64
}

pub fn print(case: &str, our_ns: f64, peer: &str, peer_ns: f64) {
    println!("{case}\t{our_ns:.0}\t{peer}\t{peer_ns:.0}\t{:.1}", peer_ns / our_ns);
}
