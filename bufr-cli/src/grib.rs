//! `bufr grib`.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::num::NonZeroU64;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bufr_formats::grib::{Field, Reader};
use serde_json::json;

use crate::input::{Source, name_of};
use crate::output::{Output, OutputArgs};
use crate::report;

const TEXT_HEADING: &str = "field     offset centre reference time          points bits bitmap \
    parameter; packing; grid";

#[derive(clap::Subcommand)]
pub enum Command {
    /// List the fields of GRIB2 files
    Ls(Ls),
    /// Print the values of fields that are packed simply, as JPEG 2000 or as PNG
    Values(Values),
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        match self {
            Self::Ls(command) => command.run(),
            Self::Values(command) => command.run(),
        }
    }
}

#[derive(clap::Args)]
pub struct Ls {
    /// How to print the list
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
    /// GRIB2 files, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Aligned columns, for reading
    Text,
    /// JSON Lines
    Json,
}

impl Ls {
    fn run(self) -> anyhow::Result<ExitCode> {
        let mut out = self.output.create(&self.files)?;
        for path in &self.files {
            for_each_field(path, |place, field| match self.format {
                Format::Text => {
                    if place.field == 1 && self.files.len() > 1 {
                        writeln!(out, "{}:", place.file)?;
                    }
                    if place.field == 1 {
                        writeln!(out, "{TEXT_HEADING}")?;
                    }
                    write_text(place, field, &mut out)
                }
                Format::Json => writeln!(out, "{}", as_json(place, field)),
            })?;
        }
        out.finish_unless_void()?;
        Ok(report::status())
    }
}

fn write_text(place: &Place, field: &Field<'_>, out: &mut Output) -> io::Result<()> {
    write!(
        out,
        "{:>5} {:>10} {:>6} {} {:>9} {:>4} {:<6} {}; {}; template 3.{}",
        place.field,
        place.offset,
        field.centre(),
        field.reference_time(),
        field.points(),
        field.packing().bits().map_or("-".to_owned(), |bits| bits.to_string()),
        if field.has_bitmap() { "yes" } else { "no" },
        field.parameter(),
        field.packing(),
        field.grid_template(),
    )?;
    match field.earth() {
        Some(earth) => writeln!(out, ", {earth}"),
        None => writeln!(out),
    }
}

fn as_json(place: &Place, field: &Field<'_>) -> serde_json::Value {
    let parameter = field.parameter();
    let packing = field.packing();
    json!({
        "file": place.file,
        "field": place.field,
        "offset": place.offset,
        "centre": field.centre(),
        "reference_time": field.reference_time().to_string(),
        "discipline": parameter.discipline,
        "category": parameter.category,
        "parameter": parameter.number,
        "name": parameter.name(),
        "unit": parameter.unit(),
        "product_template": field.product_template(),
        "grid_template": field.grid_template(),
        "earth_shape": field.earth().map(|earth| earth.code()),
        "earth_axes_m": field.earth().and_then(|earth| earth.axes_m()),
        "points": field.points(),
        "bitmap": field.has_bitmap(),
        "data_template": packing.template(),
        "packing": packing.name(),
        "bits": packing.bits(),
        "lossy": packing.is_lossy(),
    })
}

#[derive(clap::Args)]
#[command(after_help = "\
Each line has a point's index from 0, a tab, and its value or MISSING. Points come in the order of
the message. The index starts again with each field.")]
pub struct Values {
    /// Print only this field, counted from 1 as in `bufr grib ls`
    #[arg(long, value_name = "N")]
    field: Option<NonZeroU64>,
    /// Add a third column with the meaning of each code, where it is known
    #[arg(long)]
    meanings: bool,
    #[command(flatten)]
    output: OutputArgs,
    /// A GRIB2 file, plain or gzip; - is standard input
    file: PathBuf,
    /// Refuse a field that has more points than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Field::DEFAULT_MAX_POINTS)]
    max_points: usize,
}

impl Values {
    fn run(self) -> anyhow::Result<ExitCode> {
        let mut out = self.output.create(std::slice::from_ref(&self.file))?;
        let fields = for_each_field(&self.file, |place, field| {
            if self.field.is_some_and(|wanted| wanted.get() != place.field) {
                return Ok(());
            }
            if field.is_ambiguous_constant() {
                report::warning(format_args!(
                    "{place}: this constant field has a decimal scale; as in ecCodes, it is not applied"
                ));
            }
            match field.values_within(self.max_points) {
                Ok(values) => self.write_values(field, &values, &mut out)?,
                Err(error) => report::failure(format_args!("{place}: {error}")),
            }
            Ok(())
        })?;
        if let Some(wanted) = self.field.filter(|wanted| wanted.get() > fields) {
            let has = report::counted(fields, "field");
            report::failure(format_args!(
                "{} has {has}, and no field {wanted}",
                name_of(&self.file)
            ));
        }
        out.finish_unless_void()?;
        Ok(report::status())
    }

    fn write_values(&self, field: &Field<'_>, values: &[f64], out: &mut Output) -> io::Result<()> {
        let mut index = 0_usize;
        // Pictures have long runs of one value, which is then formatted only once.
        for run in values.chunk_by(|a, b| a.to_bits() == b.to_bits()) {
            let value = run[0];
            let mut text = if value.is_nan() { "MISSING".to_owned() } else { value.to_string() };
            if self.meanings {
                text.push('\t');
                text.push_str(field.parameter().meaning(value).unwrap_or_default());
            }
            for _ in run {
                writeln!(out, "{index}\t{text}")?;
                index += 1;
            }
        }
        Ok(())
    }
}

/// Where a field lies. Fields count from 1 in each file.
struct Place {
    file: String,
    field: u64,
    offset: u64,
}

impl Display for Place {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: field {} at offset {}", self.file, self.field, self.offset)
    }
}

/// Hands over each field of a file, reports damaged messages, and gives the number of fields.
fn for_each_field(
    path: &Path,
    mut handle: impl FnMut(&Place, &Field<'_>) -> io::Result<()>,
) -> io::Result<u64> {
    let mut place = Place { file: name_of(path), field: 0, offset: 0 };
    let mut reader = match Source::open(path) {
        Ok(source) => Reader::new(source),
        Err(error) => {
            report::failure(format_args!("{}: {error}", place.file));
            return Ok(0);
        }
    };
    let mut has_message = false;
    while let Some(message) = reader.next_message() {
        has_message = true;
        let fields = message.and_then(|message| Ok((message.offset(), message.fields()?)));
        match fields {
            Ok((offset, fields)) => {
                place.offset = offset;
                for field in fields {
                    place.field += 1;
                    handle(&place, &field)?;
                }
            }
            Err(error) => {
                let offset = reader.offset();
                report::failure(format_args!(
                    "{}: message at offset {offset}: {error}",
                    place.file
                ));
            }
        }
    }
    if !has_message {
        report::failure(format_args!("{}: there is no GRIB message in it", place.file));
    }
    Ok(place.field)
}
