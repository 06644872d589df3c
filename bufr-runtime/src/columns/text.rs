//! One text field of many rows.

use alloc::{borrow::Cow, vec::Vec};
use core::fmt;

use super::Node;
use crate::values::{is_missing_text, pad, pad_str, trim};
use crate::{ErrorKind, Text, kernels, values::TextValue};

/// Texts in one buffer.
///
/// ```
/// use bufr_runtime::columns::TextColumn;
///
/// let stations: TextColumn = [Some("ZIMM-LPT_"), None].into_iter().collect();
/// assert_eq!(stations.get(0).as_deref(), Some("ZIMM-LPT_"));
/// assert_eq!(stations.get(1), None);
/// ```
#[derive(Clone, Default)]
pub struct TextColumn {
    octets: Vec<u8>,
    /// Where each row's stored octets lie. The rows of a constant column share theirs.
    spans: Vec<[usize; 2]>,
}

impl TextColumn {
    /// The number of rows.
    pub fn len(&self) -> usize {
        self.spans.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.spans.is_empty()
    }

    /// The octets of `row` without padding, or `None` if it is missing or beyond the end.
    #[inline]
    pub fn bytes(&self, row: usize) -> Option<&[u8]> {
        self.stored(row).filter(|octets| !is_missing_text(octets)).map(trim)
    }

    /// The text of `row`, read as UTF-8 where it is valid as that and otherwise as Latin-1.
    pub fn get(&self, row: usize) -> Option<Cow<'_, str>> {
        let octets = self.bytes(row)?;
        let latin1 = |_| octets.iter().copied().map(char::from).collect();
        Some(str::from_utf8(octets).map_or_else(latin1, Cow::Borrowed))
    }

    /// Every text, as [`get`](Self::get) gives it.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = Option<Cow<'_, str>>> {
        (0..self.len()).map(|row| self.get(row))
    }

    /// Appends a row. `None` is missing.
    pub fn push(&mut self, text: Option<&str>) {
        let octets = text.map_or(&[0xff][..], str::as_bytes);
        self.grow(1, octets.len()).copy_from_slice(octets);
    }

    /// Removes all rows, and keeps the buffers.
    pub fn clear(&mut self) {
        self.keep(0);
    }

    /// Appends `count` rows of `len` octets each, which the caller must fill.
    pub(super) fn grow(&mut self, count: usize, len: usize) -> &mut [u8] {
        let start = self.octets.len();
        self.spans.extend((0..count).map(|row| [start + row * len, start + (row + 1) * len]));
        self.octets.resize(start + count * len, 0);
        &mut self.octets[start..]
    }

    /// Appends `count` more rows like the last.
    pub(super) fn repeat_last(&mut self, count: usize) {
        let last = self.spans.last().copied().unwrap_or_default();
        self.spans.resize(self.len() + count, last);
    }

    /// All rows end to end, if they differ and each has just `len` octets.
    pub(super) fn block(&self, len: usize) -> Option<&[u8]> {
        let spans = &self.spans[..];
        let deviations = kernels::with_best_instructions(
            #[inline(always)]
            || spans.iter().fold(0, |all, [start, end]| all | ((end - start) ^ len)),
        );
        let is_packed = deviations == 0 && self.octets.len() == self.len() * len;
        if !is_packed {
            return None;
        }
        // All rows are equal just if the octets equal themselves, moved on by one row.
        let from_second = self.octets.get(len..)?;
        (from_second != &self.octets[..from_second.len()]).then_some(&self.octets)
    }

    #[inline]
    fn stored(&self, row: usize) -> Option<&[u8]> {
        self.spans.get(row).map(|&[start, end]| &self.octets[start..end])
    }

    /// Fills `out` with a row as it is to be stored.
    pub(super) fn write(&self, row: usize, out: &mut [u8]) -> Result<(), ErrorKind> {
        match self.stored(row) {
            Some(octets) if octets.len() == out.len() => {
                out.copy_from_slice(octets);
                Ok(())
            }
            Some(octets) if !is_missing_text(octets) => match str::from_utf8(octets) {
                Ok(text) => pad_str(text, out),
                Err(_) => pad(octets, out),
            },
            _ => Text::<1>::MISSING.write(out),
        }
    }
}

impl Node for TextColumn {
    fn new() -> Self {
        Self::default()
    }

    fn rows(&self) -> usize {
        self.len()
    }

    fn keep(&mut self, rows: usize) {
        self.spans.truncate(rows);
        self.octets.truncate(self.spans.last().map_or(0, |&[_, end]| end));
    }

    fn expand_runs(&mut self) {}

    fn child(&self, _: usize) -> Option<&dyn Node> {
        Some(self)
    }

    fn child_mut(&mut self, _: usize) -> Option<&mut dyn Node> {
        Some(self)
    }

    fn texts(&self) -> Option<&TextColumn> {
        Some(self)
    }

    fn texts_mut(&mut self) -> Option<&mut TextColumn> {
        Some(self)
    }
}

impl<'a> FromIterator<Option<&'a str>> for TextColumn {
    fn from_iter<I: IntoIterator<Item = Option<&'a str>>>(texts: I) -> Self {
        let mut column = Self::default();
        texts.into_iter().for_each(|text| column.push(text));
        column
    }
}

impl fmt::Debug for TextColumn {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.iter()).finish()
    }
}
