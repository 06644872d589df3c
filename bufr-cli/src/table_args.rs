//! The flags that choose tables.

use std::path::PathBuf;

use bufr_dynamic::Decoder;
use bufr_tables::{Limits, Tables};

use crate::report::{self, Usage};

/// The flags that choose tables and bound their expansion.
#[derive(clap::Args)]
pub struct TableArgs {
    /// Add tables: a CSV file, a WMO release or an ecCodes folder; later ones override earlier ones
    #[arg(long, value_name = "PATH", env = "BUFR_TABLES", help_heading = "Tables")]
    pub tables: Vec<PathBuf>,

    /// Use this master version [default: the one that a message names, or else the newest]
    #[arg(long, value_name = "N", help_heading = "Tables")]
    pub table_version: Option<u8>,

    /// Add a centre's bundled local tables, such as 98/1, unless a message names bundled ones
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
        let mut tables = Tables::wmo(self.table_version.unwrap_or(Tables::LATEST_VERSION));
        if let Some(LocalTables { centre, sub_centre, version }) = self.local_tables {
            tables = tables.with_local(centre, sub_centre, version).ok_or_else(|| {
                Usage(format!(
                    "version {version} of the local tables of centre {centre}, sub-centre \
                     {sub_centre} is not bundled; name a copy with --tables"
                ))
            })?;
        }
        for path in &self.tables {
            tables = tables.with_path(path)?;
        }
        Ok(tables)
    }

    pub fn limits(&self) -> Limits {
        let mut limits = Limits::default();
        (limits.max_depth, limits.max_descriptors) = (self.max_depth, self.max_descriptors);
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
        let in_folders = self.tables.iter().filter_map(|path| path.read_dir().ok()).flatten();
        let in_folders = in_folders.filter_map(|entry| Some(entry.ok()?.path()));
        files.iter().chain(&self.tables).cloned().chain(in_folders).collect()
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
            UnknownDescriptor { .. } => "; add tables with --tables",
            TooDeep { .. } => "; see --max-depth",
            TooLarge { .. } => "; see --max-descriptors",
            _ => "",
        }
    }
}
