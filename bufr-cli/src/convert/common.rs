//! The flags that converters share.

use std::path::{Path, PathBuf};

use anyhow::Context;
use bufr_formats::Codes;

use crate::input::name_of;

const EXIT_STATUS_HELP: &str = "\
Exit status: 0 no problem; 1 a warning about the input, or something skipped; 2 an error, and the rest was \
converted; 3 nothing could be done.";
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
        let added = codes.add_file(path);
        added.with_context(|| format!("cannot read the codes in {}", name_of(path)))?;
    }
    Ok(codes)
}
