//! Reading Section 2: the values, with their check digits.

use std::io::Read;

use bufr_runtime::Message;
use bufr_tables::ElementKind;

use super::cursor::Cursor;
use crate::crex::error::{Error, ErrorKind};
use crate::crex::form::{Form, is_all_slashes};
use crate::crex::message::{Content, Stored};
use crate::crex::tree::{COUNT, Site, Step, Tree, as_count, walk};
use crate::crex::units::decimal;

/// As in BUFR. Edition 1 sets no limit, and a subset of two characters costs far more in memory.
const MAX_SUBSETS: usize = u16::MAX as usize;

/// Reads the subsets, up to and including the `++` that ends them.
pub(super) fn read(
    cursor: &mut Cursor<impl Read>,
    tree: &Tree<Form>,
    has_check_digits: bool,
) -> Result<Vec<Vec<Stored>>, Error> {
    let mut reader = ValueReader {
        cursor,
        next_check_digit: has_check_digits.then_some(0),
        values_left: Message::DEFAULT_MAX_VALUES,
    };
    let mut subsets = Vec::new();
    loop {
        let mut values = Vec::new();
        walk(&tree.parts, &mut |step| {
            let Step::Value { site } = step else { return Ok(0) };
            let content = reader
                .value(&tree.sites[site], values.is_empty())
                .map_err(|error| error.of_value(subsets.len(), values.len(), &tree.sites[site]))?;
            let count = as_count(content.datum());
            values.push(Stored { site, content });
            Ok::<_, Error>(count)
        })?;
        subsets.push(values);

        let cursor = &mut *reader.cursor;
        if cursor.take(b"++") {
            return Ok(subsets);
        }
        if !cursor.take(b"+") {
            let expected = format!("`+` or `++` after the last value of subset {}", subsets.len());
            return Err(cursor.unexpected(cursor.at, expected));
        }
        if subsets.len() == MAX_SUBSETS {
            let kind = ErrorKind::Limit { limit: MAX_SUBSETS, what: "subsets" };
            return Err(cursor.error(cursor.at, kind));
        }
    }
}

struct ValueReader<'c, R> {
    cursor: &'c mut Cursor<R>,
    /// `None` in a message without check digits.
    next_check_digit: Option<u8>,
    values_left: usize,
}

impl<R: Read> ValueReader<'_, R> {
    fn value(&mut self, site: &Site<Form>, starts_subset: bool) -> Result<Content, Error> {
        self.cursor.skip_blanks();
        let start = self.cursor.at;
        if self.values_left == 0 {
            let kind = ErrorKind::Limit { limit: Message::DEFAULT_MAX_VALUES, what: "values" };
            return Err(self.cursor.error(start, kind));
        }
        self.values_left -= 1;
        self.check_digit(starts_subset)?;

        let form = &site.storage;
        let content = match form.kind {
            ElementKind::Text => self.text(form.width),
            _ => {
                let range = self.cursor.rest_of_group();
                number(self.cursor.slice(range), form)
            }
        };
        content
            .filter(|content| site.descriptor != COUNT || matches!(content, Content::Number(_)))
            .ok_or_else(|| self.cursor.unexpected(start, self.description(site)))
    }

    /// By the regulation each subset counts from 0. In practice the digits start at 1 and run on
    /// through the message. So a subset may start in any of these ways.
    fn check_digit(&mut self, starts_subset: bool) -> Result<(), Error> {
        let Some(expected) = self.next_check_digit else { return Ok(()) };
        let cursor = &mut *self.cursor;
        let Some(digit) = cursor.peek(0).filter(u8::is_ascii_digit) else {
            return Err(cursor.unexpected(cursor.at, "a value with its check digit"));
        };
        let found = digit - b'0';
        if found != expected && !(starts_subset && found <= 1) {
            return Err(cursor.error(cursor.at, ErrorKind::CheckDigit { expected, found }));
        }
        cursor.at += 1;
        self.next_check_digit = Some((found + 1) % 10);
        Ok(())
    }

    /// Text is cut by its width. The end of a line ends it early, since editors and mail drop the
    /// blanks that stand there.
    fn text(&mut self, width: usize) -> Option<Content> {
        let cursor = &mut *self.cursor;
        let start = cursor.at;
        while cursor.at - start < width && !matches!(cursor.peek(0)?, b'\r' | b'\n') {
            cursor.at += 1;
        }
        if !cursor.is_at_separator() {
            return None;
        }
        let text = cursor.slice(start..cursor.at);
        Some(match text.len() == width && is_all_slashes(text) {
            true => Content::Missing,
            false => Content::Text(text.trim_ascii_end().into()),
        })
    }

    /// What would have been read as a value of `site`.
    fn description(&self, site: &Site<Form>) -> String {
        let Form { width, kind, .. } = site.storage;
        let plural = if width == 1 { "" } else { "s" };
        let digit = if self.next_check_digit.is_some() { "a check digit and " } else { "" };
        match kind {
            _ if site.descriptor == COUNT => format!("{digit}a count of {width} digits"),
            ElementKind::Text => format!("{digit}a text of {width} character{plural}"),
            ElementKind::Flags => format!("{digit}{width} octal digit{plural}"),
            _ if width > 19 => format!("{digit}{width} digits, with a value of at most 64 bits"),
            _ => format!("{digit}{width} digit{plural}"),
        }
    }
}

fn number(group: &[u8], form: &Form) -> Option<Content> {
    if group.len() == form.width && is_all_slashes(group) {
        return Some(Content::Missing);
    }
    let after_minus = group.strip_prefix(b"-").filter(|_| form.kind == ElementKind::Number);
    let digits = Some(after_minus.unwrap_or(group)).filter(|digits| digits.len() == form.width)?;
    // A group has no plus sign, which this would accept.
    let magnitude =
        i128::from(u64::from_str_radix(str::from_utf8(digits).ok()?, form.radix()).ok()?);
    let mantissa = if after_minus.is_some() { -magnitude } else { magnitude };
    decimal(mantissa, form.scale).map(Content::Number)
}
