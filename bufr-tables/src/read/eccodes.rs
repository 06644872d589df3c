//! ecCodes' `sequence.def` and code tables. Its `element.table` is a table of rows like any other.

use bufr_runtime::Descriptor;

use super::cell;
use super::collector::Collector;
use crate::entry::Sequence;
use crate::error::{Position, TableError};
use crate::fault::Fault;

fn without_comment(line: &str) -> &str {
    line.split('#').next().unwrap_or_default()
}

/// Whether the text starts like `"301011" = [`.
pub(super) fn holds_sequences(text: &str) -> bool {
    let first = text.lines().map(without_comment).find(|line| !line.trim().is_empty());
    let name = first.and_then(|line| line.split_once('=')).map(|(name, _)| name);
    name.is_some_and(|name| name.trim().trim_matches('"').parse::<Descriptor>().is_ok())
}

/// A word, or one of the marks `=`, `[` and `]`.
struct Token<'a> {
    text: &'a str,
    at: Position,
}

fn tokens(text: &str) -> Vec<Token<'_>> {
    let is_gap = |it: char| it.is_whitespace() || matches!(it, ',' | '"');
    let is_mark = |it: char| matches!(it, '=' | '[' | ']');
    let mut tokens = Vec::new();
    for (index, line) in text.lines().enumerate() {
        let mut at = Position { line: index + 1, column: 1 };
        // Each piece is a word and the character that ends it. Either may be absent.
        for piece in without_comment(line).split_inclusive(|it| is_gap(it) || is_mark(it)) {
            let word = piece.trim_end_matches(|it| is_gap(it) || is_mark(it));
            for text in [word, &piece[word.len()..]] {
                if !text.trim_matches(is_gap).is_empty() {
                    tokens.push(Token { text, at });
                }
                at.column += text.chars().count();
            }
        }
    }
    tokens
}

/// Reads definitions such as `"301011" = [ 004001, 004002, 004003 ]`.
pub(super) fn sequences(text: &str, collector: &mut Collector<'_>) {
    let tokens = tokens(text);
    let mut rest = &tokens[..];
    while let [name, after_name @ ..] = rest {
        // A definition ends with `]`, or else before the name of the next.
        let is_last = |index: usize| {
            after_name[index].text == "]"
                || after_name.get(index + 2).is_some_and(|it| it.text == "=")
        };
        let is_stray = after_name.get(1).is_some_and(|token| token.text == "=");
        let last = (0..after_name.len()).find(|&index| is_last(index));
        let len = if is_stray { 0 } else { last.map_or(after_name.len(), |last| last + 1) };
        match cell::descriptor(name.text) {
            Ok(descriptor) => match members(descriptor, name.at, &after_name[..len]) {
                Ok(members) => {
                    collector.add_sequence(Sequence::new(descriptor, "", members), name.at);
                }
                Err(error) => collector.reject(Some(descriptor), error),
            },
            Err(fault) => collector.reject(None, name.at.error(fault)),
        }
        rest = &after_name[len..];
    }
}

/// `tokens` are those after the name of `sequence`, which stands at `start`.
fn members(
    sequence: Descriptor,
    start: Position,
    tokens: &[Token<'_>],
) -> Result<Vec<Descriptor>, TableError> {
    for (token, expected) in tokens.iter().zip(["`=`", "`[`"]) {
        if token.text != expected.trim_matches('`') {
            return Err(token.at.error(Fault::expected(expected, token.text)));
        }
    }
    let [_, _, members @ .., Token { text: "]", .. }] = tokens else {
        return Err(start.error(Fault::NotClosed(sequence)));
    };
    let member = |token: &Token<'_>| cell::descriptor(token.text).map_err(|it| token.at.error(it));
    members.iter().map(member).collect()
}

/// Reads lines of `figure figure meaning`. Other lines are headings and ranges.
pub(super) fn code_table(element: Descriptor, text: &str, collector: &mut Collector<'_>) {
    for line in text.lines() {
        let mut words = line.split_whitespace();
        if let Some(Ok(value)) = words.next().map(str::parse) {
            let meaning = words.skip(1).collect::<Vec<_>>().join(" ");
            collector.add_code(element, value, &cell::text(&meaning));
        }
    }
}
