//! The tables of OPERA, the European radar programme, which Meteo-France also publishes.
//!
//! They have no header, and semicolons part their fields:
//!
//! ```text
//! 0;21;250;Echo level;dB;1;0;10      an element: F;X;Y;name;unit;scale;reference;width
//! 3;21;250;0;02;250                  a sequence and its first member
//!  ;  ;   ;0;21;250                  a further member
//! ```
//!
//! Further fields are passed over, as are remarks and stray text.

use bufr_runtime::Descriptor;

use super::cell;
use super::collector::Collector;
use super::columns::Columns;
use super::row::Row;
use crate::entry::squeeze;
use crate::error::{Position, TableError};
use crate::fault::Fault;
use crate::scope::{Producer, Scope};

const ELEMENT_COLUMNS: [&str; 8] = ["", "", "", "name", "unit", "scale", "reference", "width"];
const NAME: usize = 3;
const UNIT: usize = 4;
const SCALE: usize = 5;
/// Where the three fields of a member start, and the remark that may follow them.
const MEMBER: usize = 3;
const REMARK: usize = 6;

const EITHER_FORM: &str = "`F;X;Y;name;unit;scale;reference;width` or `F;X;Y;F;X;Y`";

/// The scope of `localtabb_247_9.csv`, `bufrtabd_16.csv` and the like. `name` is in lower case.
pub(super) fn scope_of_name(name: &str) -> Option<Scope> {
    match name.strip_suffix(".csv")?.split('_').collect::<Vec<_>>()[..] {
        ["bufrtabb" | "bufrtabd", version] => {
            Some(Scope::Master { version: version.parse().ok()? })
        }
        ["localtabb" | "localtabd", producer, version] => Some(Scope::Local {
            master_version: None,
            producer: Producer::Combined(producer.parse().ok()?),
            version: version.parse().ok()?,
        }),
        _ => None,
    }
}

/// Whether any line starts an element or a sequence.
pub(super) fn holds_table(text: &str) -> bool {
    holds_entry(text, ';')
}

fn holds_entry(text: &str, delimiter: char) -> bool {
    text.lines().map(|line| fields(line, delimiter)).any(|fields| {
        fields.len() >= REMARK && descriptor(&fields[..3]).is_ok_and(|it| matches!(it.f(), 0 | 3))
    })
}

pub(super) fn read(text: &str, collector: &mut Collector<'_>) {
    collector.last_definition_wins = true;
    let columns = Columns::named(ELEMENT_COLUMNS);
    // A spreadsheet may have saved the file with another delimiter.
    let delimiter = [';', '\t', ',', '|'].into_iter().find(|&it| holds_entry(text, it));
    let delimiter = delimiter.unwrap_or(';');
    // A remark straight above a sequence is its title.
    let mut title = String::new();
    for (index, line) in text.lines().enumerate() {
        let row = Row { line: index + 1, cells: fields(line, delimiter), columns: &columns };
        let above = std::mem::take(&mut title);
        match classify(&row.cells) {
            Line::Remark(remark) => cell::unbracketed(remark).clone_into(&mut title),
            Line::Element => add_element(row, collector),
            Line::Sequence => {
                open_sequence(&row, &above, collector);
                add_member(&row, collector);
            }
            Line::Member => add_member(&row, collector),
            Line::Unreadable => {
                let error = start_of(&row).error(Fault::expected(EITHER_FORM, line.trim()));
                if collector.has_open_sequence() {
                    collector.reject_member(error);
                } else {
                    collector.reject(row.cells.get(..3).and_then(|it| descriptor(it).ok()), error);
                }
            }
        }
    }
    collector.close_sequence();
}

enum Line<'a> {
    Remark(&'a str),
    Element,
    Sequence,
    Member,
    Unreadable,
}

fn classify(fields: &[String]) -> Line<'_> {
    let first = fields.first().map_or("", String::as_str);
    let mut leading = fields.iter().take(REMARK).filter(|field| !field.is_empty()).peekable();
    let Some(filled) = leading.peek() else {
        return Line::Remark(fields.get(REMARK).map_or("", String::as_str));
    };
    if let Some(remark) = filled.strip_prefix('#')
        && !cell::is_spreadsheet_error(filled)
    {
        return Line::Remark(remark.trim());
    }
    // Text has no field of bare figures, be it a heading or a remark that ran on to a new line.
    let is_figures = |field: &String| {
        field.contains(|it: char| it.is_ascii_digit()) && !field.contains(char::is_alphabetic)
    };
    if !leading.any(is_figures) || matches!(fields, [only] if !may_be_descriptor(only)) {
        return Line::Remark("");
    }
    let number = |field: &str| cell::integer(field, 0..=255).ok();
    let is_blank = |field: &String| field.is_empty() || number(field) == Some(0);
    match number(first) {
        Some(3) if fields.len() > MEMBER => Line::Sequence,
        _ if fields.len() < REMARK => Line::Unreadable,
        _ if fields[..MEMBER].iter().all(is_blank) => Line::Member,
        // A first line that has lost its 3 must not pass for an element.
        Some(0) if fields.len() > REMARK + 1 || !is_figures(&fields[NAME]) => Line::Element,
        _ => Line::Unreadable,
    }
}

/// Whether `text` has the digits of `012101` or `0 12 101`, unlike a year or the number of a note.
fn may_be_descriptor(text: &str) -> bool {
    let groups = text.split(|it: char| !it.is_ascii_digit()).filter(|group| !group.is_empty());
    groups.clone().count() >= 3 || groups.map(str::len).sum::<usize>() >= 5
}

fn start_of(row: &Row<'_>) -> Position {
    Position { line: row.line, column: 1 }
}

/// The fields of a line. Quotation marks count only if they pair up, as names have stray ones.
fn fields(line: &str, delimiter: char) -> Vec<String> {
    let has_quoting = line.matches('"').count().is_multiple_of(2);
    let mut is_quoted = false;
    let ends_field = |character: char| {
        is_quoted ^= has_quoting && character == '"';
        character == delimiter && !is_quoted
    };
    let unquoted = |field: &str| match field.strip_prefix('"').and_then(|it| it.strip_suffix('"')) {
        Some(inner) => cell::text(&inner.replace("\"\"", "\"")),
        None => cell::text(field),
    };
    line.split(ends_field).map(str::trim).map(unquoted).collect()
}

/// The descriptor in the three fields F, X and Y.
fn descriptor(fields: &[String]) -> Result<Descriptor, Fault> {
    let part = |index: usize, largest: i64| {
        let value = cell::integer(&fields[index], 0..=largest).ok()?;
        u8::try_from(value).ok()
    };
    match (part(0, 3), part(1, 63), part(2, 255)) {
        (Some(f), Some(x), Some(y)) => Ok(Descriptor::new(f, x, y)),
        _ => Err(Fault::expected("a descriptor such as `0;12;101`", &fields.join(";"))),
    }
}

fn add_element(mut row: Row<'_>, collector: &mut Collector<'_>) {
    collector.close_sequence();
    let at = start_of(&row);
    let descriptor = match descriptor(&row.cells[..3]) {
        Ok(descriptor) => descriptor,
        Err(fault) => return collector.reject(None, at.error(fault)),
    };
    rejoin_name(&mut row.cells);
    if let Some(unit) = english_unit(&row.cells[UNIT]) {
        unit.clone_into(&mut row.cells[UNIT]);
    }
    match row.element(descriptor) {
        Ok(element) => collector.add_element(element, at),
        Err(error) => collector.reject(Some(descriptor), error),
    }
}

/// Mends a name that holds a semicolon, where the line then plainly ends in a unit and three numbers.
fn rejoin_name(fields: &mut Vec<String>) {
    let is_number = |field: &String| cell::integer(field, i64::MIN..=i64::MAX).is_ok();
    let is_words = |field: &String| !field.is_empty() && !is_number(field);
    if let [.., scale, reference, width] = &fields[..]
        && fields.len() > ELEMENT_COLUMNS.len()
        && [scale, reference, width].into_iter().all(is_number)
        && fields[SCALE..fields.len() - 3].iter().all(is_words)
    {
        let name = NAME..fields.len() - 4;
        let joined = fields[name.clone()].join("; ");
        fields.splice(name, [joined]);
    }
}

/// Meteo-France names some kinds of element in French.
fn english_unit(unit: &str) -> Option<&'static str> {
    let unit = squeeze(&deunicode::deunicode(unit));
    let starts = |words: &[&str]| words.iter().any(|word| unit.starts_with(word));
    if starts(&["tabledecode", "tabledescode", "tablecode"]) {
        Some("Code table")
    } else if starts(&["tabledindicateur", "tabledesindicateur", "tabledeflag", "tableflag"]) {
        Some("Flag table")
    } else if starts(&["caractere"]) {
        Some("CCITT IA5")
    } else {
        None
    }
}

fn open_sequence(row: &Row<'_>, title: &str, collector: &mut Collector<'_>) {
    let at = start_of(row);
    match descriptor(&row.cells[..3]) {
        Ok(sequence) => collector.open_sequence(sequence, title, at),
        Err(fault) => collector.open_unreadable_sequence(at.error(fault), at),
    }
}

fn add_member(row: &Row<'_>, collector: &mut Collector<'_>) {
    match member(row) {
        Ok(Some(member)) => collector.add_member(member, start_of(row)),
        Ok(None) => {}
        Err(error) => collector.reject_member(error),
    }
}

/// OPERA's library takes empty fields, and three zeros, for no member.
fn member(row: &Row<'_>) -> Result<Option<Descriptor>, TableError> {
    let at = Position { line: row.line, column: MEMBER + 1 };
    let Some(fields) = row.cells.get(MEMBER..REMARK) else {
        return Err(at.error(Fault::expected("`F;X;Y;F;X;Y`", &row.cells.join(";"))));
    };
    if fields.iter().all(String::is_empty) {
        return Ok(None);
    }
    let member = descriptor(fields).map_err(|fault| at.error(fault))?;
    Ok(Some(member).filter(|member| member.to_bits() != 0))
}
