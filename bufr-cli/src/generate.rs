//! `bufr generate`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::bail;
use bufr_codegen::{Feed, Module};
use bufr_dynamic::Decoder;
use bufr_runtime::{Descriptor, Message};
use bufr_tables::Tables;
use bufr_tables::select::Selector;

use crate::input::InputArgs;
use crate::output::OutputArgs;
use crate::report::{self, Usage};
use crate::table_args;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print Rust structs or a starter spec for descriptors, a spec or sample messages
    #[command(after_help = "Examples:\n  bufr generate 307080 --name Synop\n  \
                            bufr generate --spec sample.bufr > profile.toml\n  \
                            bufr generate profile.toml\n  \
                            bufr generate --layouts feed.bufr\n  \
                            bufr generate --name Station --fields latitude,airTemperature feed.bufr")]
    Generate(Args),
}

#[derive(clap::Args)]
pub struct Args {
    /// Descriptors, TOML specs, or BUFR files, which give a struct for each kind of message
    #[arg(value_name = "DESCRIPTOR|FILE", required = true)]
    inputs: Vec<PathBuf>,

    /// Print a spec with every field's name, to edit, and not the module
    #[arg(long)]
    spec: bool,

    /// List the layouts that the BUFR files hold, with their numbers of messages and subsets
    #[arg(long, conflicts_with_all = ["spec", "fields"])]
    layouts: bool,

    /// Print one struct to derive, which reads these fields from every layout in the BUFR files;
    /// a field is a key or a descriptor, as in `bufr query`
    #[arg(long, value_name = "A,B", conflicts_with = "spec")]
    fields: Vec<String>,

    /// Name replications after their items, such as `levels`, as --spec always does
    #[arg(long)]
    descriptive_names: bool,

    /// The name of the struct; further kinds of message get 2, 3, ... after it
    #[arg(long, default_value = "Subset")]
    name: String,

    #[command(flatten)]
    output: OutputArgs,

    /// Add a CSV file, or a file or folder of WMO, ecCodes, OPERA or NCEP; later ones override
    /// earlier ones [default: the environment variable BUFR_TABLES]
    #[arg(long, value_name = "PATH", help_heading = "Tables")]
    tables: Vec<PathBuf>,

    /// Use this master version, unless a spec or a message names one [default: the newest]
    #[arg(long, value_name = "N", help_heading = "Tables")]
    table_version: Option<u8>,
}

impl Command {
    pub fn run(self) -> anyhow::Result<ExitCode> {
        let Self::Generate(mut args) = self;
        args.tables = table_args::paths_or_environment(&args.tables)?;
        let text = if args.layouts {
            args.survey()?.to_string()
        } else if !args.fields.is_empty() {
            args.starter_struct()?
        } else if args.spec {
            args.starter_spec()?
        } else {
            args.module()?.source()?
        };
        let mut out = args.output.create(&[&args.inputs[..], &args.tables].concat())?;
        out.write_all(text.as_bytes())?;
        out.finish()?;
        Ok(report::status())
    }
}

impl Args {
    fn starter_spec(&self) -> anyhow::Result<String> {
        match <[String; 1]>::try_from(self.module()?.starter_specs()?) {
            Ok([spec]) => Ok(spec),
            Err(specs) => bail!(
                "a spec describes one template, and the input has {}; give the descriptors of one \
                 that --layouts shows, or use --fields for one struct that reads them all",
                specs.len()
            ),
        }
    }

    fn starter_struct(&self) -> anyhow::Result<String> {
        let texts = self.fields.iter().flat_map(|list| Selector::split_list(list));
        let fields: Result<Vec<Selector>, _> = texts.map(str::parse).collect();
        let fields = fields.map_err(|error| Usage(error.to_string()))?;
        let source = self.survey()?.starter_struct(&self.name, &fields);
        Ok(source.map_err(|error| Usage(error.to_string()))?)
    }

    /// The layouts of the messages in the inputs. A message that has none is reported.
    fn survey(&self) -> anyhow::Result<Feed> {
        if self.inputs.iter().any(|input| is_descriptor_text(input) || is_spec(input)) {
            bail!(Usage("--layouts and --fields take BUFR files, not descriptors or specs".into()));
        }
        let tables = self.tables.iter().try_fold(Tables::default(), |all, it| all.with_path(it))?;
        let mut decoder = Decoder::new().with_tables(tables);
        let mut feed = Feed::new();
        let mut file_index = 0;
        InputArgs::with_default_limits(self.inputs.clone()).for_each(|found| {
            if std::mem::replace(&mut file_index, found.place.file_index) != file_index {
                decoder.forget_embedded_tables();
            }
            // Reading a message of tables makes them serve those that follow.
            let tables = match bufr_dynamic::holds_tables(&found.message) {
                true => decoder.decode(&found.message).map(|it| it.tables().clone()),
                false => decoder.tables_for(&found.message),
            };
            match tables {
                Ok(tables) => feed.add(&found.message, &tables)?,
                Err(error) => report::failure(format_args!("{}: {error}", found.place)),
            }
            Ok(())
        })?;
        anyhow::ensure!(!feed.layouts().is_empty(), "the input holds no message to generate from");
        Ok(feed)
    }

    fn module(&self) -> anyhow::Result<Module> {
        let mut module = self.tables.iter().fold(Module::new(&self.name), Module::tables);
        if self.descriptive_names || self.spec {
            module = module.descriptive_names();
        }
        if let Some(version) = self.table_version {
            module = module.master_version(version);
        }
        let mut descriptors = Vec::new();
        let mut samples = Vec::new();
        for input in &self.inputs {
            if is_descriptor_text(input) {
                descriptors.push(input.to_string_lossy());
            } else if is_spec(input) {
                module = module.spec(input);
            } else {
                samples.push(input.clone());
            }
        }
        match (descriptors.is_empty(), samples.is_empty()) {
            (true, true) => Ok(module),
            (false, true) => Ok(module.template(&self.name, &descriptors.join(" "))),
            (true, false) => self.add_samples(module, samples),
            (false, false) => bail!(Usage("give descriptors or BUFR files, not both".into())),
        }
    }

    fn add_samples(&self, mut module: Module, files: Vec<PathBuf>) -> anyhow::Result<Module> {
        let mut kinds = Vec::new();
        InputArgs::with_default_limits(files).for_each(|found| {
            let kind = kind_of(&found.message);
            if !kinds.contains(&kind) {
                kinds.push(kind);
                let number = if kinds.len() > 1 { kinds.len().to_string() } else { String::new() };
                let unfinished = std::mem::replace(&mut module, Module::new(""));
                module = unfinished.template_like(&(self.name.clone() + &number), &found.message);
            }
            Ok(())
        })?;
        anyhow::ensure!(!kinds.is_empty(), "the input holds no message to generate from");
        Ok(module)
    }
}

fn is_descriptor_text(input: &Path) -> bool {
    let text = input.to_string_lossy();
    let is_in_list = |character: char| character.is_ascii_digit() || " ,-".contains(character);
    text != "-" && text.chars().all(is_in_list) && !input.is_file()
}

fn is_spec(input: &Path) -> bool {
    input.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml"))
}

/// What decides a message's layout.
fn kind_of(message: &Message<'_>) -> (Vec<Descriptor>, u8, u8, Option<(u16, u16)>) {
    let header = message.header();
    let centre = (header.local_version != 0).then_some((header.centre, header.sub_centre));
    (message.descriptors().collect(), header.master_version, header.local_version, centre)
}
