//! A new value for one key of the header.

use std::fmt;
use std::ops::RangeInclusive;
use std::str::FromStr;

use bufr_runtime::Header;

#[derive(Debug)]
struct Key {
    /// As in ecCodes, and in queries.
    name: &'static str,
    values: RangeInclusive<u16>,
    /// Gets only what is in `values`, so its casts lose nothing.
    set: fn(&mut Header<'_>, u16),
}

const fn key(
    name: &'static str,
    values: RangeInclusive<u16>,
    set: fn(&mut Header<'_>, u16),
) -> Key {
    Key { name, values, set }
}

const OCTET: RangeInclusive<u16> = 0..=255;
const TWO_OCTETS: RangeInclusive<u16> = 0..=u16::MAX;

static KEYS: &[Key] = &[
    key("edition", 3..=4, |header, value| header.edition = value as u8),
    key("masterTableNumber", OCTET, |header, value| header.master_table = value as u8),
    key("bufrHeaderCentre", TWO_OCTETS, |header, value| header.centre = value),
    key("bufrHeaderSubCentre", TWO_OCTETS, |header, value| header.sub_centre = value),
    key("updateSequenceNumber", OCTET, |header, value| header.update_sequence = value as u8),
    key("localSectionPresent", 0..=0, |header, _| header.section2 = None),
    key("dataCategory", OCTET, |header, value| header.category = value as u8),
    key("internationalDataSubCategory", OCTET, |header, value| {
        header.international_subcategory = value as u8;
    }),
    key("dataSubCategory", OCTET, |header, value| header.local_subcategory = value as u8),
    key("masterTablesVersionNumber", OCTET, |header, value| header.master_version = value as u8),
    key("localTablesVersionNumber", OCTET, |header, value| header.local_version = value as u8),
    key("typicalYear", 0..=9999, |header, value| header.time.year = value),
    key("typicalMonth", 1..=12, |header, value| header.time.month = value as u8),
    key("typicalDay", 1..=31, |header, value| header.time.day = value as u8),
    key("typicalHour", 0..=23, |header, value| header.time.hour = value as u8),
    key("typicalMinute", 0..=59, |header, value| header.time.minute = value as u8),
    key("typicalSecond", 0..=60, |header, value| header.time.second = value as u8),
    key("observedData", 0..=1, |header, value| header.observed = value == 1),
    key("compressedData", 0..=1, |header, value| header.compressed = value == 1),
];

/// A header key and its new value, parsed from the like of `bufrHeaderCentre=98`.
#[derive(Clone, Copy, Debug)]
pub struct Setting {
    key: &'static Key,
    value: u16,
}

impl Setting {
    /// The keys that can be set.
    pub fn keys() -> impl Iterator<Item = &'static str> {
        KEYS.iter().map(|key| key.name)
    }

    pub(super) fn name(self) -> &'static str {
        self.key.name
    }

    /// Whether older editions have no room for this key.
    pub(super) fn needs_edition_4(self) -> bool {
        matches!(self.name(), "internationalDataSubCategory" | "typicalSecond")
    }

    pub(super) fn apply(self, header: &mut Header<'_>) {
        (self.key.set)(header, self.value);
    }
}

impl FromStr for Setting {
    type Err = SettingError;

    fn from_str(text: &str) -> Result<Self, SettingError> {
        let (name, value) = text.split_once('=').ok_or(SettingError::Syntax)?;
        let name = name.trim();
        let key = KEYS.iter().find(|key| key.name == name);
        let key = key.ok_or_else(|| SettingError::UnknownKey(name.to_owned()))?;
        match value.trim().parse() {
            Ok(value) if key.values.contains(&value) => Ok(Self { key, value }),
            _ => Err(SettingError::Value { key: key.name, allowed: key.values.clone() }),
        }
    }
}

/// Why a text is no [`Setting`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each variant's text explains its fields")]
pub enum SettingError {
    Syntax,
    UnknownKey(String),
    Value { key: &'static str, allowed: RangeInclusive<u16> },
}

impl fmt::Display for SettingError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Syntax => out.write_str("expected KEY=VALUE, such as bufrHeaderCentre=98"),
            Self::UnknownKey(name) => {
                let keys: Vec<_> = Setting::keys().collect();
                write!(out, "`{name}` cannot be set; these header keys can: {}", keys.join(", "))
            }
            Self::Value { key, allowed } if allowed.start() == allowed.end() => {
                write!(out, "`{key}` can only be set to {}", allowed.start())
            }
            Self::Value { key, allowed } => {
                write!(out, "`{key}` takes a number from {} to {}", allowed.start(), allowed.end())
            }
        }
    }
}

impl std::error::Error for SettingError {}
