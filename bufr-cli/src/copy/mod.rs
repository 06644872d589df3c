//! `bufr copy`.

mod files;

use std::path::PathBuf;
use std::process::ExitCode;

use bufr_frames::Test;
use bufr_frames::copy::{CarriedTables, Chooser, Editor, Headings, NamePattern, Setting};

use crate::input::{Found, InputArgs};
use crate::report::{self, Usage};
use crate::table_args::TableArgs;
use files::Files;

#[derive(clap::Args)]
#[command(after_help = "\
A message is chosen if one of its rows passes all the tests. Fields and tests are those of
`bufr query`. A message that gets no new value is copied octet for octet.

Examples:
  bufr copy --where dataCategory=0 --where 'latitude>60' feed.bufr -o north.bufr
  bufr copy feed.bufr -o 'out_[dataCategory].bufr'
  bufr copy --set edition=4,compressedData=1 old.bufr -o new.bufr")]
pub struct Copy {
    /// Choose messages that pass this test, such as dataCategory=0/1 or 'latitude>60'
    #[arg(short = 'w', long = "where", value_name = "TEST")]
    tests: Vec<String>,
    /// Set header keys of the chosen messages, such as bufrHeaderCentre=98
    #[arg(short, long, value_name = "KEY=VALUE,...", value_delimiter = ',')]
    set: Vec<Setting>,
    /// Write each message that came in a GTS bulletin with its heading [default: strip them]
    #[arg(long)]
    keep_headings: bool,
    /// Do not put NCEP's table messages before the chosen messages that need them
    #[arg(long)]
    without_tables: bool,
    /// Write to this file instead of standard output; a [KEY] in it splits by that key
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,
    #[command(flatten)]
    input: InputArgs,
    #[command(flatten)]
    tables: TableArgs,
}

impl Copy {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let decoder = self.tables.decoder()?;
        let pattern = self.pattern().map_err(usage)?;
        let splits = !pattern.fields().is_empty();
        let tests: Result<Vec<_>, _> = self.tests.iter().map(|list| Test::list(list)).collect();
        let tests = tests.map_err(usage)?.concat();
        let mut run = Run {
            args: &self,
            chooser: Chooser::new(tests, pattern, decoder.fresh()).map_err(usage)?,
            editor: Editor::new(self.set.iter().copied(), decoder),
            files: match splits {
                true => Files::split(&self.input.files),
                false => Files::single(self.output.as_deref(), &self.input.files)?,
            },
            headings: Headings::default(),
            file_index: 0,
            carried: CarriedTables::default(),
            chosen: 0,
        };
        self.input.for_each(|found| run.copy(&found))?;
        run.chooser.finish().map_err(usage)?.iter().for_each(report::warning);
        if run.chosen == 0 && !self.tests.is_empty() {
            report::warning("no message passed the tests");
        }
        run.files.finish()?;
        Ok(report::status())
    }

    fn pattern(&self) -> Result<NamePattern, bufr_frames::Error> {
        // A name that is not Unicode is taken as it stands.
        let name = self.output.as_deref().and_then(|path| path.to_str());
        NamePattern::parse(name.unwrap_or_default())
    }
}

fn usage(error: bufr_frames::Error) -> Usage {
    Usage(error.to_string())
}

struct Run<'a> {
    args: &'a Copy,
    chooser: Chooser,
    editor: Editor,
    files: Files<'a>,
    headings: Headings,
    file_index: usize,
    carried: CarriedTables,
    chosen: u64,
}

impl Run<'_> {
    fn copy(&mut self, found: &Found<'_>) -> anyhow::Result<()> {
        let Found { place, message, .. } = found;
        if place.file_index != self.file_index {
            self.file_index = place.file_index;
            self.chooser.start_file();
            self.editor.start_file();
            self.headings.start_file();
            self.carried = CarriedTables::default();
        }
        self.headings.meet(found.before);
        if !self.args.without_tables {
            self.carried.meet(message, place.serial);
        }
        if bufr_dynamic::holds_tables(message) {
            // The editor may need the tables, whether or not their message is chosen.
            self.editor.apply(message)?;
        }

        let (name, octets) = match self.prepare(found) {
            Ok(Some(prepared)) => prepared,
            Ok(None) => return Ok(()),
            Err(error) => {
                report::failure(format_args!("{place}: {error}"));
                return Ok(());
            }
        };
        self.chosen += 1;
        self.files.append(&name, place.serial, |out, latest_serial| {
            for tables in self.carried.among(latest_serial + 1..place.serial) {
                out.write_all(tables)?;
            }
            if self.args.keep_headings {
                self.headings.write(&octets, out)
            } else {
                out.write_all(&octets)
            }
        })
    }

    /// The name of the file for a chosen message, and the octets to put there.
    fn prepare(&mut self, found: &Found<'_>) -> anyhow::Result<Option<(String, Vec<u8>)>> {
        let Some(name) = self.chooser.choose(&found.message, found.place.serial)? else {
            return Ok(None);
        };
        let octets = self.editor.apply(&found.message)?.into_owned();
        for warning in self.editor.take_warnings() {
            report::warning(format_args!("{}: {warning}", found.place));
        }
        Ok(Some((name, octets)))
    }
}
