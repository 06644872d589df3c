//! ecCodes' `sequence.def` and code tables. Its `element.table` is a table of rows like any other.

use bufr_runtime::Descriptor;

use super::{Position, TableError, cell};
use crate::Sequence;
use crate::entry::Entries;

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
}

/// Whether the text starts like `"301011" = [`.
pub(super) fn holds_sequences(text: &str) -> bool {
    let first = text.lines().map(without_comment).find(|line| !line.trim().is_empty());
    let name = first.and_then(|line| line.split_once('=')).map(|(name, _)| name);
    name.is_some_and(|name| name.trim().trim_matches('"').parse::<Descriptor>().is_ok())
}

/// Words and the marks `=`, `[` and `]`.
fn tokens(text: &str) -> impl Iterator<Item = (Position, &str)> {
    text.lines().zip(1..).flat_map(|(line, number)| {
        let mut column = 1;
        let is_gap = |it: char| it.is_whitespace() || matches!(it, ',' | '"');
        let is_mark = |it: char| matches!(it, '=' | '[' | ']');
        let pieces = without_comment(line).split_inclusive(move |it| is_gap(it) || is_mark(it));
        pieces.flat_map(move |piece| {
            let word = piece.trim_end_matches(|it| is_gap(it) || is_mark(it));
            let mark = piece[word.len()..].trim_matches(is_gap);
            let at = |column| Position { line: number, column };
            let tokens = [(at(column), word), (at(column + word.chars().count()), mark)];
            column += piece.chars().count();
            tokens.into_iter().filter(|(_, token)| !token.is_empty())
        })
    })
}

pub(super) fn sequences(text: &str, entries: &mut Entries) -> Result<(), TableError> {
    let mut tokens = tokens(text);
    while let Some((start, name)) = tokens.next() {
        let descriptor = cell::descriptor(name).map_err(|fault| start.error(fault))?;
        let unfinished = || start.error(format!("sequence {descriptor} is not closed by `]`"));
        for expected in ["=", "["] {
            let (at, found) = tokens.next().ok_or_else(unfinished)?;
            if found != expected {
                return Err(at.error(format!("expected `{expected}`, found {found:?}")));
            }
        }
        let mut members = Vec::new();
        loop {
            match tokens.next().ok_or_else(unfinished)? {
                (_, "]") => break,
                (_, "=") => return Err(unfinished()),
                (at, word) => members.push(cell::descriptor(word).map_err(|it| at.error(it))?),
            }
        }
        entries.add_sequence(Sequence::new(descriptor, "", members), start)?;
    }
    Ok(())
}

/// Reads lines of `figure figure meaning`. Other lines are headings and ranges.
pub(super) fn code_table(element: Descriptor, text: &str, entries: &mut Entries) {
    for line in text.lines() {
        let mut words = line.split_whitespace();
        if let Some(Ok(value)) = words.next().map(str::parse) {
            let meaning = words.skip(1).collect::<Vec<_>>().join(" ");
            entries.add_code(element, value, &cell::text(&meaning));
        }
    }
}
