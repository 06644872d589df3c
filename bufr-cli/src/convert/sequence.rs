//! The file that keeps the last sequence number from one run to the next.

use std::fs::File;
use std::io::{Read, Write};
use std::path::{Path, PathBuf};

use bufr_formats::Effect;
use bufr_runtime::gts::Sequence;

use super::account::Account;
use super::lock::Lock;
use crate::input::name_of;
use crate::output::Output;

/// Takes `count` numbers, at least one, and returns the first. They are on record before any
/// bulletin bears them, so a run that fails leaves a gap and never a repeat.
pub fn take(
    path: &Path,
    count: usize,
    others: &[PathBuf],
    account: &mut Account,
) -> anyhow::Result<Sequence> {
    let _lock = Lock::acquire(path)?;
    let first = last_used(path).map(Sequence::next).unwrap_or_else(|error| {
        let cause = "no sequence number on record, so the first bulletin is 001";
        account.record(
            Effect::Warning,
            cause,
            format_args!("{}: {error}; the first bulletin is 001", name_of(path)),
        );
        Sequence::FIRST
    });
    let last = (1..count).fold(first, |number, _| number.next());
    let mut output = Output::create(Some(path), others)?;
    writeln!(output, "{last}")?;
    output.finish()?;
    Ok(first)
}

fn last_used(path: &Path) -> anyhow::Result<Sequence> {
    let mut text = String::new();
    File::open(path)?.take(64).read_to_string(&mut text)?;
    let word = text.trim_start_matches('\u{feff}').split_whitespace().next().unwrap_or_default();
    let number: i64 =
        word.parse().map_err(|_| anyhow::anyhow!("expected a number, found {word:?}"))?;
    Ok(Sequence::new(number.clamp(1, 999) as u16).unwrap_or(Sequence::FIRST))
}
