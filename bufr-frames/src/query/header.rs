//! The keys of Sections 0 to 3, under the names that ecCodes gives them.

use bufr_runtime::{DateTime, Header, Message, print};

use crate::ColumnType;
use crate::value::Value;

/// One entry of [`KEYS`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct HeaderKey(usize);

enum Reading {
    Integer(fn(&Header<'_>) -> u16),
    /// Bits of ECMWF's Section 2, counted from the start of its contents.
    Local {
        start: usize,
        width: usize,
    },
    Other(ColumnType, fn(&Message<'_>) -> Option<Value<'static>>),
}

use Reading::{Integer, Local, Other};

/// ECMWF's `qualityControl` is left out, because an element has that key.
const KEYS: &[(&str, Reading)] = &[
    ("edition", Integer(|header| header.edition.into())),
    ("totalLength", Other(ColumnType::Integer, |it| size(it.as_bytes().len()))),
    ("masterTableNumber", Integer(|header| header.master_table.into())),
    ("bufrHeaderCentre", Integer(|header| header.centre)),
    ("bufrHeaderSubCentre", Integer(|header| header.sub_centre)),
    ("updateSequenceNumber", Integer(|header| header.update_sequence.into())),
    ("localSectionPresent", Integer(|header| header.section2.is_some().into())),
    ("dataCategory", Integer(|header| header.category.into())),
    ("internationalDataSubCategory", Other(ColumnType::Integer, international_subcategory)),
    ("dataSubCategory", Integer(|header| header.local_subcategory.into())),
    ("masterTablesVersionNumber", Integer(|header| header.master_version.into())),
    ("localTablesVersionNumber", Integer(|header| header.local_version.into())),
    ("typicalYear", Integer(|header| header.time.year)),
    ("typicalYearOfCentury", Integer(|header| (header.time.year % 100 + 99) % 100 + 1)),
    ("typicalMonth", Integer(|header| header.time.month.into())),
    ("typicalDay", Integer(|header| header.time.day.into())),
    ("typicalHour", Integer(|header| header.time.hour.into())),
    ("typicalMinute", Integer(|header| header.time.minute.into())),
    ("typicalSecond", Integer(|header| header.time.second.into())),
    ("typicalDate", Other(ColumnType::Text, typical_date)),
    ("typicalTime", Other(ColumnType::Text, typical_time)),
    ("typical_datetime", Other(ColumnType::Time, typical_instant)),
    ("numberOfSubsets", Other(ColumnType::Integer, |it| size(it.subsets()))),
    ("observedData", Integer(|header| header.observed.into())),
    ("compressedData", Integer(|header| header.compressed.into())),
    ("unexpandedDescriptors", Other(ColumnType::Text, descriptors)),
    ("rdbType", Local { start: 0, width: 8 }),
    ("oldSubtype", Local { start: 8, width: 8 }),
    ("localYear", Local { start: 16, width: 12 }),
    ("localMonth", Local { start: 28, width: 4 }),
    ("localDay", Local { start: 32, width: 6 }),
    ("localHour", Local { start: 38, width: 5 }),
    ("localMinute", Local { start: 43, width: 6 }),
    ("localSecond", Local { start: 49, width: 6 }),
    ("localLongitude", Other(ColumnType::Float, |it| local_degrees(it, 56, 26, 180))),
    ("localLatitude", Other(ColumnType::Float, |it| local_degrees(it, 88, 25, 90))),
    ("ident", Other(ColumnType::Text, ident)),
    ("rdbtimeDay", Local { start: 272, width: 6 }),
    ("rdbtimeHour", Local { start: 278, width: 5 }),
    ("rdbtimeMinute", Local { start: 283, width: 6 }),
    ("rdbtimeSecond", Local { start: 289, width: 6 }),
    ("rdbtimeTime", Other(ColumnType::Text, database_time)),
    ("rectimeDay", Local { start: 296, width: 6 }),
    ("rectimeHour", Local { start: 302, width: 5 }),
    ("rectimeMinute", Local { start: 307, width: 6 }),
    ("rectimeSecond", Local { start: 313, width: 6 }),
    ("newSubtype", Local { start: 360, width: 16 }),
    ("daLoop", Local { start: 376, width: 8 }),
];

impl HeaderKey {
    pub fn all() -> impl Iterator<Item = Self> {
        (0..KEYS.len()).map(Self)
    }

    pub fn named(name: &str) -> Option<Self> {
        Self::all().find(|key| key.name() == name)
    }

    pub fn name(self) -> &'static str {
        KEYS[self.0].0
    }

    pub fn column_type(self) -> ColumnType {
        match KEYS[self.0].1 {
            Integer(_) | Local { .. } => ColumnType::Integer,
            Other(column_type, _) => column_type,
        }
    }

    pub fn read(self, message: &Message<'_>) -> Value<'static> {
        let value = match KEYS[self.0].1 {
            Integer(read) => Some(Value::Number(read(message.header()).into())),
            Local { start, width } => {
                ecmwf_section(message).map(|it| Value::Number(bits(it, start, width).into()))
            }
            Other(_, read) => read(message),
        };
        value.unwrap_or(Value::Null)
    }
}

fn size(size: usize) -> Option<Value<'static>> {
    Some(Value::Number(size as f64))
}

fn text(text: String) -> Option<Value<'static>> {
    Some(Value::Text(text.into()))
}

fn international_subcategory(message: &Message<'_>) -> Option<Value<'static>> {
    let header = message.header();
    (header.edition >= 4).then(|| Value::Number(header.international_subcategory.into()))
}

fn typical_date(message: &Message<'_>) -> Option<Value<'static>> {
    let DateTime { year, month, day, .. } = message.header().time;
    text(format!("{year:04}{month:02}{day:02}"))
}

fn typical_time(message: &Message<'_>) -> Option<Value<'static>> {
    let DateTime { hour, minute, second, .. } = message.header().time;
    text(format!("{hour:02}{minute:02}{second:02}"))
}

fn typical_instant(message: &Message<'_>) -> Option<Value<'static>> {
    Some(Value::Time(message.header().time.to_timestamp()?.as_millisecond()))
}

fn descriptors(message: &Message<'_>) -> Option<Value<'static>> {
    text(message.descriptors().map(|it| it.to_string()).collect::<Vec<_>>().join(" "))
}

/// The contents of Section 2, if it is the key of ECMWF's reports database.
fn ecmwf_section<'a>(message: &Message<'a>) -> Option<&'a [u8; 48]> {
    const ECMWF: u16 = 98;
    let header = message.header();
    header.section2.filter(|_| header.centre == ECMWF)?.try_into().ok()
}

/// Satellite data has a box in place of the position and the identifier.
fn conventional_section<'a>(message: &Message<'a>) -> Option<&'a [u8; 48]> {
    const SATELLITE_TYPES: [u8; 5] = [2, 3, 8, 12, 30];
    let is_single = message.subsets() <= 1;
    ecmwf_section(message).filter(|section| is_single && !SATELLITE_TYPES.contains(&section[0]))
}

fn bits(octets: &[u8], start: usize, width: usize) -> u32 {
    let bit = |at: usize| u32::from(octets[at / 8] >> (7 - at % 8) & 1);
    (start..start + width).fold(0, |value, at| value << 1 | bit(at))
}

fn local_degrees(
    message: &Message<'_>,
    start: usize,
    width: usize,
    origin: u32,
) -> Option<Value<'static>> {
    let stored = bits(conventional_section(message)?, start, width);
    Some(Value::Number((f64::from(stored) - f64::from(origin) * 1e5) / 1e5))
}

fn ident(message: &Message<'_>) -> Option<Value<'static>> {
    text(print::text(&conventional_section(message)?[15..23]).trim().to_owned())
}

fn database_time(message: &Message<'_>) -> Option<Value<'static>> {
    let section = ecmwf_section(message)?;
    let hour = bits(section, 278, 5);
    let minute = bits(section, 283, 6);
    let second = bits(section, 289, 6);
    text(format!("{hour:02}{minute:02}{second:02}"))
}
