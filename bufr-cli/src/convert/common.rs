//! The flags that converters share.

use std::fs::File;
use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_formats::Codes;

use super::account::EXIT_STATUS_HELP;
use crate::input::name_of;

const NAMELIST: &str = "roppbufrcodes.nl";

#[derive(clap::Args)]
#[command(version, disable_version_flag = true, args_override_self = true, after_help = EXIT_STATUS_HELP)]
pub struct CommonArgs {
    /// Tell of each step and each finding, with its place
    #[arg(short, long)]
    pub diagnostics: bool,

    /// Print the version
    #[arg(short, long, action = clap::ArgAction::Version)]
    version: Option<bool>,
}

#[derive(clap::Args)]
pub struct CodesArgs {
    /// Add satellite, instrument and centre codes from a TOML file or a ROPP namelist (.nl)
    #[arg(long, value_name = "FILE", env = "BUFR_CODES")]
    codes: Option<PathBuf>,
}

impl CodesArgs {
    /// The bundled codes, and those of `--codes`.
    pub fn load(&self) -> anyhow::Result<Codes> {
        load(self.codes.as_deref())
    }

    /// All the files that a run reads, given its other ones.
    pub fn and_files(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        files.iter().chain(&self.codes).cloned().collect()
    }

    /// As [`load`](Self::load), but between the two comes the namelist that ROPP would find.
    pub fn load_with_namelist(&self) -> anyhow::Result<Codes> {
        let folders = ["BUFR_TABLES", "BUFR_LIBRARY"].into_iter().filter_map(std::env::var_os);
        let mut candidates =
            folders.chain([".".into()]).map(|folder| Path::new(&folder).join(NAMELIST));
        let namelist = candidates.find(|path| path.is_file());
        load(namelist.as_deref().into_iter().chain(self.codes.as_deref()))
    }
}

fn load<'a>(paths: impl IntoIterator<Item = &'a Path>) -> anyhow::Result<Codes> {
    let mut codes = Codes::default();
    for path in paths {
        let is_namelist = path.extension().is_some_and(|extension| extension == "nl");
        let add = if is_namelist { Codes::add_namelist } else { Codes::add_toml };
        let added = File::open(path).map_err(Into::into).and_then(|file| add(&mut codes, file));
        added.with_context(|| format!("cannot read the codes in {}", name_of(path)))?;
    }
    Ok(codes)
}
