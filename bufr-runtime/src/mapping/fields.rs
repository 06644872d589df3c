//! Fields as they are read and written in a format that is only known at run time.

use crate::values::{Capacity, TextValue, Value};
use crate::{Decimal, ErrorKind, Format};

/// A field that holds a number, a code or a set of flags.
pub trait NumberField {
    /// Takes the value that `raw` has in `format`.
    ///
    /// # Errors
    ///
    /// If the type cannot hold it: at all, or without rounding unless it `may_round`.
    fn load(&mut self, raw: u64, format: Format, may_round: bool) -> Result<(), ErrorKind>;

    /// The field's raw form in `format`, unless the field holds what loading `old` gives.
    ///
    /// # Errors
    ///
    /// If the field has changed and `format` cannot hold it.
    fn changed_from(&self, old: u64, format: Format) -> Result<Option<u64>, ErrorKind>;
}

impl<T: Value> NumberField for T {
    #[inline]
    fn load(&mut self, raw: u64, format: Format, may_round: bool) -> Result<(), ErrorKind> {
        let value: T = from_raw(raw, format)?;
        // The derive checked the type against the template's format, and this may be another.
        let is_sure = may_round || holds_all::<T>(format);
        if !is_sure && to_raw(&value, format) != Ok(raw) {
            let value = format.to_decimal(raw).unwrap_or_default();
            return Err(ErrorKind::Unrepresentable { value });
        }
        *self = value;
        Ok(())
    }

    fn changed_from(&self, old: u64, format: Format) -> Result<Option<u64>, ErrorKind> {
        let new = to_raw(self, format);
        // A lossy type rounds what it loads, and that is no change by the user.
        let is_as_loaded = || from_raw::<T>(old, format).is_ok_and(|it| to_raw(&it, format) == new);
        if new == Ok(old) || is_as_loaded() { Ok(None) } else { new.map(Some) }
    }
}

/// Whether every value of `format` that the type accepts at all arrives without rounding.
#[inline]
fn holds_all<T: Value>(format: Format) -> bool {
    match T::CAPACITY {
        Capacity::Integer { .. } | Capacity::Codes { .. } | Capacity::Bool => format.scale <= 0,
        capacity => capacity.holds(format, false),
    }
}

/// An exact type is the raw integer of its own format, so other formats go through the decimal.
#[inline]
fn from_raw<T: Value>(raw: u64, format: Format) -> Result<T, ErrorKind> {
    match T::CAPACITY {
        Capacity::Exact(own) if own != format => {
            let value = format.to_decimal(raw);
            let unfit =
                value.map_or(ErrorKind::Missing, |value| ErrorKind::Unrepresentable { value });
            T::from_raw(stored_as(value, own).map_err(|_| unfit)?, own)
        }
        _ => T::from_raw(raw, format),
    }
}

#[inline]
fn to_raw<T: Value>(value: &T, format: Format) -> Result<u64, ErrorKind> {
    match T::CAPACITY {
        Capacity::Exact(own) if own != format => {
            stored_as(own.to_decimal(value.to_raw(own)?), format)
        }
        _ => value.to_raw(format),
    }
}

fn stored_as(value: Option<Decimal>, format: Format) -> Result<u64, ErrorKind> {
    let raw = value.map_or_else(|| format.raw_missing(), |value| format.raw_from_decimal(value));
    raw.map_err(|error| error.kind())
}

/// A field that holds characters.
pub trait TextField {
    /// Takes the stored `octets`, which are all ones if the text is missing.
    ///
    /// # Errors
    ///
    /// If the type cannot hold them.
    fn load(&mut self, octets: &[u8]) -> Result<(), ErrorKind>;

    /// Tells whether the field differs from what loading `old` gives, and if so leaves its padded
    /// octets in `new`. `scratch` must be as long as `new`.
    ///
    /// # Errors
    ///
    /// If the text is longer than `new`.
    fn changed_from(
        &self,
        old: &[u8],
        new: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<bool, ErrorKind>;
}

impl<T: TextValue> TextField for T {
    #[inline]
    fn load(&mut self, octets: &[u8]) -> Result<(), ErrorKind> {
        self.read(octets)
    }

    fn changed_from(
        &self,
        old: &[u8],
        new: &mut [u8],
        scratch: &mut [u8],
    ) -> Result<bool, ErrorKind> {
        self.write(new)?;
        // Loading drops the padding and may turn Latin-1 into UTF-8, so both go the same way.
        let mut loaded = T::blank();
        let rewritten = loaded.read(old).and_then(|()| loaded.write(scratch));
        Ok(rewritten.is_err() || new != scratch)
    }
}
