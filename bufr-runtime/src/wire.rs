//! The words in which layouts and generated code describe Section 4.

use crate::format::ones;
use crate::{Descriptor, ErrorKind, Format};

/// How one field is stored.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Encoding {
    /// A number, code or set of flags.
    Number(Format),
    /// Characters.
    Text {
        /// The fixed length.
        len_octets: u16,
    },
    /// An associated field (2 04). It has no missing value, and bitmaps do not count it.
    Associated {
        /// The sum of the widths in force.
        width_bits: u8,
    },
    /// Characters inserted by 2 05. Bitmaps do not count them.
    Inserted {
        /// The fixed length.
        len_octets: u16,
    },
    /// One bit of a data-present bitmap (0 31 031): 0 selects its item.
    BitmapBit,
    /// A new reference value (2 03), stored as sign and magnitude.
    NewReference {
        /// Numbers the definitions of a layout from 0.
        slot: u16,
        /// The width, sign included.
        width_bits: u8,
    },
    /// A number whose reference is the latest value read for `slot`.
    Rebased {
        /// From 1 to 64.
        width_bits: u8,
        /// The number of decimal places.
        scale: i16,
        /// The definition in force.
        slot: u16,
    },
    /// A value stored like the next item that the bitmap selects (2 23, 2 24, 2 25, 2 32 with 255).
    Marker {
        /// For 2 25 255: one bit wider, and centred on zero.
        difference: bool,
    },
}

impl Encoding {
    /// The bits that the field takes uncompressed. 0 for a marker, whose width the data decides.
    #[cfg_attr(not(target_os = "none"), inline(always))]
    pub const fn width_bits(self) -> usize {
        match self {
            Self::Text { len_octets } | Self::Inserted { len_octets } => 8 * len_octets as usize,
            _ => self.format().width_bits as usize,
        }
    }

    /// Whether the field holds characters.
    #[inline(always)]
    pub const fn is_text(self) -> bool {
        matches!(self, Self::Text { .. } | Self::Inserted { .. })
    }

    /// Whether this is a marker, a new reference value, or a number that has one.
    pub const fn depends_on_data(self) -> bool {
        matches!(self, Self::NewReference { .. } | Self::Rebased { .. } | Self::Marker { .. })
    }

    /// The range of a numeric field. A new reference value is given as if it were stored with a
    /// bias, and text and markers have no width.
    #[doc(hidden)]
    #[inline(always)]
    pub const fn format(self) -> Format {
        match self {
            Self::Number(format) => format,
            Self::Rebased { width_bits, scale, .. } => Format::new(width_bits, scale, 0),
            Self::Associated { width_bits } => Format::counter(width_bits),
            Self::BitmapBit => Format::counter(1),
            Self::NewReference { width_bits, .. } => {
                Format::new(width_bits, 0, -(ones(width_bits as u32 - 1) as i64))
            }
            Self::Text { .. } | Self::Inserted { .. } | Self::Marker { .. } => Format::counter(0),
        }
    }

    /// Like `format`, but a new reference value is given as its plain bits.
    #[inline(always)]
    pub(crate) const fn wire_format(self) -> Format {
        match self {
            Self::NewReference { width_bits, .. } => Format::counter(width_bits),
            _ => self.format(),
        }
    }
}

/// How often a replication's body occurs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Count {
    /// The descriptor gives the count.
    Fixed(u16),
    /// The data gives the count, in an element of class 31.
    Delayed {
        /// The width of the count: 1, 8 or 16 for 0 31 000 to 0 31 002, and up to 32 for others.
        width_bits: u8,
    },
    /// The data gives the count, and holds the body once unless that is zero (0 31 011, 0 31 012).
    Repetition {
        /// The width of the count.
        width_bits: u8,
    },
}

impl Count {
    /// The bits that the count takes in the data.
    #[inline(always)]
    pub const fn width_bits(self) -> u8 {
        match self {
            Self::Fixed(_) => 0,
            Self::Delayed { width_bits } | Self::Repetition { width_bits } => width_bits,
        }
    }

    /// The largest count.
    #[inline(always)]
    pub const fn max(self) -> usize {
        match self {
            Self::Fixed(count) => count as usize,
            _ => ones(self.width_bits() as u32) as usize,
        }
    }

    /// How often the data holds the body when the count is `count`.
    #[inline(always)]
    pub const fn passes(self, count: usize) -> usize {
        match self {
            Self::Repetition { .. } if count > 1 => 1,
            _ => count,
        }
    }

    #[inline(always)]
    pub(crate) const fn check(self, count: usize) -> Result<(), ErrorKind> {
        let max = self.max();
        match self {
            Self::Fixed(_) if count != max => Err(ErrorKind::WrongCount { count, expected: max }),
            _ if count > max => Err(ErrorKind::TooManyItems { count, max }),
            _ => Ok(()),
        }
    }

    /// WMO's element for a count of this kind and width, or `None` if the count is fixed. Where WMO
    /// has no such element, 0 31 255 stands in.
    ///
    /// A template may count with another element of class 31. For the one that it names, see
    /// [`ReplicationSchema::factor`](crate::schema::ReplicationSchema::factor), or `Node::factor` in
    /// `bufr-tables`.
    pub const fn factor(self) -> Option<Descriptor> {
        let y = match self {
            Self::Fixed(_) => return None,
            Self::Delayed { width_bits: 1 } => 0,
            Self::Delayed { width_bits: 8 } => 1,
            Self::Delayed { width_bits: 16 } => 2,
            Self::Repetition { width_bits: 8 } => 11,
            Self::Repetition { width_bits: 16 } => 12,
            Self::Delayed { .. } | Self::Repetition { .. } => 255,
        };
        Some(Descriptor::new(0, 31, y))
    }
}

/// An operator that steers bitmaps and holds no data.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BitmapOperator {
    /// 2 22 000: class 33 elements follow.
    Quality,
    /// 2 23 000: substituted values follow.
    Substituted,
    /// 2 24 000: first-order statistics follow.
    Statistics,
    /// 2 25 000: differences follow.
    Differences,
    /// 2 32 000: replaced or retained values follow.
    Replaced,
    /// 2 35 000: forget the back references and the kept bitmap.
    CancelBackReferences,
    /// 2 36 000: keep the bitmap that follows.
    Keep,
    /// 2 37 000: use the kept bitmap.
    Reuse,
    /// 2 37 255: forget the kept bitmap.
    CancelReuse,
}
