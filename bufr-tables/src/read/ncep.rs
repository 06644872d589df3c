//! The text tables of NCEP's library, such as `bufrtab.TableB_LOC_0_7_1`.
//!
//! The first line says which table follows, and for whom. `#` starts a remark, and `END` ends the
//! table. In Table D and the code tables (F), `>` follows every item but the last.
//!
//! ```text
//! Table B LOC | 0 | 7 | 1                          master table, centre, local version
//!   0-12-192 | 2 | 0 | 16 | K | SKNT ; ; Skin      scale, reference, width, unit, mnemonic, name
//!
//! Table D STD | 0 | 38                             master table and version
//!   3-01-012 | HHMM ; ; Hour, minute
//!            | 0-04-004 > | Hour
//!            | 0-04-005   | Minute
//!
//! Table F LOC | 0 | 7 | 1
//!   0-02-194 | AUTO ; CODE
//!            | 0 > | Manned
//!            | 1   | Automatic
//! ```

use bufr_runtime::Descriptor;

use super::cell;
use super::collector::Collector;
use super::columns::{Column, Columns};
use super::row::Row;
use crate::entry::squeeze;
use crate::error::Position;
use crate::fault::Fault;
use crate::scope::{Producer, Scope};

const ELEMENT_COLUMNS: [&str; 8] =
    ["descriptor", "scale", "reference", "width", "unit", "key", "", "name"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Table {
    Elements,
    Sequences,
    Codes,
}

/// What the first line of a file says.
pub(super) struct Heading {
    pub table: Table,
    /// `None` for another master table than 0, or if the numbers cannot be read.
    pub scope: Option<Scope>,
    line: usize,
}

/// The heading, which a few lines of title may precede.
pub(super) fn heading(text: &str) -> Option<Heading> {
    text.lines().take(20).enumerate().find_map(|(index, line)| {
        let (title, numbers) = line.split_once('|')?;
        let title = squeeze(title);
        let (letter, reach) = title.strip_prefix("table")?.split_at_checked(1)?;
        let table = match letter {
            "b" => Table::Elements,
            "d" => Table::Sequences,
            "f" => Table::Codes,
            _ => return None,
        };
        let numbers: Vec<_> = numbers.split('|').map(str::trim).collect();
        let heading = Heading { table, scope: scope(reach, &numbers), line: index + 1 };
        matches!(reach, "std" | "loc").then_some(heading)
    })
}

fn scope(reach: &str, numbers: &[&str]) -> Option<Scope> {
    match (reach, numbers) {
        ("std", ["0", version, ..]) => Some(Scope::Master { version: version.parse().ok()? }),
        ("loc", ["0", centre, version, ..]) => Some(Scope::Local {
            master_version: None,
            producer: Producer::Centre(centre.parse().ok()?),
            version: version.parse().ok()?,
        }),
        _ => None,
    }
}

pub(super) fn read(text: &str, heading: &Heading, collector: &mut Collector<'_>) {
    let lines = text.lines().map(str::trim).zip(1..).skip(heading.line);
    let lines = lines
        .take_while(|(text, _)| !text.starts_with("END"))
        .filter(|(text, _)| !text.is_empty() && !text.starts_with('#'))
        .map(|(text, number)| Line { text, at: Position { line: number, column: 1 } });
    match heading.table {
        Table::Elements => read_elements(lines, collector),
        Table::Sequences => read_sequences(lines, collector),
        Table::Codes => read_codes(lines, collector),
    }
}

/// A line that is neither empty nor a remark.
struct Line<'a> {
    text: &'a str,
    at: Position,
}

impl Line<'_> {
    /// The descriptor that starts an entry, and the rest of the line.
    fn start_of_entry(&self) -> Result<(Descriptor, &str), Fault> {
        let (descriptor, rest) = self.text.split_once('|').unwrap_or((self.text, ""));
        Ok((cell::descriptor(&cell::text(descriptor))?, rest))
    }
}

fn read_elements<'a>(lines: impl Iterator<Item = Line<'a>>, collector: &mut Collector<'_>) {
    let columns = Columns::named(ELEMENT_COLUMNS);
    for line in lines {
        let mut fields: Vec<_> = line.text.splitn(6, '|').collect();
        if fields.len() == 6 {
            let labels = fields.remove(5);
            fields.extend(labels.splitn(3, ';'));
        }
        let cells = fields.into_iter().map(cell::text).collect();
        let row = Row { line: line.at.line, cells, columns: &columns };
        match row.parse(Column::Descriptor, cell::descriptor) {
            Err(error) => collector.reject(None, error),
            // Without this, a line that has lost a bar could be read with its numbers shifted.
            Ok(descriptor) if descriptor.f() != 0 || row.cells.len() < 6 => {
                let form = "`0-XX-YYY | scale | reference | width | unit | mnemonic ; ; name`";
                collector.reject(Some(descriptor), line.at.error(Fault::expected(form, line.text)));
            }
            Ok(descriptor) => match row.element(descriptor) {
                Ok(element) => collector.add_element(element, line.at),
                Err(error) => collector.reject(Some(descriptor), error),
            },
        }
    }
}

fn read_sequences<'a>(lines: impl Iterator<Item = Line<'a>>, collector: &mut Collector<'_>) {
    let mut lines = lines.peekable();
    let mut sequence = None;
    while let Some(line) = lines.next() {
        let Some(item) = line.text.strip_prefix('|') else {
            sequence = open_sequence(&line, collector);
            continue;
        };
        let item = cell::text(item.split('|').next().unwrap_or_default());
        let promises_more = item.ends_with('>');
        let has_more = lines.peek().is_some_and(|next| next.text.starts_with('|'));
        match (cell::descriptor(item.trim_end_matches('>').trim()), sequence) {
            (Err(fault), _) => collector.reject_member(line.at.error(fault)),
            (Ok(_), Some(sequence)) if promises_more != has_more => {
                collector.reject_member(line.at.error(Fault::NoLastMember(sequence)));
            }
            (Ok(member), _) => collector.add_member(member, line.at),
        }
    }
    collector.close_sequence();
}

fn open_sequence(line: &Line<'_>, collector: &mut Collector<'_>) -> Option<Descriptor> {
    match line.start_of_entry() {
        Ok((sequence, labels)) => {
            let name = labels.splitn(3, ';').nth(2).unwrap_or_default();
            collector.open_sequence(sequence, &cell::text(name), line.at);
            Some(sequence)
        }
        Err(fault) => {
            collector.open_unreadable_sequence(line.at.error(fault), line.at);
            None
        }
    }
}

fn read_codes<'a>(lines: impl Iterator<Item = Line<'a>>, collector: &mut Collector<'_>) {
    let mut element = None;
    for line in lines {
        let Some(item) = line.text.strip_prefix('|') else {
            let start = line.start_of_entry();
            element = start.as_ref().ok().map(|&(element, _)| element);
            if let Err(fault) = start {
                collector.reject(None, line.at.error(fault));
            }
            continue;
        };
        let (figure, meaning) = item.split_once('|').unwrap_or((item, ""));
        // A line such as `| 0-01-031=7` says that the meanings below depend on another element.
        if figure.contains('=') {
            continue;
        }
        let figure = cell::integer(figure.trim().trim_end_matches('>').trim(), 0..=i64::MAX);
        match (figure, element) {
            (Ok(figure), Some(element)) => {
                collector.add_code(element, figure.unsigned_abs(), &cell::text(meaning));
            }
            (Ok(_), None) => collector.reject(None, line.at.error(Fault::OutsideEntry)),
            (Err(fault), _) => collector.reject(None, line.at.error(fault)),
        }
    }
}
