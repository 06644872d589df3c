//! The values of the descriptors that stand before a template.
//!
//! Their keys are in each subset's object, beside the template's fields. The generated struct has no
//! place for them, so they are taken out while its parser goes through the object.

use std::borrow::Cow;
use std::fmt;

use bufr_runtime::{
    Descriptor, ErrorKind as Cause, Leading, LeadingElement, LeadingGroup, LeadingValue, Marker,
};
use serde::de::value::StrDeserializer;
use serde::de::{self, DeserializeSeed, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer};

use crate::read::{Error, ErrorKind, Options, Warning};

/// The leading values that a message's JSON gives.
pub(super) struct LeadingValues {
    declared: &'static [LeadingGroup],
    /// In the order of their subsets.
    given: Vec<Given>,
}

struct Given {
    subset: usize,
    element: &'static LeadingElement,
    /// This type reads null, a number or a string.
    value: Marker,
}

impl LeadingValues {
    pub fn new(declared: &'static [LeadingGroup]) -> Self {
        Self { declared, given: Vec::new() }
    }

    pub fn clear(&mut self) {
        self.given.clear();
    }

    /// What stands before the template: the start of the `stated` descriptors, or without those,
    /// each one of which some subset has a value.
    pub fn descriptors(&self, stated: Option<&[Descriptor]>) -> Vec<Descriptor> {
        let declared = self.declared.iter();
        let Some(stated) = stated else {
            let is_given = |group: &&LeadingGroup| {
                self.given.iter().any(|given| group.elements().contains(given.element))
            };
            return declared.filter(is_given).map(LeadingGroup::descriptor).collect();
        };
        let is_declared = |it: &Descriptor| declared.clone().any(|group| group.descriptor() == *it);
        stated.iter().copied().take_while(is_declared).collect()
    }

    /// `blank` with the values of each of `subsets`; or none, if the message has no such values.
    pub fn for_each_subset(
        &self,
        blank: Leading,
        subsets: usize,
        options: &Options,
        warnings: &mut Vec<Warning>,
    ) -> Result<Vec<Leading>, Error> {
        if blank.is_empty() && self.given.is_empty() {
            return Ok(Vec::new());
        }
        let mut all = vec![blank; subsets];
        for Given { subset, element, value } in &self.given {
            let value = match value {
                Marker::Number(number) => LeadingValue::Number(*number),
                Marker::Text(octets) => LeadingValue::Text(octets),
                _ => LeadingValue::Missing,
            };
            let Err(error) = all[*subset].set(element.descriptor(), value) else { continue };
            let path = format!("subsets[{subset}].{}", element.name());
            match error.kind() {
                cause @ Cause::OutOfRange { .. } if options.out_of_range_as_missing => {
                    warnings.push(Warning::MadeMissing { path, cause });
                }
                Cause::NotLeading { descriptor } => {
                    return Err(ErrorKind::UnlistedDescriptor { path, descriptor }.into());
                }
                cause => return Err(ErrorKind::Value { path, cause }.into()),
            }
        }
        Ok(all)
    }

    /// A seed that reads subset number `subset`, and keeps its leading values here.
    pub fn sifting<S>(&mut self, subset: usize, seed: S) -> Sift<'_, S> {
        Sift { inner: seed, values: self, subset }
    }
}

/// Wraps each of serde's layers in turn, down to the one that hands out keys.
pub(super) struct Sift<'a, T> {
    inner: T,
    values: &'a mut LeadingValues,
    subset: usize,
}

impl<'a, T> Sift<'a, T> {
    /// The wrapped layer, and the wrapper around the `next` one.
    fn pass_to<N>(self, next: N) -> (T, Sift<'a, N>) {
        (self.inner, Sift { inner: next, values: self.values, subset: self.subset })
    }
}

impl<'de, S: DeserializeSeed<'de>> DeserializeSeed<'de> for Sift<'_, S> {
    type Value = S::Value;

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<S::Value, D::Error> {
        let (seed, deserializer) = self.pass_to(deserializer);
        seed.deserialize(deserializer)
    }
}

impl<'de, D: Deserializer<'de>> Deserializer<'de> for Sift<'_, D> {
    type Error = D::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, D::Error> {
        let (deserializer, visitor) = self.pass_to(visitor);
        deserializer.deserialize_any(visitor)
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf option
        unit unit_struct newtype_struct seq tuple tuple_struct map struct enum identifier ignored_any
    }
}

impl<'de, V: Visitor<'de>> Visitor<'de> for Sift<'_, V> {
    type Value = V::Value;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.inner.expecting(out)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, fields: A) -> Result<V::Value, A::Error> {
        self.inner.visit_seq(fields)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<V::Value, A::Error> {
        let (visitor, map) = self.pass_to(map);
        visitor.visit_map(map)
    }
}

#[derive(Deserialize)]
#[serde(transparent)]
struct Key<'a>(#[serde(borrow)] Cow<'a, str>);

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Sift<'_, A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        let LeadingValues { declared, given } = self.values;
        while let Some(Key(key)) = self.inner.next_key()? {
            let mut elements = declared.iter().flat_map(LeadingGroup::elements);
            let Some(element) = elements.find(|element| element.name() == key) else {
                return seed.deserialize(StrDeserializer::new(&key)).map(Some);
            };
            let mut of_subset = given.iter().rev().take_while(|given| given.subset == self.subset);
            if of_subset.any(|given| given.element == element) {
                return Err(de::Error::duplicate_field(element.name()));
            }
            given.push(Given { subset: self.subset, element, value: self.inner.next_value()? });
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.inner.next_value_seed(seed)
    }
}
