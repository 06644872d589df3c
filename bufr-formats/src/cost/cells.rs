//! Cutting a line into its fields, and reading each.

use super::finding::{Finding, Place, at};
use super::layout::{Field, INVALID_FLAGS};
use crate::Effect;
use crate::text::{self, Line};

/// What writers put for a missing value, besides the field's own mark.
const MISSING_MARKS: [f64; 9] = [-9.0, -9.9, -9.99, -9.999, -99.0, -99.9, -99.99, -99.999, -9999.0];

/// The text of one field.
#[derive(Clone, Copy)]
pub(super) struct Cell<'a> {
    pub text: &'a str,
    pub place: Place,
    field: &'a Field,
}

/// A line with one word for each field is cut at its blanks. Otherwise, as when a wide value touches
/// its neighbour, every number must stand exactly in its columns: a shifted line is never misread.
pub(super) fn split<'a, const N: usize>(
    line: &'a Line,
    fields: &'a [Field; N],
) -> Result<[Cell<'a>; N], Finding> {
    let mut cells =
        fields.each_ref().map(|field| Cell { text: "", place: at(line.number, 1), field });
    if line.whole && line.text.split_ascii_whitespace().count() == N {
        for (cell, (column, word)) in cells.iter_mut().zip(words(&line.text)) {
            cell.text = word;
            cell.place.column = column;
        }
        // A satellite written as `G 5` is two words, which can make up for two that touch.
        if cells[0].text.ends_with(|last: char| last.is_ascii_digit()) {
            return Ok(cells);
        }
    }
    split_by_columns(line, &mut cells)?;
    Ok(cells)
}

fn split_by_columns<'a>(line: &'a Line, cells: &mut [Cell<'a>]) -> Result<(), Finding> {
    let mut rest = line.text.as_str();
    let mut column = 1;
    for cell in cells {
        let Field { name, width, decimals, .. } = *cell.field;
        let len = rest.char_indices().nth(width).map_or(rest.len(), |(offset, _)| offset);
        let (text, after) = rest.split_at(len);
        cell.text = text.trim();
        cell.place.column = column + text.len() - text.trim_start().len();
        let ends_in_last_column = len == width && !text.ends_with(' ');
        let is_aligned = match decimals {
            0 => ends_in_last_column || name == "satellite",
            _ => ends_in_last_column && text.find('.') == Some(width - decimals - 1),
        };
        let is_cut_off = text.is_empty() && !line.whole;
        if is_cut_off || !(is_aligned || cell.is_blank() || text::is_overflow(cell.text)) {
            let last = column + width - 1;
            let found = cell.text;
            let detail = format!(
                "expected it in columns {column}-{last} with {decimals} decimals, found {found:?}"
            );
            return Err(Finding::new(
                cell.place,
                Effect::Error,
                format!("unreadable {name}"),
                detail,
            ));
        }
        rest = after;
        column += width;
    }
    if !rest.is_empty() {
        let detail = format!("found {:?}", rest.trim());
        return Err(Finding::new(
            at(line.number, column),
            Effect::Error,
            "text after the last field",
            detail,
        ));
    }
    Ok(())
}

/// Each word and its column.
pub(crate) fn words(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let pieces = text.split(' ').scan(1, |column, word| {
        let start = *column;
        *column += word.len() + 1;
        Some((start, word))
    });
    pieces.filter(|(_, word)| !word.is_empty())
}

/// Reads the flags of a header (PCDH) or of a sample (PCDD).
pub(super) fn flags(text: &str, place: Place, name: &str) -> Result<Option<u32>, Finding> {
    match u32::from_str_radix(text, 16) {
        Ok(flags) => Ok((flags & INVALID_FLAGS == 0).then_some(flags)),
        Err(_) => Err(unreadable(place, name, "up to 8 hexadecimal digits", text)),
    }
}

pub(crate) fn unreadable(place: Place, name: &str, expected: &str, found: &str) -> Finding {
    let detail = format!("expected {expected}, found {found:?}");
    Finding::new(place, Effect::Error, format!("unreadable {name}"), detail)
}

impl Cell<'_> {
    pub fn unreadable(&self, expected: &str) -> Finding {
        unreadable(self.place, self.field.name, expected, self.text)
    }

    /// A whole number from 0 to `max`.
    pub fn count(&self, max: u8) -> Result<u8, Finding> {
        let count = self.text.parse().ok().filter(|&count| count <= max);
        count.ok_or_else(|| self.unreadable(&format!("0 to {max}")))
    }

    /// The value, unless it is missing or fails quality control.
    pub fn value(&self, findings: &mut Vec<Finding>) -> Result<Option<f64>, Finding> {
        let Field { name, missing, min, max, .. } = *self.field;
        if self.is_blank() {
            return Ok(None);
        }
        let value = match text::number(self.text) {
            Some(value) => value,
            None if text::is_overflow(self.text) => f64::NAN,
            None => return Err(self.unreadable("a number")),
        };
        let in_range = (min..=max).contains(&value);
        let is_mark = MISSING_MARKS.contains(&value) || matches!(value.trunc(), -999.0 | -9999.0);
        if value == missing || (is_mark && !in_range) {
            return Ok(None);
        }
        if !in_range {
            let cause = format!("{name} is outside {min} to {max}");
            findings.push(Finding::new(
                self.place,
                Effect::Missing,
                cause,
                format!("found {}", self.text),
            ));
        }
        Ok(in_range.then_some(value))
    }

    fn is_blank(&self) -> bool {
        self.text.is_empty()
    }
}
