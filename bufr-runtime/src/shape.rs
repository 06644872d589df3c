//! The constant outline of a record: where its parts lie, and what they hold by default.

use crate::format::ones;
use crate::{BitmapOperator, Count, Encoding, Format};

/// A subset, or the body of a replication.
#[derive(Debug)]
#[doc(hidden)]
pub struct Shape {
    pub(crate) parts: &'static [Part],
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
        let mut shape =
            Self { parts, min_bits: 0, min_values: 0, is_fixed: true, is_stateful: false };
        let mut index = 0;
        while index < parts.len() {
            let part = &parts[index];
            shape.min_bits = shape.min_bits.saturating_add(part.min_bits());
            shape.min_values = shape.min_values.saturating_add(part.min_values());
            shape.is_fixed &= part.is_fixed();
            shape.is_stateful |= part.is_stateful();
            index += 1;
        }
        shape
    }

    #[inline(always)]
    pub const fn parts(&self) -> &'static [Part] {
        self.parts
    }
}

/// One step of a [`Shape`].
#[derive(Debug)]
#[doc(hidden)]
pub struct Part {
    /// The Rust field that holds it. Empty for what a struct passes over.
    pub(crate) name: &'static str,
    pub(crate) role: Role,
    /// The format, if this is a number whose storage does not depend on the data. Columns ask for
    /// it at every field, which is too often to work it out from `role`.
    #[cfg(feature = "alloc")]
    pub(crate) number: Option<Format>,
}

#[derive(Clone, Copy, Debug)]
pub(crate) enum Role {
    /// `default` is raw, and means nothing for text.
    Value {
        encoding: Encoding,
        default: u64,
    },
    Group(&'static Shape),
    Replication {
        count: Count,
        body: &'static Shape,
    },
    Bitmap(BitmapOperator),
}

impl Part {
    const fn new(name: &'static str, role: Role) -> Self {
        Self {
            name,
            role,
            #[cfg(feature = "alloc")]
            number: match role {
                Role::Value { encoding, .. }
                    if !encoding.is_text() && !encoding.depends_on_data() =>
                {
                    Some(encoding.format())
                }
                _ => None,
            },
        }
    }

    pub const fn value(name: &'static str, encoding: Encoding) -> Self {
        let default = match encoding {
            Encoding::NewReference { width_bits, .. } => ones(width_bits as u32 - 1),
            _ => encoding.format().all_ones(),
        };
        Self::new(name, Role::Value { encoding, default })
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

    #[inline(always)]
    pub(crate) const fn min_bits(&self) -> usize {
        match self.role {
            Role::Value { encoding, .. } => encoding.width_bits(),
            Role::Group(body) => body.min_bits,
            Role::Replication { count: Count::Fixed(count), body } => {
                body.min_bits.saturating_mul(count as usize)
            }
            Role::Replication { count, .. } => count.width_bits() as usize,
            Role::Bitmap(_) => 0,
        }
    }

    const fn min_values(&self) -> usize {
        match self.role {
            Role::Group(body) => body.min_values,
            Role::Replication { count: Count::Fixed(count), body } => {
                // A pass over nothing still takes time, so it counts as a value.
                let values = if body.min_values == 0 { 1 } else { body.min_values };
                values.saturating_mul(count as usize)
            }
            Role::Value { .. } | Role::Replication { .. } => 1,
            Role::Bitmap(_) => 0,
        }
    }

    #[inline(always)]
    pub(crate) const fn is_fixed(&self) -> bool {
        match self.role {
            Role::Value { encoding, .. } => !matches!(encoding, Encoding::Marker { .. }),
            Role::Group(body) | Role::Replication { count: Count::Fixed(_), body } => body.is_fixed,
            Role::Replication { .. } => false,
            Role::Bitmap(_) => true,
        }
    }

    const fn is_stateful(&self) -> bool {
        match self.role {
            Role::Value { encoding, .. } => encoding.depends_on_data(),
            Role::Group(body) | Role::Replication { body, .. } => body.is_stateful,
            Role::Bitmap(_) => false,
        }
    }
}
