//! The flat and CSV forms, which have a line for each value.

use std::io;

use bufr_dynamic::Decoded;
use bufr_runtime::print::{Flat, csv_cell};

use super::{Labels, Printer};
use crate::input::Found;

pub const CSV_HEADER: &str = "message,subset,index,descriptor,key,value,unit,meaning,subject\n";

pub fn print_flat(
    found: &Found<'_>,
    decoded: Decoded<'_>,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    let selects_all = labels.selects_all();
    for subset in decoded.subsets() {
        let flat = Flat::new(found.place.serial, subset.index() as u64 + 1);
        for value in subset.values() {
            if selects_all || labels.of(value, decoded).is_selected {
                flat.append(value.descriptor(), value.datum(), &mut out.pending);
                out.pass_on_if_full()?;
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
            next_cell(&label.descriptor, out);
            next_cell(&label.key, out);
            out.push(",");
            out.datum(value, "", csv_cell);
            next_cell(label.unit_of(value), out);
            next_cell(&label.meaning(value).unwrap_or_default(), out);
            out.push(",");
            if let Some(subject) = value.subject() {
                out.ordinal(subject.index());
            }
            out.close("\n")?;
        }
    }
    Ok(())
}

fn next_cell(text: &str, out: &mut Printer) {
    out.push(",");
    csv_cell(&mut out.pending, text);
}
