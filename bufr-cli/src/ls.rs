//! `bufr ls`.

use std::io::Write;
use std::process::ExitCode;

use bufr_json::{AsText, StoredHeader};
use bufr_runtime::gts::Heading;
use bufr_runtime::{Descriptor, Header, Message, print};
use bufr_tables::common;
use serde::Serialize;

use crate::input::{Found, InputArgs};
use crate::output::{Output, OutputArgs};
use crate::report::{self, abridged};

const TEXT_HEADING: &str = "message     offset   octets ed  centre category  tables \
    time                 subsets  heading                template   descriptors    names";
const CSV_HEADING: &str = "file,message,offset,length,heading,edition,centre,sub_centre,category,\
    international_subcategory,local_subcategory,master_version,local_version,time,subsets,\
    compressed,template,descriptors";

#[derive(clap::Args)]
#[command(after_help = "\
In the text form, centre is CENTRE/SUB-CENTRE, category is CATEGORY/SUB-CATEGORY, tables is
MASTER/LOCAL version, and a c after the subsets means compressed. The line ends with WMO's names for
the category and the centre. A message with a template is one that `bufr decode` reads; `bufr dump`
reads the others too.")]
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
    /// JSON Lines, with the whole header and the names
    Json,
    /// One row a message
    Csv,
}

impl Ls {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let mut out = self.output.create(&self.input.files)?;
        let mut line = Vec::new();
        let mut previous_file = None;
        self.input.for_each(|found| {
            if previous_file != Some(found.place.file_index) {
                self.start_file(&found.place.file, previous_file.is_none(), &mut out)?;
                previous_file = Some(found.place.file_index);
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
    #[serde(flatten)]
    names: Names,
}

/// What WMO's tables call the numbers of Section 1.
#[derive(Serialize)]
struct Names {
    centre_name: Option<&'static str>,
    sub_centre_name: Option<&'static str>,
    category_name: Option<&'static str>,
    subcategory_name: Option<&'static str>,
}

impl Names {
    fn new(header: &Header<'_>) -> Self {
        // Other master tables have categories of their own.
        let category = Some(header.category).filter(|_| header.master_table == 0);
        let subcategory = header.international_subcategory;
        Self {
            centre_name: common::centre(header.centre),
            sub_centre_name: common::sub_centre(header.centre, header.sub_centre),
            category_name: category.and_then(common::category),
            subcategory_name: category
                .and_then(|category| common::subcategory(category, subcategory)),
        }
    }

    /// As in `Category: Sub-category; Centre: Sub-centre`, without the parts that have no name.
    fn in_words(&self) -> String {
        let pairs =
            [[self.category_name, self.subcategory_name], [self.centre_name, self.sub_centre_name]];
        let parts = pairs.map(|pair| Vec::from_iter(pair.into_iter().flatten()).join(": "));
        Vec::from_iter(parts.into_iter().filter(|part| !part.is_empty())).join("; ")
    }
}

impl<'a> Entry<'a> {
    fn new(found: &'a Found<'_>) -> Self {
        let Found { place, message, .. } = found;
        let identified = bufr_templates::identify(message).ok().flatten();
        Self {
            file: &place.file,
            message: place.number,
            offset: place.offset,
            length: message.as_bytes().len(),
            heading: found.heading().map(AsText),
            header: StoredHeader::new(message.header()),
            subsets: message.subsets(),
            template: identified.map(|it| it.template().name()),
            descriptors: message.descriptors().map(AsText).collect(),
            names: Names::new(message.header()),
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
            "{:>7} {:>10} {:>8} {:>2} {:>7} {:>8} {:>7} {} {:>7}{} {:<22} {:<10} {:<14} {}",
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
            self.names.in_words(),
        )?;
        out.truncate(out.trim_ascii_end().len());
        Ok(())
    }

    fn csv(&self, message: &Message<'_>, out: &mut Vec<u8>) -> std::io::Result<()> {
        let header = message.header();
        print::csv_cell(out, self.file);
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
