//! JSON Lines, a message a line.

use std::io::{self, Write};

use bufr_dynamic::{Decoded, Value};

use super::labels::Label;
use super::{Labels, Printer};
use crate::escape;
use crate::input::Found;

pub fn print(
    found: &Found<'_>,
    decoded: Decoded<'_>,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    identification(found, out)?;
    out.push(r#","subsets":["#);
    for subset in decoded.subsets() {
        out.push(if subset.index() == 0 { "[" } else { ",[" });
        let mut separator = "";
        for value in subset.values() {
            let label = labels.of(value, decoded);
            if label.is_selected {
                out.push(std::mem::replace(&mut separator, ","));
                object(value, label, out)?;
            }
        }
        out.push("]");
    }
    out.close("]}\n")
}

fn identification(Found { place, message, .. }: &Found<'_>, out: &mut Printer) -> io::Result<()> {
    write!(out.pending, r#"{{"message":{}"#, place.serial)?;
    member("file", &place.file, out);
    let header = message.header();
    write!(out.pending, r#","offset":{},"header":{{"edition":{}"#, place.offset, header.edition)?;
    for (name, value) in [
        ("master_table", header.master_table.into()),
        ("centre", header.centre),
        ("sub_centre", header.sub_centre),
        ("update_sequence", header.update_sequence.into()),
        ("category", header.category.into()),
        ("international_subcategory", header.international_subcategory.into()),
        ("local_subcategory", header.local_subcategory.into()),
        ("master_version", header.master_version.into()),
        ("local_version", header.local_version.into()),
    ] {
        write!(out.pending, r#","{name}":{value}"#)?;
    }
    member("time", &header.time.to_string(), out);
    write!(out.pending, r#","observed":{},"compressed":{}"#, header.observed, header.compressed)?;
    let section1_local = Some(header.section1_local).filter(|octets| !octets.is_empty());
    for (name, octets) in [("section1_local", section1_local), ("section2", header.section2)] {
        if let Some(octets) = octets {
            write!(out.pending, r#","{name}":""#)?;
            octets.iter().try_for_each(|octet| write!(out.pending, "{octet:02x}"))?;
            out.push("\"");
        }
    }
    let descriptors: Vec<_> = message.descriptors().map(|it| format!("\"{it}\"")).collect();
    write!(out.pending, r#"}},"descriptors":[{}]"#, descriptors.join(","))
}

fn object(value: Value<'_>, label: &Label, out: &mut Printer) -> io::Result<()> {
    out.push(r#"{"index":"#);
    out.ordinal(value.index());
    member("descriptor", &label.descriptor, out);
    member("key", &label.key, out);
    out.push(r#","value":"#);
    out.datum(value, "null", escape::json);
    let unit = label.unit_of(value);
    if !unit.is_empty() {
        member("unit", unit, out);
    }
    if let Some(meaning) = label.meaning(value) {
        member("meaning", &meaning, out);
    }
    if let Some(subject) = value.subject() {
        out.push(r#","subject":"#);
        out.ordinal(subject.index());
    }
    out.close("}")
}

fn member(name: &str, text: &str, out: &mut Printer) {
    [",\"", name, "\":"].into_iter().for_each(|piece| out.push(piece));
    escape::json(&mut out.pending, text);
}
