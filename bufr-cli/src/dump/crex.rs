//! `bufr crex dump`: CREX in the formats of `bufr dump`.

use std::io::{self, Write};
use std::process::ExitCode;

use bufr_dynamic::Datum;
use bufr_formats::crex::{Event, Header, Message, Value};
use bufr_runtime::Descriptor;
use bufr_runtime::print::{self, one_line};
use bufr_tables::{Element, Tables, common, crex};
use serde_json::json;

use super::printable::Printable;
use super::text::{Lines, named};
use super::{Labels, Printer, json, rows};
use crate::crex::{CrexFiles, Place};
use crate::output::OutputArgs;
use crate::report;

#[derive(clap::Args)]
pub struct Dump {
    /// The form of the output
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,

    /// Print only these elements, wherever they occur: descriptors, keys or names
    #[arg(long, value_name = "FIELD,...", value_delimiter = ',')]
    fields: Vec<String>,

    #[command(flatten)]
    output: OutputArgs,

    #[command(flatten)]
    input: CrexFiles,
}

#[derive(Clone, Copy, PartialEq, clap::ValueEnum)]
enum Format {
    /// For reading: names, units, meanings and nesting
    Text,
    /// JSON Lines, a message a line
    Json,
    /// A row for each value
    Csv,
    /// Message, subset, descriptor and value, between tabs
    Flat,
}

impl Dump {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let fields: Vec<_> = self.fields.iter().map(|field| as_in_bufr(field)).collect();
        let mut labels = Labels::new(&fields)?;
        let mut out = Printer::new(self.output.create(&self.input.files)?);
        let mut has_read = false;
        self.input.for_each(|place, message| {
            if !has_read && self.format == Format::Csv {
                out.push(rows::CSV_HEADER);
            }
            has_read = true;
            let tables = &message.header().tables();
            labels.begin(&bufr_runtime::Header::new(tables.version(), Default::default()));
            let subsets = message.subsets().map(|subset| subset.values());
            let labels = &mut labels;
            match self.format {
                Format::Text => print_text(place, message, tables, labels, &mut out)?,
                Format::Json => {
                    json_identification(place, message, &mut out)?;
                    json::partial(labels, &mut out);
                    json::subsets(subsets, tables, labels, &mut out)?;
                }
                Format::Csv => rows::print_csv(place.serial, subsets, tables, labels, &mut out)?,
                Format::Flat => rows::print_flat(place.serial, subsets, tables, labels, &mut out)?,
            }
            out.pass_on()
        })?;
        if has_read {
            labels.warn_of_unmatched();
        }
        out.output.finish_unless_void()?;
        Ok(report::status())
    }
}

/// `B12001` becomes `012001`, and any other field stays as it is.
fn as_in_bufr(field: &str) -> String {
    match field.parse() {
        Ok(crex::Descriptor::Element(descriptor)) => descriptor.to_string(),
        _ => field.to_owned(),
    }
}

fn print_text(
    place: &Place,
    message: &Message,
    tables: &Tables,
    labels: &mut Labels,
    out: &mut Printer,
) -> io::Result<()> {
    text_identification(place, message, &mut out.pending)?;
    for (index, subset) in message.subsets().enumerate() {
        let mut lines = Lines::of_subset(index, message.subsets().len(), labels, out)?;
        subset.walk(|event| match event {
            Event::Value(value) => lines.value(value, tables),
            Event::Sequence(descriptor) => {
                let sequence = crex::sequence(descriptor, message.header().table_version);
                let title = sequence.as_ref().map_or("", |it| &it.name);
                lines.begin_sequence(crex::Descriptor::Sequence(descriptor), title)
            }
            Event::Pass { index, count } => lines.begin_pass(index, count),
            Event::End => lines.end(),
            _ => Ok(()),
        })?;
    }
    out.close("\n")
}

fn text_identification(place: &Place, message: &Message, out: &mut Vec<u8>) -> io::Result<()> {
    let header = message.header();
    let Header { category, centre, sub_centre, table_version, .. } = *header;
    let with = if header.has_check_digits { "with" } else { "without" };
    writeln!(out, "{place} at line {}", message.line())?;
    if let Some(heading) = message.heading() {
        writeln!(out, "  heading {heading}")?;
    }
    let edition = header.edition as u8;
    writeln!(out, "  CREX edition {edition}, table version {table_version}, {with} check digits")?;
    write!(out, "  category {}", named(category.into(), common::category(category)))?;
    let subcategory = header.international_subcategory;
    if subcategory != u8::MAX {
        let name = common::subcategory(category, subcategory);
        write!(out, ", international sub-category {}", named(subcategory.into(), name))?;
    }
    writeln!(out)?;
    if let Some(time) = header.time {
        let name = common::sub_centre(centre, sub_centre);
        let centre = named(centre, common::centre(centre));
        writeln!(out, "  centre {centre}, sub-centre {}", named(sub_centre, name))?;
        writeln!(out, "  time {time}, update {}", header.update_sequence)?;
    }
    if let Some(supplement) = message.supplement() {
        writeln!(out, "  supplement {}", one_line(&print::text(supplement)))?;
    }
    writeln!(out, "  descriptors {}", descriptors(message).join(" "))
}

/// It has no `format`, so that `bufr encode` cannot take its Celsius for kelvin.
fn json_identification(place: &Place, message: &Message, out: &mut Printer) -> io::Result<()> {
    let header = message.header();
    write!(out.pending, r#"{{"code_form":"CREX","message":{}"#, place.serial)?;
    json::member("file", &place.file, out);
    write!(out.pending, r#","line":{}"#, message.line())?;
    if let Some(heading) = message.heading() {
        json::member("heading", heading.as_str(), out);
    }
    let mut fields = json!({
        "edition": header.edition as u8,
        "table_version": header.table_version,
        "category": header.category,
        "international_subcategory": header.international_subcategory,
        "check_digits": header.has_check_digits,
    });
    if let Some(time) = header.time {
        fields["bufr_version"] = header.bufr_version.into();
        fields["local_version"] = header.local_version.into();
        fields["centre"] = header.centre.into();
        fields["sub_centre"] = header.sub_centre.into();
        fields["update_sequence"] = header.update_sequence.into();
        fields["time"] = time.to_string().into();
    }
    write!(out.pending, r#","header":{fields},"descriptors":{}"#, json!(descriptors(message)))?;
    if let Some(supplement) = message.supplement() {
        json::member("supplement", &print::text(supplement), out);
    }
    Ok(())
}

fn descriptors(message: &Message) -> Vec<String> {
    message.descriptors().iter().map(ToString::to_string).collect()
}

impl<'a> Printable<'a> for Value<'a> {
    fn index(self) -> usize {
        self.index()
    }

    fn descriptor(self) -> Descriptor {
        self.descriptor()
    }

    fn element(self) -> Option<&'a Element> {
        self.element()
    }

    fn datum(self) -> Datum<'a> {
        self.datum()
    }

    fn raw(self) -> Option<u64> {
        let Datum::Number(number) = self.datum() else { return None };
        number.mantissa().try_into().ok()
    }

    fn own_unit(self) -> Option<&'a str> {
        self.unit().filter(|unit| !unit.eq_ignore_ascii_case("numeric"))
    }

    fn subject(self) -> Option<Self> {
        None
    }
}
