//! Lists, arrays of any length, and repetitions.

use core::{fmt, marker::PhantomData};

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, SeqAccess, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::{Items, List, Repetition};

impl<T: Serialize> Serialize for List<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for List<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_seq(ListVisitor(PhantomData))
    }
}

struct ListVisitor<T>(PhantomData<T>);

impl<'de, T: Deserialize<'de>> Visitor<'de> for ListVisitor<T> {
    type Value = List<T>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a list")
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<List<T>, A::Error> {
        let mut list = List::new();
        while let Some(item) = items.next_element()? {
            let mut item = Some(item);
            // The list has no spare items, so growing it by one takes exactly this one.
            list.set_count(list.len() + 1, || item.take().expect("one item is taken"))
                .map_err(de::Error::custom)?;
        }
        Ok(list)
    }
}

/// The pair of count and item.
impl<T: Serialize> Serialize for Repetition<T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (self.count, &self.item).serialize(serializer)
    }
}

impl<'de, T: Deserialize<'de>> Deserialize<'de> for Repetition<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        Deserialize::deserialize(deserializer).map(|(count, item)| Self { count, item })
    }
}

/// Serde's own arrays stop at 32 items.
#[derive(Debug)]
#[doc(hidden)]
pub struct Array<'a, T>(pub &'a [T]);

impl<T: Serialize> Serialize for Array<'_, T> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0)
    }
}

/// Fills an array from the front. Items that are left out keep their defaults.
#[derive(Debug)]
#[doc(hidden)]
pub struct ArraySeed<'a, T>(pub &'a mut [T]);

impl<'de, T: Deserialize<'de>> DeserializeSeed<'de> for ArraySeed<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_seq(self)
    }
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for ArraySeed<'_, T> {
    type Value = ();

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "a list of up to {} items", self.0.len())
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut items: A) -> Result<(), A::Error> {
        let mut len = 0;
        while let Some(item) = items.next_element()? {
            match self.0.get_mut(len) {
                Some(slot) => *slot = item,
                None => return Err(de::Error::invalid_length(len + 1, &self)),
            }
            len += 1;
        }
        Ok(())
    }
}
