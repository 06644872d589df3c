//! The flat and CSV forms, which have a line for each value.

use std::io;

use bufr_dynamic::Decoded;

use super::{Labels, Printer};
use crate::escape;
use crate::input::Found;

pub const CSV_HEADER: &str = "message,subset,index,descriptor,key,value,unit,meaning,subject\n";

pub fn print_flat(
    found: &Found<'_>,
    decoded: Decoded<'_>,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    for subset in decoded.subsets() {
        let start = format!("{}\t{}\t", found.place.serial, subset.index() + 1);
        for value in subset.values() {
            let label = labels.of(value, decoded);
            if label.is_selected {
                out.push(&start);
                out.push(&label.descriptor);
                out.push("\t");
                out.datum(value, "MISSING", escape::json);
                out.close("\n")?;
            }
        }
    }
    Ok(())
}

pub fn print_csv(
    found: &Found<'_>,
    decoded: Decoded<'_>,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    for subset in decoded.subsets() {
        let start = format!("{},{},", found.place.serial, subset.index() + 1);
        for value in subset.values() {
            let label = labels.of(value, decoded);
            if !label.is_selected {
                continue;
            }
            out.push(&start);
            out.ordinal(value.index());
            for cell in [&label.descriptor, &label.key] {
                out.push(",");
                escape::csv(&mut out.pending, cell);
            }
            out.push(",");
            out.datum(value, "", escape::csv);
            for cell in [label.unit_of(value), &label.meaning(value).unwrap_or_default()] {
                out.push(",");
                escape::csv(&mut out.pending, cell);
            }
            out.push(",");
            if let Some(subject) = value.subject() {
                out.ordinal(subject.index());
            }
            out.close("\n")?;
        }
    }
    Ok(())
}
