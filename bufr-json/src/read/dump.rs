//! The form that `bufr dump` writes: any descriptors, and a flat list of values for each subset.

use std::fmt;
use std::marker::PhantomData;

use bufr_dynamic::{Draft, DraftSubset, Input};
use bufr_runtime::gts::Heading;
use bufr_runtime::{Decimal, Descriptor, Header};
use bufr_tables::Tables;
use serde::de::{self, IgnoredAny, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};
use serde_json::value::RawValue;

use super::document::Contents;
use super::locate::{as_utf8, locate};
use super::{Document, Error, ErrorKind, MAX_SUBSETS, Object, Options, too_many_subsets};
use crate::{AsText, DUMP_FORMAT, StoredHeader};

/// One message. The keys whose names start with `_` tell the reader of the JSON, and change nothing.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a message")]
pub(super) struct Dump {
    format: Option<u32>,
    #[serde(default, rename = "message")]
    _message: IgnoredAny,
    /// The file that was dumped. Tables that its messages carry serve no other file.
    pub file: Option<String>,
    #[serde(default, rename = "offset")]
    _offset: IgnoredAny,
    heading: Option<AsText<Heading>>,
    header: StoredHeader,
    /// The master version that the values were read with, if the message states another.
    table_version: Option<u8>,
    descriptors: Vec<AsText<Descriptor>>,
    #[serde(default)]
    partial: bool,
    #[serde(default)]
    bare_references: bool,
    #[serde(default, deserialize_with = "one_for_each_subset")]
    new_references: Vec<Vec<NewReference>>,
    #[serde(deserialize_with = "one_for_each_subset")]
    subsets: Vec<Subset>,
}

impl Dump {
    pub fn parse(object: &Object, options: &Options) -> Result<Document, Error> {
        // Each value is an object, and so are the message and its header.
        if object.objects > options.max_values.saturating_add(2) {
            return Err(ErrorKind::TooManyValues { limit: options.max_values }.into());
        }
        let mut dump: Self =
            serde_json::from_str(as_utf8(object)?).map_err(|error| locate(&error, object))?;
        if let Some(format) = dump.format.filter(|&format| format != DUMP_FORMAT) {
            return Err(ErrorKind::Format { format, has_template: false }.into());
        }
        if dump.partial {
            return Err(ErrorKind::PartialDump.into());
        }
        let lists = std::mem::take(&mut dump.new_references);
        if !lists.is_empty() {
            let subsets = dump.subsets.len();
            if lists.len() != subsets {
                return Err(ErrorKind::ReferenceLists { lists: lists.len(), subsets }.into());
            }
            for (Subset(subset), list) in dump.subsets.iter_mut().zip(lists) {
                subset.new_references = list.iter().map(|reference| reference.value).collect();
            }
        }
        let heading = dump.heading.take().map(|heading| heading.0);
        Ok(Document { contents: Contents::Dump(Box::new(dump)), heading, warnings: Vec::new() })
    }

    pub fn size(&self) -> usize {
        let values: usize = self.subsets.iter().map(|Subset(subset)| subset.values.len()).sum();
        values * size_of::<Input<'_>>() + self.subsets.len() * size_of::<Subset>()
    }

    /// Moves the values into a draft.
    pub fn draft(&mut self) -> Result<Draft<'_>, Error> {
        let time = self.header.time().ok_or(ErrorKind::NoTime)?;
        let mut header = self.header.over(Header::new(Tables::LATEST_VERSION, time));
        header.master_version = self.table_version.unwrap_or(header.master_version);
        let descriptors: Vec<_> = self.descriptors.iter().map(|descriptor| descriptor.0).collect();
        let mut draft = Draft::new(header, descriptors);
        draft.subsets = self.subsets.drain(..).map(|Subset(subset)| subset).collect();
        draft.bare_references = self.bare_references;
        Ok(draft)
    }
}

/// A list that is no longer than BUFR allows subsets to be, however little text its items take.
fn one_for_each_subset<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
) -> Result<Vec<T>, D::Error> {
    struct ListReader<T>(PhantomData<T>);

    impl<'de, T: Deserialize<'de>> Visitor<'de> for ListReader<T> {
        type Value = Vec<T>;

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str("a list with an item for each subset")
        }

        fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<Vec<T>, A::Error> {
            let mut items = Vec::new();
            while let Some(item) = list.next_element()? {
                if items.len() == MAX_SUBSETS {
                    return Err(too_many_subsets());
                }
                items.push(item);
            }
            Ok(items)
        }
    }

    deserializer.deserialize_seq(ListReader(PhantomData))
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields, expecting = "a new reference in braces")]
struct NewReference {
    #[serde(default, rename = "descriptor")]
    _descriptor: IgnoredAny,
    value: i64,
}

#[derive(Debug)]
struct Subset(DraftSubset);

impl<'de> Deserialize<'de> for Subset {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(Subset(DraftSubset::default()))
    }
}

impl<'de> Visitor<'de> for Subset {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of values; a subset of named fields needs the key `template`")
    }

    fn visit_seq<A: SeqAccess<'de>>(mut self, mut values: A) -> Result<Self, A::Error> {
        while let Some(Checked { descriptor, input }) = values.next_element()? {
            self.0.descriptors.push(descriptor);
            self.0.values.push(input);
        }
        Ok(self)
    }
}

/// One value as the JSON has it.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
struct Value<'a> {
    #[serde(default, rename = "index")]
    _index: IgnoredAny,
    descriptor: AsText<Descriptor>,
    #[serde(default, rename = "key")]
    _key: IgnoredAny,
    /// A double would lose digits of the widest numbers.
    #[serde(borrow)]
    value: &'a RawValue,
    encoding: Option<TextEncoding>,
    #[serde(default, rename = "unit")]
    _unit: IgnoredAny,
    #[serde(default, rename = "meaning")]
    _meaning: IgnoredAny,
    #[serde(default, rename = "subject")]
    _subject: IgnoredAny,
}

#[derive(Clone, Copy, Deserialize, PartialEq)]
enum TextEncoding {
    #[serde(rename = "utf-8")]
    Utf8,
    #[serde(rename = "latin-1")]
    Latin1,
}

impl Value<'_> {
    fn input<E: de::Error>(&self) -> Result<Input<'static>, E> {
        let json = self.value.get();
        match json.as_bytes().first() {
            Some(b'n') => Ok(Input::Missing),
            Some(b'-' | b'0'..=b'9') => match json.parse::<Decimal>() {
                Ok(number) => Ok(Input::Number(number)),
                // It has more digits than any element holds.
                Err(_) => json.parse().map(Input::Float).map_err(E::custom),
            },
            Some(b'"') => {
                let text: String = serde_json::from_str(json)
                    .map_err(|_| E::custom("`value` has an escape that is no character"))?;
                if self.encoding != Some(TextEncoding::Latin1) {
                    return Ok(text.into());
                }
                let octets: Result<Vec<_>, _> = text.chars().map(u8::try_from).collect();
                let octets = octets.map_err(|_| {
                    E::custom("`value` has a character that Latin-1 lacks; remove `encoding`")
                })?;
                Ok(Input::Octets(octets.into()))
            }
            _ => Err(E::custom("`value` must be a number, a string, or null for a missing value")),
        }
    }
}

/// One value, ready for a draft. It is read from an object only, since those are what the limit on
/// values has counted.
struct Checked {
    descriptor: Descriptor,
    input: Input<'static>,
}

impl<'de> Deserialize<'de> for Checked {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(ValueReader)
    }
}

struct ValueReader;

impl<'de> Visitor<'de> for ValueReader {
    type Value = Checked;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object with `descriptor` and `value`")
    }

    fn visit_map<A: de::MapAccess<'de>>(self, map: A) -> Result<Checked, A::Error> {
        let value = Value::deserialize(de::value::MapAccessDeserializer::new(map))?;
        Ok(Checked { descriptor: value.descriptor.0, input: value.input()? })
    }
}
