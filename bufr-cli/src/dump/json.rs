//! JSON Lines, a message a line. `bufr-json` reads it back.

use std::io::{self, Write};

use bufr_dynamic::{Datum, Decoded, Warning};
use bufr_json::{DUMP_FORMAT, StoredHeader};
use bufr_runtime::print::json_string;
use bufr_tables::Tables;

use super::labels::Label;
use super::printable::Printable;
use super::{Labels, Printer};
use crate::input::Found;

/// `chosen_version` is that of `--table-version`.
pub fn print(
    found: &Found<'_>,
    decoded: Decoded<'_>,
    chosen_version: Option<u8>,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    identification(found, chosen_version, out)?;
    partial(labels, out);
    new_references(decoded, out)?;
    subsets(decoded.subsets().map(|subset| subset.values()), decoded.tables(), labels, out)
}

pub fn partial(labels: &Labels, out: &mut Printer) {
    if !labels.selects_all() {
        out.push(r#","partial":true"#);
    }
}

/// The last member of a message, and the end of its line.
pub fn subsets<'a>(
    subsets: impl Iterator<Item: Iterator<Item: Printable<'a>>>,
    tables: &Tables,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    out.push(r#","subsets":["#);
    for (index, values) in subsets.enumerate() {
        out.push(if index == 0 { "[" } else { ",[" });
        let mut is_first = true;
        for value in values {
            let label = labels.of(value, tables);
            if label.is_selected {
                if !std::mem::take(&mut is_first) {
                    out.push(",");
                }
                object(value, label, out)?;
            }
        }
        out.push("]");
    }
    out.close("]}\n")
}

fn identification(
    found: &Found<'_>,
    chosen_version: Option<u8>,
    out: &mut Printer,
) -> io::Result<()> {
    let Found { place, message, .. } = found;
    write!(out.pending, r#"{{"format":{DUMP_FORMAT},"message":{}"#, place.serial)?;
    member("file", &place.file, out);
    write!(out.pending, r#","offset":{}"#, place.offset)?;
    if let Some(heading) = found.heading() {
        member("heading", &heading.to_string(), out);
    }
    out.push(r#","header":"#);
    serde_json::to_writer(&mut out.pending, &StoredHeader::new(message.header()))?;
    if let Some(version) = chosen_version.filter(|&it| it != message.header().master_version) {
        write!(out.pending, r#","table_version":{version}"#)?;
    }
    let descriptors: Vec<_> = message.descriptors().map(|it| format!("\"{it}\"")).collect();
    write!(out.pending, r#","descriptors":[{}]"#, descriptors.join(","))
}

/// A list for each subset, if any of them has a new reference.
fn new_references(decoded: Decoded<'_>, out: &mut Printer) -> io::Result<()> {
    if decoded.subsets().all(|subset| subset.new_references().next().is_none()) {
        return Ok(());
    }
    if decoded.warnings().any(|warning| *warning == Warning::BareReferences) {
        out.push(r#","bare_references":true"#);
    }
    out.push(r#","new_references":["#);
    for subset in decoded.subsets() {
        out.push(if subset.index() == 0 { "[" } else { ",[" });
        for (index, (descriptor, value)) in subset.new_references().enumerate() {
            out.push(if index == 0 { "{" } else { ",{" });
            write!(out.pending, r#""descriptor":"{descriptor}","value":{value}"#)?;
            out.close("}")?;
        }
        out.push("]");
    }
    out.close("]")
}

#[inline(always)]
fn object<'a>(value: impl Printable<'a>, label: &Label, out: &mut Printer) -> io::Result<()> {
    out.push(r#"{"index":"#);
    out.ordinal(value.index());
    out.pending.extend_from_slice(&label.json.before);
    let datum = value.datum();
    out.datum(datum, "null", json_string);
    if matches!(datum, Datum::Text(octets) if str::from_utf8(octets).is_err()) {
        member("encoding", "latin-1", out);
    }
    label.json.append_unit_of(value, &mut out.pending);
    if let Some(meaning) = label.meaning(value) {
        member("meaning", &meaning, out);
    }
    if let Some(subject) = value.subject() {
        out.push(r#","subject":"#);
        out.ordinal(subject.index());
    }
    out.close("}")
}

#[inline]
pub fn member(name: &str, text: &str, out: &mut Printer) {
    out.push_all([",\"", name, "\":"]);
    json_string(&mut out.pending, text);
}
