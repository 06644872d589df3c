//! `bufr tables import`.

use std::io::{self, Write};
use std::path::PathBuf;

use bufr_runtime::Descriptor;
use bufr_tables::{Element, TableErrorKind, Tables};

use super::{one_set, spaced};
use crate::escape;
use crate::output::OutputArgs;
use crate::report::{self, counted};

const HEADER: &str = "descriptor,key,name,unit,scale,reference,width,members,value,meaning\n";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  bufr tables import BUFR4-45/ -o wmo-45.csv")]
pub struct Import {
    /// CSV files, or tables of WMO, ecCodes, OPERA or NCEP; later ones override earlier ones
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,
}

impl Import {
    pub fn run(self) -> anyhow::Result<()> {
        let tables = one_set(&self.paths)?;
        let mut text = Vec::from(HEADER);
        let elements = counted(write_elements(&tables, &mut text)?, "element");
        let sequences = counted(write_sequences(&tables, &mut text)?, "sequence");
        let codes = counted(write_codes(&tables, &mut text)?, "code");
        // Only now have all the files been read.
        check_lines(&tables)?;
        let mut out = self.output.create(&tables.files())?;
        out.write_all(&text)?;
        out.finish()?;
        report::note(format_args!("{elements}, {sequences} and {codes}"));
        Ok(())
    }
}

/// A decoder can do without a faulty line, but an import would lose it for good.
fn check_lines(tables: &Tables) -> anyhow::Result<()> {
    let mut faults = 0;
    for warning in tables.warnings() {
        if matches!(warning.kind(), TableErrorKind::Unused | TableErrorKind::NoTable) {
            report::warning(warning);
        } else {
            report::failure(warning);
            faults += 1;
        }
    }
    anyhow::ensure!(faults == 0, "nothing was written; mend {} first", counted(faults, "fault"));
    Ok(())
}

/// Returns the number of rows, as the next two do.
fn write_elements(tables: &Tables, text: &mut Vec<u8>) -> io::Result<u64> {
    let mut rows = 0;
    for element in tables.elements() {
        let Element { descriptor, key, name, unit, scale, reference, width_bits, .. } = &*element;
        write!(text, "{descriptor}")?;
        cells(text, &[key, name, unit]);
        writeln!(text, ",{scale},{reference},{width_bits},,,")?;
        rows += 1;
    }
    Ok(rows)
}

fn write_sequences(tables: &Tables, text: &mut Vec<u8>) -> io::Result<u64> {
    let mut rows = 0;
    for sequence in tables.sequences() {
        write!(text, "{},", sequence.descriptor)?;
        cells(text, &[&sequence.name]);
        writeln!(text, ",,,,,{},,", spaced(&sequence.members))?;
        rows += 1;
    }
    Ok(rows)
}

fn write_codes(tables: &Tables, text: &mut Vec<u8>) -> io::Result<u64> {
    let mut rows = 0;
    // Codes may be given for an element that is defined elsewhere, so try every one there can be.
    for descriptor in (0..1 << 14).map(Descriptor::from_bits) {
        for code in tables.codes(descriptor) {
            write!(text, "{descriptor},,,,,,,,{}", code.value)?;
            cells(text, &[&code.meaning]);
            writeln!(text)?;
            rows += 1;
        }
    }
    Ok(rows)
}

fn cells(text: &mut Vec<u8>, cells: &[&str]) {
    for cell in cells {
        text.push(b',');
        escape::csv(text, cell);
    }
}
