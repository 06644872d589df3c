//! The flat and CSV forms, which have a line for each value.

use std::io;

use bufr_dynamic::{Decoded, Value};

use super::labels::Label;
use super::{Labels, Printer};
use crate::escape;
use crate::input::Found;

pub const CSV_HEADER: &str = "message,subset,index,descriptor,key,value,unit,meaning,subject\n";

/// Starts each line with the message and the subset, and leaves the rest to `cells`.
pub fn print(
    found: &Found<'_>,
    decoded: Decoded<'_>,
    labels: &mut Labels,
    out: &mut Printer,
    separator: char,
    cells: impl Fn(Value<'_>, &Label, &mut Printer),
) -> io::Result<()> {
    for subset in decoded.subsets() {
        let start = format!("{}{separator}{}{separator}", found.place.serial, subset.index() + 1);
        for value in subset.values() {
            let label = labels.of(value, decoded);
            if label.is_selected {
                out.push(&start);
                cells(value, label, out);
                out.close("\n")?;
            }
        }
    }
    Ok(())
}

pub fn flat(value: Value<'_>, label: &Label, out: &mut Printer) {
    out.push(&label.descriptor);
    out.push("\t");
    out.datum(value, "MISSING", escape::json);
}

pub fn csv(value: Value<'_>, label: &Label, out: &mut Printer) {
    let text = |out: &mut Printer, cells: [&str; 2]| {
        for cell in cells {
            out.push(",");
            escape::csv(&mut out.pending, cell);
        }
        out.push(",");
    };
    out.ordinal(value.index());
    text(out, [&label.descriptor, &label.key]);
    out.datum(value, "", escape::csv);
    text(out, [label.unit_of(value), &label.meaning(value).unwrap_or_default()]);
    if let Some(subject) = value.subject() {
        out.ordinal(subject.index());
    }
}
