//! A field has one unit, although the descriptors of its key may have several.

use bufr_runtime::{Decimal, ErrorKind, Format};
use bufr_tables::select::Conversion;

/// A double has this many reliable digits. Rounding to them drops the noise of a conversion.
const DIGITS: i16 = 15;

/// What lies between the unit of a place and that of the field that takes it.
#[derive(Clone, Debug)]
pub(super) enum UnitChange {
    None,
    Converted {
        to_field: Conversion,
        to_message: Conversion,
    },
    /// They measure different things. That is an error only for a value that is not missing.
    Impossible {
        found: String,
        wanted: String,
    },
}

impl UnitChange {
    pub fn between(found: &str, wanted: &str) -> Self {
        match (Conversion::between(found, wanted), Conversion::between(wanted, found)) {
            (Some(to_field), _) if to_field.is_identity() => Self::None,
            (Some(to_field), Some(to_message)) => Self::Converted { to_field, to_message },
            _ => Self::Impossible { found: found.to_owned(), wanted: wanted.to_owned() },
        }
    }
}

/// A number as a field sees it.
#[derive(Clone, Copy)]
pub(super) struct Stored {
    pub raw: u64,
    pub format: Format,
}

impl Stored {
    /// What stands in for a value that the message lacks.
    pub const ABSENT: Self = Self::missing(wide(0));

    const fn missing(format: Format) -> Self {
        Self { raw: format.all_ones(), format }
    }

    /// The same quantity in another unit, in a format that has room for every value of this one.
    pub fn converted(self, conversion: Conversion) -> Result<Self, ErrorKind> {
        let size = |value: Decimal| conversion.apply(value.to_f64()).abs();
        let largest = size(self.format.min()).max(size(self.format.max())).max(1.0);
        let format = wide(DIGITS.saturating_sub(largest.log10().ceil() as i16));
        let Some(value) = self.format.to_f64(self.raw) else { return Ok(Self::missing(format)) };
        let raw = format.raw_from_f64(conversion.apply(value)).map_err(|error| error.kind())?;
        Ok(Self { raw, format })
    }
}

/// A format that holds 18 digits of either sign.
const fn wide(scale: i16) -> Format {
    Format::new(63, scale, -(1 << 62))
}
