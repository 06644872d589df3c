//! The abbreviated heading.

use core::fmt;
use core::str::FromStr;

use super::{Area, Error, number};
use crate::DateTime;

const SHORT_LEN: usize = "TTAAii CCCC YYGGgg".len();
pub(super) const LONG_LEN: usize = "TTAAii CCCC YYGGgg BBB".len();

/// The line `TTAAii CCCC YYGGgg [BBB]` by which a bulletin is routed.
///
/// ```
/// use bufr_runtime::gts::Heading;
///
/// let heading: Heading = "ISXD14 EGRR 010300 RRA".parse()?;
/// assert_eq!((heading.designator(), heading.origin()), ("ISXD14", "EGRR"));
/// assert_eq!((heading.day(), heading.hour(), heading.group()), (1, 3, Some("RRA")));
/// # Ok::<(), bufr_runtime::gts::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Heading {
    /// ASCII, which ends in blanks where there is no BBB.
    text: [u8; LONG_LEN],
}

/// How far a stream of ground GNSS data may travel.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Status {
    /// For open exchange: ii is 14.
    Operational,
    /// For chosen centres: ii is 15.
    Demonstration,
    /// Not for the GTS: ii is 16.
    Test,
}

impl Heading {
    /// How many octets [`preceding`](Self::preceding) looks at, and so how many a stream must keep.
    pub const LOOKBACK: usize = 48;

    /// The heading with this TTAAii and CCCC, and the day, hour and minute of `time`.
    ///
    /// # Errors
    ///
    /// If a part does not have the form that the GTS requires.
    pub fn new(designator: &str, origin: &str, time: DateTime) -> Result<Self, Error> {
        Self::from_parts(
            designator.as_bytes(),
            origin.as_bytes(),
            [time.day, time.hour, time.minute],
        )
    }

    /// `IUT?14`, for an occultation that began at `start`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn occultation(area: Area, origin: &str, start: DateTime) -> Result<Self, Error> {
        let designator = [b'I', b'U', b'T', area.0, b'1', b'4'];
        Self::new(ascii(&designator), origin, start)
    }

    /// `ISX?14`, `15` or `16`, for ground GNSS observations of which the earliest is at `first`.
    ///
    /// # Errors
    ///
    /// As for [`new`](Self::new).
    pub fn ground_gnss(
        area: Area,
        status: Status,
        origin: &str,
        first: DateTime,
    ) -> Result<Self, Error> {
        let designator = [b'I', b'S', b'X', area.0, b'1', b'4' + status as u8];
        Self::new(ascii(&designator), origin, first)
    }

    /// The same heading with a BBB group: `RRx` for delayed data, `CCx` for a correction or `AAx`
    /// for an amendment.
    ///
    /// # Errors
    ///
    /// Unless `group` is three capital letters.
    pub fn with_group(mut self, group: &str) -> Result<Self, Error> {
        if group.len() != 3 || !group.bytes().all(|byte| byte.is_ascii_uppercase()) {
            return Err(Error::Group);
        }
        self.text[SHORT_LEN + 1..].copy_from_slice(group.as_bytes());
        Ok(self)
    }

    /// The heading of a message, given the bytes that come before its `BUFR`.
    ///
    /// Archives strip starting lines and change line ends, so this asks only for a heading that
    /// ends its line within the last [`LOOKBACK`](Self::LOOKBACK) octets, with no end of a message
    /// or bulletin after it.
    ///
    /// ```
    /// use bufr_runtime::gts::Heading;
    ///
    /// let heading = Heading::preceding(b"****0000015043****\nIUTG14 KWBC 142123\r\r\n");
    /// assert_eq!(heading.unwrap().as_str(), "IUTG14 KWBC 142123");
    /// ```
    pub fn preceding(bytes: &[u8]) -> Option<Self> {
        let bytes = &bytes[bytes.len().saturating_sub(Self::LOOKBACK)..];
        (0..bytes.len()).rev().find_map(|start| {
            let (heading, after) = Self::split_line(&bytes[start..])?;
            let ended = after.windows(4).any(|four| four == b"7777" || four == super::TRAILER);
            (!ended).then_some(heading)
        })
    }

    /// TTAAii: the kind of data and its area.
    pub fn designator(&self) -> &str {
        ascii(&self.text[..6])
    }

    /// CCCC: the centre that compiled the bulletin.
    pub fn origin(&self) -> &str {
        ascii(&self.text[7..11])
    }

    /// The day of the month.
    pub fn day(&self) -> u8 {
        self.pair(12)
    }

    /// The hour, in UTC.
    pub fn hour(&self) -> u8 {
        self.pair(14)
    }

    /// The minute.
    pub fn minute(&self) -> u8 {
        self.pair(16)
    }

    /// BBB, if there is one.
    pub fn group(&self) -> Option<&str> {
        self.as_str().get(SHORT_LEN + 1..)
    }

    /// Whether CCCC has the form of an ICAO location indicator: four letters, other than `ZZZZ`,
    /// which stands for none. Headings with other origins occur, but may not be routed.
    ///
    /// ```
    /// use bufr_runtime::gts::Heading;
    ///
    /// assert!("IUTG14 EKMI 171117".parse::<Heading>()?.has_standard_origin());
    /// assert!(!"IUTG14 1234 171117".parse::<Heading>()?.has_standard_origin());
    /// # Ok::<(), bufr_runtime::gts::Error>(())
    /// ```
    pub fn has_standard_origin(&self) -> bool {
        let origin = self.origin();
        origin != "ZZZZ" && origin.bytes().all(|byte| byte.is_ascii_uppercase())
    }

    /// Whether BBB is absent, or is `RRx`, `CCx` or `AAx`. Headings with other groups occur, but
    /// may not be routed.
    ///
    /// ```
    /// use bufr_runtime::gts::Heading;
    ///
    /// assert!("IUTG14 EKMI 171117 CCA".parse::<Heading>()?.has_standard_group());
    /// assert!(!"IUTG14 EKMI 171117 XYZ".parse::<Heading>()?.has_standard_group());
    /// # Ok::<(), bufr_runtime::gts::Error>(())
    /// ```
    pub fn has_standard_group(&self) -> bool {
        self.group().is_none_or(|group| matches!(&group[..2], "RR" | "CC" | "AA"))
    }

    /// The status of the data, if this is a heading for ground GNSS.
    ///
    /// ```
    /// use bufr_runtime::gts::{Heading, Status};
    ///
    /// let heading: Heading = "ISXD15 EGRR 010300".parse()?;
    /// assert_eq!(heading.ground_gnss_status(), Some(Status::Demonstration));
    /// # Ok::<(), bufr_runtime::gts::Error>(())
    /// ```
    pub fn ground_gnss_status(&self) -> Option<Status> {
        match &self.designator().strip_prefix("ISX")?[1..] {
            "14" => Some(Status::Operational),
            "15" => Some(Status::Demonstration),
            "16" => Some(Status::Test),
            _ => None,
        }
    }

    /// The whole line, without its end.
    pub fn as_str(&self) -> &str {
        ascii(self.text.trim_ascii_end())
    }

    /// The heading that starts `bytes`, and what follows its line.
    pub(super) fn split_line(bytes: &[u8]) -> Option<(Self, &[u8])> {
        let len = bytes.iter().take(Self::LOOKBACK).position(|&byte| byte == b'\n')?;
        let line = str::from_utf8(&bytes[..len]).ok()?;
        Some((line.parse().ok()?, &bytes[len + 1..]))
    }

    fn from_parts(designator: &[u8], origin: &[u8], time: [u8; 3]) -> Result<Self, Error> {
        let is_designator = designator.len() == 6
            && designator[..4].iter().all(u8::is_ascii_uppercase)
            && designator[4..].iter().all(u8::is_ascii_digit);
        if !is_designator {
            return Err(Error::Designator);
        }
        if origin.len() != 4 || !origin.iter().all(|byte| matches!(byte, b'A'..=b'Z' | b'0'..=b'9'))
        {
            return Err(Error::Origin);
        }
        if !matches!(time, [1..=31, 0..=23, 0..=59]) {
            return Err(Error::Time);
        }
        let mut text = [b' '; LONG_LEN];
        text[..6].copy_from_slice(designator);
        text[7..11].copy_from_slice(origin);
        let digits = time.map(|part| [b'0' + part / 10, b'0' + part % 10]);
        text[12..SHORT_LEN].copy_from_slice(digits.as_flattened());
        Ok(Self { text })
    }

    fn pair(&self, at: usize) -> u8 {
        10 * (self.text[at] - b'0') + (self.text[at + 1] - b'0')
    }
}

fn ascii(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}

impl FromStr for Heading {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let mut words = text.split_ascii_whitespace();
        let [designator, origin, time] = [(); 3].map(|()| words.next().unwrap_or("").as_bytes());
        // Day 0 stands for no time at all, so that faults are reported from left to right.
        let time = number(time).filter(|_| time.len() == 6).unwrap_or(0);
        let time = [time / 10_000, time / 100 % 100, time % 100].map(|part| part as u8);
        let heading = Self::from_parts(designator, origin, time)?;
        match (words.next(), words.next()) {
            (None, _) => Ok(heading),
            (Some(group), None) => heading.with_group(group),
            _ => Err(Error::Group),
        }
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.as_str())
    }
}

impl fmt::Debug for Heading {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Heading").field(&self.as_str()).finish()
    }
}
