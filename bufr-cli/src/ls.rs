//! `bufr ls`.

use std::io::Write;
use std::process::ExitCode;
use std::sync::Arc;

use bufr_runtime::gts::Heading;
use bufr_runtime::{Descriptor, Message};
use serde::Serialize;

use crate::input::{Found, InputArgs};
use crate::output::{Output, OutputArgs};
use crate::stored::{AsText, StoredHeader};
use crate::{compiled, escape, report};

const TEXT_HEADING: &str = "message     offset   octets ed  centre category  tables \
    time                 subsets  heading                template   descriptors";
const CSV_HEADING: &str = "file,message,offset,length,heading,edition,centre,sub_centre,category,\
    international_subcategory,local_subcategory,master_version,local_version,time,subsets,\
    compressed,template,descriptors";

#[derive(clap::Args)]
#[command(after_help = "\
In the text form, centre is CENTRE/SUB-CENTRE, category is CATEGORY/SUB-CATEGORY, tables is
MASTER/LOCAL version, and a c after the subsets means compressed. A message with a template is one
that `bufr decode` reads; `bufr dump` reads the others too.")]
pub struct Ls {
    /// How to print the list
    #[arg(long, value_enum, default_value_t = Format::Text)]
    format: Format,
    #[command(flatten)]
    output: OutputArgs,
    #[command(flatten)]
    input: InputArgs,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    /// Aligned columns, for reading
    Text,
    /// JSON Lines, with the whole header
    Json,
    /// One row a message
    Csv,
}

impl Ls {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut out = self.output.create(&self.input.files)?;
        let (mut line, mut previous_file) = (Vec::new(), None::<Arc<str>>);
        self.input.for_each(|found| {
            let file = &found.place.file;
            if previous_file.as_ref().is_none_or(|previous| !Arc::ptr_eq(previous, file)) {
                self.start_file(file, previous_file.is_none(), &mut out)?;
                previous_file = Some(file.clone());
            }
            let entry = Entry::new(&found);
            line.clear();
            match self.format {
                Format::Text => entry.text(&found.message, &mut line)?,
                Format::Json => serde_json::to_writer(&mut line, &entry)?,
                Format::Csv => entry.csv(&found.message, &mut line)?,
            }
            line.push(b'\n');
            Ok(out.write_all(&line)?)
        })?;
        out.finish_unless_void()?;
        Ok(report::status())
    }

    fn start_file(&self, file: &str, is_first: bool, out: &mut Output) -> std::io::Result<()> {
        match self.format {
            Format::Text if self.input.files.len() == 1 => writeln!(out, "{TEXT_HEADING}"),
            Format::Text => {
                writeln!(out, "{}{file}:\n{TEXT_HEADING}", if is_first { "" } else { "\n" })
            }
            Format::Csv if is_first => writeln!(out, "{CSV_HEADING}"),
            _ => Ok(()),
        }
    }
}

#[derive(Serialize)]
struct Entry<'a> {
    file: &'a str,
    message: u64,
    offset: u64,
    length: usize,
    heading: Option<AsText<Heading>>,
    header: StoredHeader,
    subsets: usize,
    template: Option<&'static str>,
    descriptors: Vec<AsText<Descriptor>>,
}

impl<'a> Entry<'a> {
    fn new(Found { place, before, message }: &'a Found<'_>) -> Self {
        Self {
            file: &place.file,
            message: place.number,
            offset: place.offset,
            length: message.as_bytes().len(),
            heading: Heading::preceding(before).map(AsText),
            header: StoredHeader::new(message.header()),
            subsets: message.subsets(),
            template: compiled::identify(message)
                .ok()
                .flatten()
                .map(|fit| fit.template.name.as_str()),
            descriptors: message.descriptors().map(AsText).collect(),
        }
    }

    fn text(&self, message: &Message<'_>, out: &mut Vec<u8>) -> std::io::Result<()> {
        let header = message.header();
        let subcategory = match header.edition {
            4 => header.international_subcategory,
            _ => header.local_subcategory,
        };
        write!(
            out,
            "{:>7} {:>10} {:>8} {:>2} {:>7} {:>8} {:>7} {} {:>7}{} {:<22} {:<10} {}",
            self.message,
            self.offset,
            self.length,
            header.edition,
            format!("{}/{}", header.centre, header.sub_centre),
            format!("{}/{subcategory}", header.category),
            format!("{}/{}", header.master_version, header.local_version),
            header.time,
            self.subsets,
            if header.compressed { 'c' } else { ' ' },
            self.heading.as_ref().map_or("-", |heading| heading.0.as_str()),
            self.template.unwrap_or("-"),
            abridged(message.descriptors()),
        )
    }

    fn csv(&self, message: &Message<'_>, out: &mut Vec<u8>) -> std::io::Result<()> {
        let header = message.header();
        escape::csv(out, self.file);
        let heading = self.heading.as_ref().map_or("", |heading| heading.0.as_str());
        write!(out, ",{},{},{},{heading},", self.message, self.offset, self.length)?;
        write!(out, "{},{},{},", header.edition, header.centre, header.sub_centre)?;
        write!(out, "{},{},", header.category, header.international_subcategory)?;
        write!(out, "{},{},", header.local_subcategory, header.master_version)?;
        write!(out, "{},{},{},", header.local_version, header.time, self.subsets)?;
        write!(out, "{},{},", header.compressed, self.template.unwrap_or_default())?;
        let descriptors: Vec<_> = message.descriptors().map(|each| each.to_string()).collect();
        out.write_all(descriptors.join(" ").as_bytes())
    }
}

/// The first few descriptors, and how many follow.
pub fn abridged(descriptors: impl ExactSizeIterator<Item = Descriptor>) -> String {
    const SHOWN: usize = 8;
    let len = descriptors.len();
    let shown: Vec<_> = descriptors.take(SHOWN).map(|each| each.to_string()).collect();
    match len {
        0 => "none".into(),
        1..=SHOWN => shown.join(" "),
        _ => format!("{} and {} more", shown.join(" "), len - SHOWN),
    }
}
