//! One parsed message, and telling the two forms apart.

use std::fmt;

use bufr_runtime::gts::Heading;
use serde::de::{self, IgnoredAny, MapAccess, Visitor};
use serde::{Deserialize, Deserializer};

use super::dump::Dump;
use super::locate::locate;
use super::template::{self, Packed};
use super::{Error, ErrorKind, Object, Options, Warning};
use crate::{DUMP_FORMAT, TEMPLATE_FORMAT};

/// One message of either form, parsed and ready for an [`Assembler`](super::Assembler).
#[derive(Debug)]
pub struct Document {
    pub(super) contents: Contents,
    pub(super) heading: Option<Heading>,
    pub(super) warnings: Vec<Warning>,
}

#[derive(Debug)]
pub(super) enum Contents {
    /// A template needs no table, so its message is written as soon as it is parsed.
    Template(Packed),
    Dump(Box<Dump>),
}

impl Document {
    /// Parses the JSON of one message. With the key `template` it is in the form of `bufr decode`,
    /// and otherwise in that of `bufr dump`.
    ///
    /// # Errors
    ///
    /// If the JSON is malformed, has an unknown key or format, exceeds a limit, or has a value that
    /// does not fit its template.
    pub fn parse(object: &Object, options: &Options) -> Result<Self, Error> {
        let signs = Signs::read(object, Search::UntilKnown)?;
        match (signs.format, signs.template) {
            (None | Some(TEMPLATE_FORMAT), Some(name)) => template::parse(&name, object, options),
            (None | Some(DUMP_FORMAT), None) => Dump::parse(object, options).map_err(|error| {
                // A template under the wrong number would otherwise be reported as a bad subset.
                match Signs::read(object, Search::ForTemplate) {
                    Ok(Signs { format: Some(format), template: Some(_), .. }) => {
                        ErrorKind::Format { format, has_template: true }.into()
                    }
                    _ => error,
                }
            }),
            (Some(format), name) => {
                Err(ErrorKind::Format { format, has_template: name.is_some() }.into())
            }
        }
    }

    /// Whether it is in the form of `bufr dump`, which is written from the tables.
    pub fn needs_tables(&self) -> bool {
        matches!(self.contents, Contents::Dump(_))
    }

    /// Roughly the octets of memory that it takes.
    pub fn size(&self) -> usize {
        match &self.contents {
            Contents::Template(packed) => packed.bytes.len(),
            Contents::Dump(dump) => dump.size(),
        }
    }
}

/// The keys that tell the forms apart. Both commands write them first, so little is read twice.
#[derive(Default)]
struct Signs {
    format: Option<u32>,
    template: Option<String>,
    has_descriptors: bool,
    is_settled: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Search {
    UntilKnown,
    ForTemplate,
}

#[derive(Deserialize)]
#[serde(field_identifier, rename_all = "snake_case")]
enum Key {
    Format,
    Template,
    Descriptors,
    /// Dumps that have no `format` start with this.
    Message,
    #[serde(other)]
    Other,
}

impl Signs {
    fn read(object: &Object, search: Search) -> Result<Self, Error> {
        let mut signs = Self::default();
        let mut parser = serde_json::Deserializer::from_slice(&object.text);
        match parser.deserialize_map(SignReader { signs: &mut signs, search }) {
            // Once the search is over, the parser only objects to the part that was left unread.
            Err(error) if !signs.is_settled => Err(locate(&error, object)),
            _ => Ok(signs),
        }
    }
}

struct SignReader<'a> {
    signs: &'a mut Signs,
    search: Search,
}

impl<'de> Visitor<'de> for SignReader<'_> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a message")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let Self { signs, search } = self;
        while let Some(key) = map.next_key()? {
            match key {
                Key::Format => signs.format = Some(map.next_value()?),
                Key::Template => signs.template = Some(map.next_value()?),
                _ => drop(map.next_value::<IgnoredAny>()?),
            }
            signs.has_descriptors |= matches!(key, Key::Descriptors);
            let is_no_template = match signs.format {
                Some(format) => format != TEMPLATE_FORMAT,
                None => matches!(key, Key::Message),
            };
            signs.is_settled =
                signs.template.is_some() || is_no_template && search == Search::UntilKnown;
            if signs.is_settled {
                return Ok(());
            }
        }
        if signs.format.is_none() && signs.has_descriptors {
            return Ok(());
        }
        Err(de::Error::missing_field("template"))
    }
}
