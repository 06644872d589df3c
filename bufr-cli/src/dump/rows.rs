//! The flat and CSV forms, which have a line for each value.

use std::io;

use bufr_runtime::print::{Flat, csv_cell};
use bufr_tables::Tables;

use super::printable::Printable;
use super::{Labels, Printer};

pub const CSV_HEADER: &str = "message,subset,index,descriptor,key,value,unit,meaning,subject\n";

pub fn print_flat<'a>(
    serial: u64,
    subsets: impl Iterator<Item: Iterator<Item: Printable<'a>>>,
    tables: &Tables,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    let selects_all = labels.selects_all();
    for (subset, values) in (1..).zip(subsets) {
        let flat = Flat::new(serial, subset);
        for value in values {
            if selects_all || labels.of(value, tables).is_selected {
                flat.append(value.descriptor(), value.datum(), &mut out.pending);
                out.pass_on_if_full()?;
            }
        }
    }
    Ok(())
}

pub fn print_csv<'a>(
    serial: u64,
    subsets: impl Iterator<Item: Iterator<Item: Printable<'a>>>,
    tables: &Tables,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    for (subset, values) in (1..).zip(subsets) {
        let start = format!("{serial},{subset},");
        for value in values {
            let label = labels.of(value, tables);
            if !label.is_selected {
                continue;
            }
            out.push(&start);
            out.ordinal(value.index());
            out.pending.extend_from_slice(&label.csv.before);
            out.datum(value.datum(), "", csv_cell);
            out.push(",");
            label.csv.append_unit_of(value, &mut out.pending);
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
