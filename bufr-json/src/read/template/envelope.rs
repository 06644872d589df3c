//! The keys of a template's message, and the list of its subsets.

use std::fmt;
use std::marker::PhantomData;

use bufr_runtime::gts::Heading;
use bufr_runtime::schema::{Member, Schema};
use bufr_runtime::{Descriptor, Encode};
use serde::de::{
    self, DeserializeOwned, DeserializeSeed, IgnoredAny, MapAccess, SeqAccess, Visitor,
};
use serde::{Deserialize, Deserializer};

use super::leading::LeadingValues;
use crate::read::locate::{as_utf8, locate};
use crate::read::quick::QuickParser;
use crate::read::{Error, ErrorKind, MAX_SUBSETS, Object, Options, too_many_subsets};
use crate::{AsText, StoredHeader, TEMPLATE_FORMAT};

/// Everything but the subsets.
#[derive(Default)]
pub(super) struct Envelope {
    format: Option<u32>,
    pub heading: Option<AsText<Heading>>,
    pub header: StoredHeader,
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
    pub fn read<T: DeserializeOwned>(
        object: &Object,
        subsets: &mut Subsets<T>,
        options: &Options,
    ) -> Result<Self, Error> {
        let text = as_utf8(object)?;
        if let Ok(envelope) = QuickParser::new(text).deserialize_map(EnvelopeReader(subsets)) {
            return envelope.checked(options);
        }
        subsets.clear();
        match serde_json::Deserializer::from_str(text).deserialize_map(EnvelopeReader(subsets)) {
            Ok(envelope) => envelope.checked(options),
            Err(_) if subsets.is_over_limit => {
                Err(ErrorKind::TooManyValues { limit: options.max_values }.into())
            }
            Err(error) => Err(locate(&error, object)),
        }
    }

    fn checked(self, options: &Options) -> Result<Self, Error> {
        if let Some(format) = self.format.filter(|&format| format != TEMPLATE_FORMAT) {
            return Err(ErrorKind::Format { format, has_template: true }.into());
        }
        let tail = self.unread_tail.first().map(|first| first.0);
        if (tail.is_some() || self.partial) && !options.allow_partial {
            return Err(ErrorKind::Partial { tail }.into());
        }
        Ok(self)
    }

    /// What Section 3 is to list, if the JSON says.
    pub fn descriptors(&self) -> Option<Vec<Descriptor>> {
        Some(self.descriptors.as_ref()?.iter().map(|descriptor| descriptor.0).collect())
    }
}

struct EnvelopeReader<'a, T>(&'a mut Subsets<T>);

impl<'de, T: DeserializeOwned> Visitor<'de> for EnvelopeReader<'_, T> {
    type Value = Envelope;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a message")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<Envelope, A::Error> {
        let mut envelope = Envelope::default();
        let mut seen = Vec::new();
        while let Some(key) = map.next_key::<Key>()? {
            if seen.contains(&key) {
                return Err(de::Error::custom("this key is given twice"));
            }
            seen.push(key);
            match key {
                Key::Format => envelope.format = Some(map.next_value()?),
                Key::Template => map.next_value::<IgnoredAny>().map(drop)?,
                Key::Heading => envelope.heading = map.next_value()?,
                Key::Header => envelope.header = map.next_value()?,
                Key::Descriptors => envelope.descriptors = map.next_value()?,
                Key::UnreadTail => envelope.unread_tail = map.next_value()?,
                Key::Partial => envelope.partial = map.next_value()?,
                Key::Subsets => map.next_value_seed(&mut *self.0)?,
            }
        }
        if !seen.contains(&Key::Subsets) {
            return Err(de::Error::missing_field("subsets"));
        }
        Ok(envelope)
    }
}

/// The subsets, as far as they have been read.
pub(super) struct Subsets<T> {
    pub items: Vec<T>,
    pub leading: LeadingValues,
    /// How many the limit on values allows.
    allowed: usize,
    is_over_limit: bool,
}

impl<T: Encode> Subsets<T> {
    pub fn new(schema: &Schema, options: &Options) -> Self {
        let allowed = options.max_values / least_values(schema).max(1);
        Self {
            items: Vec::new(),
            leading: LeadingValues::new(T::LEADING),
            allowed,
            is_over_limit: false,
        }
    }
}

impl<T> Subsets<T> {
    fn clear(&mut self) {
        self.items.clear();
        self.leading.clear();
        self.is_over_limit = false;
    }
}

/// The fewest values that a subset or item of `schema` has.
fn least_values(schema: &Schema) -> usize {
    let values = |member: &Member| match member {
        Member::Replication(list) if list.factor.is_none() => {
            list.count.max() * least_values(list.body)
        }
        _ => 1,
    };
    schema.members.iter().map(values).sum()
}

impl<'de, T: DeserializeOwned> DeserializeSeed<'de> for &mut Subsets<T> {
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
        while let Some(subset) =
            list.next_element_seed(self.leading.sifting(self.items.len(), PhantomData))?
        {
            if self.items.len() == self.allowed.min(MAX_SUBSETS) {
                self.is_over_limit = self.allowed < MAX_SUBSETS;
                return Err(too_many_subsets());
            }
            self.items.push(subset);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use bufr_runtime::Message;
    use bufr_templates::ro::Occultation;

    use super::*;
    use crate::TemplateWriter;

    #[test]
    fn the_quick_parser_reads_what_the_writer_writes() {
        let time = bufr_runtime::DateTime::new(2026, 1, 15, 12, 0, 0);
        let latitude = bufr_runtime::Number::new(-12.5).unwrap();
        let mut occultation = Occultation { latitude, ..Default::default() };
        occultation.bending_levels.push(Default::default());
        let octets =
            Occultation::encode(&Occultation::header(time), &[occultation.clone()]).unwrap();
        let message = Message::parse(&octets).unwrap();
        let mut json = Vec::new();
        TemplateWriter::new().line(&message).unwrap().append_to(&mut json);

        let schema = bufr_templates::all().iter().find(|it| it.name() == "ro").unwrap().schema();
        let mut subsets = Subsets::<Occultation>::new(schema, &Options::default());
        let mut parser = QuickParser::new(str::from_utf8(&json).unwrap());
        parser.deserialize_map(EnvelopeReader(&mut subsets)).unwrap();
        assert_eq!(subsets.items, [occultation]);
    }
}
