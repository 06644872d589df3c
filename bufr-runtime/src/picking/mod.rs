//! What generated code needs for structs that pick fields from several layouts, or by their meaning.

mod layouts;
mod search;
mod time;

pub use layouts::{Layout, unread};
pub(crate) use layouts::{Opened, locate};
pub use search::{Rows, nth_present, require_place};
pub use time::{TimeUnit, TimeValue, raw_of_time, read_time};

use crate::values::{Capacity, TextValue, Value};
use crate::{Items, Marker};

/// Gives a derived struct, or a field of one, some value to stand in it until it is read.
///
/// `Kind` only keeps the implementations apart. The compiler infers it, because each type has one.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot be a field of a BUFR struct",
    note = "use a number, text, `DateTime`, a type that derives `Bufr`, or a list of those"
)]
#[doc(hidden)]
pub trait Blank<Kind = kind::Struct>: Sized {
    fn blank() -> Self;
}

/// The kinds of [`Blank`].
#[doc(hidden)]
pub mod kind {
    pub enum Struct {}
    pub enum Number {}
    pub enum Text {}
    pub enum Marker {}
}

#[diagnostic::do_not_recommend]
impl<T: Value> Blank<kind::Number> for T {
    #[inline]
    fn blank() -> Self {
        Value::blank()
    }
}

#[diagnostic::do_not_recommend]
impl<T: TextValue> Blank<kind::Text> for T {
    #[inline]
    fn blank() -> Self {
        TextValue::blank()
    }
}

#[diagnostic::do_not_recommend]
impl Blank<kind::Marker> for Marker {
    #[inline]
    fn blank() -> Self {
        Self::Missing
    }
}

/// A container with as few items as it can have.
#[inline]
pub fn blank_items<C: Items<Item: Blank<Kind>>, Kind>() -> C {
    C::empty(Blank::blank)
}

/// What the field that `_at` leads to can hold. The generator cannot always name that field's type,
/// because it may be written in another module.
pub const fn capacity_of<S, T: Value>(_at: fn(&S) -> &T) -> Capacity {
    T::CAPACITY
}

/// Like [`capacity_of`], for text.
pub const fn max_len_of<S, T: TextValue>(_at: fn(&S) -> &T) -> usize {
    T::MAX_LEN
}
