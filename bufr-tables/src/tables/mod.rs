//! A master version with local and user entries on top.

mod load;
mod lookup;

use std::path::PathBuf;
use std::sync::Arc;

use crate::bundled;
use crate::entries::Entries;
use crate::scope::{Origin, Scope};
use crate::set::Set;

/// A set of tables. Your own entries come first, then a centre's, then WMO's. Cloning is cheap.
///
/// Start with [`wmo`](Self::wmo) or [`default`](Self::default), add files and folders with
/// [`with_path`](Self::with_path), and look entries up with [`element`](Self::element),
/// [`sequence`](Self::sequence) and [`codes`](Self::codes).
///
/// ```
/// use bufr_tables::Tables;
///
/// let radiation = "014028".parse()?;
/// assert_eq!(Tables::wmo(13).element(radiation).unwrap().width_bits, 16);
/// assert_eq!(Tables::wmo(14).element(radiation).unwrap().width_bits, 20);
/// # Ok::<(), bufr_runtime::ParseDescriptorError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Tables {
    /// The master version that was asked for, and the bundled one that serves it.
    stated_version: u8,
    bundled_version: u8,
    master: Master,
    /// The centre and local version that were asked for, and the bundled set that serves them.
    origin: Option<Origin>,
    bundled_local: Option<u8>,
    /// The user's entries that hold in every version, and the files that they came from.
    own: Arc<Entries>,
    own_files: Arc<[PathBuf]>,
    /// The user's tables for particular versions and centres. A later one overrides an earlier one.
    sets: Arc<[Arc<Set>]>,
    /// Those of `sets` that apply at present, in the order in which they are asked.
    active: Arc<[Arc<Set>]>,
}

/// How the bundled master tables take part.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Master {
    Absent,
    /// Only the entries of the version in use.
    Strict,
    /// Those, and otherwise the entry of the nearest version that has one.
    Nearest,
}

/// The newest master version.
impl Default for Tables {
    fn default() -> Self {
        Self::wmo(Self::LATEST_VERSION)
    }
}

impl Tables {
    /// The newest bundled master version.
    pub const LATEST_VERSION: u8 = 46;

    /// The bundled master versions, oldest first.
    pub fn versions() -> impl Iterator<Item = u8> {
        std::iter::once(2).chain(6..=Self::LATEST_VERSION)
    }

    /// WMO's tables of `version`. If that is not bundled, the next that is, or else the newest.
    pub fn wmo(version: u8) -> Self {
        Self {
            stated_version: version,
            bundled_version: bundled_version(version),
            master: Master::Strict,
            origin: None,
            bundled_local: None,
            own: Arc::default(),
            own_files: Arc::default(),
            sets: Arc::default(),
            active: Arc::default(),
        }
    }

    /// The master version in use.
    pub fn version(&self) -> u8 {
        let stated = Scope::Master { version: self.stated_version };
        let is_loaded = self.active.iter().any(|set| set.scope == stated);
        if is_loaded { self.stated_version } else { self.bundled_version }
    }

    /// The same local and own entries on another master version.
    #[must_use]
    pub fn with_version(&self, version: u8) -> Self {
        let mut tables = self.clone();
        tables.stated_version = version;
        tables.bundled_version = bundled_version(version);
        if tables.master == Master::Absent {
            tables.master = Master::Strict;
        }
        let bundled_local = self.origin.and_then(|origin| tables.bundled_local_of(origin));
        tables.bundled_local = bundled_local.or(self.bundled_local);
        tables.activated()
    }

    /// Takes an entry that the master version lacks from the next version that has it, or else from
    /// the last. Producers often state a version that is too old.
    #[must_use]
    pub fn with_fallback(&self) -> Self {
        Self { master: Master::Nearest, ..self.clone() }
    }

    /// Chooses `version` of a centre's local tables. It gives `None` if they are neither bundled nor
    /// in a folder that was added.
    ///
    /// ```
    /// let ecmwf = bufr_tables::Tables::wmo(13).with_local(98, 0, 1).unwrap();
    /// assert!(ecmwf.element("001211".parse()?).is_some());
    /// # Ok::<(), bufr_runtime::ParseDescriptorError>(())
    /// ```
    pub fn with_local(&self, centre: u16, sub_centre: u16, version: u8) -> Option<Self> {
        let tables = self.at(Origin { centre, sub_centre, version });
        tables.has_stated_local().then_some(tables)
    }

    /// Like [`with_local`](Self::with_local), but it also succeeds if there are no such tables yet.
    ///
    /// Local tables that were chosen before then stay in use. If there are none, folders that are
    /// added later serve this centre and version, and no other centre's tables are assumed.
    #[must_use]
    pub fn with_origin(&self, centre: u16, sub_centre: u16, version: u8) -> Self {
        let tables = self.at(Origin { centre, sub_centre, version });
        if self.has_stated_local() && !tables.has_stated_local() { self.clone() } else { tables }
    }

    /// Whether an added folder has tables for other centres or versions than the present ones.
    pub fn has_unused_sets(&self) -> bool {
        self.active.len() < self.sets.len()
    }

    fn at(&self, origin: Origin) -> Self {
        let bundled_local = self.bundled_local_of(origin);
        Self { origin: Some(origin), bundled_local, ..self.clone() }.activated()
    }

    fn bundled_local_of(&self, origin: Origin) -> Option<u8> {
        bundled::local_set(origin.centre, origin.sub_centre, origin.version, self.bundled_version)
    }

    fn has_stated_local(&self) -> bool {
        let is_loaded = self.active.iter().any(|set| set.scope.is_local());
        self.origin.is_some() && (is_loaded || self.bundled_local.is_some())
    }

    /// Works out which sets apply. Where nothing has been stated, a set without rivals does.
    fn activated(mut self) -> Self {
        let applies = |scope: Scope| {
            let is_unstated = match scope {
                Scope::Local { .. } => self.origin.is_none(),
                Scope::Master { .. } => self.master == Master::Absent,
            };
            let is_rival = |other: Scope| other.is_local() == scope.is_local() && other != scope;
            scope.covers(self.stated_version, self.origin)
                || (is_unstated && !self.sets.iter().any(|set| is_rival(set.scope)))
        };
        self.active = self.sets.iter().rev().filter(|set| applies(set.scope)).cloned().collect();
        self
    }
}

/// A later version holds nearly all of an earlier one, so it is the better stand-in.
fn bundled_version(version: u8) -> u8 {
    Tables::versions().find(|&bundled| bundled >= version).unwrap_or(Tables::LATEST_VERSION)
}
