//! Writing the octets around a message.

use core::fmt;

use super::heading::LONG_LEN;
use super::{Error, Heading, LINE_END, MAX_LEN, PREFIX_LEN, START, TRAILER};

/// The starting line with its three digits, and the end of the heading's line.
const FIXED_LEN: usize = START.len() + 3 + 2 * LINE_END.len();

/// A channel sequence number, which cycles from 001 to 999.
///
/// ```
/// use bufr_runtime::gts::Sequence;
///
/// assert_eq!(Sequence::new(999).map(Sequence::next), Some(Sequence::FIRST));
/// assert_eq!(Sequence::FIRST.next().to_string(), "002");
/// ```
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Sequence(u16);

impl Sequence {
    /// 001.
    pub const FIRST: Self = Self(1);

    /// `None` unless `number` is 1 to 999.
    pub const fn new(number: u16) -> Option<Self> {
        if matches!(number, 1..=999) { Some(Self(number)) } else { None }
    }

    /// The number.
    pub const fn get(self) -> u16 {
        self.0
    }

    /// The number of the next bulletin.
    #[must_use]
    pub const fn next(self) -> Self {
        Self(self.0 % 999 + 1)
    }
}

impl fmt::Display for Sequence {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:03}", self.0)
    }
}

/// How bulletins follow one another in a file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Framing {
    /// Back to back.
    Plain,
    /// Each after ten octets that give its length, as exchange by FTP requires.
    Prefixed,
}

impl Framing {
    /// The octets that follow the last bulletin of a file.
    pub const fn end_of_file(self) -> &'static [u8] {
        match self {
            Self::Plain => b"",
            Self::Prefixed => b"00000000",
        }
    }
}

/// What turns a message into a bulletin: send [`head`](Self::head), the message and
/// [`trailer`](Self::trailer). The [module](super) has an example.
#[derive(Clone, Copy, Debug)]
pub struct Envelope {
    head: [u8; PREFIX_LEN + FIXED_LEN + LONG_LEN],
    len: usize,
}

impl Envelope {
    /// The envelope for a message, or several, of `body_len` octets.
    ///
    /// # Errors
    ///
    /// If the bulletin would be longer than [`MAX_LEN`].
    pub fn new(
        heading: &Heading,
        sequence: Sequence,
        framing: Framing,
        body_len: usize,
    ) -> Result<Self, Error> {
        let heading = heading.as_str().as_bytes();
        let len = body_len.saturating_add(FIXED_LEN + heading.len() + TRAILER.len());
        if len > MAX_LEN {
            return Err(Error::TooLong { len });
        }
        let mut envelope = Self { head: [0; _], len: 0 };
        if framing == Framing::Prefixed {
            envelope.push(&digits::<8>(len));
            envelope.push(b"00");
        }
        for part in [START, &digits::<3>(sequence.0.into()), LINE_END, heading, LINE_END] {
            envelope.push(part);
        }
        Ok(envelope)
    }

    /// The prefix if there is one, the starting line and the heading.
    pub fn head(&self) -> &[u8] {
        &self.head[..self.len]
    }

    /// CR CR LF ETX.
    pub fn trailer(&self) -> &'static [u8] {
        TRAILER
    }

    fn push(&mut self, part: &[u8]) {
        self.head[self.len..][..part.len()].copy_from_slice(part);
        self.len += part.len();
    }
}

fn digits<const COUNT: usize>(mut number: usize) -> [u8; COUNT] {
    let mut digits = [b'0'; COUNT];
    for digit in digits.iter_mut().rev() {
        *digit += (number % 10) as u8;
        number /= 10;
    }
    digits
}
