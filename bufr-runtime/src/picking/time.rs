//! One field for the elements from year to second.

use crate::fields::FieldReader;
use crate::shape::Part;
use crate::values::Value;
use crate::{DateTime, Decimal, Error, ErrorKind, Format};

/// A part of a [`DateTime`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[doc(hidden)]
pub enum TimeUnit {
    Year,
    Month,
    Day,
    Hour,
    Minute,
    Second,
}

/// A type that a field for a date and time can have.
#[diagnostic::on_unimplemented(
    message = "`{Self}` cannot hold a date and time",
    note = "use `bufr_runtime::DateTime`, or an `Option` of it"
)]
#[doc(hidden)]
pub trait TimeValue: Sized {
    fn blank() -> Self;

    fn time(&self) -> Option<DateTime>;

    fn from_time(time: Option<DateTime>) -> Result<Self, ErrorKind>;
}

#[diagnostic::do_not_recommend]
impl TimeValue for DateTime {
    #[inline]
    fn blank() -> Self {
        Self::default()
    }

    #[inline(always)]
    fn time(&self) -> Option<DateTime> {
        Some(*self)
    }

    #[inline(always)]
    fn from_time(time: Option<DateTime>) -> Result<Self, ErrorKind> {
        time.ok_or(ErrorKind::Missing)
    }
}

#[diagnostic::do_not_recommend]
impl TimeValue for Option<DateTime> {
    #[inline]
    fn blank() -> Self {
        None
    }

    #[inline(always)]
    fn time(&self) -> Option<DateTime> {
        *self
    }

    #[inline(always)]
    fn from_time(time: Option<DateTime>) -> Result<Self, ErrorKind> {
        Ok(time)
    }
}

/// Sets one part of `field`. The year comes first, and starts the time afresh.
#[inline(always)]
fn set(
    field: &mut impl TimeValue,
    unit: TimeUnit,
    raw: u64,
    format: Format,
) -> Result<(), ErrorKind> {
    let time = if unit == TimeUnit::Year { Some(DateTime::default()) } else { field.time() };
    let Some(mut time) = time else { return Ok(()) };
    let Some(value) = format.to_decimal(raw) else {
        if !matches!(unit, TimeUnit::Minute | TimeUnit::Second) {
            *field = TimeValue::from_time(None)?;
        }
        return Ok(());
    };
    let unrepresentable = ErrorKind::Unrepresentable { value };
    let whole = truncated(value).ok_or(unrepresentable)?;
    let octet = u8::try_from(whole).map_err(|_| unrepresentable);
    match unit {
        TimeUnit::Year => time.year = whole,
        TimeUnit::Month => time.month = octet?,
        TimeUnit::Day => time.day = octet?,
        TimeUnit::Hour => time.hour = octet?,
        TimeUnit::Minute => time.minute = octet?,
        TimeUnit::Second => time.second = octet?,
    }
    *field = TimeValue::from_time(Some(time))?;
    Ok(())
}

/// `value` without its fraction. Rounding would turn 59.6 seconds into 60.
#[inline(always)]
fn truncated(value: Decimal) -> Option<u16> {
    let whole = match u32::try_from(value.scale()) {
        Ok(places) => value.mantissa() / 10_i128.checked_pow(places)?,
        Err(_) => value.rescale(0)?.mantissa(),
    };
    whole.try_into().ok()
}

/// Sets one part of `field` from uncompressed data.
#[inline(always)]
pub fn read_time(
    field: &mut impl TimeValue,
    unit: TimeUnit,
    raw: u64,
    part: &'static Part,
) -> Result<(), Error> {
    set(field, unit, raw, part.encoding().format()).map_err(|kind| Error::of(kind, part))
}

/// The raw value of one part of `field`.
#[inline]
pub fn raw_of_time(
    field: &impl TimeValue,
    unit: TimeUnit,
    format: Format,
) -> Result<u64, ErrorKind> {
    let value = field.time().map(|time| match unit {
        TimeUnit::Year => time.year,
        TimeUnit::Month => time.month.into(),
        TimeUnit::Day => time.day.into(),
        TimeUnit::Hour => time.hour.into(),
        TimeUnit::Minute => time.minute.into(),
        TimeUnit::Second => time.second.into(),
    });
    value.to_raw(format)
}

impl FieldReader<'_> {
    #[inline]
    pub fn time<R, T: TimeValue>(
        &mut self,
        rows: &mut [R],
        part: &'static Part,
        unit: TimeUnit,
        at: impl Fn(&mut R) -> &mut T,
    ) {
        self.number_field(part, rows.len(), &mut |start, raws, format| {
            let rows = rows.get_mut(start..).unwrap_or_default();
            for (index, (row, raw)) in rows.iter_mut().zip(raws.iter()).enumerate() {
                set(at(row), unit, raw, format).map_err(|kind| (index, kind))?;
            }
            Ok(())
        })
    }
}
