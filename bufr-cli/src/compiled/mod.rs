//! The bundled templates behind one interface, so that the commands need not know their types.

mod landmarks;
mod record;

use std::fmt::{self, Display};
use std::sync::LazyLock;

use bufr_runtime::schema::{Describe, Schema};
use bufr_runtime::{Decode, Descriptor, Encode, Error, ErrorKind, List, Message};
use clap::builder::{PossibleValuesParser, TypedValueParser};
use heck::ToKebabCase;

pub use landmarks::Landmarks;
pub use record::{Cell, Record};

pub struct Template {
    /// Its place in [`all`].
    pub index: usize,
    /// What `--template` and the JSON form call it.
    pub name: String,
    pub descriptors: &'static [Descriptor],
    pub schema: &'static Schema,
    pub landmarks: Landmarks,
    /// How many descriptors follow the template, in a message that holds it.
    pub tail_len: fn(&Message<'_>) -> Result<usize, Error>,
    new_decoder: fn() -> Box<dyn Decoder>,
}

impl Template {
    fn new<T>(index: usize, path: &str) -> Self
    where
        T: Decode + Encode + Describe + 'static,
    {
        Self {
            index,
            name: name_of(path),
            descriptors: T::DESCRIPTORS,
            schema: T::SCHEMA,
            landmarks: Landmarks::new(T::SCHEMA),
            tail_len: |message| Ok(T::fit(message)?.tail().len()),
            new_decoder: || Box::new(List::<T>::new()),
        }
    }

    /// Whether this is `T`, or `T` with further descriptors.
    pub fn extends<T: Encode>(&self) -> bool {
        self.descriptors.starts_with(T::DESCRIPTORS)
    }
}

/// `ro` for the main type of such a module, and otherwise the like of `envisat-ra2`.
fn name_of(path: &str) -> String {
    let mut parts = path.rsplit("::").map(str::trim);
    match (parts.next().unwrap_or_default(), parts.next().unwrap_or_default()) {
        ("Occultation", module @ "ro")
        | ("Observation", module @ "gnss")
        | ("Profile", module @ "rass") => module.into(),
        (name, module) => format!("{module} {name}").to_kebab_case(),
    }
}

pub fn all() -> &'static [Template] {
    macro_rules! list {
        ($($template:ty),* $(,)?) => {
            [$((|index| Template::new::<$template>(index, stringify!($template))) as fn(_) -> _),*]
        };
    }
    static ALL: LazyLock<Vec<Template>> = LazyLock::new(|| {
        let makers = bufr_templates::for_each_template!(list);
        makers.iter().enumerate().map(|(index, make)| make(index)).collect()
    });
    &ALL
}

pub fn named(name: &str) -> Option<&'static Template> {
    all().iter().find(|template| template.name == name)
}

pub fn name_parser() -> impl TypedValueParser<Value = &'static Template> {
    let names = all().iter().map(|template| template.name.as_str());
    PossibleValuesParser::new(names).try_map(|name| named(&name).ok_or("no such template"))
}

pub struct Fit {
    pub template: &'static Template,
    pub tail_len: usize,
}

/// A message that has a template's descriptors, and yet cannot be read by it.
pub struct Misfit(&'static Template, ErrorKind);

impl Display for Misfit {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{}: {}, or use `bufr dump`", self.0.name, self.1)
    }
}

/// The template that leaves the least of `message` unread, if there is one.
pub fn identify(message: &Message<'_>) -> Result<Option<Fit>, Misfit> {
    let mut best = Ok(None::<Fit>);
    for template in all() {
        match ((template.tail_len)(message).map_err(|error| error.kind()), &best) {
            (Ok(0), _) => return Ok(Some(Fit { template, tail_len: 0 })),
            (Ok(tail_len), Ok(Some(fit))) if fit.tail_len <= tail_len => {}
            (Ok(tail_len), _) => best = Ok(Some(Fit { template, tail_len })),
            (Err(ErrorKind::OtherTemplate { .. }), _) | (Err(_), Ok(Some(_)) | Err(_)) => {}
            (Err(kind), Ok(None)) => best = Err(Misfit(template, kind)),
        }
    }
    best
}

/// Holds the subsets of one message at a time.
pub trait Decoder {
    fn decode(&mut self, message: &Message<'_>) -> Result<(), Error>;

    fn record(&self, subset: usize, record: &mut Record);
}

impl<T: Decode + Describe> Decoder for List<T> {
    fn decode(&mut self, message: &Message<'_>) -> Result<(), Error> {
        T::decode_into(message, self)
    }

    fn record(&self, subset: usize, record: &mut Record) {
        record.fill(&self[subset]);
    }
}

/// A decoder for each template that has been met, so that their buffers are reused.
#[derive(Default)]
pub struct Decoders(Vec<Option<Box<dyn Decoder>>>);

impl Decoders {
    pub fn get(&mut self, template: &Template) -> &mut dyn Decoder {
        self.0.resize_with(all().len(), || None);
        self.0[template.index].get_or_insert_with(template.new_decoder).as_mut()
    }
}
