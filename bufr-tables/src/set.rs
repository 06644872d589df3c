//! The tables of one master version, or of one centre and local version, from a user's files.

use std::path::PathBuf;
use std::sync::{Arc, OnceLock};

use crate::bundled::MASTER;
use crate::entries::Entries;
use crate::error::TableError;
use crate::read::{self, SetFiles};
use crate::scope::Scope;

/// A whole ecCodes tree has some 20,000 files, so a set reads its own on first use. Its code tables,
/// which decoding does not need, wait longer still.
#[derive(Debug)]
pub(crate) struct Set {
    pub scope: Scope,
    files: SetFiles,
    definitions: OnceLock<Entries>,
    codes: OnceLock<Entries>,
}

impl Set {
    pub fn new(scope: Scope, files: SetFiles) -> Self {
        Self { scope, files, definitions: OnceLock::new(), codes: OnceLock::new() }
    }

    /// Its elements and sequences.
    pub fn definitions(&self) -> &Entries {
        self.definitions.get_or_init(|| {
            let mut entries = read::files_of_set(&self.files.definitions);
            match self.scope {
                Scope::Master { version } => adopt_bundled_wording(&mut entries, version),
                Scope::Local { .. } => entries.adopt_keys(|it| MASTER.elements.nearest(it, 255)),
            }
            entries
        })
    }

    /// Its code and flag tables.
    pub fn codes(&self) -> &Entries {
        self.codes.get_or_init(|| read::files_of_set(&self.code_files()))
    }

    pub fn definition_files(&self) -> &[PathBuf] {
        &self.files.definitions
    }

    pub fn code_files(&self) -> Vec<PathBuf> {
        self.files.code_files()
    }

    /// The warnings of the files that have been read so far.
    pub fn warnings(&self) -> impl Iterator<Item = &TableError> {
        self.definitions.get().into_iter().chain(self.codes.get()).flat_map(|it| &it.warnings)
    }
}

/// Each publisher words WMO's entries in its own way. A user's keys and queries should not depend on
/// that, so a copy of a master table counts only for how it stores values.
fn adopt_bundled_wording(entries: &mut Entries, version: u8) {
    for (&descriptor, element) in &mut entries.elements {
        match MASTER.elements.nearest(descriptor, version) {
            Some(bundled) if bundled.is_stored_like(element) => *element = bundled,
            Some(bundled) => Arc::make_mut(element).key.clone_from(&bundled.key),
            None => {}
        }
    }
    for (&descriptor, sequence) in &mut entries.sequences {
        if let Some(bundled) = MASTER.sequences.nearest(descriptor, version) {
            Arc::make_mut(sequence).name.clone_from(&bundled.name);
        }
    }
}
