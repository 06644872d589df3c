//! Whether a type can hold every value of an element, decided at compile time.

use crate::Format;

/// The values that a field's type holds without loss.
#[derive(Clone, Copy, Debug)]
#[doc(hidden)]
pub enum Capacity {
    Any,
    /// Only this format: the type is its raw integer.
    Exact(Format),
    Integer {
        min: i128,
        max: i128,
    },
    /// Decimals whose digits fit in this many bits survive the trip through the float.
    Float {
        bits: u32,
        max_scale: u16,
    },
    Bool,
    /// An enum, with its largest code.
    Codes {
        max: u64,
    },
}

impl Capacity {
    /// Whether the type suits `format`. With `lossy` it may round, or refuse a value at run time.
    pub const fn holds(self, format: Format, lossy: bool) -> bool {
        let least = format.min();
        let greatest = format.max();
        match self {
            Self::Any => true,
            Self::Exact(own) => {
                own.width_bits == format.width_bits
                    && own.scale == format.scale
                    && own.reference == format.reference
                    && own.has_missing == format.has_missing
            }
            Self::Codes { max } => format.scale == 0 && max as i128 <= greatest.mantissa(),
            _ if lossy => true,
            Self::Integer { min, max } => match (least.rescale(0), greatest.rescale(0)) {
                (Some(least), Some(greatest)) => {
                    format.scale <= 0 && min <= least.mantissa() && greatest.mantissa() <= max
                }
                _ => false,
            },
            Self::Float { bits, max_scale } => {
                format.scale.unsigned_abs() <= max_scale
                    && least.mantissa().abs() <= 1 << bits
                    && greatest.mantissa().abs() <= 1 << bits
            }
            // WMO gives a yes or no two bits, so that it can be missing.
            Self::Bool => format.width_bits <= 2 && format.scale == 0 && format.reference == 0,
        }
    }

    /// Whether the type can take values whose format is only known at run time.
    pub const fn adapts(self) -> bool {
        !matches!(self, Self::Exact(_))
    }
}
