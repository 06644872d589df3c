//! A message that was made of rows.

use std::ops::RangeInclusive;

use bufr_runtime::DateTime;

/// One message, and what is known of the rows in it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Report {
    pub(super) bytes: Vec<u8>,
    pub(super) rows: RangeInclusive<u64>,
    pub(super) station: Option<String>,
    pub(super) time: DateTime,
}

impl Report {
    /// The whole message, from `BUFR` to `7777`.
    pub fn as_bytes(&self) -> &[u8] {
        &self.bytes
    }

    /// The whole message.
    pub fn into_bytes(self) -> Vec<u8> {
        self.bytes
    }

    /// Its first and last row, counted as in [`Fault::row`](super::Fault::row).
    pub fn rows(&self) -> RangeInclusive<u64> {
        self.rows.clone()
    }

    /// The WIGOS identifier, if all its rows have the same one.
    pub fn station(&self) -> Option<&str> {
        self.station.as_deref()
    }

    /// The time in Section 1, which is the earliest of its rows.
    pub fn time(&self) -> DateTime {
        self.time
    }

    /// The name that csv2bufr gives its file: `WIGOS_0-20000-0-10393_20260115T060000.bufr4`.
    ///
    /// Without one [`station`](Self::station), the name starts with the first row: `ROW_2_`. It is
    /// always a plain name, whatever the table holds.
    pub fn file_name(&self) -> String {
        // Far above any real identifier, and within what file systems allow.
        const MAX_STATION_LEN: usize = 100;
        let subject = match self.station() {
            Some(station) => {
                let is_safe = |it: char| it.is_ascii_alphanumeric() || matches!(it, '-' | '.');
                let safe = station.chars().map(|it| if is_safe(it) { it } else { '_' });
                format!("WIGOS_{}", safe.take(MAX_STATION_LEN).collect::<String>())
            }
            None => format!("ROW_{}", self.rows.start()),
        };
        let DateTime { year, month, day, hour, minute, second } = self.time;
        format!("{subject}_{year:04}{month:02}{day:02}T{hour:02}{minute:02}{second:02}.bufr4")
    }
}
