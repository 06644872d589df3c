//! Values that are found by testing their coordinates, or that lie in an optional block.
//!
//! Generated code notes for each coordinate whether it has the wanted value, and fills a field from
//! the first candidate whose coordinates do. In uncompressed data such a note is a `bool`. In
//! compressed data it is a set of [`Rows`].

use core::ops::{BitAnd, BitOr, Not, Range};

use crate::bits::Reader;
use crate::fields::{FieldReader, FieldWriter};
use crate::shape::{Part, Role};
use crate::{Error, ErrorKind, Format};

/// A set of the subsets that are read together.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub struct Rows([u128; 2]);

impl Rows {
    /// The most subsets that are read together.
    pub(crate) const MAX: usize = 256;
    pub const NONE: Self = Self([0; 2]);
    pub const ALL: Self = Self([u128::MAX; 2]);

    fn contains(self, row: usize) -> bool {
        self.0[row / 128] >> (row % 128) & 1 != 0
    }

    fn insert(&mut self, row: usize) {
        self.0[row / 128] |= 1 << (row % 128);
    }

    /// The first stretch of members within `rows`.
    fn first_run(self, mut rows: Range<usize>) -> Option<Range<usize>> {
        let end = rows.end;
        let start = rows.find(|&row| self.contains(row))?;
        Some(start..rows.find(|&row| !self.contains(row)).unwrap_or(end))
    }
}

impl BitAnd for Rows {
    type Output = Self;

    fn bitand(self, other: Self) -> Self {
        Self([self.0[0] & other.0[0], self.0[1] & other.0[1]])
    }
}

impl BitOr for Rows {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self([self.0[0] | other.0[0], self.0[1] | other.0[1]])
    }
}

impl Not for Rows {
    type Output = Self;

    fn not(self) -> Self {
        Self(self.0.map(Not::not))
    }
}

impl Part {
    /// The parts of a replication's body.
    #[inline(always)]
    pub const fn body_parts(&self) -> &'static [Part] {
        match self.role {
            Role::Replication { body, .. } => body.parts(),
            _ => &[],
        }
    }

    /// The raw value that `convert` gives for this part's format.
    #[inline(always)]
    pub fn raw_with(
        &'static self,
        convert: impl FnOnce(Format) -> Result<u64, ErrorKind>,
    ) -> Result<u64, Error> {
        convert(self.encoding().format()).map_err(|kind| Error::of(kind, self))
    }
}

impl Reader<'_> {
    /// Reads the count of the replication `part`, and returns how often the data holds its body.
    pub fn passes(&mut self, part: &'static Part) -> Result<usize, Error> {
        let Role::Replication { count, body } = part.role else { return Ok(0) };
        Ok(count.passes(self.count(count, body, body.min_values)?))
    }
}

impl FieldReader<'_> {
    /// As [`Reader::passes`]. After an error there are none.
    pub fn passes(&mut self, part: &'static Part) -> usize {
        if self.result.is_err() {
            return 0;
        }
        self.reader.passes(part).map_err(|error| self.result = Err(error)).unwrap_or(0)
    }

    /// The rows in which the number `part` has one of the `wanted` raw values. It stays unread.
    pub fn rows_with(&mut self, rows: usize, part: &'static Part, wanted: &[u64]) -> Rows {
        let before = self.reader;
        let mut found = Rows::NONE;
        self.number_field(part, rows, &mut |start, raws, _| {
            let matching = (start..).zip(raws.iter()).filter(|(_, raw)| wanted.contains(raw));
            matching.for_each(|(row, _)| found.insert(row));
            Ok(())
        });
        self.reader = before;
        found
    }

    /// Lets `read` take the next field for the `chosen` rows only. It stays unread.
    pub fn for_rows<R>(
        &mut self,
        rows: &mut [R],
        chosen: Rows,
        read: impl Fn(&mut [R], &mut Self),
    ) {
        let before = self.reader;
        let first = self.first;
        let mut next = 0;
        while let Some(run) = chosen.first_run(next..rows.len()) {
            next = run.end;
            self.first = first + run.start;
            read(&mut rows[run], self);
            self.reader = before;
        }
        self.first = first;
    }
}

impl FieldWriter<'_, '_> {
    /// Writes the count of an optional block, which is there if any of `rows` needs it. Returns
    /// whether it is.
    pub fn optional_block<R, I>(
        &mut self,
        rows: &[R],
        part: &'static Part,
        at: impl Fn(&R) -> &I,
        is_needed: impl Fn(&I) -> bool,
    ) -> bool {
        let is_there = rows.iter().any(|row| is_needed(at(row)));
        self.result = self.result.and_then(|()| self.count(part.count(), is_there.into()));
        is_there
    }

    /// As [`require_place`], for each of `rows`.
    pub fn require_place<R, I>(
        &mut self,
        rows: &[R],
        at: impl Fn(&R) -> &I,
        has_place: impl Fn(&I) -> bool,
        name: &'static &'static str,
    ) {
        if let (Ok(()), Some(row)) = (self.result, rows.iter().position(|row| !has_place(at(row))))
        {
            self.result = require_place(false, name).map_err(|error| error.in_subset(row));
        }
    }
}

/// Which of several fields that compete for the same places takes place `n`, counted from 0.
pub fn nth_present(is_present: &[bool], n: usize) -> Option<usize> {
    (0..is_present.len()).filter(|&field| is_present[field]).nth(n)
}

/// Refuses to write a struct whose field `name` has a value, but no place in the message.
#[inline]
pub fn require_place(has_place: bool, name: &'static &'static str) -> Result<(), Error> {
    if has_place { Ok(()) } else { Err(Error::from(ErrorKind::NoPlace).in_field(name)) }
}
