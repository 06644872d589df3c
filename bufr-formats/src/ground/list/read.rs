//! Reading a station list, however a spreadsheet or an editor has saved it.

use std::collections::btree_map::Entry;
use std::collections::{BTreeMap, BTreeSet};
use std::io::Read;

use super::header::Header;
use super::row::{Cells, Row, proves_decimal_comma};
use crate::cost::{Finding, NOWHERE, at};
use crate::ground::error::ReadError;
use crate::{Effect, text};

/// A list of every station on Earth takes a tenth of this.
const MAX_MEBIBYTES: usize = 32;
const SEPARATORS: [u8; 4] = *b",;\t|";

pub(super) struct Contents {
    pub rows: BTreeMap<String, Row>,
    pub has_vague_heights: bool,
    pub findings: Vec<Finding>,
}

struct Record {
    line: usize,
    cells: Vec<String>,
}

pub(super) fn contents(input: impl Read) -> Result<Contents, ReadError> {
    let mut bytes = Vec::new();
    let limit = MAX_MEBIBYTES << 20;
    if input.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
        return Err(ReadError::TooLarge { limit: MAX_MEBIBYTES, unit: "MiB" });
    }
    let mut findings = Vec::new();
    let text = decode(&bytes, &mut findings);
    let (header, records) = SEPARATORS
        .into_iter()
        .find_map(|separator| {
            let mut records = records(&text, separator);
            let header = records.find_map(|record| Header::new(record.line, &record.cells))?;
            let data = Vec::from_iter(records.filter(|record| has_data(record, &header)));
            Some((header, data))
        })
        .ok_or(ReadError::NoHeader)?;
    findings.extend(header.check()?);
    if records.is_empty() {
        let detail = "nothing follows the names of its columns";
        findings.push(Finding::new(NOWHERE, Effect::Warning, "empty station list", detail));
    }
    let rows = rows(&header, &records, &mut findings);
    Ok(Contents { rows, has_vague_heights: header.has_vague_heights(), findings })
}

fn decode(bytes: &[u8], findings: &mut Vec<Finding>) -> String {
    let may_be_utf16 = bytes.contains(&0);
    match str::from_utf8(bytes) {
        Err(error) if !may_be_utf16 => {
            let line = bytes[..error.valid_up_to()].split(|&octet| octet == b'\n').count();
            let detail = "save the list as UTF-8";
            findings.push(Finding::new(at(line, 1), Effect::Note, text::GUESSED, detail));
            bufr_tables::decode_text(text::guess(bytes).as_bytes())
        }
        _ => bufr_tables::decode_text(bytes),
    }
}

/// The records of the text, with their cells trimmed.
fn records(text: &str, separator: u8) -> impl Iterator<Item = Record> {
    let mut builder = csv::ReaderBuilder::new();
    builder.has_headers(false).flexible(true).delimiter(separator);
    // Text in memory cannot fail to be read, and its cells are valid UTF-8.
    builder.from_reader(text.as_bytes()).into_records().flatten().map(|record| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        // The library counts from before the blank lines that it has passed over.
        let blank_lines = text.as_bytes()[start..].iter().take_while(|&&it| it == b'\n').count();
        let line = record.position().map_or(1, |position| position.line() as usize) + blank_lines;
        let is_padding =
            |it: char| it.is_whitespace() || matches!(it, '\0' | '\u{feff}' | '\u{200b}');
        let tidy = |cell: &str| cell.trim_matches(is_padding).trim_matches('"').to_owned();
        Record { line, cells: record.iter().map(tidy).collect() }
    })
}

/// Empty rows, comments and the header of a second, appended list have none.
fn has_data(record: &Record, header: &Header) -> bool {
    let first = record.cells.iter().find(|cell| !cell.is_empty());
    first.is_some_and(|cell| !cell.starts_with('#')) && record.cells != header.cells()
}

fn rows(header: &Header, records: &[Record], findings: &mut Vec<Finding>) -> BTreeMap<String, Row> {
    let has_decimal_commas = header.numeric_columns().any(|index| {
        let mut cells = records.iter().filter_map(|record| record.cells.get(index));
        cells.any(|cell| proves_decimal_comma(cell))
    });
    let mut rows = BTreeMap::<String, Row>::new();
    let mut contradicted = BTreeSet::new();
    for Record { line, cells } in records {
        let cells = Cells { line: *line, cells, header, has_decimal_commas };
        let (id, row) = match cells.read(findings) {
            Ok(read) => read,
            Err(finding) => {
                findings.push(finding.losing("line of the station list"));
                continue;
            }
        };
        match rows.entry(id) {
            Entry::Vacant(place) => {
                place.insert(row);
            }
            Entry::Occupied(first) if !first.get().has_place_of(&row) => {
                let cause = "station left out of the list: it has two places";
                let detail = format!("{} is also in line {}", first.key(), first.get().line);
                findings.push(Finding::new(at(*line, 1), Effect::Error, cause, detail));
                contradicted.insert(first.key().clone());
            }
            Entry::Occupied(_) => {}
        }
    }
    rows.retain(|id, _| !contradicted.contains(id));
    rows
}
