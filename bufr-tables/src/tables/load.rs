//! Adding a user's tables.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Master, Tables};
use crate::entries::Entries;
use crate::entry::{Element, Sequence};
use crate::error::TableError;
use crate::fault::Fault;
use crate::read::{self, Contents, Strangers};
use crate::set::Set;

/// Master tables are read at once, and so give their warnings, if a folder has no more sets of them
/// than this. OPERA's has about ten. The full collections of ecCodes and NCEP have over thirty.
const MAX_MASTERS_READ_AT_ONCE: usize = 16;

impl Tables {
    /// Only the entries at `path`, with no bundled ones beneath them.
    ///
    /// # Errors
    ///
    /// As for [`with_path`](Self::with_path).
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self { master: Master::Absent, ..Self::default() }.with_path(path)
    }

    /// Adds the tables in a file or folder, which override those already here.
    ///
    /// | Form | Files |
    /// |---|---|
    /// | CSV | The columns `descriptor,name,unit,scale,reference,width` for elements, `descriptor,members` for sequences or `descriptor,value,meaning` for codes |
    /// | WMO | A CSV release |
    /// | ecCodes | `element.table`, `sequence.def` and `codetables`, or any folder above them |
    /// | OPERA | `localtabb_C_V.csv`, `localtabd_C_V.csv`, `bufrtabb_V.csv` and `bufrtabd_V.csv` |
    /// | NCEP | `bufrtab.TableB_*`, `bufrtab.TableD_*` and `bufrtab.CodeFlag_*` |
    ///
    /// The tables of OPERA, of NCEP and in an ecCodes tree say which centre and version they are for.
    /// [`with_local`](Self::with_local) and [`with_version`](Self::with_version) choose among them, as
    /// a decoder does for each message. Until a centre is chosen, the local tables apply if there is
    /// only one set of them. A local table that is named on its own always applies.
    ///
    /// In a folder, and in a file of OPERA or NCEP, a line that cannot be read is no error. It is one
    /// of the [`warnings`](Self::warnings), and its descriptor is unknown.
    ///
    /// ```
    /// let tables = bufr_tables::Tables::default().with_path("examples/rass-proposal.csv")?;
    /// assert_eq!(tables.element("007006".parse()?).unwrap().reference, -1000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the path cannot be read or holds no table, or a header is invalid. In a single file of
    /// another form than OPERA's or NCEP's, also if a row is invalid or contradicts another.
    pub fn with_path(&self, path: impl AsRef<Path>) -> Result<Self, TableError> {
        let path = path.as_ref();
        if !path.is_dir() {
            return Ok(self.with_contents(read::single_file(path)?));
        }
        let contents = read::folder(path, Strangers::Refuse)?;
        if contents.is_empty() {
            return Err(TableError::new(Fault::EmptyFolder).in_file(path));
        }
        Ok(self.with_contents(contents))
    }

    /// Adds the file or folder that the environment variable `BUFR_TABLES` names, if it is set.
    ///
    /// Other programs use this variable for tables in forms of their own. So a folder without known
    /// tables adds nothing, and a path that does not exist is only one of the
    /// [`warnings`](Self::warnings).
    ///
    /// # Errors
    ///
    /// Otherwise as for [`with_path`](Self::with_path).
    pub fn with_environment(&self) -> Result<Self, TableError> {
        let Some(path) = std::env::var_os("BUFR_TABLES").filter(|path| !path.is_empty()) else {
            return Ok(self.clone());
        };
        let path = Path::new(&path);
        match path.metadata() {
            Ok(found) if found.is_dir() => {
                Ok(self.with_contents(read::folder(path, Strangers::Warn)?))
            }
            Ok(_) => self.with_path(path),
            Err(error) => {
                let warnings = vec![TableError::io(&error).in_file(path)];
                Ok(self.overlaid(Entries { warnings, ..Entries::default() }))
            }
        }
    }

    /// Like [`with_path`](Self::with_path), for the contents of one file. Its entries hold in every
    /// version.
    ///
    /// ```
    /// let text = "descriptor,members\n301192,005001 006001";
    /// let tables = bufr_tables::Tables::default().with_text(text)?;
    /// assert_eq!(tables.sequence("301192".parse()?).unwrap().members.len(), 2);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the text holds no table, or a row is invalid or contradicts another.
    pub fn with_text(&self, text: impl AsRef<[u8]>) -> Result<Self, TableError> {
        Ok(self.overlaid(read::bytes(text.as_ref())?))
    }

    /// Adds entries, which override those already here.
    #[must_use]
    pub fn with_entries(
        &self,
        elements: impl IntoIterator<Item = Element>,
        sequences: impl IntoIterator<Item = Sequence>,
    ) -> Self {
        self.overlaid(Entries {
            elements: elements.into_iter().map(|it| (it.descriptor, Arc::new(it))).collect(),
            sequences: sequences.into_iter().map(|it| (it.descriptor, Arc::new(it))).collect(),
            ..Entries::default()
        })
    }

    /// The lines and files that were left out, each with its place.
    ///
    /// A large collection's master tables, and the code tables of each set, are read on first use.
    /// Their warnings appear here from then on.
    ///
    /// ```
    /// let text = "0;21;250;Echo level;dB;1;0;10\n0;21;251;Echo top;m;0;0;wide";
    /// let tables = bufr_tables::Tables::default().with_text(text)?;
    /// assert!(tables.element("021250".parse()?).is_some());
    /// assert_eq!(tables.warnings()[0].line(), Some(2));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn warnings(&self) -> Vec<TableError> {
        let of_sets = self.sets.iter().flat_map(|set| set.warnings());
        self.own.warnings.iter().chain(of_sets).cloned().collect()
    }

    /// Every file that these tables draw on. It leaves out the code tables of other centres and
    /// versions than the present ones.
    pub fn files(&self) -> Vec<PathBuf> {
        let mut files = self.own_files.to_vec();
        files.extend(self.sets.iter().flat_map(|set| set.definition_files()).cloned());
        files.extend(self.active.iter().flat_map(|set| set.code_files()));
        files
    }

    fn with_contents(&self, contents: Contents) -> Self {
        let masters = contents.sets.keys().filter(|scope| !scope.is_local()).count();
        let mut sets = self.sets.to_vec();
        for (scope, files) in contents.sets {
            let set = Set::new(scope, files);
            if scope.is_local() || masters <= MAX_MASTERS_READ_AT_ONCE {
                set.definitions();
            }
            sets.push(Arc::new(set));
        }
        let mut tables = self.overlaid(contents.entries);
        tables.own_files = self.own_files.iter().cloned().chain(contents.files).collect();
        tables.sets = sets.into();
        tables.activated()
    }

    fn overlaid(&self, mut entries: Entries) -> Self {
        entries.adopt_keys(|descriptor| self.element(descriptor));
        let mut own = Entries::clone(&self.own);
        own.extend(entries);
        Self { own: Arc::new(own), ..self.clone() }
    }
}
