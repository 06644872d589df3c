//! What Section 1 says apart from its descriptors.

use bufr_runtime::DateTime;
use bufr_tables::Tables;

/// BUFR's versions for CREX's table versions 1 to 7 (Common Code Table C-0). From 16 on, the two
/// numbers are equal.
const EARLY_BUFR_VERSIONS: [u8; 7] = [8, 10, 11, 12, 13, 14, 15];

/// Producers of edition 1 go on stating an early table version for the elements of this one.
pub(super) const LAST_BUFR_VERSION_OF_EDITION_1: u8 = 13;

/// An edition of CREX.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Edition {
    /// Section 1 has only the table version and the category.
    One = 1,
    /// Section 1 also has the centre, the time and the number of subsets. It dates from 2005.
    #[default]
    Two = 2,
}

/// Section 1 of a message, without its descriptors.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// The edition.
    pub edition: Edition,
    /// The version of CREX's tables, which gives the widths and scales.
    pub table_version: u8,
    /// The version of BUFR's tables. In edition 1 it follows from `table_version`.
    pub bufr_version: u8,
    /// The version of the local tables; 0 in edition 1.
    pub local_version: u8,
    /// The entry of Table A.
    pub category: u8,
    /// The entry of Common Code Table C-13, or 255.
    pub international_subcategory: u8,
    /// The originating centre; 65535 in edition 1.
    pub centre: u16,
    /// The sub-centre; 0 in edition 1.
    pub sub_centre: u16,
    /// 0 for an original, and counted up for each correction.
    pub update_sequence: u8,
    /// The typical time, to the minute. Edition 1 has none.
    pub time: Option<DateTime>,
    /// Whether a check digit precedes each value.
    pub has_check_digits: bool,
}

impl Header {
    /// A header in which all that edition 1 lacks is missing.
    pub(super) fn new(edition: Edition, table_version: u8) -> Self {
        let early = EARLY_BUFR_VERSIONS.get(usize::from(table_version.saturating_sub(1)));
        Self {
            edition,
            table_version,
            bufr_version: early
                .unwrap_or(&table_version)
                .max(&LAST_BUFR_VERSION_OF_EDITION_1)
                .to_owned(),
            local_version: 0,
            category: u8::MAX,
            international_subcategory: u8::MAX,
            centre: u16::MAX,
            sub_centre: 0,
            update_sequence: 0,
            time: None,
            has_check_digits: false,
        }
    }

    /// The tables that give the names, kinds and code tables of the elements.
    pub fn tables(&self) -> Tables {
        Tables::wmo(self.bufr_version).with_fallback()
    }
}

/// The version of CREX's tables to state for a version of BUFR's. All versions up to 15 get 7,
/// which is the first whose widths are known to be today's.
pub(super) fn table_version_for(bufr_version: u8) -> u8 {
    if bufr_version < 16 { 7 } else { bufr_version }
}
