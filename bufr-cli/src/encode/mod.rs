//! `bufr encode`.

mod batch;
mod bulletin;
mod delivery;

use std::cell::RefCell;
use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use bufr_dynamic::Compression;
use bufr_json::{Options, Splitter};

use crate::escape::name_of;
use crate::input::Source;
use crate::output::OutputArgs;
use crate::pipeline::ThreadArgs;
use crate::report;
use crate::table_args::TableArgs;
use batch::{Fault, Feeder, Place};
use bulletin::{BulletinArgs, Wrapper};
use delivery::Delivery;

#[derive(clap::Args)]
#[command(after_help = "\
If any message fails, the others are still checked, and no output file is written.

Examples:
  bufr encode profiles.jsonl -o profiles.bufr
  bufr dump --format json synop.bufr | bufr encode - --join --compress -o joined.bufr
  bufr decode profiles.bufr | bufr encode - --gts --origin EKMI -o profiles.gts")]
pub struct Encode {
    /// JSON as `bufr decode` or `bufr dump --format json` writes it, plain or gzip; - is standard input
    #[arg(value_name = "FILE", required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    output: OutputArgs,
    /// Write every message in this edition
    #[arg(long, value_name = "3|4", value_parser = clap::value_parser!(u8).range(3..=4))]
    edition: Option<u8>,
    /// Compress every message whose subsets allow it, and warn of the others
    #[arg(long, overrides_with = "no_compress")]
    compress: bool,
    /// Write every message uncompressed
    #[arg(long, visible_alias = "uncompress", overrides_with = "compress")]
    no_compress: bool,
    /// Write messages that have the same descriptors and origin as one message
    #[arg(long)]
    join: bool,
    /// Write a number that is out of range as missing, with a warning
    #[arg(long)]
    out_of_range_as_missing: bool,
    /// Accept messages of which `decode` left out a tail or fields, and write what there is
    #[arg(long)]
    allow_partial: bool,
    #[command(flatten)]
    threads: ThreadArgs,
    /// Refuse a message that expands to more values than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Options::default().max_values)]
    max_values: usize,
    /// Refuse a message whose JSON is longer than this
    #[arg(long, value_name = "OCTETS", help_heading = "Limits")]
    #[arg(default_value_t = Options::default().max_length)]
    max_length: usize,
    #[command(flatten)]
    tables: TableArgs,
    #[command(flatten)]
    bulletin: BulletinArgs,
}

impl Encode {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let options = self.options();
        let wrapper = Wrapper::new(&self.bulletin)?;
        let out = self.output.create(&self.tables.inputs(&self.files))?.for_binary()?;
        let mut delivery = Delivery::new(&options, &self.tables, wrapper, out);
        let mut deliver = |parsed: Vec<_>| parsed.into_iter().try_for_each(|it| delivery.add(it));
        let feeder = RefCell::new(Feeder::new(&self.threads, options, &mut deliver));
        for path in &self.files {
            read(path, &options, &feeder)?;
        }
        feeder.into_inner().finish()?;
        delivery.finish()?;
        Ok(report::status())
    }

    fn options(&self) -> Options {
        let mut options = Options::default();
        options.edition = self.edition;
        options.compression = match (self.compress, self.no_compress) {
            (true, _) => Compression::WherePossible,
            (_, true) => Compression::Never,
            _ => Compression::AsStated,
        };
        options.join = self.join;
        options.out_of_range_as_missing = self.out_of_range_as_missing;
        options.allow_partial = self.allow_partial;
        options.max_values = self.max_values;
        options.max_length = self.max_length;
        options
    }
}

/// Gives the objects of one file to `feeder`. It fails only if their delivery does.
fn read(path: &Path, options: &Options, feeder: &RefCell<Feeder<'_>>) -> anyhow::Result<()> {
    let whole_file = Place { file: name_of(path).into(), line: None };
    // A pause comes from within a read, where only an I/O error can be returned.
    let failed_delivery = RefCell::new(None);
    let on_pause = || {
        feeder.borrow_mut().catch_up().map_err(|error| {
            failed_delivery.replace(Some(error));
            io::Error::other("the output has failed")
        })
    };
    let mut objects = match Source::open_live(path, &on_pause) {
        Ok(source) => Splitter::new(source, options).peekable(),
        Err(error) => {
            failed_delivery.take().map_or(Ok(()), Err)?;
            return feeder.borrow_mut().push(whole_file, Err(Fault::Json(error.into())));
        }
    };
    if objects.peek().is_none() {
        // This usually means that the command before this one has failed.
        return feeder.borrow_mut().push(whole_file, Err(Fault::NoMessage));
    }
    for object in objects {
        failed_delivery.take().map_or(Ok(()), Err)?;
        let line = object.as_ref().ok().map(|object| object.line());
        let place = Place { line, ..whole_file.clone() };
        feeder.borrow_mut().push(place, object.map_err(Fault::Json))?;
    }
    Ok(())
}
