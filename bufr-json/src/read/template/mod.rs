//! The form that `bufr decode` writes: a bundled template, and named fields for each subset.

mod envelope;
mod leading;
mod ranges;
mod survey;

use bufr_dynamic::{Compression, EncodeWarning};
use bufr_runtime::schema::Describe;
use bufr_runtime::{Descriptor, Encode, Header, Message, MessageWriter};
use bufr_templates::Template;
use serde::de::DeserializeOwned;

use super::document::Contents;
use super::{Document, Error, ErrorKind, Object, Options, Warning};
use envelope::{Envelope, Subsets};
use survey::Survey;

/// `{}` takes three octets and stands for a struct full of missing values, so the limit on values
/// counts each object as this many before anything is parsed.
const VALUES_PER_OBJECT: usize = 4;

/// A message from generated code.
#[derive(Debug)]
pub(super) struct Packed {
    pub bytes: Vec<u8>,
    /// The edition that the JSON states. If the message is yet to be changed, `bytes` has edition 4.
    pub edition: u8,
}

/// The part of the work that depends on the template's type.
type Parser = fn(&'static Template, &Object, &Options) -> Result<Document, Error>;

macro_rules! parsers {
    ($($template:ty),* $(,)?) => { &[$(parse_as::<$template>),*] };
}

/// In the order of [`bufr_templates::all`].
const PARSERS: &[Parser] = bufr_templates::for_each_template!(parsers);

pub(super) fn parse(name: &str, object: &Object, options: &Options) -> Result<Document, Error> {
    let found = bufr_templates::all().iter().zip(PARSERS).find(|(it, _)| it.name() == name);
    let (template, parser) =
        found.ok_or_else(|| ErrorKind::UnknownTemplate { name: name.into() })?;
    if object.objects > options.max_values.div_ceil(VALUES_PER_OBJECT) + 2 {
        return Err(ErrorKind::TooManyValues { limit: options.max_values }.into());
    }
    let outcome = parser(template, object, options);
    if outcome.is_ok() || !options.out_of_range_as_missing {
        return outcome;
    }
    let (mended, losses) = ranges::without_numbers_out_of_range(object, template.schema());
    let mut document = parser(template, &mended, options)?;
    document.warnings.extend(losses);
    Ok(document)
}

fn parse_as<T: Encode + Describe + DeserializeOwned>(
    template: &'static Template,
    object: &Object,
    options: &Options,
) -> Result<Document, Error> {
    let mut subsets = Subsets::<T>::new(template.schema(), options);
    let envelope = Envelope::read(object, &mut subsets, options)?;
    let Subsets { items: subsets, leading, .. } = subsets;

    let mut warnings = Vec::new();
    let descriptors = envelope.descriptors();
    let blank = T::leading(&leading.descriptors(descriptors.as_deref()))?;
    let leading = leading.for_each_subset(blank, subsets.len(), options, &mut warnings)?;

    let mut survey = Survey::default();
    let surveyed = if may_hold_more_than_ascii(&object.text) {
        subsets.len()
    } else {
        usize::from(envelope.header.time().is_none())
    };
    for subset in subsets.iter().take(surveyed) {
        subset.visit(&mut survey);
    }
    let time = envelope.header.time().or(survey.time()).ok_or(ErrorKind::NoTime)?;
    let mut defaults = T::header(time);
    defaults.compressed &= subsets.len() > 1;

    let header = envelope.header.over(defaults);
    let mut packed =
        pack(header, options, &|header| T::encoder(header).leading(&leading).encode(&subsets))?;
    if let Some(descriptors) = descriptors {
        packed.bytes = respell(packed.bytes, &descriptors, template)?;
    }
    let not_ascii = |descriptor| Warning::Encode(EncodeWarning::NotAscii { descriptor });
    warnings.extend(survey.not_ascii.into_iter().map(not_ascii));
    Ok(Document {
        contents: Contents::Template(packed),
        heading: envelope.heading.map(|heading| heading.0),
        warnings,
    })
}

fn may_hold_more_than_ascii(json: &[u8]) -> bool {
    !json.is_ascii() || memchr::memchr(b'\\', json).is_some()
}

/// Whether the assembler writes a template's message anew.
pub(super) fn is_rewritten(stated_edition: u8, options: &Options) -> bool {
    stated_edition == 2
        || options.edition.is_some()
        || options.compression != Compression::AsStated
        || options.join
}

/// Writes the message. What the assembler is going to change must not be a fault here.
fn pack(
    mut header: Header<'_>,
    options: &Options,
    encode: &dyn Fn(&Header<'_>) -> Result<Vec<u8>, bufr_runtime::Error>,
) -> Result<Packed, Error> {
    let edition = header.edition;
    if is_rewritten(edition, options) {
        header.edition = 4;
    }
    let mut outcome = encode(&header);
    if outcome.is_err() && header.compressed && options.compression != Compression::AsStated {
        header.compressed = false;
        outcome = encode(&header);
    }
    Ok(Packed { bytes: outcome?, edition })
}

/// The message with `descriptors` in Section 3, which may give a sequence by its members.
fn respell(
    bytes: Vec<u8>,
    descriptors: &[Descriptor],
    template: &'static Template,
) -> Result<Vec<u8>, Error> {
    let message = Message::parse(&bytes)?;
    if message.descriptors().eq(descriptors.iter().copied()) {
        return Ok(bytes);
    }
    let writer = MessageWriter::new(message.header(), descriptors, message.subsets());
    let respelled = writer.write(message.data())?;
    if !template.fit(&Message::parse(&respelled)?).is_ok_and(|fit| fit.tail().len() == 0) {
        return Err(ErrorKind::OtherDescriptors { template: template.name() }.into());
    }
    Ok(respelled)
}
