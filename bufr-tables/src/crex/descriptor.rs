//! CREX's descriptors, such as `B12001`.

use std::fmt;
use std::str::FromStr;

use bufr_runtime::Descriptor as BufrDescriptor;

/// A descriptor of CREX: a letter and five characters.
///
/// Unlike BUFR's operators, `C01`, `C02` and `C07` replace what the table says, and hold for the
/// next element only.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Descriptor {
    /// `Bxxyyy`, which is BUFR's element 0 XX YYY.
    Element(BufrDescriptor),
    /// `Dxxyyy`, as 3 XX YYY. Its members may differ from those of BUFR's sequence.
    Sequence(BufrDescriptor),
    /// `Rxxyyy`.
    Replication {
        /// How many of the following descriptors are repeated.
        span: u8,
        /// How often. Zero means that the data gives the count.
        count: u16,
    },
    /// `C01yyy`: the width of the next element, in characters.
    Width(u16),
    /// `C02yyy`: the scale of the next element.
    Scale(i16),
    /// `C07yyy`: the [unit](super::unit) of the next element.
    Unit(u16),
    /// `C05yyy`: a text of so many characters.
    Text(u16),
    /// `C60yyy`: a text of so many national letters.
    NationalText(u16),
    /// `C41` to `C43`, which open or close an event or a categorical forecast. It holds BUFR's
    /// operator of the same meaning, 2 41 000 to 2 43 255.
    Bracket(BufrDescriptor),
}

/// The text is not a descriptor of CREX.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ParseDescriptorError;

impl FromStr for Descriptor {
    type Err = ParseDescriptorError;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        parse(text.as_bytes()).ok_or(ParseDescriptorError)
    }
}

fn parse(text: &[u8]) -> Option<Descriptor> {
    let &[letter, x1, x2, y1, y2, y3] = text else { return None };
    if let Some(places) = text.strip_prefix(b"C02-") {
        return Some(Descriptor::Scale(-number(places)?.cast_signed()));
    }
    let x = u8::try_from(number(&[x1, x2])?).ok()?;
    let y = number(&[y1, y2, y3])?;
    let in_bufr =
        |f| Some(BufrDescriptor::new(f, Some(x).filter(|&x| x < 64)?, y.try_into().ok()?));
    Some(match (letter, x, y) {
        (b'B', ..) => Descriptor::Element(in_bufr(0)?),
        (b'D', ..) => Descriptor::Sequence(in_bufr(3)?),
        (b'R', span, count) => Descriptor::Replication { span, count },
        (b'C', 1, 1..) => Descriptor::Width(y),
        (b'C', 2, _) => Descriptor::Scale(y.cast_signed()),
        (b'C', 5, 1..) => Descriptor::Text(y),
        (b'C', 7, _) => Descriptor::Unit(y),
        (b'C', 41..=43, 0) => Descriptor::Bracket(BufrDescriptor::new(2, x, 0)),
        (b'C', 41..=43, 999) => Descriptor::Bracket(BufrDescriptor::new(2, x, 255)),
        (b'C', 60, 1..) => Descriptor::NationalText(y),
        _ => return None,
    })
}

fn number(digits: &[u8]) -> Option<u16> {
    digits.iter().try_fold(0, |sum, digit| {
        digit.is_ascii_digit().then(|| 10 * sum + u16::from(digit - b'0'))
    })
}

impl fmt::Display for Descriptor {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (letter, x, y): (char, u8, i32) = match *self {
            Self::Element(element) => ('B', element.x(), element.y().into()),
            Self::Sequence(sequence) => ('D', sequence.x(), sequence.y().into()),
            Self::Replication { span, count } => ('R', span, count.into()),
            Self::Width(width) => ('C', 1, width.into()),
            Self::Scale(scale) => ('C', 2, scale.into()),
            Self::Text(len) => ('C', 5, len.into()),
            Self::Unit(figure) => ('C', 7, figure.into()),
            Self::Bracket(operator) => ('C', operator.x(), if operator.y() == 0 { 0 } else { 999 }),
            Self::NationalText(len) => ('C', 60, len.into()),
        };
        write!(out, "{letter}{x:02}{y:03}")
    }
}

impl fmt::Display for ParseDescriptorError {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("a CREX descriptor is B, C, D or R and five digits, such as B12001")
    }
}

impl std::error::Error for ParseDescriptorError {}
