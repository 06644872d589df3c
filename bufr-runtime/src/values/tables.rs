//! The types that generated code declares for code tables and flag tables.

use core::fmt;

/// The names of a generated type's constants, each with its raw value.
#[doc(hidden)]
pub trait CodeNames {
    const NAMES: &'static [(u32, &'static str)];
}

/// Prints a code as `GPS (401)`, or as its number alone if it has no name.
pub fn debug_code(
    code: Option<u32>,
    names: &[(u32, &str)],
    out: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let Some(code) = code else { return out.pad("MISSING") };
    match names.iter().find(|(named, _)| *named == code) {
        Some((_, name)) => write!(out, "{name} ({code})"),
        None => fmt::Debug::fmt(&code, out),
    }
}

/// Prints flags as `OFFLINE | ASCENDING (24576)`. The number shows any flag that has no name.
pub fn debug_flags(
    flags: Option<u32>,
    names: &[(u32, &str)],
    out: &mut fmt::Formatter<'_>,
) -> fmt::Result {
    let Some(flags) = flags else { return out.pad("MISSING") };
    let mut set = names.iter().filter(|(bit, _)| flags & bit != 0);
    let Some((_, first)) = set.next() else { return fmt::Debug::fmt(&flags, out) };
    out.write_str(first)?;
    set.try_for_each(|(_, name)| write!(out, " | {name}"))?;
    write!(out, " ({flags})")
}

/// Declares an open type for a code table: a code without a name survives.
#[doc(hidden)]
#[macro_export]
macro_rules! __code_table {
    ($(#[$doc:meta])* $name:ident, $raw:ty, $width:literal) => {
        $crate::__code_table!($(#[$doc])* $name, $raw, $width, debug_code);
    };
    ($(#[$doc:meta])* $name:ident, $raw:ty, $width:literal, $debug:ident) => {
        $(#[$doc])*
        #[derive(Clone, Copy, PartialEq, Eq, Hash)]
        pub struct $name($raw);

        impl $name {
            /// The missing value, which is also the default.
            pub const MISSING: Self = Self(<$raw>::MAX >> (<$raw>::BITS - $width));

            /// The entry with this number, whether the table names it or not.
            ///
            /// # Errors
            ///
            /// If the number does not fit the element.
            #[inline]
            pub fn new(value: u32) -> ::core::result::Result<Self, $crate::Error> {
                let format = <Self as $crate::__private::Exact>::FORMAT;
                let raw = format.raw_from_decimal(u64::from(value).into())?;
                ::core::result::Result::Ok(Self(raw as $raw))
            }

            /// The number, or `None` if it is missing.
            #[inline]
            pub const fn get(self) -> ::core::option::Option<u32> {
                if self.is_missing() {
                    return ::core::option::Option::None;
                }
                ::core::option::Option::Some(self.0 as u32)
            }

            /// Whether the value is missing.
            #[inline]
            pub const fn is_missing(self) -> bool {
                self.0 == Self::MISSING.0
            }
        }

        impl $crate::__private::Exact for $name {
            const FORMAT: $crate::Format = $crate::Format::new($width, 0, 0);

            #[inline(always)]
            fn from_bits(bits: u64) -> Self {
                Self(bits as $raw)
            }

            #[inline(always)]
            fn to_bits(self) -> u64 {
                u64::from(self.0)
            }
        }

        impl ::core::default::Default for $name {
            #[inline]
            fn default() -> Self {
                Self::MISSING
            }
        }

        impl ::core::fmt::Debug for $name {
            #[inline]
            fn fmt(&self, out: &mut ::core::fmt::Formatter<'_>) -> ::core::fmt::Result {
                let names = <Self as $crate::__private::CodeNames>::NAMES;
                $crate::__private::$debug(self.get(), names, out)
            }
        }

        $crate::__serde_exact!([] $name);
    };
}

/// Declares a set of flags. Bit 1 is the most significant.
#[doc(hidden)]
#[macro_export]
macro_rules! __flag_table {
    ($(#[$doc:meta])* $name:ident, $raw:ty, $width:literal) => {
        $crate::__code_table!($(#[$doc])* $name, $raw, $width, debug_flags);

        impl $name {
            /// No flag is set.
            pub const EMPTY: Self = Self(0);

            /// The flag that the table calls bit `number`, counted from 1 at the most significant
            /// end. `None` beyond the width.
            #[inline]
            pub const fn bit(number: u32) -> ::core::option::Option<Self> {
                if number == 0 || number > $width {
                    return ::core::option::Option::None;
                }
                ::core::option::Option::Some(Self(1 << ($width - number)))
            }

            /// Whether all of `flags` are set. Never, if the value is missing.
            #[inline]
            pub const fn contains(self, flags: Self) -> bool {
                !self.is_missing() && self.0 & flags.0 == flags.0
            }

            /// Whether any of `flags` is set. Never, if the value is missing.
            #[inline]
            pub const fn intersects(self, flags: Self) -> bool {
                !self.is_missing() && self.0 & flags.0 != 0
            }

            /// Sets or clears `flags`. A missing value counts as empty.
            #[inline]
            pub const fn set(&mut self, flags: Self, on: bool) {
                let known = if self.is_missing() { 0 } else { self.0 };
                self.0 = if on { known | flags.0 } else { known & !flags.0 };
            }

            /// The flags of both. A missing value counts as empty.
            #[inline]
            #[must_use]
            pub const fn union(mut self, other: Self) -> Self {
                if !other.is_missing() {
                    self.set(other, true);
                }
                self
            }
        }

        impl ::core::ops::BitOr for $name {
            type Output = Self;

            #[inline]
            fn bitor(self, other: Self) -> Self {
                self.union(other)
            }
        }
    };
}
