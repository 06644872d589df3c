//! Shows on a terminal how far a long run has come.

use std::io::{self, IsTerminal};
use std::path::PathBuf;
use std::sync::atomic::Ordering::Relaxed;
use std::time::{Duration, Instant};

use super::feed::OCTETS_READ;
use crate::{output, report};

const FIRST_AFTER: Duration = Duration::from_secs(1);
const THEN_EVERY: Duration = Duration::from_millis(200);

pub struct Progress {
    /// `None` where nobody watches, or where the line would run into the data.
    due: Option<Instant>,
    total_octets: Option<u64>,
}

impl Progress {
    pub fn new(files: &[PathBuf]) -> Self {
        if !io::stderr().is_terminal() || output::may_reach_terminal() {
            return Self { due: None, total_octets: None };
        }
        let len = |path: &PathBuf| Some(path.metadata().ok().filter(|file| file.is_file())?.len());
        Self { due: Some(Instant::now() + FIRST_AFTER), total_octets: files.iter().map(len).sum() }
    }

    pub fn update(&mut self, messages: u64) {
        if self.due.is_none_or(|due| Instant::now() < due) {
            return;
        }
        self.due = Some(Instant::now() + THEN_EVERY);
        let read = OCTETS_READ.load(Relaxed);
        let share = self.total_octets.and_then(|total| (100 * read).checked_div(total));
        let share = share.map(|percent| format!(" ({percent}%)")).unwrap_or_default();
        report::progress(&format!("{messages} messages, {} MB{share}", read / 1_000_000));
    }
}
