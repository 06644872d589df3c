//! Tables of rows: WMO's releases, ecCodes' `element.table`, and local entries.

use std::ops::RangeInclusive;

use bufr_runtime::Descriptor;

use super::columns::{Column, Columns};
use super::{Position, TableError, cell};
use crate::entry::Entries;
use crate::{Element, ElementKind, Sequence};

/// How many rows of titles and remarks may stand above the header.
const MAX_TITLE_ROWS: usize = 200;

/// Adds the table in `text`, and tells whether there is one.
pub(super) fn read(text: &str, entries: &mut Entries) -> Result<bool, TableError> {
    let Some((delimiter, mut columns)) = dialect(text) else { return Ok(false) };
    let mut open: Option<(Sequence, Position)> = None;
    for (line, record) in records(text, delimiter) {
        check_quotes(&record, line, delimiter)?;
        let cells = cells(&record);
        if let Some(header) = Columns::of_header(&cells) {
            header.check(line)?;
            columns = Some(header);
            continue;
        }
        match &columns {
            _ if is_remark(&cells) => {}
            Some(columns) => Row { line, cells, columns }.add(entries, &mut open)?,
            None if is_entry(&cells) => {
                let message = "this entry stands above the header; move it below";
                return Err(Position { line, column: 1 }.error(message));
            }
            None => {}
        }
    }
    open.map_or(Ok(()), |(sequence, at)| entries.add_sequence(sequence, at))?;
    Ok(true)
}

/// Tells an entry from a title, which may start with a year.
fn is_entry(cells: &[String]) -> bool {
    let [first, rest @ ..] = cells else { return false };
    first.len() > 4 && cell::descriptor(first).is_ok() && rest.iter().any(|it| !it.is_empty())
}

/// An empty row, or one that starts with `#`.
fn is_remark(cells: &[String]) -> bool {
    let mut filled = cells.iter().filter(|cell| !cell.is_empty());
    let Some(first) = filled.next() else { return true };
    first.starts_with('#') && !(cell::is_spreadsheet_error(first) && filled.next().is_some())
}

/// The delimiter, and the columns if no header will name them.
fn dialect(text: &str) -> Option<(u8, Option<Columns>)> {
    let has_header = |&delimiter: &u8| {
        let mut records = records(text, delimiter).take(MAX_TITLE_ROWS);
        records.any(|(_, record)| Columns::of_header(&cells(&record)).is_some())
    };
    if let Some(delimiter) = b",;\t|".iter().copied().find(has_header) {
        return Some((delimiter, None));
    }
    let first = records(text, b'|').map(|(_, it)| cells(&it)).find(|it| !is_remark(it))?;
    let is_eccodes = first.len() >= 8 && cell::descriptor(&first[0]).is_ok();
    is_eccodes.then(|| (b'|', Some(Columns::of_eccodes())))
}

/// A stray quotation mark would turn the rows below it into part of one cell.
fn check_quotes(record: &csv::StringRecord, line: usize, delimiter: u8) -> Result<(), TableError> {
    let is_row = |line: &str| {
        is_entry(&line.split(char::from(delimiter)).map(cell::text).collect::<Vec<_>>())
    };
    if record.as_slice().contains('\n')
        && let Some(index) = record.iter().position(|cell| cell.lines().skip(1).any(is_row))
    {
        let message = "a quotation mark opens this cell, and the rows below fall inside it";
        return Err(Position { line, column: index + 1 }.error(message));
    }
    Ok(())
}

fn cells(record: &csv::StringRecord) -> Vec<String> {
    record.iter().map(cell::text).collect()
}

/// Each record, with the line on which it starts.
fn records(text: &str, delimiter: u8) -> impl Iterator<Item = (usize, csv::StringRecord)> {
    let reader = csv::ReaderBuilder::new()
        .has_headers(false)
        .flexible(true)
        .delimiter(delimiter)
        // ecCodes knows no quoting, and has names with a stray quotation mark.
        .quoting(delimiter != b'|' || !text.starts_with("#code|"))
        .from_reader(text.as_bytes());
    // Valid text in memory gives the reader nothing to fail on.
    reader.into_records().map_while(Result::ok).map(move |record| {
        let (line, byte) = record.position().map_or((1, 0), |at| (at.line(), at.byte()));
        let blank = text.as_bytes()[byte as usize..].iter().take_while(|&&it| it == b'\n').count();
        (line as usize + blank, record)
    })
}

struct Row<'a> {
    line: usize,
    cells: Vec<String>,
    columns: &'a Columns,
}

impl Row<'_> {
    fn text(&self, column: Column) -> &str {
        self.columns.index(column).and_then(|at| self.cells.get(at)).map_or("", String::as_str)
    }

    fn position(&self, column: Column) -> Position {
        Position { line: self.line, column: self.columns.index(column).unwrap_or(0) + 1 }
    }

    fn error(&self, column: Column, message: &str) -> TableError {
        self.position(column).error(format!("{}: {message}", column.name()))
    }

    fn parse<T>(
        &self,
        column: Column,
        parse: impl Fn(&str) -> Result<T, String>,
    ) -> Result<T, TableError> {
        match self.text(column) {
            "" => Err(self.error(column, "the cell is empty, or the row ends before it")),
            text => parse(text).map_err(|fault| self.error(column, &fault)),
        }
    }

    fn integer(&self, column: Column, range: RangeInclusive<i64>) -> Result<i64, TableError> {
        self.parse(column, |text| cell::integer(text, range.clone()))
    }

    /// `open` is the sequence that earlier rows have begun, one member each.
    fn add(
        &self,
        entries: &mut Entries,
        open: &mut Option<(Sequence, Position)>,
    ) -> Result<(), TableError> {
        let len = self.columns.len();
        if self.cells.iter().skip(len).any(|cell| !cell.is_empty()) {
            return Err(Position { line: self.line, column: len + 1 }.error(format!(
                "the row has more than the header's {len} cells; put quotation marks around a \
                 cell that holds the delimiter"
            )));
        }
        let descriptor = self.parse(Column::Descriptor, cell::descriptor)?;
        let at = self.position(Column::Descriptor);
        let has = |column| self.columns.has(column);
        let is_sequence = descriptor.f() == 3 || !(has(Column::Width) || has(Column::Value));
        if is_sequence && has(Column::Member) {
            let member = self.parse(Column::Member, cell::descriptor)?;
            if let Some((done, at)) = open.take_if(|(open, _)| open.descriptor != descriptor) {
                entries.add_sequence(done, at)?;
            }
            let title = self.text(Column::Title);
            let title =
                title.strip_prefix('(').and_then(|it| it.strip_suffix(')')).unwrap_or(title);
            let begin = || (Sequence::new(descriptor, title, Vec::new()), at);
            open.get_or_insert_with(begin).0.members.push(member);
            Ok(())
        } else if is_sequence && has(Column::Members) {
            let members = self.parse(Column::Members, cell::descriptors)?;
            let name = self.text(if has(Column::Title) { Column::Title } else { Column::Name });
            entries.add_sequence(Sequence::new(descriptor, name, members), at)
        } else if descriptor.f() != 0 {
            Err(at.error(format!(
                "{descriptor} is not an element, which starts with 0; a sequence starts with 3 and \
                 needs a `members` column"
            )))
        } else if has(Column::Value) && has(Column::Meaning) && self.text(Column::Width).is_empty()
        {
            self.add_code(descriptor, entries)
        } else {
            entries.add_element(self.element(descriptor)?, at)
        }
    }

    fn add_code(&self, descriptor: Descriptor, entries: &mut Entries) -> Result<(), TableError> {
        // WMO's tables also have headings, ranges such as `3-6`, and `All 4` for missing.
        let value = self.text(Column::Value).to_lowercase();
        let is_heading = value.is_empty() && !self.columns.has(Column::Width);
        if !(is_heading || value.starts_with("all") || value.rfind(['-', '–']) > Some(0)) {
            let value = self.integer(Column::Value, 0..=i64::MAX)?;
            entries.add_code(descriptor, value.unsigned_abs(), self.text(Column::Meaning));
        }
        Ok(())
    }

    fn element(&self, descriptor: Descriptor) -> Result<Element, TableError> {
        let unit = self.text(Column::Unit);
        let is_text = ElementKind::of_unit(unit) == ElementKind::Text;
        let scale = self.integer(Column::Scale, -999..=999)? as i16;
        let reference = self.integer(Column::Reference, i64::MIN..=i64::MAX)?;
        let width_bits = self.integer(Column::Width, 1..=u16::MAX.into())? as u16;
        if is_text && !width_bits.is_multiple_of(8) {
            return Err(self.error(Column::Width, "text takes 8 bits for each character"));
        }
        if !is_text && width_bits > 64 {
            let message = "a number takes at most 64 bits; text has the unit `CCITT IA5`";
            return Err(self.error(Column::Width, message));
        }
        let name = self.text(Column::Name);
        let mut element = Element::new(descriptor, name, unit, scale, reference, width_bits);
        let is_plain = |it: &char| it.is_ascii_alphanumeric() || *it == '_';
        let key: String = self.text(Column::Key).chars().filter(is_plain).collect();
        if !key.is_empty() {
            element.key = key;
        }
        Ok(element)
    }
}
