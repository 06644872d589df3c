//! Standard error and the exit status, which the whole process shares.
//!
//! A command calls [`failure`] for each fault that it can pass, and ends with `Ok(status())`. An
//! error that it returns ends the run with status 1, or 2 for a [`Usage`].

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::process::ExitCode;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use bufr_runtime::{Descriptor, print::one_line};

static FAILED: AtomicBool = AtomicBool::new(false);
static PROGRESS_SHOWN: AtomicBool = AtomicBool::new(false);

const ERASE_LINE: &str = "\r\x1b[K";

/// A mistake in the command line that the parser cannot see.
#[derive(Debug)]
pub struct Usage(pub String);

impl Display for Usage {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.0)
    }
}

impl std::error::Error for Usage {}

/// Reports a fault and makes the exit status 1.
pub fn failure(text: impl Display) {
    mark_failed();
    print("error: ", &text);
}

/// Makes the exit status 1, for a fault that is reported in another way.
pub fn mark_failed() {
    FAILED.store(true, Relaxed);
}

/// Reports a doubt that leaves the exit status alone.
pub fn warning(text: impl Display) {
    print("warning: ", &text);
}

/// Reports a fact, such as a closing count.
pub fn note(text: impl Display) {
    print("", &text);
}

/// Whether [`failure`] has been called.
pub fn has_failed() -> bool {
    FAILED.load(Relaxed)
}

/// 1 after a [`failure`], otherwise 0.
pub fn status() -> ExitCode {
    ExitCode::from(u8::from(has_failed()))
}

/// Reports the error that ended a command, if any, and gives the exit status.
pub fn conclude(outcome: anyhow::Result<ExitCode>) -> ExitCode {
    clear_progress();
    let error = match outcome {
        Ok(code) if code == ExitCode::SUCCESS => return status(),
        Ok(code) => return code,
        Err(error) => error,
    };
    let mut io_errors = error.chain().filter_map(|cause| cause.downcast_ref::<io::Error>());
    if !io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        failure(format_args!("{error:#}"));
    }
    if error.is::<Usage>() { ExitCode::from(2) } else { status() }
}

/// `count` and `noun`, in the plural where that is due.
pub fn counted(count: u64, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// The first few descriptors, and how many follow.
pub fn abridged(descriptors: impl ExactSizeIterator<Item = Descriptor>) -> String {
    const SHOWN: usize = 8;
    let len = descriptors.len();
    let shown: Vec<_> = descriptors.take(SHOWN).map(|each| each.to_string()).collect();
    match len {
        0 => "none".into(),
        1..=SHOWN => shown.join(" "),
        _ => format!("{} and {} more", shown.join(" "), len - SHOWN),
    }
}

/// The name that `typed` is most likely a slip for, if any comes close.
pub fn nearest<'a>(typed: &str, names: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    const MIN_LIKENESS: f64 = 0.85;
    let scored = names.map(|name| (strsim::jaro_winkler(name, typed), name));
    let (likeness, name) = scored.max_by(|a, b| a.0.total_cmp(&b.0))?;
    (likeness >= MIN_LIKENESS).then_some(name)
}

/// Shows a line that the next output to standard error replaces. Only for a terminal.
pub fn progress(text: &str) {
    PROGRESS_SHOWN.store(true, Relaxed);
    write(&format!("{ERASE_LINE}{text}"));
}

/// Removes the line of [`progress`].
pub fn clear_progress() {
    if PROGRESS_SHOWN.swap(false, Relaxed) {
        write(ERASE_LINE);
    }
}

fn print(label: &str, text: &dyn Display) {
    clear_progress();
    let text = text.to_string();
    let lines: Vec<_> = text.lines().map(one_line).collect();
    write(&format!("bufr: {label}{}\n", lines.join("\n")));
}

fn write(text: &str) {
    // With standard error gone there is nowhere to complain, and the data may still be wanted.
    let _ = io::stderr().write_all(text.as_bytes());
}
