//! Reading any message into a struct, and writing a changed struct back.
//!
//! ```text
//! the struct's Mapping + a message's Layout --- binder ---> Binding        once for each pair
//! Binding + the decoded values --- cursor ---> the struct's fields         for each message
//! ```

mod binder;
mod bound;
mod changes;
mod cursor;
mod edit;
mod error;
mod geometry;
mod lists;
mod patch;
mod ranks;
mod read;
mod search;
mod units;
mod value_lists;
mod values;

use std::any::TypeId;
use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use bufr_runtime::mapping::{self, Mapping};
use bufr_runtime::{Decode, Descriptor, Fit, Items, Message};
use bufr_tables::select::Places;
use bufr_tables::{Layout, Tables};

use self::binder::{Binder, Hint, Relation};
use self::bound::{Bound, List};
use self::cursor::{Buffers, Position};
pub use self::error::{FieldError, FieldErrorKind};
use self::geometry::Geometry;
use crate::{Decoder, Error, Resolved, holds_tables};

/// The cache starts afresh beyond this many places, of which each binding counts `MIN_WEIGHT` more.
const CACHE_WEIGHT: usize = 1 << 19;
const MIN_WEIGHT: usize = 1 << 7;

impl Decoder {
    /// Reads every subset of any message into a struct that was derived or generated.
    ///
    /// A message that fits one of the struct's templates is read by the compiled code. For any other
    /// layout the fields are looked up by their names, once, and that work is kept.
    ///
    /// - An `Option` that the layout lacks is `None`.
    /// - A field of a list's item that the item lacks is taken from what encloses the item.
    /// - A list takes the replication that is like the template's, or that offers most of its
    ///   fields. If there is none it is empty, unless its items have a required field and the
    ///   list is not marked `optional`.
    /// - A field that is named by a key keeps the unit that it has in the template, so knots are
    ///   converted to metres a second.
    /// - A message that carries tables, as NCEP's files begin by doing, gives no struct.
    ///
    /// ```
    /// use bufr_runtime::{DateTime, Encode, Message};
    ///
    /// #[derive(bufr_derive::Bufr)]
    /// #[bufr(template = "307080")]
    /// struct Station {
    ///     #[bufr("001002")]
    ///     number: Option<u16>,
    ///     #[bufr("012101")]
    ///     temperature: Option<f64>,
    /// }
    ///
    /// // A message of another layout, which has a temperature and nothing else.
    /// #[derive(bufr_derive::Bufr)]
    /// struct Reading {
    ///     #[bufr("012101")]
    ///     temperature: f64,
    /// }
    /// let header = Reading::header(DateTime::new(2026, 1, 15, 12, 0, 0));
    /// let bytes = Reading::encode(&header, &[Reading { temperature: 271.35 }])?;
    ///
    /// let mut decoder = bufr_dynamic::Decoder::new();
    /// let stations = decoder.decode_as::<Station>(&Message::parse(&bytes)?)?;
    /// assert_eq!(stations[0].temperature, Some(271.35));
    /// assert_eq!(stations[0].number, None);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As [`decode`](Self::decode), and with a [`FieldError`] that names the field if a required
    /// one is lacking or its type cannot hold the value.
    pub fn decode_as<T: Decode>(&mut self, message: &Message<'_>) -> Result<Vec<T>, Error> {
        let mut subsets = Vec::new();
        self.decode_into(message, &mut subsets)?;
        Ok(subsets)
    }

    /// Like [`decode_as`](Self::decode_as), but it replaces the contents of `subsets` and reuses
    /// their allocations.
    ///
    /// # Errors
    ///
    /// As [`decode_as`](Self::decode_as). The contents of `subsets` then mean nothing.
    pub fn decode_into<T: Decode>(
        &mut self,
        message: &Message<'_>,
        subsets: &mut impl Items<Item = T>,
    ) -> Result<(), Error> {
        let binding = self.binding::<T>(message);
        // Without a layout there is no binding, but the struct may have been compiled with tables
        // that the decoder lacks.
        let is_compiled = binding.as_ref().map_or(true, |binding| binding.is_compiled);
        // After a fault the bound reading says which field it was, in this crate's words.
        if is_compiled && T::decode_into(message, subsets).is_ok() {
            return Ok(());
        }
        let binding = binding?;
        binding.check()?;
        let mut buffers = std::mem::take(&mut self.bindings.buffers);
        let decoded = self.decode_with(&binding.resolved, message)?;
        let mut position = Position::new(&binding, decoded, message.max_values(), &mut buffers);
        let loaded = mapping::load_subsets(subsets, &mut position);
        self.bindings.buffers = buffers;
        loaded
    }

    fn binding<T: Decode>(&mut self, message: &Message<'_>) -> Result<Arc<Binding>, Error> {
        let resolved = self.resolve(message)?;
        // Apart from its layout, only this decides whether a message fits a template.
        let is_one_series = message.subsets() <= 1 || message.header().compressed;
        let key = Key { resolved, ty: TypeId::of::<T>(), is_one_series };
        if let Some(known) = self.bindings.known.get(&key) {
            return Ok(Arc::clone(known));
        }
        let binding =
            Arc::new(Binding::new(T::MAPPING, T::fit(message).ok(), message, key.resolved.clone()));
        self.bindings.insert(key, Arc::clone(&binding));
        Ok(binding)
    }
}

#[derive(Debug, PartialEq, Eq, Hash)]
struct Key {
    resolved: Resolved,
    ty: TypeId,
    is_one_series: bool,
}

/// The bindings that a decoder has made.
#[derive(Debug, Default)]
pub(crate) struct Bindings {
    known: HashMap<Key, Arc<Binding>>,
    weight: usize,
    buffers: Buffers,
}

impl Bindings {
    fn insert(&mut self, key: Key, binding: Arc<Binding>) {
        let weight = MIN_WEIGHT + binding.geometry.places.all().len();
        if self.weight + weight > CACHE_WEIGHT {
            self.known.clear();
            self.weight = 0;
        }
        self.weight += weight;
        self.known.insert(key, binding);
    }
}

/// One struct, bound to one layout.
#[derive(Debug)]
struct Binding {
    resolved: Resolved,
    geometry: Geometry,
    subsets: List,
    /// Whether the struct's compiled code reads this layout as the decoder does.
    is_compiled: bool,
    /// The first required field that the layout lacks.
    lacking: Option<FieldError>,
}

impl Binding {
    fn new(
        mapping: &'static Mapping,
        fit: Option<Fit<'_>>,
        message: &Message<'_>,
        resolved: Resolved,
    ) -> Self {
        let places = Places::new(resolved.layout());
        let tables = resolved.tables().with_fallback();
        let mut hints = learn_from_templates(mapping, &tables);
        let template = fit.and_then(|fit| template_within(message, &fit, resolved.tables()));
        let relation = match (&template, mapping.templates) {
            (None, _) => Relation::Foreign,
            (Some(_), [_]) => Relation::FirstTemplate,
            (Some(_), _) => Relation::SomeTemplate,
        };
        // The compiled code sees only the template, and editing must see the same values.
        let within = template.clone().unwrap_or(0..places.all().len());
        let fields =
            Binder::new(&places, &tables, relation).bind_subset(mapping, within, &mut hints);

        let holds_tables = holds_tables(message);
        let lacking = Bound::first_lacking(&fields).filter(|_| !holds_tables);
        let items = if holds_tables { bound::Items::Absent } else { bound::Items::Subsets };
        Self {
            is_compiled: template.is_some() && !holds_tables && is_as_bundled(message, &places),
            lacking: lacking.map(|(path, wanted)| FieldError {
                path,
                kind: FieldErrorKind::Lacking { wanted },
            }),
            subsets: List { items, fields, replication: None, is_complete: false },
            geometry: Geometry::new(places),
            resolved,
        }
    }

    fn check(&self) -> Result<(), Error> {
        self.lacking.clone().map_or(Ok(()), |lacking| Err(Error::in_field(lacking, None)))
    }
}

/// Binds the struct to each of its own templates that `tables` can resolve, for the hints alone.
fn learn_from_templates(mapping: &'static Mapping, tables: &Tables) -> Vec<Hint> {
    let mut hints = Vec::new();
    for (index, template) in mapping.templates.iter().enumerate() {
        let Ok(layout) = Layout::resolve(tables, template) else { continue };
        let places = Places::new(&layout);
        let relation = if index == 0 { Relation::FirstTemplate } else { Relation::SomeTemplate };
        let everywhere = 0..places.all().len();
        Binder::new(&places, tables, relation).bind_subset(mapping, everywhere, &mut hints);
    }
    hints
}

/// The places of the template that `message` fits, without those before and after it.
fn template_within(message: &Message<'_>, fit: &Fit<'_>, tables: &Tables) -> Option<Range<usize>> {
    let descriptors: Vec<Descriptor> = message.descriptors().collect();
    let places_of_first = |len: usize| {
        let layout = Layout::resolve(tables, &descriptors[..len]).ok()?;
        Some(Places::new(&layout).all().len())
    };
    let start = places_of_first(fit.leading().count())?;
    let end = places_of_first(descriptors.len() - fit.tail().count())?;
    Some(start..end)
}

/// Whether the decoder's own tables and version leave the layout as a new decoder sees it. If they
/// change it, the user means them to, and compiled code would not follow them.
fn is_as_bundled(message: &Message<'_>, places: &Places) -> bool {
    let Ok(bundled) = Decoder::new().resolve(message) else { return true };
    let encodings = |it: &Places| it.all().iter().map(|it| it.field.encoding).collect::<Vec<_>>();
    encodings(&Places::new(bundled.layout())) == encodings(places)
}
