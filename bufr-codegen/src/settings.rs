//! The choice of tables and the defaults of Section 1.

use std::path::PathBuf;

use bufr_tables::{TableError, Tables};

/// The numbers of Section 1 that a template can preset, with their largest values.
pub const HEADER_NUMBERS: [(&str, u16); 6] = [
    ("centre", u16::MAX),
    ("sub_centre", u16::MAX),
    ("category", 255),
    ("international_subcategory", 255),
    ("local_subcategory", 255),
    ("local_version", 255),
];

/// What attributes and specs both say about a template.
#[derive(Clone, Debug, Default)]
pub struct Settings {
    pub table_paths: Vec<PathBuf>,
    pub master_version: Option<u8>,
    /// Take an entry that the master version lacks from the nearest that has it.
    pub fallback: bool,
    /// By the names in [`HEADER_NUMBERS`].
    pub header: Vec<(&'static str, u16)>,
    pub compressed: bool,
}

impl Settings {
    fn number(&self, name: &str) -> Option<u16> {
        self.header.iter().find(|(key, _)| *key == name).map(|&(_, value)| value)
    }

    /// The centre and version of the local tables, if both are named.
    pub fn local(&self) -> Option<(u16, u8)> {
        let version = self.number("local_version").filter(|version| (1..255).contains(version))?;
        Some((self.number("centre")?, version as u8))
    }

    /// WMO's tables, then the bundled local ones that the header names, then the user's own. Of a
    /// folder with several centres' tables, those that the header names apply.
    pub fn tables(&self) -> Result<Tables, TableError> {
        let mut tables = Tables::wmo(self.master_version.unwrap_or(Tables::LATEST_VERSION));
        if self.fallback {
            tables = tables.with_fallback();
        }
        if let Some((centre, version)) = self.local() {
            let sub_centre = self.number("sub_centre").unwrap_or(0);
            tables = tables.with_origin(centre, sub_centre, version);
        }
        self.table_paths.iter().try_fold(tables, |tables, path| tables.with_path(path))
    }
}
