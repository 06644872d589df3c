//! What a message says about itself in Sections 0 to 3.

use core::fmt;

/// The identification of a message: everything but its descriptors and data.
///
/// Start from [`Message::header`](crate::Message::header), a template's `header` or `new`, and
/// set the fields that differ.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header<'a> {
    /// 2, 3 or 4. Edition 2 is only read.
    pub edition: u8,
    /// 0 for meteorology.
    pub master_table: u8,
    /// The originating centre (Common Code Table C-11). 65535 is missing.
    pub centre: u16,
    /// The originating sub-centre (Common Code Table C-12).
    pub sub_centre: u16,
    /// 0 for an original message, counting up with corrections.
    pub update_sequence: u8,
    /// The data category (Table A).
    pub category: u8,
    /// The international sub-category (Common Code Table C-13). 255 before edition 4, which has none.
    pub international_subcategory: u8,
    /// The centre's own sub-category.
    pub local_subcategory: u8,
    /// The version of the master tables.
    pub master_version: u8,
    /// The version of the centre's local tables; 0 if none are used.
    pub local_version: u8,
    /// The time most typical of the contents. Before edition 4 it has no seconds, and its year of
    /// century is read as 1970 to 2069, or as years since 1900 above 100.
    pub time: DateTime,
    /// Whether the data was observed.
    pub observed: bool,
    /// Whether Section 4 is compressed.
    pub compressed: bool,
    /// The octets for local use that end Section 1.
    pub section1_local: &'a [u8],
    /// The contents of the optional Section 2, after its four octets of heading.
    pub section2: Option<&'a [u8]>,
}

impl Header<'_> {
    /// Edition 4, observed and uncompressed, with centre and categories missing.
    pub const fn new(master_version: u8, time: DateTime) -> Self {
        Self {
            edition: 4,
            master_table: 0,
            centre: u16::MAX,
            sub_centre: 0,
            update_sequence: 0,
            category: 255,
            international_subcategory: 255,
            local_subcategory: 255,
            master_version,
            local_version: 0,
            time,
            observed: true,
            compressed: false,
            section1_local: &[],
            section2: None,
        }
    }
}

/// A time in UTC, as a message states it. It is not checked against the calendar.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[allow(missing_docs, reason = "the names say it all")]
pub struct DateTime {
    pub year: u16,
    pub month: u8,
    pub day: u8,
    pub hour: u8,
    pub minute: u8,
    pub second: u8,
}

impl DateTime {
    /// The time with these parts.
    pub const fn new(year: u16, month: u8, day: u8, hour: u8, minute: u8, second: u8) -> Self {
        Self { year, month, day, hour, minute, second }
    }
}

impl fmt::Display for DateTime {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { year, month, day, hour, minute, second } = self;
        write!(out, "{year:04}-{month:02}-{day:02}T{hour:02}:{minute:02}:{second:02}Z")
    }
}
