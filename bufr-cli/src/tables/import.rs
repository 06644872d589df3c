//! `bufr tables import`.

use std::io::Write;
use std::path::PathBuf;

use bufr_tables::{Element, Tables};

use super::spaced;
use crate::escape;
use crate::output::OutputArgs;
use crate::report::{self, counted};

const HEADER: &str = "descriptor,key,name,unit,scale,reference,width,members,value,meaning\n";

#[derive(clap::Args)]
#[command(after_help = "Example:\n  bufr tables import BUFR4-45/ -o wmo-45.csv")]
pub struct Import {
    /// A WMO release, ecCodes' tables or CSV files; later ones override earlier ones
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    #[command(flatten)]
    output: OutputArgs,
}

impl Import {
    pub fn run(self) -> anyhow::Result<()> {
        let first = Tables::from_path(&self.paths[0])?;
        let tables = self.paths[1..].iter().try_fold(first, |tables, it| tables.with_path(it))?;
        let mut text = Vec::from(HEADER);
        let mut counts = [0; 3];
        for element in tables.elements() {
            let Element { descriptor, key, name, unit, scale, reference, width_bits, .. } =
                &*element;
            write!(text, "{descriptor}")?;
            cells(&mut text, &[key, name, unit]);
            writeln!(text, ",{scale},{reference},{width_bits},,,")?;
            counts[0] += 1;
        }
        for sequence in tables.sequences() {
            write!(text, "{},", sequence.descriptor)?;
            cells(&mut text, &[&sequence.name]);
            writeln!(text, ",,,,,{},,", spaced(&sequence.members))?;
            counts[1] += 1;
        }
        // Codes may be given for an element that is defined elsewhere.
        for descriptor in (0..1 << 14).map(bufr_runtime::Descriptor::from_bits) {
            for code in tables.codes(descriptor) {
                write!(text, "{descriptor},,,,,,,,{}", code.value)?;
                cells(&mut text, &[&code.meaning]);
                writeln!(text)?;
                counts[2] += 1;
            }
        }
        let mut out = self.output.create(&tables.files())?;
        out.write_all(&text)?;
        out.finish()?;
        let [elements, sequences, codes] = counts;
        let (elements, sequences) = (counted(elements, "element"), counted(sequences, "sequence"));
        report::note(format_args!("{elements}, {sequences} and {}", counted(codes, "code")));
        Ok(())
    }
}

fn cells(text: &mut Vec<u8>, cells: &[&str]) {
    for cell in cells {
        text.push(b',');
        escape::csv(text, cell);
    }
}
