//! The attributes under which EUMETSAT's archive lists a product (Product Output Format, appendix A).

use std::collections::BTreeSet;
use std::sync::Arc;

use bufr_runtime::DateTime;
use serde::ser::{Serialize, SerializeMap, Serializer};

use super::FileName;
use super::summary::Summary;
use crate::ropp::Profile;

/// The archive (UMARF) attributes of one file, as far as its data gives them.
///
/// It serializes as a map from UMARF's names, such as `ASTI` for the satellites. The specification
/// gives only the names, so the forms of the values are this crate's own.
///
/// ```
/// let mut profile = bufr_formats::ropp::Profile::default();
/// profile.leo_id = "METB".into();
/// let mut attributes = bufr_formats::romsaf::ArchiveAttributes::default();
/// attributes.include(&profile);
/// attributes.set_file("bfr20110129_021532_M01_G010_N0372_XXXX.bin", 14_293);
/// ```
#[derive(Clone, Debug, Default, PartialEq)]
pub struct ArchiveAttributes {
    /// The files of one month of grids share them.
    occultations: Vec<Arc<Summary>>,
    centres: BTreeSet<String>,
    versions: BTreeSet<String>,
    /// The highest level of processing.
    level: Option<u8>,
    name: Option<String>,
    octets: Option<u64>,
}

impl ArchiveAttributes {
    /// Adds one of the file's profiles.
    pub fn include(&mut self, profile: &Profile) {
        self.occultations.push(Summary::of(profile).into());
        let known = |text: &String| (!text.is_empty()).then(|| text.clone());
        self.centres.extend(known(&profile.processing.processing_centre));
        self.versions.extend(known(&profile.processing.software_version));
        let is_level_1 = profile.level2a.is_empty() && profile.level2b.is_empty();
        self.level = self.level.max(Some(if is_level_1 { 1 } else { 2 }));
    }

    /// States the file's name and size. One of ROM SAF's names also gives the mode and the type.
    pub fn set_file(&mut self, name: &str, octets: u64) {
        self.name = Some(name.into());
        self.octets = Some(octets);
    }

    /// Those of a file at level 3 that rests on these occultations.
    pub(crate) fn of_grid(occultations: Vec<Arc<Summary>>) -> Self {
        Self { occultations, level: Some(3), ..Self::default() }
    }

    fn each<'a, T>(&'a self, value: impl Fn(&'a Summary) -> T) -> Vec<T> {
        self.occultations.iter().map(Arc::as_ref).map(value).collect()
    }
}

impl Serialize for ArchiveAttributes {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let starts = || self.occultations.iter().filter_map(|it| it.start.map(timestamp));
        let satellites = self.occultations.iter().map(|it| it.leo_id.clone()).collect();
        let (kind, mode) = match self.name.as_deref().and_then(|name| name.parse().ok()) {
            Some(FileName::Profile(name)) => (Some(name.kind), Some(name.mode)),
            Some(FileName::Grid(name)) => (Some(name.product), Some(name.mode)),
            None => (None, None),
        };
        let texts = [
            ("APNA", self.name.clone()),
            ("APNM", kind),
            ("GPMD", mode.map(|mode| mode.to_string())),
            ("GPLV", self.level.map(|level| level.to_string())),
            ("ASTI", joined(&satellites)),
            ("PPRC", joined(&self.centres)),
            ("AVPA", joined(&self.versions)),
            ("SSBT", starts().min()),
            ("SNIT", starts().min()),
            ("SSST", starts().max()),
        ];
        let mut map = serializer.serialize_map(None)?;
        for (name, text) in texts {
            if let Some(text) = text {
                map.serialize_entry(name, &text)?;
            }
        }
        if let Some(octets) = self.octets {
            map.serialize_entry("APAS", &octets)?;
        }
        if let [only] = &self.occultations[..]
            && let Some(flags) = only.pcd
        {
            map.serialize_entry("QGOV", &flags)?;
        }
        map.serialize_entry("LOSI", &self.each(|it| &it.leo_id))?;
        map.serialize_entry("LOLA", &self.each(|it| it.latitude))?;
        map.serialize_entry("LOLO", &self.each(|it| it.longitude))?;
        map.serialize_entry("LODT", &self.each(|it| it.start.map(timestamp)))?;
        map.end()
    }
}

fn joined(texts: &BTreeSet<String>) -> Option<String> {
    texts.iter().cloned().reduce(|all, one| format!("{all}; {one}"))
}

/// In ISO 8601, which sorts as the times do.
fn timestamp(time: DateTime) -> String {
    let DateTime { year, month, day, hour, minute, second } = time;
    format!("{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
}
