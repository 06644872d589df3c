//! The form for reading.

use std::fmt::Display;
use std::io::{self, Write};

use bufr_dynamic::{Datum, Decoded, Event};
use bufr_runtime::Header;
use bufr_runtime::print::{json_string, one_line};
use bufr_tables::{Tables, common};

use super::labels::{Label, OperatorNames};
use super::printable::Printable;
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
    let tables = decoded.tables();
    for subset in decoded.subsets() {
        let mut lines = Lines::of_subset(subset.index(), decoded.subsets().len(), labels, out)?;
        subset.walk(|event| match event {
            Event::Value(value) => lines.value(value, tables),
            Event::Sequence(descriptor) => {
                let sequence = tables.sequence(descriptor);
                lines.begin_sequence(descriptor, sequence.as_ref().map_or("", |it| &it.name))
            }
            Event::Pass { index, count } => lines.begin_pass(index, count),
            Event::Repetition { count } => {
                let times = counted(count as u64, "time");
                lines.begin(|out| write!(out.pending, "[repeated {times}]"))
            }
            Event::End => lines.end(),
            _ => Ok(()),
        })?;
    }
    out.close("\n")
}

/// The lines of one subset. They show its nesting, unless `--fields` leaves values out.
pub struct Lines<'p> {
    labels: &'p mut Labels,
    out: &'p mut Printer,
    indent: usize,
}

impl<'p> Lines<'p> {
    pub fn of_subset(
        index: usize,
        count: usize,
        labels: &'p mut Labels,
        out: &'p mut Printer,
    ) -> io::Result<Self> {
        writeln!(out.pending, "subset {} of {count}", index + 1)?;
        Ok(Self { labels, out, indent: 2 })
    }

    #[inline(always)]
    pub fn value<'a>(&mut self, value: impl Printable<'a>, tables: &Tables) -> io::Result<()> {
        line(value, self.labels.of(value, tables), self.indent, self.out)
    }

    pub fn begin_sequence(&mut self, descriptor: impl Display, title: &str) -> io::Result<()> {
        let separator = if title.is_empty() { "" } else { " " };
        self.begin(|out| write!(out.pending, "{descriptor}{separator}{}", one_line(title)))
    }

    pub fn begin_pass(&mut self, index: usize, count: usize) -> io::Result<()> {
        // There is one for every few values, and `write!` would take longer than they do.
        self.begin(|out| {
            out.push("[");
            out.ordinal(index);
            out.push(" of ");
            out.natural(count);
            out.push("]");
            Ok(())
        })
    }

    fn begin(&mut self, heading: impl FnOnce(&mut Printer) -> io::Result<()>) -> io::Result<()> {
        if !self.labels.selects_all() {
            return Ok(());
        }
        self.out.blanks(MARGIN + self.indent);
        heading(self.out)?;
        self.indent += 2;
        self.out.close("\n")
    }

    pub fn end(&mut self) -> io::Result<()> {
        if self.labels.selects_all() {
            self.indent -= 2;
        }
        Ok(())
    }
}

/// A code, and its name if it has one.
pub fn named(code: u16, name: Option<&str>) -> String {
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

#[inline(always)]
fn line<'a>(
    value: impl Printable<'a>,
    label: &Label,
    indent: usize,
    out: &mut Printer,
) -> io::Result<()> {
    if !label.is_selected {
        return Ok(());
    }
    let digits = (value.index() + 1).ilog10() as usize + 1;
    out.blanks(MARGIN.saturating_sub(digits));
    out.ordinal(value.index());
    out.blanks(indent);
    out.pending.extend_from_slice(&label.text.before);
    let datum = value.datum();
    out.datum(datum, "missing", json_string);
    if matches!(datum, Datum::Number(_)) {
        label.text.append_unit_of(value, &mut out.pending);
    }
    if let Some(meaning) = label.meaning(value) {
        out.push_all([" (", &one_line(&meaning), ")"]);
    }
    if let Some(subject) = value.subject() {
        let descriptor = subject.descriptor();
        let name = subject.element().map_or(OperatorNames::of(descriptor).name, |it| &it.name);
        write!(out.pending, " -> {} {descriptor} {}", subject.index() + 1, one_line(name))?;
    }
    out.close("\n")
}
