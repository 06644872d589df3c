//! A master version with local and user entries on top.

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use bufr_runtime::Descriptor;

use crate::bundled::{self, File, LOCAL, MASTER};
use crate::entry::Entries;
use crate::{Code, Element, Sequence, TableError, read};

/// A set of tables. Your own entries come first, then a centre's, then WMO's. Cloning is cheap.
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
    version: u8,
    master: Master,
    local: Option<Local>,
    own: Arc<Entries>,
    files: Arc<[PathBuf]>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Master {
    Absent,
    Strict,
    Nearest,
}

#[derive(Clone, Copy, Debug)]
struct Local {
    centre: u16,
    sub_centre: u16,
    version: u8,
    set: u8,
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
            version: bundled_version(version),
            master: Master::Strict,
            local: None,
            own: Arc::default(),
            files: Arc::default(),
        }
    }

    /// Only the entries at `path`, with no bundled ones beneath them.
    ///
    /// # Errors
    ///
    /// As for [`with_path`](Self::with_path).
    pub fn from_path(path: impl AsRef<Path>) -> Result<Self, TableError> {
        Self { master: Master::Absent, ..Self::default() }.with_path(path)
    }

    /// The master version in use.
    pub fn version(&self) -> u8 {
        self.version
    }

    /// The same local and own entries on another master version.
    #[must_use]
    pub fn with_version(&self, version: u8) -> Self {
        let master = if self.master == Master::Absent { Master::Strict } else { self.master };
        let tables = Self { version: bundled_version(version), master, ..self.clone() };
        let local = |local: Local| tables.with_local(local.centre, local.sub_centre, local.version);
        self.local.and_then(local).unwrap_or(tables)
    }

    /// Takes an entry that the master version lacks from the next version that has it, or else from
    /// the last. Producers often state a version that is too old.
    #[must_use]
    pub fn with_fallback(&self) -> Self {
        Self { master: Master::Nearest, ..self.clone() }
    }

    /// Adds `version` of a centre's local tables, if they are bundled.
    ///
    /// ```
    /// let ecmwf = bufr_tables::Tables::wmo(13).with_local(98, 0, 1).unwrap();
    /// assert!(ecmwf.element("001211".parse()?).is_some());
    /// # Ok::<(), bufr_runtime::ParseDescriptorError>(())
    /// ```
    pub fn with_local(&self, centre: u16, sub_centre: u16, version: u8) -> Option<Self> {
        let set = bundled::local_set(centre, sub_centre, version, self.version)?;
        Some(Self { local: Some(Local { centre, sub_centre, version, set }), ..self.clone() })
    }

    /// Adds the entries of a file or folder, which override those already here.
    ///
    /// It reads WMO's CSV releases, ecCodes' `element.table`, `sequence.def` and `codetables`, and
    /// CSV files with the columns `descriptor,name,unit,scale,reference,width` for elements,
    /// `descriptor,members` for sequences or `descriptor,value,meaning` for codes.
    ///
    /// ```
    /// let tables = bufr_tables::Tables::default().with_path("examples/rass-proposal.csv")?;
    /// assert_eq!(tables.element("007006".parse()?).unwrap().reference, -1000);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a file cannot be read or holds no table, or a row is invalid or contradicts another.
    pub fn with_path(&self, path: impl AsRef<Path>) -> Result<Self, TableError> {
        let (entries, files) = read::path(path.as_ref())?;
        let files = self.files.iter().cloned().chain(files).collect();
        Ok(Self { files, ..self.overlaid(entries) })
    }

    /// Like [`with_path`](Self::with_path), for the contents of one file.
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
            codes: BTreeMap::new(),
        })
    }

    fn overlaid(&self, entries: Entries) -> Self {
        let mut own = Entries::clone(&self.own);
        for (descriptor, mut element) in entries.elements {
            // A table without keys must not rename the fields that it only widens.
            let same_name = |known: &Arc<Element>| known.name.eq_ignore_ascii_case(&element.name);
            let derived = Element::new(descriptor, &element.name, "", 0, 0, 0).key == element.key;
            if let Some(known) = self.element(descriptor).filter(|it| derived && same_name(it)) {
                Arc::make_mut(&mut element).key.clone_from(&known.key);
            }
            own.elements.insert(descriptor, element);
        }
        own.sequences.extend(entries.sequences);
        for (descriptor, codes) in entries.codes {
            own.codes.entry(descriptor).or_default().extend(codes);
        }
        Self { own: Arc::new(own), ..self.clone() }
    }

    /// Every file that was read for these tables.
    pub fn files(&self) -> Vec<PathBuf> {
        self.files.to_vec()
    }

    /// The Table B entry for `descriptor`.
    pub fn element(&self, descriptor: Descriptor) -> Option<Arc<Element>> {
        self.find(descriptor, 0, &self.own.elements, &LOCAL.elements, &MASTER.elements)
    }

    /// The Table D entry for `descriptor`.
    pub fn sequence(&self, descriptor: Descriptor) -> Option<Arc<Sequence>> {
        self.find(descriptor, 3, &self.own.sequences, &LOCAL.sequences, &MASTER.sequences)
    }

    fn find<T>(
        &self,
        descriptor: Descriptor,
        f: u8,
        own: &BTreeMap<Descriptor, Arc<T>>,
        local: &File<T>,
        master: &File<T>,
    ) -> Option<Arc<T>> {
        if descriptor.f() != f {
            return None;
        }
        let own = own.get(&descriptor).cloned();
        own.or_else(|| local.get(descriptor, self.local?.set)).or_else(|| match self.master {
            Master::Absent => None,
            Master::Nearest if !descriptor.is_local() => master.nearest(descriptor, self.version),
            _ => master.get(descriptor, self.version),
        })
    }

    /// The code or flag table of an element, in order of value; empty if there is none.
    ///
    /// ```
    /// let statistics = bufr_tables::Tables::default().codes("008023".parse()?);
    /// assert_eq!((statistics[0].value, statistics[0].meaning.as_str()), (2, "Maximum value"));
    /// # Ok::<(), bufr_runtime::ParseDescriptorError>(())
    /// ```
    pub fn codes(&self, descriptor: Descriptor) -> Vec<Code> {
        if descriptor.f() != 0 {
            return Vec::new();
        }
        let master = (self.master != Master::Absent).then_some((&MASTER, self.version));
        let bundles = master.into_iter().chain(self.local.map(|local| (&LOCAL, local.set)));
        let mut meanings: BTreeMap<u64, &String> = bundles
            .flat_map(|(bundle, version)| bundle.codes.all(descriptor, version))
            .map(|code| (code.value, &code.meaning))
            .collect();
        let own = self.own.codes.get(&descriptor).into_iter().flatten();
        meanings.extend(own.map(|(&value, meaning)| (value, meaning)));
        meanings.into_iter().map(|(value, text)| Code { value, meaning: text.clone() }).collect()
    }

    /// Every element, in order.
    pub fn elements(&self) -> impl Iterator<Item = Arc<Element>> {
        let all = candidates(&self.own.elements, [&LOCAL.elements, &MASTER.elements]);
        all.into_iter().filter_map(|descriptor| self.element(descriptor))
    }

    /// Every sequence, in order.
    pub fn sequences(&self) -> impl Iterator<Item = Arc<Sequence>> {
        let all = candidates(&self.own.sequences, [&LOCAL.sequences, &MASTER.sequences]);
        all.into_iter().filter_map(|descriptor| self.sequence(descriptor))
    }

    /// Up to five known descriptors that are one slip of the hand away, the likeliest first.
    pub fn near_matches(&self, descriptor: Descriptor) -> Vec<Descriptor> {
        let digits = descriptor.to_string().into_bytes();
        let mut slips = Vec::new();
        for at in (0..digits.len()).rev() {
            if at > 0 {
                let mut swapped = digits.clone();
                swapped.swap(at - 1, at);
                slips.push((0, swapped));
            }
            for digit in b'0'..=b'9' {
                let mut changed = digits.clone();
                changed[at] = digit;
                slips.push((digit.abs_diff(digits[at]), changed));
            }
        }
        slips.sort_by_key(|&(distance, _)| distance);
        let slips = slips.iter().filter_map(|(_, text)| str::from_utf8(text).ok()?.parse().ok());
        let is_known = |&it: &Descriptor| self.element(it).is_some() || self.sequence(it).is_some();
        slips.filter(|&slip| slip != descriptor).filter(is_known).take(5).collect()
    }
}

/// A later version holds nearly all of an earlier one, so it is the better stand-in.
fn bundled_version(version: u8) -> u8 {
    Tables::versions().find(|&bundled| bundled >= version).unwrap_or(Tables::LATEST_VERSION)
}

fn candidates<T>(own: &BTreeMap<Descriptor, Arc<T>>, files: [&File<T>; 2]) -> BTreeSet<Descriptor> {
    own.keys().copied().chain(files.into_iter().flat_map(File::descriptors)).collect()
}
