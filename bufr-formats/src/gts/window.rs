//! The times that routing nodes take for current.

use std::time::{Duration, SystemTime};

use bufr_runtime::DateTime;
use jiff::Timestamp;

/// How far ahead of the clock the GTS lets a heading's time be.
const MAX_LEAD: Duration = Duration::from_secs(10 * 60);

/// The times from a given age up to 10 minutes from now. Routing nodes refuse other bulletins.
///
/// ```
/// use std::time::{Duration, SystemTime};
///
/// use bufr_formats::gts::{TimeWindow, Untimely};
/// use bufr_runtime::DateTime;
///
/// let noon = SystemTime::UNIX_EPOCH + Duration::from_secs(1_709_294_400); // 1 March 2024
/// let window = TimeWindow::new(noon, Duration::from_secs(24 * 3600));
/// assert_eq!(window.check(DateTime::new(2024, 2, 29, 12, 0, 0)), Ok(()));
/// assert_eq!(window.check(DateTime::new(2024, 2, 29, 11, 59, 59)), Err(Untimely::TooOld));
/// assert_eq!(window.check(DateTime::new(2024, 3, 1, 12, 10, 0)), Ok(()));
/// assert_eq!(window.check(DateTime::new(2024, 3, 1, 12, 10, 1)), Err(Untimely::InTheFuture));
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct TimeWindow {
    /// `None` where the limit lies beyond the calendar.
    earliest: Option<DateTime>,
    latest: Option<DateTime>,
}

/// Why a time lies outside a [`TimeWindow`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Untimely {
    /// It lies before the window.
    #[error("older than the age limit")]
    TooOld,
    /// It lies after the window.
    #[error("more than 10 minutes in the future")]
    InTheFuture,
}

impl TimeWindow {
    /// The window at the time `now`, for data that is at most `max_age` old.
    pub fn new(now: SystemTime, max_age: Duration) -> Self {
        let in_utc = |time: SystemTime| DateTime::from_timestamp(Timestamp::try_from(time).ok()?);
        Self {
            earliest: now.checked_sub(max_age).and_then(in_utc),
            latest: now.checked_add(MAX_LEAD).and_then(in_utc),
        }
    }

    /// Tests a time.
    ///
    /// # Errors
    ///
    /// If it lies outside the window.
    pub fn check(&self, time: DateTime) -> Result<(), Untimely> {
        if self.earliest.is_some_and(|earliest| time < earliest) {
            return Err(Untimely::TooOld);
        }
        if self.latest.is_some_and(|latest| time > latest) {
            return Err(Untimely::InTheFuture);
        }
        Ok(())
    }
}
