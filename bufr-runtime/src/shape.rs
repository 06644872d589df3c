//! The outline of a record: where its parts lie, and what they hold by default.
//!
//! Generated code holds its shapes as constants. A shape that is built at run time owns its parts.
//! [`Storage`] hides that difference, so that the same code reads and writes both.

use core::fmt;
use core::ops::Deref;

use self::name::Name;
use crate::format::ones;
use crate::{BitmapOperator, Count, Encoding, Format};

/// How a shape holds its parts, and a part its body.
#[doc(hidden)]
pub trait Storage: Sized {
    type Parts: Deref<Target = [Part<Self>]>;
    type Body: Deref<Target = Shape<Self>>;
    /// Whether each item of a fixed replication has columns of its own. If not, the items lie end
    /// to end, like those of a delayed replication.
    const HAS_ARRAYS: bool;
}

/// A storage whose parts can be named in errors while they are borrowed for `'s`.
///
/// An error keeps names for ever, so only constant parts can lend theirs.
pub(crate) trait Named<'s>: Storage + 's {
    fn name(part: &'s Part<Self>) -> &'static &'static str;
}

/// The storage of the constants in generated code.
#[derive(Debug)]
#[doc(hidden)]
pub enum Compiled {}

impl Storage for Compiled {
    type Parts = &'static [Part];
    type Body = &'static Shape;
    const HAS_ARRAYS: bool = true;
}

impl Named<'static> for Compiled {
    #[inline(always)]
    fn name(part: &'static Part) -> &'static &'static str {
        &part.name
    }
}

/// A subset, or the body of a replication.
#[doc(hidden)]
pub struct Shape<S: Storage = Compiled> {
    pub(crate) parts: S::Parts,
    /// The uncompressed size when every delayed count is zero.
    pub(crate) min_bits: usize,
    /// The number of values when every delayed count is zero.
    pub(crate) min_values: usize,
    /// Whether the uncompressed size is always `min_bits`.
    pub(crate) is_fixed: bool,
    /// Whether the data decides how some value is stored.
    pub(crate) is_stateful: bool,
}

impl Shape {
    pub const fn new(parts: &'static [Part]) -> Self {
        let mut extent = Extent::EMPTY;
        let mut index = 0;
        while index < parts.len() {
            extent = extent.then(match parts[index].role {
                Role::Value { encoding, .. } => Extent::of_value(encoding),
                Role::Group(body) => body.extent(),
                Role::Replication { count, body } => body.extent().replicated(count),
                Role::Bitmap(_) => Extent::EMPTY,
            });
            index += 1;
        }
        Self::with_extent(parts, extent)
    }

    #[inline(always)]
    pub const fn parts(&self) -> &'static [Part] {
        self.parts
    }
}

impl<S: Storage> Shape<S> {
    #[cfg(feature = "alloc")]
    pub(crate) fn of_parts(parts: S::Parts) -> Self {
        let extent = parts.iter().map(Part::extent).fold(Extent::EMPTY, Extent::then);
        Self::with_extent(parts, extent)
    }

    const fn with_extent(parts: S::Parts, extent: Extent) -> Self {
        let Extent { min_bits, min_values, is_fixed, is_stateful } = extent;
        Self { parts, min_bits, min_values, is_fixed, is_stateful }
    }

    #[inline(always)]
    const fn extent(&self) -> Extent {
        let Self { min_bits, min_values, is_fixed, is_stateful, .. } = *self;
        Extent { min_bits, min_values, is_fixed, is_stateful }
    }
}

impl<S: Storage> fmt::Debug for Shape<S> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_list().entries(self.parts.iter()).finish()
    }
}

/// What is known of some parts before any data is read. The fields are those of [`Shape`].
#[derive(Clone, Copy)]
pub(crate) struct Extent {
    pub min_bits: usize,
    pub min_values: usize,
    pub is_fixed: bool,
    pub is_stateful: bool,
}

impl Extent {
    const EMPTY: Self = Self { min_bits: 0, min_values: 0, is_fixed: true, is_stateful: false };

    #[inline(always)]
    const fn of_value(encoding: Encoding) -> Self {
        Self {
            min_bits: encoding.width_bits(),
            min_values: 1,
            is_fixed: !matches!(encoding, Encoding::Marker { .. }),
            is_stateful: encoding.depends_on_data(),
        }
    }

    #[inline(always)]
    const fn replicated(self, count: Count) -> Self {
        let Count::Fixed(passes) = count else {
            let min_bits = count.width_bits() as usize;
            return Self { min_bits, min_values: 1, is_fixed: false, ..self };
        };
        // A pass over nothing still takes time, so it counts as a value.
        let values = if self.min_values == 0 { 1 } else { self.min_values };
        Self {
            min_bits: self.min_bits.saturating_mul(passes as usize),
            min_values: values.saturating_mul(passes as usize),
            ..self
        }
    }

    const fn then(self, next: Self) -> Self {
        Self {
            min_bits: self.min_bits.saturating_add(next.min_bits),
            min_values: self.min_values.saturating_add(next.min_values),
            is_fixed: self.is_fixed && next.is_fixed,
            is_stateful: self.is_stateful || next.is_stateful,
        }
    }
}

/// Errors and columns need the names of parts.
#[cfg(any(feature = "alloc", not(bufr_without = "error_places")))]
mod name {
    pub type Name = &'static str;

    pub const fn keep(name: &'static str) -> Name {
        name
    }
}

/// With neither, a name takes no room and reads as empty.
#[cfg(not(any(feature = "alloc", not(bufr_without = "error_places"))))]
mod name {
    #[derive(Debug)]
    pub struct Name;

    impl core::ops::Deref for Name {
        type Target = &'static str;

        fn deref(&self) -> &Self::Target {
            &""
        }
    }

    pub const fn keep(_: &'static str) -> Name {
        Name
    }
}

/// One step of a [`Shape`].
#[doc(hidden)]
pub struct Part<S: Storage = Compiled> {
    /// The Rust field that holds it. Empty for what a struct passes over.
    pub(crate) name: Name,
    pub(crate) role: Role<S>,
    /// The format, if this is a number whose storage does not depend on the data. Columns ask for
    /// it at every field, which is too often to work it out from `role`.
    #[cfg(feature = "alloc")]
    pub(crate) number: Option<Format>,
}

pub(crate) enum Role<S: Storage> {
    /// `default` is raw, and means nothing for text.
    Value {
        encoding: Encoding,
        default: u64,
    },
    Group(S::Body),
    Replication {
        count: Count,
        body: S::Body,
    },
    Bitmap(BitmapOperator),
}

impl Copy for Role<Compiled> {}

impl Clone for Role<Compiled> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<S: Storage> Role<S> {
    /// A value that is missing unless it is given. A new reference value is then zero.
    pub(crate) const fn value(encoding: Encoding) -> Self {
        let default = match encoding {
            Encoding::NewReference { width_bits, .. } => ones(width_bits as u32 - 1),
            _ => encoding.format().all_ones(),
        };
        Self::Value { encoding, default }
    }
}

impl Part {
    pub const fn value(name: &'static str, encoding: Encoding) -> Self {
        Self::new(name, Role::value(encoding))
    }

    pub const fn number(name: &'static str, width_bits: u8, scale: i16, reference: i64) -> Self {
        Self::value(name, Encoding::Number(Format::new(width_bits, scale, reference)))
    }

    pub const fn text(name: &'static str, len_octets: u16) -> Self {
        Self::value(name, Encoding::Text { len_octets })
    }

    pub const fn group(name: &'static str, body: &'static Shape) -> Self {
        Self::new(name, Role::Group(body))
    }

    pub const fn replication(name: &'static str, count: Count, body: &'static Shape) -> Self {
        Self::new(name, Role::Replication { count, body })
    }

    pub const fn bitmap(operator: BitmapOperator) -> Self {
        Self::new("", Role::Bitmap(operator))
    }

    pub const fn with_default(mut self, raw: u64) -> Self {
        if let Role::Value { default, .. } = &mut self.role {
            *default = raw;
        }
        self
    }
}

impl<S: Storage> Part<S> {
    pub(crate) const fn new(name: &'static str, role: Role<S>) -> Self {
        Self {
            name: name::keep(name),
            #[cfg(feature = "alloc")]
            number: match role {
                Role::Value { encoding, .. }
                    if !encoding.is_text() && !encoding.depends_on_data() =>
                {
                    Some(encoding.format())
                }
                _ => None,
            },
            role,
        }
    }

    #[inline(always)]
    pub(crate) const fn encoding(&self) -> Encoding {
        match self.role {
            Role::Value { encoding, .. } => encoding,
            _ => Encoding::Text { len_octets: 0 },
        }
    }

    #[inline(always)]
    pub(crate) const fn count(&self) -> Count {
        match self.role {
            Role::Replication { count, .. } => count,
            _ => Count::Fixed(1),
        }
    }

    /// Whether no field holds it, so that reading passes over it and writing takes its default.
    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) const fn is_skipped(&self) -> bool {
        self.name.is_empty()
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn extent(&self) -> Extent {
        match &self.role {
            Role::Value { encoding, .. } => Extent::of_value(*encoding),
            Role::Group(body) => body.extent(),
            Role::Replication { count, body } => body.extent().replicated(*count),
            Role::Bitmap(_) => Extent::EMPTY,
        }
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn min_bits(&self) -> usize {
        self.extent().min_bits
    }

    #[cfg(feature = "alloc")]
    #[inline(always)]
    pub(crate) fn is_fixed(&self) -> bool {
        self.extent().is_fixed
    }
}

impl<S: Storage> fmt::Debug for Part<S> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:?}: ", self.name)?;
        match &self.role {
            Role::Value { encoding, .. } => write!(out, "{encoding:?}"),
            Role::Group(body) => write!(out, "{:?}", **body),
            Role::Replication { count, body } => write!(out, "{count:?} of {:?}", **body),
            Role::Bitmap(operator) => write!(out, "{operator:?}"),
        }
    }
}
