//! The value of a marker operator.

use crate::Decimal;

/// A substituted, statistical, difference or replaced value (2 23, 2 24, 2 25 or 2 32 with 255).
/// The bitmap before it decides which element it belongs to, and so how it is stored.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Marker {
    /// No value.
    #[default]
    Missing,
    /// The value for a numeric element, code or set of flags.
    Number(Decimal),
    /// The octets for a text element, without padding.
    #[cfg(feature = "alloc")]
    Text(alloc::vec::Vec<u8>),
}
