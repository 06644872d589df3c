//! Between a message's [`DateTime`] and jiff's [`Timestamp`].

use jiff::tz::Offset;
use jiff::{Timestamp, civil};

use crate::DateTime;

impl DateTime {
    /// This time as an instant, or `None` if the calendar has no such time. It needs the feature
    /// `jiff`.
    ///
    /// A leap second counts as the second before it, because jiff has no leap seconds.
    ///
    /// ```
    /// use bufr_runtime::DateTime;
    ///
    /// let noon = DateTime::new(2024, 2, 29, 12, 0, 0).to_timestamp().unwrap();
    /// assert_eq!(noon.as_second(), 1_709_208_000);
    /// assert_eq!(DateTime::new(2023, 2, 29, 12, 0, 0).to_timestamp(), None);
    ///
    /// let leap_second = DateTime::new(2016, 12, 31, 23, 59, 60).to_timestamp().unwrap();
    /// assert_eq!(leap_second.to_string(), "2016-12-31T23:59:59Z");
    /// ```
    pub fn to_timestamp(self) -> Option<Timestamp> {
        let second = if self.second == 60 { 59 } else { self.second };
        let time = civil::DateTime::new(
            self.year.try_into().ok()?,
            self.month.try_into().ok()?,
            self.day.try_into().ok()?,
            self.hour.try_into().ok()?,
            self.minute.try_into().ok()?,
            second.try_into().ok()?,
            0,
        );
        Offset::UTC.to_timestamp(time.ok()?).ok()
    }

    /// The time of an instant in UTC, without the fraction of its second, or `None` before the
    /// year 0. It needs the feature `jiff`.
    ///
    /// ```
    /// use bufr_runtime::DateTime;
    ///
    /// let instant = "2024-03-01T00:30:59.9+01:00".parse().unwrap();
    /// assert_eq!(DateTime::from_timestamp(instant), Some(DateTime::new(2024, 2, 29, 23, 30, 59)));
    /// ```
    pub fn from_timestamp(timestamp: Timestamp) -> Option<Self> {
        let time = Offset::UTC.to_datetime(timestamp);
        Some(Self {
            year: time.year().try_into().ok()?,
            month: time.month().cast_unsigned(),
            day: time.day().cast_unsigned(),
            hour: time.hour().cast_unsigned(),
            minute: time.minute().cast_unsigned(),
            second: time.second().cast_unsigned(),
        })
    }
}
