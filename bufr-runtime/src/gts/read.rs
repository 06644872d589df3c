//! Finding bulletins.

use super::{Error, Heading, LINE_END, PREFIX_LEN, START, TRAILER, number};
use crate::Message;

/// One whole bulletin, as [`bulletins`] finds it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Bulletin<'a> {
    /// Where its SOH stands.
    pub offset: usize,
    /// The number in the starting line. Real ones include 000, and `---` for none.
    pub sequence: Option<u32>,
    /// The abbreviated heading.
    pub heading: Heading,
    /// All between heading and trailer: usually one message.
    pub body: &'a [u8],
}

/// Finds each bulletin from SOH to ETX, with or without a prefix, in time linear in `bytes`.
///
/// A damaged bulletin gives one error, and the search goes on. For files that keep only the
/// heading's line, see [`Heading::preceding`].
///
/// ```
/// let bytes = b"\x01\r\r\n761\r\r\nIUTG14 EKMI 171117\r\r\nNIL\r\r\n\x03";
/// let bulletin = bufr_runtime::gts::bulletins(bytes).next().unwrap()?;
/// assert_eq!((bulletin.sequence, bulletin.body), (Some(761), &b"NIL"[..]));
/// # Ok::<(), bufr_runtime::gts::Error>(())
/// ```
pub fn bulletins(bytes: &[u8]) -> Bulletins<'_> {
    Bulletins { bytes, position: 0 }
}

/// The iterator of [`bulletins`].
#[derive(Clone, Debug)]
pub struct Bulletins<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Iterator for Bulletins<'a> {
    type Item = Result<Bulletin<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let rest = &self.bytes[self.position..];
        let start =
            memchr::memchr_iter(START[0], rest).find(|&at| rest[at..].starts_with(START))?;
        let stated = rest[..start].last_chunk().and_then(stated_len);
        let offset = self.position + start;
        self.position = offset + START.len();
        Some(self.read(offset, stated))
    }
}

impl core::iter::FusedIterator for Bulletins<'_> {}

impl<'a> Bulletins<'a> {
    fn read(&mut self, offset: usize, stated: Option<usize>) -> Result<Bulletin<'a>, Error> {
        let (sequence, heading, rest) =
            split_head(&self.bytes[self.position..]).ok_or(Error::NoHeading { offset })?;
        self.position = self.bytes.len() - rest.len();
        let head_len = self.position - offset;
        let stated_body =
            stated.and_then(|len| rest.get(..len.checked_sub(head_len)?)?.strip_suffix(TRAILER));
        let body = stated_body.unwrap_or_else(|| &rest[..body_len(rest)]);
        self.position += body.len();
        if !rest[body.len()..].starts_with(TRAILER) {
            return Err(Error::NoTrailer { offset });
        }
        self.position += TRAILER.len();
        let len = self.position - offset;
        match stated {
            Some(stated) if stated != len => Err(Error::Prefix { offset, stated, len }),
            _ => Ok(Bulletin { offset, sequence, heading, body }),
        }
    }
}

fn stated_len(prefix: &[u8; PREFIX_LEN]) -> Option<usize> {
    number(prefix.strip_suffix(b"00")?).map(|len| len as usize)
}

/// The sequence number, which has three or five digits, the heading, and what follows them.
fn split_head(bytes: &[u8]) -> Option<(Option<u32>, Heading, &[u8])> {
    let len = bytes.windows(LINE_END.len()).take(7).position(|end| end == LINE_END)?;
    let (heading, rest) = Heading::split_line(&bytes[len + LINE_END.len()..])?;
    Some((number(bytes[..len].trim_ascii()), heading, rest))
}

/// The distance to a trailer, the next bulletin or the end. The data of a message can look like
/// either, so messages are stepped over.
fn body_len(bytes: &[u8]) -> usize {
    let mut rest = bytes;
    while !(rest.is_empty() || rest.starts_with(TRAILER) || rest.starts_with(START)) {
        rest = &rest[Message::parse(rest).map_or(1, |message| message.as_bytes().len())..];
    }
    bytes.len() - rest.len()
}
