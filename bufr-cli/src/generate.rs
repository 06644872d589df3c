//! `bufr generate`.

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::bail;
use bufr_codegen::Module;
use bufr_runtime::{Descriptor, Message};

use crate::input::InputArgs;
use crate::output::OutputArgs;
use crate::report::{self, Usage};
use crate::table_args;

#[derive(clap::Subcommand)]
pub enum Command {
    /// Print the Rust module or a starter spec for descriptors, a spec or a sample message
    #[command(after_help = "Examples:\n  bufr generate 307080 --name Synop\n  \
                            bufr generate --spec sample.bufr > profile.toml\n  \
                            bufr generate profile.toml")]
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
        let module = args.module()?;
        let text = match args.spec {
            false => module.source()?,
            true => match <[String; 1]>::try_from(module.starter_specs()?) {
                Ok([spec]) => spec,
                Err(specs) => bail!(
                    "a spec describes one template, and the input has {}; give one kind of \
                     message, or the descriptors that `bufr ls` shows",
                    specs.len()
                ),
            },
        };
        let mut out = args.output.create(&[&args.inputs[..], &args.tables].concat())?;
        out.write_all(text.as_bytes())?;
        out.finish()?;
        Ok(report::status())
    }
}

impl Args {
    fn module(&self) -> anyhow::Result<Module> {
        let mut module = self.tables.iter().fold(Module::new(&self.name), Module::tables);
        if let Some(version) = self.table_version {
            module = module.master_version(version);
        }
        let is_descriptor_text = |c: char| c.is_ascii_digit() || " ,-".contains(c);
        let (mut descriptors, mut samples) = (Vec::new(), Vec::new());
        for input in &self.inputs {
            let text = input.to_string_lossy();
            if text != "-" && text.chars().all(is_descriptor_text) && !input.is_file() {
                descriptors.push(text);
            } else if input.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("toml")) {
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

/// What decides a message's layout.
fn kind_of(message: &Message<'_>) -> (Vec<Descriptor>, u8, u8, Option<(u16, u16)>) {
    let header = message.header();
    let centre = (header.local_version != 0).then_some((header.centre, header.sub_centre));
    (message.descriptors().collect(), header.master_version, header.local_version, centre)
}
