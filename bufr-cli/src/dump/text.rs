//! The form for reading.

use std::io::{self, Write};

use bufr_dynamic::{Decoded, Event, Value};
use bufr_runtime::Header;
use bufr_runtime::print::{json_string, one_line};
use bufr_tables::common;

use super::labels::{Label, OperatorNames};
use super::{Labels, Printer};
use crate::input::Found;
use crate::report::counted;

/// The room for the index of a value.
const MARGIN: usize = 8;

pub fn print(
    found: &Found<'_>,
    decoded: Decoded<'_>,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    identification(found, out)?;
    let shows_nesting = labels.selects_all();
    for subset in decoded.subsets() {
        writeln!(out.pending, "subset {} of {}", subset.index() + 1, decoded.subsets().len())?;
        let mut indent = 2;
        subset.walk(|event| {
            let heading = match event {
                Event::Value(value) => return line(value, labels.of(value, decoded), indent, out),
                _ if !shows_nesting => return Ok(()),
                Event::Sequence(descriptor) => match decoded.tables().sequence(descriptor) {
                    Some(it) if !it.name.is_empty() => {
                        format!("{descriptor} {}", one_line(&it.name))
                    }
                    _ => descriptor.to_string(),
                },
                Event::Pass { index, count } => format!("[{} of {count}]", index + 1),
                Event::Repetition { count } => {
                    format!("[repeated {}]", counted(count as u64, "time"))
                }
                Event::End => {
                    indent -= 2;
                    return Ok(());
                }
                _ => return Ok(()),
            };
            write!(out.pending, "{:MARGIN$}{:indent$}{heading}", "", "")?;
            indent += 2;
            out.close("\n")
        })?;
    }
    out.close("\n")
}

/// A code, and its name if it has one.
fn named(code: u16, name: Option<&str>) -> String {
    name.map_or_else(|| code.to_string(), |name| format!("{code} ({name})"))
}

fn identification(found: &Found<'_>, out: &mut Printer) -> io::Result<()> {
    let header = found.message.header();
    let Header { edition, centre, sub_centre, category, time, .. } = *header;
    let Header { master_version, local_version, local_subcategory, .. } = *header;
    let out = &mut out.pending;
    writeln!(out, "{}", found.place)?;
    write!(out, "  edition {edition}, {} octets, ", found.message.as_bytes().len())?;
    write!(out, "{}compressed, ", if header.compressed { "" } else { "un" })?;
    writeln!(out, "{}observed", if header.observed { "" } else { "not " })?;
    write!(out, "  centre {}, ", named(centre, common::centre(centre)))?;
    writeln!(out, "sub-centre {}", named(sub_centre, common::sub_centre(centre, sub_centre)))?;
    write!(out, "  category {}, ", named(category.into(), common::category(category)))?;
    if edition >= 4 {
        let subcategory = header.international_subcategory;
        let name = common::subcategory(category, subcategory);
        write!(out, "international sub-category {}, ", named(subcategory.into(), name))?;
    }
    writeln!(out, "local sub-category {local_subcategory}")?;
    writeln!(out, "  master version {master_version}, local version {local_version}")?;
    writeln!(out, "  time {time}, update {}", header.update_sequence)?;
    if let Some(section2) = header.section2 {
        writeln!(out, "  Section 2 of {}", counted(section2.len() as u64, "octet"))?;
    }
    write!(out, "  descriptors")?;
    found.message.descriptors().try_for_each(|descriptor| write!(out, " {descriptor}"))?;
    writeln!(out)
}

fn line(value: Value<'_>, label: &Label, indent: usize, out: &mut Printer) -> io::Result<()> {
    if !label.is_selected {
        return Ok(());
    }
    write!(out.pending, "{:MARGIN$}{:indent$}", value.index() + 1, "")?;
    write!(out.pending, "{} {}: ", label.descriptor, one_line(&label.name))?;
    out.datum(value, "missing", json_string);
    let unit = label.unit_of(value);
    if !unit.is_empty() && value.to_f64().is_some() {
        write!(out.pending, " {}", one_line(unit))?;
    }
    if let Some(meaning) = label.meaning(value) {
        write!(out.pending, " ({})", one_line(&meaning))?;
    }
    if let Some(subject) = value.subject() {
        let descriptor = subject.descriptor();
        let name = subject.element().map_or(OperatorNames::of(descriptor).name, |it| &it.name);
        write!(out.pending, " -> {} {descriptor} {}", subject.index() + 1, one_line(name))?;
    }
    out.close("\n")
}
