//! Rust's own numbers as fields.

use super::{Capacity, Value};
use crate::{Decimal, ErrorKind, Format};

#[diagnostic::do_not_recommend]
impl Value for Decimal {
    const CAPACITY: Capacity = Capacity::Any;

    #[inline]
    fn blank() -> Self {
        Self::default()
    }

    #[inline(always)]
    fn from_raw(raw: u64, format: Format) -> Result<Self, ErrorKind> {
        format.to_decimal(raw).ok_or(ErrorKind::Missing)
    }

    #[inline(always)]
    fn to_raw(&self, format: Format) -> Result<u64, ErrorKind> {
        format.raw_from_decimal(*self).map_err(|error| error.kind())
    }
}

#[diagnostic::do_not_recommend]
impl Value for f64 {
    const CAPACITY: Capacity = Capacity::Float { bits: 52, max_scale: 280 };

    #[inline]
    fn blank() -> Self {
        Self::NAN
    }

    #[inline(always)]
    fn from_raw(raw: u64, format: Format) -> Result<Self, ErrorKind> {
        format.to_f64(raw).ok_or(ErrorKind::Missing)
    }

    #[inline(always)]
    fn to_raw(&self, format: Format) -> Result<u64, ErrorKind> {
        format.raw_from_f64(*self).map_err(|error| error.kind())
    }
}

#[diagnostic::do_not_recommend]
impl Value for f32 {
    const CAPACITY: Capacity = Capacity::Float { bits: 23, max_scale: 30 };

    #[inline]
    fn blank() -> Self {
        Self::NAN
    }

    #[inline(always)]
    fn from_raw(raw: u64, format: Format) -> Result<Self, ErrorKind> {
        let value = f64::from_raw(raw, format)? as Self;
        if value.is_finite() {
            return Ok(value);
        }
        Err(ErrorKind::Unrepresentable { value: Decimal::from_raw(raw, format)? })
    }

    /// Near a tie the float counts as the decimal that it prints as, like a double.
    #[inline]
    fn to_raw(&self, format: Format) -> Result<u64, ErrorKind> {
        let raw = |value: Self| f64::from(value).to_raw(format);
        match (raw(self.next_down()), raw(self.next_up())) {
            (Ok(below), Ok(above)) if below == above => Ok(below),
            _ if self.is_nan() => raw(*self),
            _ => Decimal::from_float(*self).ok_or(ErrorKind::Infinite)?.to_raw(format),
        }
    }
}

#[diagnostic::do_not_recommend]
impl Value for bool {
    const CAPACITY: Capacity = Capacity::Bool;

    #[inline]
    fn blank() -> Self {
        false
    }

    #[inline(always)]
    fn from_raw(raw: u64, format: Format) -> Result<Self, ErrorKind> {
        match i64::from_raw(raw, format)? {
            0 => Ok(false),
            1 => Ok(true),
            other => Err(ErrorKind::Unrepresentable { value: other.into() }),
        }
    }

    #[inline(always)]
    fn to_raw(&self, format: Format) -> Result<u64, ErrorKind> {
        u8::from(*self).to_raw(format)
    }
}

macro_rules! integers {
    ($($integer:ty),*) => {$(
        #[diagnostic::do_not_recommend]
        impl Value for $integer {
            const CAPACITY: Capacity =
                Capacity::Integer { min: Self::MIN as i128, max: Self::MAX as i128 };

            #[inline]
            fn blank() -> Self {
                0
            }

            #[inline(always)]
            fn from_raw(raw: u64, format: Format) -> Result<Self, ErrorKind> {
                let value = Decimal::from_raw(raw, format)?;
                let whole = value.rescale(0).and_then(|whole| whole.mantissa().try_into().ok());
                whole.ok_or(ErrorKind::Unrepresentable { value })
            }

            #[inline(always)]
            fn to_raw(&self, format: Format) -> Result<u64, ErrorKind> {
                Decimal::from_wide(*self as i128, 0).to_raw(format)
            }
        }
    )*};
}

integers!(u8, u16, u32, u64, usize, i8, i16, i32, i64, isize);
