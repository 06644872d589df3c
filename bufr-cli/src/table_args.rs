//! The flags that choose tables.

use std::path::PathBuf;
use std::sync::OnceLock;

use bufr_dynamic::Decoder;
use bufr_tables::{Limits, TableError, Tables};

use crate::report::{self, Usage};

/// The flags that choose tables and bound their expansion.
#[derive(clap::Args)]
pub struct TableArgs {
    /// Add a CSV file, or a file or folder of WMO, ecCodes, OPERA or NCEP; later ones override
    /// earlier ones [default: the environment variable BUFR_TABLES]
    #[arg(long, value_name = "PATH", help_heading = "Tables")]
    pub tables: Vec<PathBuf>,

    /// Use this master version [default: the one that a message names, or else the newest]
    #[arg(long, value_name = "N", help_heading = "Tables")]
    pub table_version: Option<u8>,

    /// Use a centre's local tables, such as 98/1, unless a message names others that are at hand
    #[arg(long, value_name = "CENTRE[/SUB]/VERSION", help_heading = "Tables")]
    #[arg(value_parser = local_tables)]
    pub local_tables: Option<LocalTables>,

    /// Refuse sequences and replications that nest deeper than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().max_depth, value_parser = depth)]
    pub max_depth: usize,

    /// Refuse a descriptor list that expands to more descriptors than this
    #[arg(long, value_name = "N", help_heading = "Limits")]
    #[arg(default_value_t = Limits::default().max_descriptors)]
    pub max_descriptors: usize,

    /// Kept so that the files are read, and their faults reported, only once.
    #[arg(skip)]
    loaded: OnceLock<Tables>,
}

#[derive(Clone, Copy)]
pub struct LocalTables {
    pub centre: u16,
    pub sub_centre: u16,
    pub version: u8,
}

fn local_tables(text: &str) -> anyhow::Result<LocalTables> {
    let (centre, sub_centre, version) = match text.split('/').collect::<Vec<_>>()[..] {
        [centre, version] => (centre, "0", version),
        [centre, sub_centre, version] => (centre, sub_centre, version),
        _ => anyhow::bail!("expected numbers such as 98/1 or 78/10/1"),
    };
    Ok(LocalTables {
        centre: centre.parse()?,
        sub_centre: sub_centre.parse()?,
        version: version.parse()?,
    })
}

/// For `bufr generate`, which passes paths on: those given, or else the one in `BUFR_TABLES` if it
/// holds any table.
pub fn paths_or_environment(given: &[PathBuf]) -> Result<Vec<PathBuf>, TableError> {
    if !given.is_empty() {
        return Ok(given.to_vec());
    }
    let holds_tables = !Tables::default().with_environment()?.files().is_empty();
    let path = std::env::var_os("BUFR_TABLES").filter(|_| holds_tables);
    Ok(Vec::from_iter(path.map(PathBuf::from)))
}

/// Reports the lines that were left out of `tables`. A message that needs one names it again.
fn warn_of_lines(tables: &Tables) {
    const SHOWN: usize = 20;
    let warnings = tables.warnings();
    warnings.iter().take(SHOWN).for_each(report::warning);
    if warnings.len() > SHOWN {
        let more = warnings.len() - SHOWN;
        report::warning(format_args!("and {more} more; `bufr tables import` lists them all"));
    }
}

/// Each level takes stack, which must not run out.
fn depth(text: &str) -> anyhow::Result<usize> {
    let depth = text.parse()?;
    anyhow::ensure!(depth <= 500, "the most is 500");
    Ok(depth)
}

impl TableArgs {
    /// The chosen master version, or the newest, with the chosen tables on top.
    pub fn load(&self) -> anyhow::Result<Tables> {
        let tables = self.overlays()?;
        if let Some(asked) = self.table_version.filter(|&asked| asked != tables.version()) {
            let used = tables.version();
            report::warning(format_args!("master version {asked} is not known; using {used}"));
        }
        Ok(tables)
    }

    fn overlays(&self) -> anyhow::Result<Tables> {
        if let Some(tables) = self.loaded.get() {
            return Ok(tables.clone());
        }
        let mut tables = Tables::wmo(self.table_version.unwrap_or(Tables::LATEST_VERSION));
        if let Some(local) = self.local_tables {
            tables = tables.with_origin(local.centre, local.sub_centre, local.version);
        }
        let tables = self.add_paths(tables)?;
        warn_of_lines(&tables);
        if let Some(LocalTables { centre, sub_centre, version }) = self.local_tables
            && tables.with_local(centre, sub_centre, version).is_none()
        {
            anyhow::bail!(Usage(format!(
                "version {version} of the local tables of centre {centre}, sub-centre \
                 {sub_centre} is not bundled, nor in a given folder; name a copy with --tables"
            )));
        }
        Ok(self.loaded.get_or_init(|| tables).clone())
    }

    fn add_paths(&self, tables: Tables) -> Result<Tables, TableError> {
        if self.tables.is_empty() {
            return tables.with_environment();
        }
        self.tables.iter().try_fold(tables, |tables, path| tables.with_path(path))
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        limits.max_depth = self.max_depth;
        limits.max_descriptors = self.max_descriptors;
        limits
    }

    /// A decoder that adds these tables to the versions that each message names.
    pub fn decoder(&self) -> anyhow::Result<Decoder> {
        let decoder = Decoder::new().with_tables(self.overlays()?).with_limits(self.limits());
        Ok(match self.table_version {
            Some(version) => decoder.with_version(version),
            None => decoder,
        })
    }

    /// `files` and the table files, none of which an output may replace.
    pub fn inputs(&self, files: &[PathBuf]) -> Vec<PathBuf> {
        // A fault in the tables is reported by the call that loads them for use.
        let table_files = self.overlays().map(|tables| tables.files()).unwrap_or_default();
        [files, &self.tables, &table_files].concat()
    }

    /// The text of `error`, with the flag that would help.
    pub fn explain(error: &bufr_dynamic::Error) -> String {
        use bufr_dynamic::ErrorKind::{Data, Layout, MasterTable};
        let hint = match error.kind() {
            Layout(error) => Self::hint(error),
            MasterTable(_) => " (--tables, --table-version)",
            Data(bufr_runtime::ErrorKind::TooManyValues { .. }) => "; see --max-values",
            _ => "",
        };
        format!("{error}{hint}")
    }

    pub(super) fn hint(error: &bufr_tables::LayoutError) -> &'static str {
        use bufr_tables::LayoutErrorKind::{TooDeep, TooLarge, UnknownDescriptor};
        match error.kind() {
            UnknownDescriptor { .. } if error.table_fault().is_none() => {
                "; add tables with --tables"
            }
            TooDeep { .. } => "; see --max-depth",
            TooLarge { .. } => "; see --max-descriptors",
            _ => "",
        }
    }
}
