//! The 16-bit names of elements, replications, operators and sequences.

use core::{fmt, str::FromStr};

/// A descriptor, F XX YYY.
///
/// ```
/// use bufr_runtime::Descriptor;
///
/// let temperature: Descriptor = "0 12 101".parse()?;
/// assert_eq!(temperature, Descriptor::new(0, 12, 101));
/// assert_eq!(temperature.to_string(), "012101");
/// assert_eq!(format!("{temperature:#}"), "0 12 101");
/// # Ok::<(), bufr_runtime::ParseDescriptorError>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Descriptor(u16);

impl Descriptor {
    /// The descriptor with these parts. To check parts that come from input, parse their text.
    ///
    /// # Panics
    ///
    /// If `f` is above 3 or `x` above 63.
    pub const fn new(f: u8, x: u8, y: u8) -> Self {
        assert!(f < 4 && x < 64, "a descriptor has F up to 3 and X up to 63");
        Self((f as u16) << 14 | (x as u16) << 8 | y as u16)
    }

    /// The descriptor that Section 3 stores as `bits`.
    pub const fn from_bits(bits: u16) -> Self {
        Self(bits)
    }

    /// The form that Section 3 stores.
    pub const fn to_bits(self) -> u16 {
        self.0
    }

    /// The kind: 0 element, 1 replication, 2 operator, 3 sequence.
    pub const fn f(self) -> u8 {
        (self.0 >> 14) as u8
    }

    /// The class, the number of replicated descriptors, or the operation.
    pub const fn x(self) -> u8 {
        (self.0 >> 8) as u8 & 63
    }

    /// The entry, the number of passes, or the operand.
    pub const fn y(self) -> u8 {
        self.0 as u8
    }

    /// Whether this is an element or sequence in the range that WMO leaves to the centres.
    pub const fn is_local(self) -> bool {
        matches!(self.f(), 0 | 3) && (self.x() >= 48 || self.y() >= 192)
    }
}

impl fmt::Display for Descriptor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let gap = if out.alternate() { " " } else { "" };
        write!(out, "{}{gap}{:02}{gap}{:03}", self.f(), self.x(), self.y())
    }
}

impl fmt::Debug for Descriptor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:01}{:02}{:03}", self.f(), self.x(), self.y())
    }
}

/// Reads `012101`, `0 12 101`, `0-12-101`, and `12101` or `1001` with the leading zeros lost.
impl FromStr for Descriptor {
    type Err = ParseDescriptorError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let number = |digits: &str| {
            let plain = digits.len() <= 6 && digits.bytes().all(|byte| byte.is_ascii_digit());
            digits.parse::<u32>().ok().filter(|_| plain).ok_or(ParseDescriptorError)
        };
        let mut parts = text.trim().split([' ', '-', '\u{a0}']).filter(|part| !part.is_empty());
        let (f, x, y) = match (parts.next(), parts.next(), parts.next(), parts.next()) {
            (Some(digits), None, ..) if digits == text.trim() => {
                let fxy = number(digits)?;
                (fxy / 100_000, fxy / 1000 % 100, fxy % 1000)
            }
            (Some(f), Some(x), Some(y), None) => (number(f)?, number(x)?, number(y)?),
            _ => return Err(ParseDescriptorError),
        };
        if f > 3 || x > 63 || y > 255 {
            return Err(ParseDescriptorError);
        }
        Ok(Self::new(f as u8, x as u8, y as u8))
    }
}

/// Text that is not a descriptor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseDescriptorError;

impl fmt::Display for ParseDescriptorError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(
            "expected a descriptor FXXYYY such as 012101, with F up to 3, XX up to 63 and YYY up to 255",
        )
    }
}

impl core::error::Error for ParseDescriptorError {}
