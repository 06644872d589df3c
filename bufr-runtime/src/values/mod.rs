//! What a struct's fields can be, and how each converts to and from raw bits.

mod capacity;
mod marker;
mod native;
mod number;
mod tables;
mod text;
mod utf8;

pub use capacity::Capacity;
pub use marker::Marker;
#[cfg(feature = "serde")]
pub(crate) use number::{Bits, Width};
pub use number::{Number, Unsigned};
pub use tables::{CodeNames, debug_code, debug_flags};
#[cfg(feature = "serde")]
pub(crate) use text::Characters;
#[cfg(feature = "alloc")]
pub(crate) use text::pad_str;
pub use text::{Text, TextValue};
pub(crate) use text::{is_missing as is_missing_text, is_padding, pad, trim};

use crate::{ErrorKind, Format};

/// A type that a numeric field can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold a BUFR number",
    note = "use an integer, `f64`, `f32`, `bool`, `Decimal`, `Number` or an enum that derives `Bufr`, each also in `Option`"
)]
#[doc(hidden)]
pub trait Value: Sized {
    const CAPACITY: Capacity;

    /// Any value, to stand in a field until it is read.
    fn blank() -> Self;

    fn from_raw(raw: u64, format: Format) -> Result<Self, ErrorKind>;

    fn to_raw(&self, format: Format) -> Result<u64, ErrorKind>;
}

/// A type that is the raw integer of one format, so that converting it cannot fail.
#[doc(hidden)]
pub trait Exact: Copy {
    const FORMAT: Format;

    /// `bits` must fit the width.
    fn from_bits(bits: u64) -> Self;

    fn to_bits(self) -> u64;
}

/// A constant assertion on `CAPACITY` makes sure that `format` is the type's own.
#[diagnostic::do_not_recommend]
impl<T: Exact> Value for T {
    const CAPACITY: Capacity = Capacity::Exact(T::FORMAT);

    #[inline(always)]
    fn blank() -> Self {
        T::from_bits(T::FORMAT.all_ones())
    }

    #[inline(always)]
    fn from_raw(raw: u64, _: Format) -> Result<Self, ErrorKind> {
        Ok(T::from_bits(raw))
    }

    #[inline(always)]
    fn to_raw(&self, _: Format) -> Result<u64, ErrorKind> {
        Ok(self.to_bits())
    }
}

#[diagnostic::do_not_recommend]
impl<T: Value> Value for Option<T> {
    const CAPACITY: Capacity = T::CAPACITY;

    #[inline(always)]
    fn blank() -> Self {
        None
    }

    #[inline(always)]
    fn from_raw(raw: u64, format: Format) -> Result<Self, ErrorKind> {
        if format.is_missing(raw) { Ok(None) } else { T::from_raw(raw, format).map(Some) }
    }

    #[inline(always)]
    fn to_raw(&self, format: Format) -> Result<u64, ErrorKind> {
        match self {
            Some(value) => value.to_raw(format),
            None if format.has_missing => Ok(format.all_ones()),
            None => Err(ErrorKind::CannotBeMissing),
        }
    }
}
