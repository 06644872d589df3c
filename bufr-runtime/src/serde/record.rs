//! Generated structs. An unknown or repeated key is an error, and an absent one takes its default.

use core::{fmt, marker::PhantomData};

use serde::de::{self, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

#[doc(hidden)]
pub trait Record: Default {
    const NAME: &'static str;
    const FIELDS: &'static [&'static str];

    fn read_field<'de, D: Deserializer<'de>>(
        &mut self,
        index: usize,
        input: D,
    ) -> Result<(), D::Error>;
}

/// `N` is the number of fields.
pub fn read_record<'de, T: Record, const N: usize, D: Deserializer<'de>>(
    input: D,
) -> Result<T, D::Error> {
    input.deserialize_struct(T::NAME, T::FIELDS, RecordVisitor::<T, N>(PhantomData))
}

struct RecordVisitor<T, const N: usize>(PhantomData<T>);

impl<'de, T: Record, const N: usize> Visitor<'de> for RecordVisitor<T, N> {
    type Value = T;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "the fields of {}", T::NAME)
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<T, A::Error> {
        let mut record = T::default();
        let mut seen = [false; N];
        let mut likely = 0;
        while let Some(index) = map.next_key_seed(Key { fields: T::FIELDS, likely })? {
            if core::mem::replace(&mut seen[index], true) {
                return Err(de::Error::duplicate_field(T::FIELDS[index]));
            }
            map.next_value_seed(Field(&mut record, index))?;
            likely = index + 1;
        }
        Ok(record)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut fields: A) -> Result<T, A::Error> {
        let mut record = T::default();
        for index in 0..N {
            if fields.next_element_seed(Field(&mut record, index))?.is_none() {
                return Err(de::Error::invalid_length(index, &self));
            }
        }
        Ok(record)
    }
}

struct Field<'a, T>(&'a mut T, usize);

impl<'de, T: Record> DeserializeSeed<'de> for Field<'_, T> {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<(), D::Error> {
        self.0.read_field(self.1, input)
    }
}

struct Key {
    fields: &'static [&'static str],
    /// Keys mostly come in order.
    likely: usize,
}

impl<'de> DeserializeSeed<'de> for Key {
    type Value = usize;

    fn deserialize<D: Deserializer<'de>>(self, input: D) -> Result<usize, D::Error> {
        input.deserialize_identifier(self)
    }
}

impl Visitor<'_> for Key {
    type Value = usize;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("the name of a field")
    }

    #[inline]
    fn visit_str<E: de::Error>(self, key: &str) -> Result<usize, E> {
        // A parser that has matched the field itself hands back our own string.
        let is_key = |field: &&str| core::ptr::eq(*field, key) || *field == key;
        if self.fields.get(self.likely).is_some_and(is_key) {
            return Ok(self.likely);
        }
        let index = self.fields.iter().position(|field| *field == key);
        index.ok_or_else(|| E::unknown_field(key, self.fields))
    }
}
