//! One message of the JSON form, and its way back to BUFR.

use std::fmt;
use std::marker::PhantomData;

use bufr_runtime::gts::Heading;
use bufr_runtime::schema::Describe;
use bufr_runtime::{DateTime, Descriptor, Encode, Message};
use serde::de::{self, DeserializeOwned, IgnoredAny, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::split::{Object, path_at_end};
use crate::compiled::{self, Record, Template};
use crate::stored::{AsText, FORMAT_VERSION, StoredHeader};

/// `{}` takes three octets and stands for a struct full of missing values, so the limit on values
/// counts each object as this many before anything is parsed.
const VALUES_PER_OBJECT: usize = 4;

#[derive(Clone, Copy)]
pub struct Rules {
    pub max_values: usize,
    pub allow_partial: bool,
}

pub struct Encoded {
    pub octets: Vec<u8>,
    pub template: &'static Template,
    pub heading: Option<Heading>,
}

/// The part of encoding that depends on the template's type.
pub type Encoder = fn(&'static Template, &Object, Rules) -> Result<Encoded, String>;

pub fn encode(object: &Object, rules: Rules) -> Result<Encoded, String> {
    let template = find_template(object)?;
    if object.objects > rules.max_values.div_ceil(VALUES_PER_OBJECT) + 2 {
        return Err(format!(
            "its {} objects exceed the limit of {} values; a larger --max-values would read them",
            object.objects, rules.max_values
        ));
    }
    (template.encode)(template, object, rules)
}

pub fn encoder<T: Encode + Describe + DeserializeOwned>(
    template: &'static Template,
    object: &Object,
    rules: Rules,
) -> Result<Encoded, String> {
    let mut subsets = Subsets::<T> { items: Vec::new(), max: max_subsets(template, rules) };
    let envelope = Envelope::read(object, &mut subsets, rules)?;
    let time = envelope
        .time(template, &mut |record| subsets.items.first().map(|first| record.fill(first)))?;
    let mut defaults = T::header(time);
    defaults.compressed &= subsets.items.len() > 1;
    let octets = T::encode(&envelope.header.over(defaults), &subsets.items);
    envelope.finish(template, octets.map_err(|error| error.to_string())?)
}

fn max_subsets(template: &Template, rules: Rules) -> usize {
    (rules.max_values / compiled::least_values(template.schema).max(1)).min(u16::MAX.into())
}

/// Everything but the subsets.
#[derive(Default)]
struct Envelope {
    heading: Option<AsText<Heading>>,
    header: StoredHeader,
    descriptors: Option<Vec<AsText<Descriptor>>>,
    unread_tail: Vec<AsText<Descriptor>>,
    partial: bool,
}

#[derive(Clone, Copy, Debug, Deserialize, PartialEq)]
#[serde(field_identifier, rename_all = "snake_case")]
enum Key {
    Format,
    Template,
    Heading,
    Header,
    Descriptors,
    UnreadTail,
    Partial,
    Subsets,
}

impl Envelope {
    fn read<T: DeserializeOwned>(
        object: &Object,
        subsets: &mut Subsets<T>,
        rules: Rules,
    ) -> Result<Self, String> {
        let mut parser = serde_json::Deserializer::from_slice(&object.text);
        let envelope =
            parser.deserialize_map(Document(subsets)).map_err(|error| locate(&error, object))?;
        let left_out = match envelope.unread_tail.first() {
            Some(first) => format!("the values from {} on", first.0),
            None if envelope.partial => "the fields that --fields did not name".into(),
            None => return Ok(envelope),
        };
        if rules.allow_partial {
            return Ok(envelope);
        }
        Err(format!(
            "`decode` left out {left_out}; --allow-partial writes the message without them"
        ))
    }

    /// The time in the header, or else that of the first subset.
    fn time(
        &self,
        template: &Template,
        first: &mut dyn FnMut(&mut Record) -> Option<()>,
    ) -> Result<DateTime, String> {
        let of_first_subset = || {
            let mut record = Record::default();
            first(&mut record)?;
            template.landmarks.time(&record)
        };
        let time = self.header.time().or_else(of_first_subset);
        time.ok_or_else(|| "the header needs a `time`, since no first subset gives one".into())
    }

    fn finish(self, template: &'static Template, mut octets: Vec<u8>) -> Result<Encoded, String> {
        let descriptors: Vec<_> = self.descriptors.iter().flatten().map(|each| each.0).collect();
        if self.descriptors.is_some() && descriptors != template.descriptors {
            let respelled = respell(&octets, &descriptors);
            let fits = |octets: &Vec<u8>| {
                Message::parse(octets).and_then(|message| (template.tail_len)(&message)) == Ok(0)
            };
            octets = respelled.filter(fits).ok_or_else(|| {
                format!(
                    "`descriptors` does not spell {}; without that key they follow from it",
                    template.name
                )
            })?;
        }
        Ok(Encoded { octets, template, heading: self.heading.map(|heading| heading.0) })
    }
}

/// The message with other descriptors in Section 3, such as the expansion of its sequence.
fn respell(octets: &[u8], descriptors: &[Descriptor]) -> Option<Vec<u8>> {
    const FIXED_LEN: usize = 7;
    let length =
        |len: usize| u32::try_from(len).ok().filter(|len| *len < 1 << 24).map(u32::to_be_bytes);
    let message = Message::parse(octets).ok()?;
    let padding = usize::from(message.header().edition < 4);
    let end = message.data_offset() - 4;
    let start = end - padding - 2 * message.descriptors().len() - FIXED_LEN;

    let mut new = octets[..start + FIXED_LEN].to_vec();
    new.extend(descriptors.iter().flat_map(|descriptor| descriptor.to_bits().to_be_bytes()));
    new.resize(new.len() + padding, 0);
    let section_length = length(new.len() - start)?;
    new[start..start + 3].copy_from_slice(&section_length[1..]);
    new.extend_from_slice(&octets[end..]);
    let total_length = length(new.len())?;
    new[4..7].copy_from_slice(&total_length[1..]);
    Some(new)
}

struct Document<'a, T>(&'a mut Subsets<T>);

impl<'de, T: DeserializeOwned> Visitor<'de> for Document<'_, T> {
    type Value = Envelope;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a message")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Envelope, A::Error> {
        let (mut envelope, mut seen) = (Envelope::default(), Vec::new());
        while let Some(key) = map.next_key::<Key>()? {
            if seen.contains(&key) {
                return Err(de::Error::custom("this key is given twice"));
            }
            seen.push(key);
            match key {
                Key::Format => map.next_value::<Version>().map(drop)?,
                Key::Template => map.next_value::<IgnoredAny>().map(drop)?,
                Key::Heading => envelope.heading = map.next_value()?,
                Key::Header => envelope.header = map.next_value()?,
                Key::Descriptors => envelope.descriptors = map.next_value()?,
                Key::UnreadTail => envelope.unread_tail = map.next_value()?,
                Key::Partial => envelope.partial = map.next_value()?,
                Key::Subsets => map.next_value_seed(&mut *self.0)?,
            }
        }
        if seen.contains(&Key::Subsets) {
            Ok(envelope)
        } else {
            Err(de::Error::missing_field("subsets"))
        }
    }
}

struct Subsets<T> {
    items: Vec<T>,
    max: usize,
}

impl<'de, T: DeserializeOwned> de::DeserializeSeed<'de> for &mut Subsets<T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T: DeserializeOwned> Visitor<'de> for &mut Subsets<T> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list of subsets")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut list: A) -> Result<(), A::Error> {
        while let Some(subset) = list.next_element_seed(PhantomData)? {
            if self.items.len() == self.max {
                let bound = if self.max == usize::from(u16::MAX) { "BUFR" } else { "--max-values" };
                return Err(de::Error::custom(format!("{bound} allows {} subsets", self.max)));
            }
            self.items.push(subset);
        }
        Ok(())
    }
}

#[derive(Deserialize)]
#[serde(try_from = "u32")]
struct Version;

impl TryFrom<u32> for Version {
    type Error = String;

    fn try_from(version: u32) -> Result<Self, String> {
        match version {
            FORMAT_VERSION => Ok(Self),
            _ => Err(format!(
                "this is format {version}, and this bufr reads format {FORMAT_VERSION}"
            )),
        }
    }
}

/// Reads only as far as the key `template`, which `decode` writes second.
fn find_template(object: &Object) -> Result<&'static Template, String> {
    struct Search<'a>(&'a mut Option<String>);

    impl<'de> Visitor<'de> for Search<'_> {
        type Value = ();

        fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
            out.write_str("a message")
        }

        fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
            loop {
                match map.next_key()?.ok_or_else(|| de::Error::missing_field("template"))? {
                    Key::Template => return map.next_value().map(|name| *self.0 = Some(name)),
                    Key::Format => map.next_value::<Version>().map(drop)?,
                    _ => map.next_value::<IgnoredAny>().map(drop)?,
                }
            }
        }
    }

    let mut name = None;
    let outcome =
        serde_json::Deserializer::from_slice(&object.text).deserialize_map(Search(&mut name));
    // Once the name is found, the parser only objects to the part that was left unread.
    let name = match (name, outcome) {
        (None, Err(error)) => return Err(locate(&error, object)),
        (name, _) => name.unwrap_or_default(),
    };
    compiled::named(&name).ok_or_else(|| {
        let names: Vec<_> = compiled::all().iter().map(|template| template.name.as_str()).collect();
        format!("there is no template `{name}`, only {}", names.join(", "))
    })
}

/// The parser's complaint, with the path to the value and its line in the whole file.
fn locate(error: &serde_json::Error, object: &Object) -> String {
    let (line, column) = (error.line(), error.column());
    let text = error.to_string();
    let cause = text.strip_suffix(&format!(" at line {line} column {column}")).unwrap_or(&text);
    let lines_before = line.saturating_sub(1);
    let line_start: usize = object
        .text
        .split_inclusive(|&byte| byte == b'\n')
        .take(lines_before)
        .map(<[u8]>::len)
        .sum();
    let path = path_at_end(&object.text[..object.text.len().min(line_start + column)]);
    let separator = if path.is_empty() { "" } else { ": " };
    format!("{path}{separator}{cause} (line {}, column {column})", object.line + lines_before)
}
