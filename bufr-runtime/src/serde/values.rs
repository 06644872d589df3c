//! Numbers and text.

use core::fmt;

use serde::de::{self, Deserialize, Deserializer, Visitor};
use serde::ser::{Serialize, Serializer};

use crate::values::{Bits, Characters, Exact, Value, Width};
use crate::{Decimal, Marker, Number, Text, Unsigned};

/// Any decimal of 15 digits prints the same after a trip through a double.
const MAX_DIGITS_OF_DOUBLE: u128 = 10u128.pow(15);

/// A number where that is exact, and otherwise a string.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let whole = self.rescale(0).filter(|whole| whole == self).map(Decimal::mantissa);
        if !serializer.is_human_readable() {
            serializer.collect_str(self)
        } else if let Some(whole) = whole.and_then(|whole| u64::try_from(whole).ok()) {
            serializer.serialize_u64(whole)
        } else if let Some(whole) = whole.and_then(|whole| i64::try_from(whole).ok()) {
            serializer.serialize_i64(whole)
        } else if self.mantissa().unsigned_abs() < MAX_DIGITS_OF_DOUBLE && self.scale().abs() <= 20
        {
            serializer.serialize_f64(self.to_f64())
        } else {
            serializer.collect_str(self)
        }
    }
}

impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let given = if deserializer.is_human_readable() {
            deserializer.deserialize_any(NumberVisitor)?
        } else {
            deserializer.deserialize_str(NumberVisitor)?
        };
        given.decimal().ok_or_else(|| de::Error::custom("expected a finite number"))
    }
}

enum Given {
    Missing,
    Double(f64),
    Exact(Decimal),
}

impl Given {
    fn decimal(self) -> Option<Decimal> {
        match self {
            Self::Missing => None,
            Self::Double(value) => Decimal::from_f64(value),
            Self::Exact(value) => Some(value),
        }
    }
}

/// The visitor methods for `null` and for numbers, each wrapped by `$wrap`.
macro_rules! visit_numbers {
    ($wrap:expr) => {
        fn visit_unit<E>(self) -> Result<Self::Value, E> {
            Ok($wrap(Given::Missing))
        }

        fn visit_none<E>(self) -> Result<Self::Value, E> {
            Ok($wrap(Given::Missing))
        }

        fn visit_u64<E>(self, value: u64) -> Result<Self::Value, E> {
            Ok($wrap(Given::Exact(value.into())))
        }

        fn visit_i64<E>(self, value: i64) -> Result<Self::Value, E> {
            Ok($wrap(Given::Exact(value.into())))
        }

        fn visit_f64<E>(self, value: f64) -> Result<Self::Value, E> {
            Ok($wrap(Given::Double(value)))
        }
    };
}

struct NumberVisitor;

impl Visitor<'_> for NumberVisitor {
    type Value = Given;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a number, or null for a missing value")
    }

    visit_numbers!(core::convert::identity);

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Given, E> {
        text.parse()
            .map(Given::Exact)
            .map_err(|_| E::invalid_value(de::Unexpected::Str(text), &self))
    }
}

#[doc(hidden)]
pub fn serialize_exact<T: Exact, S: Serializer>(value: T, out: S) -> Result<S::Ok, S::Error> {
    if !out.is_human_readable() {
        return out.serialize_u64(value.to_bits());
    }
    T::FORMAT.to_decimal(value.to_bits()).serialize(out)
}

#[doc(hidden)]
pub fn deserialize_exact<'de, T: Exact, D: Deserializer<'de>>(input: D) -> Result<T, D::Error> {
    deserialize_raw(input, T::FORMAT).map(T::from_bits)
}

fn deserialize_raw<'de, D: Deserializer<'de>>(
    input: D,
    format: crate::Format,
) -> Result<u64, D::Error> {
    if input.is_human_readable() {
        return input.deserialize_any(RawVisitor(format));
    }
    let raw = u64::deserialize(input)?;
    raw.to_raw(crate::Format::counter(format.width_bits)).map_err(de::Error::custom)
}

/// Checks the range while the number is being read, so that a parser places an error at the number
/// and not at the end of the object around it.
struct RawVisitor(crate::Format);

impl RawVisitor {
    #[inline(always)]
    fn raw<E: de::Error>(self, value: impl Value) -> Result<u64, E> {
        value.to_raw(self.0).map_err(E::custom)
    }
}

impl Visitor<'_> for RawVisitor {
    type Value = u64;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        NumberVisitor.expecting(out)
    }

    fn visit_unit<E: de::Error>(self) -> Result<u64, E> {
        self.raw(None::<Decimal>)
    }

    fn visit_none<E: de::Error>(self) -> Result<u64, E> {
        self.visit_unit()
    }

    #[inline]
    fn visit_u64<E: de::Error>(self, value: u64) -> Result<u64, E> {
        self.raw(Decimal::from(value))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<u64, E> {
        self.raw(Decimal::from(value))
    }

    #[inline(always)]
    fn visit_f64<E: de::Error>(self, value: f64) -> Result<u64, E> {
        self.raw(value)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<u64, E> {
        self.raw(NumberVisitor.visit_str(text)?.decimal())
    }
}

crate::__serde_exact!(
    [const WIDTH: u8, const SCALE: i16, const REFERENCE: i64] Number<WIDTH, SCALE, REFERENCE>
    where Bits<WIDTH>: Width
);
crate::__serde_exact!([const WIDTH: u8] Unsigned<WIDTH> where Bits<WIDTH>: Width);

impl Serialize for Characters<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match str::from_utf8(self.0) {
            Ok(text) => serializer.serialize_str(text),
            Err(_) => serializer.collect_str(self),
        }
    }
}

impl<const LEN: usize> Serialize for Text<LEN> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.bytes().map(Characters).serialize(serializer)
    }
}

impl<'de, const LEN: usize> Deserialize<'de> for Text<LEN> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_option(TextVisitor)
    }
}

struct TextVisitor<const LEN: usize>;

impl<'de, const LEN: usize> Visitor<'de> for TextVisitor<LEN> {
    type Value = Text<LEN>;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "a string of up to {LEN} octets, or null for a missing one")
    }

    fn visit_none<E>(self) -> Result<Self::Value, E> {
        Ok(Text::MISSING)
    }

    fn visit_unit<E>(self) -> Result<Self::Value, E> {
        Ok(Text::MISSING)
    }

    fn visit_some<D: Deserializer<'de>>(self, input: D) -> Result<Self::Value, D::Error> {
        input.deserialize_str(self)
    }

    fn visit_str<E: de::Error>(self, text: &str) -> Result<Self::Value, E> {
        Text::new(text).map_err(E::custom)
    }
}

/// `null`, a number or a string. It needs a format that describes itself.
impl Serialize for Marker {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        match self {
            Self::Missing => serializer.serialize_none(),
            Self::Number(value) => value.serialize(serializer),
            #[cfg(feature = "alloc")]
            Self::Text(octets) => Characters(octets).serialize(serializer),
        }
    }
}

impl<'de> Deserialize<'de> for Marker {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(MarkerVisitor)
    }
}

struct MarkerVisitor;

impl Visitor<'_> for MarkerVisitor {
    type Value = Marker;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a number, a string, or null for a missing value")
    }

    visit_numbers!(|given: Given| given.decimal().map_or(Marker::Missing, Marker::Number));

    #[cfg(feature = "alloc")]
    fn visit_str<E>(self, text: &str) -> Result<Marker, E> {
        Ok(Marker::Text(text.into()))
    }
}
