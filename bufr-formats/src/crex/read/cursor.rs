//! A place in a stream of text that can look ahead, go back, and tell its line and column.

use std::io::{self, Read};
use std::ops::Range;

use crate::crex::MAX_MESSAGE_LEN;
use crate::crex::error::{Error, ErrorKind, Position, quoted};

const READ_LEN: usize = 1 << 16;

/// More than any group has: a check digit, a sign and 999 digits.
const MAX_GROUP_LEN: usize = 1024;

/// Offsets index the buffer, and stay valid until the next [`release`](Self::release).
pub(super) struct Cursor<R> {
    input: R,
    buffer: Vec<u8>,
    /// The offset of the next octet.
    pub at: usize,
    /// The offset of the first octet that is still needed, and its place in the text.
    kept: usize,
    kept_place: LineCounter,
    has_ended: bool,
    failure: Option<io::Error>,
}

impl<R: Read> Cursor<R> {
    pub fn new(input: R) -> Self {
        Self {
            input,
            buffer: Vec::new(),
            at: 0,
            kept: 0,
            kept_place: LineCounter::default(),
            has_ended: false,
            failure: None,
        }
    }

    /// The octet so far ahead. The input seems to end if reading fails or the message is too long,
    /// and [`error`](Self::error) then gives the real cause.
    pub fn peek(&mut self, ahead: usize) -> Option<u8> {
        let offset = self.at + ahead;
        while offset >= self.buffer.len() && !self.has_ended && !self.is_too_long() {
            self.read_more();
        }
        self.buffer.get(offset).copied()
    }

    fn is_too_long(&self) -> bool {
        self.at - self.kept > MAX_MESSAGE_LEN
    }

    fn read_more(&mut self) {
        let filled = self.buffer.len();
        self.buffer.resize(filled + READ_LEN, 0);
        let read = self.input.read(&mut self.buffer[filled..]);
        self.buffer.truncate(filled + read.as_ref().unwrap_or(&0));
        match read {
            Ok(count) => self.has_ended = count == 0,
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => {
                self.has_ended = true;
                self.failure = Some(error);
            }
        }
    }

    pub fn is_at(&mut self, word: &[u8]) -> bool {
        word.iter().enumerate().all(|(ahead, &octet)| self.peek(ahead) == Some(octet))
    }

    pub fn skip_blanks(&mut self) {
        while self.peek(0).is_some_and(|octet| octet.is_ascii_whitespace()) {
            self.at += 1;
        }
    }

    /// Passes blanks, and then `word` if it is there.
    pub fn take(&mut self, word: &[u8]) -> bool {
        self.skip_blanks();
        let is_there = self.is_at(word);
        self.at += if is_there { word.len() } else { 0 };
        is_there
    }

    /// Whether a group may end here.
    pub fn is_at_separator(&mut self) -> bool {
        self.peek(0).is_none_or(|octet| octet.is_ascii_whitespace() || octet == b'+')
    }

    /// Passes all up to the next blank or plus sign.
    pub fn rest_of_group(&mut self) -> Range<usize> {
        let start = self.at;
        while !self.is_at_separator() && self.at - start < MAX_GROUP_LEN {
            self.at += 1;
        }
        start..self.at
    }

    pub fn slice(&self, range: Range<usize>) -> &[u8] {
        &self.buffer[range]
    }

    /// Up to `len` of the octets that were passed last.
    pub fn behind(&self, len: usize) -> &[u8] {
        &self.buffer[self.at.saturating_sub(len).max(self.kept)..self.at]
    }

    /// Gives up what has been passed, but for the last `len` octets.
    pub fn release(&mut self, len: usize) {
        let kept = self.at - self.behind(len).len();
        self.kept_place.pass(&self.buffer[self.kept..kept]);
        self.kept = kept;
        if self.kept > READ_LEN {
            self.buffer.drain(..self.kept);
            self.at -= std::mem::take(&mut self.kept);
        }
    }

    pub fn position(&self, offset: usize) -> Position {
        let mut counter = self.kept_place;
        counter.pass(&self.buffer[self.kept..offset]);
        counter.position()
    }

    pub fn take_failure(&mut self) -> Option<Error> {
        self.failure.take().map(|error| ErrorKind::Io(error).into())
    }

    pub fn error(&mut self, offset: usize, mut kind: ErrorKind) -> Error {
        if self.is_too_long() {
            kind = ErrorKind::Limit { limit: MAX_MESSAGE_LEN, what: "octets" };
        }
        self.take_failure().unwrap_or_else(|| kind.into()).at(self.position(offset))
    }

    /// The error for the group at `offset`, where `expected` should be.
    pub fn unexpected(&mut self, offset: usize, expected: impl Into<String>) -> Error {
        let end = self.rest_of_group().end;
        let found = if offset < end {
            quoted(self.slice(offset..end))
        } else if self.is_at(b"+") {
            quoted(if self.is_at(b"++") { b"++" } else { b"+" })
        } else {
            "the end of the input".to_owned()
        };
        self.error(offset, ErrorKind::Unexpected { expected: expected.into(), found })
    }
}

/// Counts lines that end in LF, CR LF, the CR CR LF of the GTS, or CR alone.
#[derive(Clone, Copy, Default)]
struct LineCounter {
    lines: u64,
    columns: u64,
    /// The carriage returns that were passed last. They end lines unless a line feed follows.
    returns: u64,
}

impl LineCounter {
    fn pass(&mut self, text: &[u8]) {
        for &octet in text {
            match octet {
                b'\r' => *self = Self { columns: 0, returns: self.returns + 1, ..*self },
                b'\n' => *self = Self { lines: self.lines + 1, ..Self::default() },
                _ => {
                    self.lines += std::mem::take(&mut self.returns);
                    self.columns += 1;
                }
            }
        }
    }

    fn position(self) -> Position {
        Position { line: self.lines + self.returns + 1, column: self.columns + 1 }
    }
}
