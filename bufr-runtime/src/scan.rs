//! Finding messages among headings, padding and junk.

use crate::message::START;
use crate::{Error, ErrorKind, Message};

/// Finds each message in `bytes`, in time linear in their length.
///
/// A damaged message gives one error, and the search goes on just after its `BUFR`. The word `BUFR`
/// in running text is passed over. To read a file or a pipe without loading it whole, use
/// `MessageReader`.
///
/// ```
/// let bytes = b"IUTG14 EKMI 171200\r\r\nBUFR\0\0\x40\x04 cut short";
/// let errors: Vec<_> = bufr_runtime::messages(bytes).filter_map(Result::err).collect();
/// assert_eq!(errors[0].offset(), Some(21));
/// ```
pub fn messages(bytes: &[u8]) -> Messages<'_> {
    Messages { bytes, position: 0 }
}

/// The iterator of [`messages`].
#[derive(Clone, Debug)]
pub struct Messages<'a> {
    bytes: &'a [u8],
    position: usize,
}

impl<'a> Iterator for Messages<'a> {
    type Item = Result<Message<'a>, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        loop {
            let start = self.position + find_start(self.bytes.get(self.position..)?)?;
            let candidate = self.bytes.get(start..)?;
            self.position = start + START.len();
            match Message::parse(candidate) {
                Ok(message) => {
                    self.position = start + message.as_bytes().len();
                    return Some(Ok(message.at_offset(start)));
                }
                Err(error) if is_only_a_word(candidate, &error) => {}
                Err(error) => return Some(Err(error.at_offset(start))),
            }
        }
    }
}

impl core::iter::FusedIterator for Messages<'_> {}

fn find_start(bytes: &[u8]) -> Option<usize> {
    memchr::memchr_iter(START[0], bytes)
        .find(|&at| bytes.get(at..).is_some_and(|rest| rest.starts_with(START)))
}

/// Editions are small numbers, so four more characters of text cannot be a length and an edition.
pub(crate) fn is_only_a_word(candidate: &[u8], error: &Error) -> bool {
    let is_text = |byte: &u8| *byte >= b' ' || byte.is_ascii_whitespace();
    let after = candidate.get(START.len()..).unwrap_or_default();
    match error.kind() {
        ErrorKind::UnsupportedEdition { .. } | ErrorKind::Truncated { needed: 8, .. } => {
            !after.is_empty() && after.iter().take(4).all(is_text)
        }
        _ => false,
    }
}
