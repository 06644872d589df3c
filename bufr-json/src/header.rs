//! What both JSON forms have around their subsets.

use std::fmt::{self, Display};
use std::marker::PhantomData;
use std::str::FromStr;

use bufr_runtime::{DateTime, Header};
use serde::{Deserialize, Deserializer, Serialize, Serializer, de};

/// The value of the key `format` in the JSON of a template.
/// It changes only if old files would be misread.
pub const TEMPLATE_FORMAT: u32 = 1;

/// The value of the key `format` in the JSON of a dump. The two forms share one series of numbers.
pub const DUMP_FORMAT: u32 = 2;

/// The key `header`: Sections 0 to 3 without the descriptors. Every part is written. On reading, a
/// part that is left out takes its default.
#[derive(Debug, Default, Deserialize, Serialize)]
#[serde(default, deny_unknown_fields, expecting = "a header in braces")]
pub struct StoredHeader {
    edition: Option<u8>,
    master_table: Option<u8>,
    centre: Option<u16>,
    sub_centre: Option<u16>,
    update_sequence: Option<u8>,
    category: Option<u8>,
    international_subcategory: Option<u8>,
    local_subcategory: Option<u8>,
    master_version: Option<u8>,
    local_version: Option<u8>,
    time: Option<AsText<Time>>,
    observed: Option<bool>,
    compressed: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    section1_local: Option<AsText<Hex>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    section2: Option<AsText<Hex>>,
}

/// Writes the two conversions from one list of the parts that they merely copy.
macro_rules! conversions {
    ($($part:ident),*) => {
        impl StoredHeader {
            /// Every part of `header`.
            pub fn new(header: &Header<'_>) -> Self {
                let hex = |octets: &[u8]| AsText(Hex(octets.to_vec()));
                Self {
                    $($part: Some(header.$part),)*
                    time: Some(AsText(Time(header.time))),
                    section1_local: Some(header.section1_local).filter(|local| !local.is_empty()).map(hex),
                    section2: header.section2.map(hex),
                }
            }

            /// `header` with the parts that are given here, but for the time.
            pub fn over<'a>(&'a self, mut header: Header<'a>) -> Header<'a> {
                $(header.$part = self.$part.unwrap_or(header.$part);)*
                let octets = |hex: &'a Option<AsText<Hex>>| hex.as_ref().map(|hex| hex.0.0.as_slice());
                header.section1_local = octets(&self.section1_local).unwrap_or_default();
                header.section2 = octets(&self.section2);
                header
            }
        }
    };
}

conversions!(
    edition,
    master_table,
    centre,
    sub_centre,
    update_sequence,
    category,
    international_subcategory,
    local_subcategory,
    master_version,
    local_version,
    observed,
    compressed
);

impl StoredHeader {
    /// The time in Section 1, if it is given.
    pub fn time(&self) -> Option<DateTime> {
        self.time.as_ref().map(|time| time.0.0)
    }
}

/// A value that JSON holds as a string.
#[derive(Debug)]
pub struct AsText<T>(pub T);

impl<T: Display> Serialize for AsText<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&self.0)
    }
}

impl<'de, T: FromStr<Err: Display>> Deserialize<'de> for AsText<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_str(TextParser(PhantomData)).map(Self)
    }
}

/// Parses while the string is being read, so that an error is placed at the string.
struct TextParser<T>(PhantomData<T>);

impl<T: FromStr<Err: Display>> de::Visitor<'_> for TextParser<T> {
    type Value = T;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a string")
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<T, E> {
        text.parse().map_err(E::custom)
    }
}

/// Not checked against the calendar, so that whatever a message states survives.
#[derive(Debug)]
struct Time(DateTime);

impl Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.fmt(out)
    }
}

impl FromStr for Time {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let parse = || {
            let (date, time) = text.strip_suffix('Z').unwrap_or(text).split_once(['T', ' '])?;
            let (year, date) = date.split_once('-')?;
            let (month, day) = date.split_once('-')?;
            let (hour, time) = time.split_once(':')?;
            let (minute, second) = time.split_once(':').unwrap_or((time, "0"));
            let [month, day, hour, minute, second] =
                [month, day, hour, minute, second].map(|part| part.parse().ok());
            Some(DateTime::new(year.parse().ok()?, month?, day?, hour?, minute?, second?))
        };
        let with_offset = || DateTime::from_timestamp(text.parse::<jiff::Timestamp>().ok()?);
        parse().or_else(with_offset).map(Self).ok_or("expected a time such as 2024-01-31T12:00:00Z")
    }
}

#[derive(Debug)]
struct Hex(Vec<u8>);

impl Display for Hex {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&hex::encode(&self.0))
    }
}

impl FromStr for Hex {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        hex::decode(text).map(Self).map_err(|_| "expected two hexadecimal digits for each octet")
    }
}
