//! Taking turns, and keeping the best time.

use std::time::{Duration, Instant};

use rustix::time::{ClockId, clock_gettime};

/// Long enough for the clock, and short enough that some samples meet no other process.
const SAMPLE: Duration = Duration::from_micros(300);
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
        let sample = Instant::now();
        (0..calls).for_each(|_| work());
        let elapsed = sample.elapsed();
        best = best.min(elapsed.as_nanos() as f64 / f64::from(calls));
        if elapsed < SAMPLE {
            calls *= 2;
        } else if start.elapsed() > turn {
            return best;
        }
    }
}

/// Another library, and how many messages one call of its work handles.
pub struct Peer<'a> {
    name: &'static str,
    messages: usize,
    work: Box<dyn FnMut() + 'a>,
}

impl<'a> Peer<'a> {
    pub fn new(name: &'static str, messages: usize, work: impl FnMut() + 'a) -> Self {
        Self { name, messages, work: Box::new(work) }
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
            *best = best.min(best_ns(&mut peer.work, TURN) / peer.messages as f64);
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
