//! Tables with a header row: WMO's releases, ecCodes' `element.table`, and the project's own CSV.

use bufr_runtime::Descriptor;

use super::cell;
use super::collector::Collector;
use super::columns::{Column, Columns};
use super::row::Row;
use crate::entry::Sequence;
use crate::error::{Position, TableError};
use crate::fault::Fault;

/// How many rows of titles and remarks may stand above the header.
const MAX_TITLE_ROWS: usize = 200;

/// Adds the table in `text`, and tells whether there is one.
///
/// It fails only for faults that leave the rest of the file in doubt.
pub(super) fn read(text: &str, collector: &mut Collector<'_>) -> Result<bool, TableError> {
    let Some((delimiter, mut columns)) = dialect(text) else { return Ok(false) };
    let mut reader = RowReader { collector, sequence: None, doubt: None };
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
            Some(columns) => reader.add(&Row { line, cells, columns }),
            None if is_entry(&cells) => {
                return Err(Position { line, column: 1 }.error(Fault::AboveHeader));
            }
            None => {}
        }
    }
    reader.collector.close_sequence();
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
        return Err(Position { line, column: index + 1 }.error(Fault::StrayQuotationMark));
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
        // The reader places a record where the empty lines before it start.
        let blank = text.as_bytes()[byte as usize..].iter().take_while(|&&it| it == b'\n').count();
        (line as usize + blank, record)
    })
}

struct RowReader<'a, 'b> {
    collector: &'a mut Collector<'b>,
    /// The sequence that earlier rows have begun, one member each.
    sequence: Option<Descriptor>,
    /// The fault of the row before, if it may have been the first member of the next sequence.
    doubt: Option<TableError>,
}

impl RowReader<'_, '_> {
    fn add(&mut self, row: &Row<'_>) {
        let descriptor = match row.parse(Column::Descriptor, cell::descriptor) {
            Ok(descriptor) => descriptor,
            Err(error) if row.has(Column::Member) => {
                self.doubt = Some(error.clone());
                return self.collector.reject_member(error);
            }
            Err(error) => return self.collector.reject(None, error),
        };
        let is_sequence =
            descriptor.f() == 3 || !(row.has(Column::Width) || row.has(Column::Value));
        let is_code = row.has(Column::Value)
            && row.has(Column::Meaning)
            && row.text(Column::Width).is_empty();
        if is_sequence && row.has(Column::Member) {
            self.add_member(row, descriptor);
        } else if is_sequence && row.has(Column::Members) {
            if let Err(error) = self.add_sequence(row, descriptor) {
                self.collector.reject(Some(descriptor), error);
            }
        } else if descriptor.f() != 0 {
            let error = row.position(Column::Descriptor).error(Fault::NotAnElement(descriptor));
            self.collector.reject(Some(descriptor), error);
        } else if is_code {
            if let Err(error) = self.add_code(row, descriptor) {
                self.collector.reject(None, error);
            }
        } else {
            match check_len(row).and_then(|()| row.element(descriptor)) {
                Ok(element) => {
                    self.collector.add_element(element, row.position(Column::Descriptor))
                }
                Err(error) => self.collector.reject(Some(descriptor), error),
            }
        }
    }

    fn add_member(&mut self, row: &Row<'_>, sequence: Descriptor) {
        let at = row.position(Column::Descriptor);
        let doubt = self.doubt.take();
        if self.sequence.replace(sequence) != Some(sequence) {
            self.collector.open_sequence(sequence, cell::unbracketed(row.text(Column::Title)), at);
            if let Some(error) = doubt {
                self.collector.reject_member(error);
            }
        }
        match check_len(row).and_then(|()| row.parse(Column::Member, cell::descriptor)) {
            Ok(member) => self.collector.add_member(member, at),
            Err(error) => self.collector.reject_member(error),
        }
    }

    fn add_sequence(&mut self, row: &Row<'_>, descriptor: Descriptor) -> Result<(), TableError> {
        check_len(row)?;
        let members = row.parse(Column::Members, cell::descriptors)?;
        let name = row.text(if row.has(Column::Title) { Column::Title } else { Column::Name });
        let sequence = Sequence::new(descriptor, name, members);
        self.collector.add_sequence(sequence, row.position(Column::Descriptor));
        Ok(())
    }

    /// WMO's tables also have headings, ranges such as `3-6`, and `All 4` for missing. In a user's
    /// table such a row may be a slip, so it is reported.
    fn add_code(&mut self, row: &Row<'_>, element: Descriptor) -> Result<(), TableError> {
        check_len(row)?;
        let figure = row.text(Column::Value).to_lowercase();
        let meaning = row.text(Column::Meaning);
        let is_range = figure.rfind(['-', '–']).is_some_and(|dash| dash > 0);
        let slip = if figure.is_empty() && !row.has(Column::Width) {
            Some(row.error(Column::Value, Fault::EmptyCell))
        } else if is_range || figure.starts_with("all") {
            let is_filler = ["reserved", "missing", "not used"]
                .iter()
                .any(|word| meaning.to_lowercase().starts_with(word));
            (!is_filler).then(|| row.error(Column::Value, Fault::NotOneFigure))
        } else {
            let value = row.integer(Column::Value, 0..=i64::MAX)?;
            self.collector.add_code(element, value.unsigned_abs(), meaning);
            meaning.is_empty().then(|| row.error(Column::Meaning, Fault::NoMeaning))
        };
        if let Some(slip) = slip.filter(|_| !row.columns.are_wmos_codes()) {
            self.collector.warn(slip);
        }
        Ok(())
    }
}

fn check_len(row: &Row<'_>) -> Result<(), TableError> {
    let columns = row.columns.len();
    if row.cells.iter().skip(columns).any(|cell| !cell.is_empty()) {
        let at = Position { line: row.line, column: columns + 1 };
        return Err(at.error(Fault::ExtraCell { columns }));
    }
    Ok(())
}
