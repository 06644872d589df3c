//! Finds messages in a stream, as [`messages`](crate::messages) does in a slice.

use core::fmt;
use std::io::Read;

use memchr::memmem::Finder;

use super::ReadError;
use super::window::{BEHIND_LEN, Window};
use crate::gts::Heading;
use crate::message::{SECTION0_LEN, START};
use crate::scan::is_only_a_word;
use crate::{ErrorKind, Message};

/// Reads messages one at a time from a file, a pipe or any other [`Read`].
///
/// It finds messages among GTS headings, padding and junk, and reads on after a damaged one. It has
/// its own buffer, which never grows beyond about twice the longest length that a message states.
/// A message is given as soon as its last octet has arrived, so a live feed is not held up.
///
/// With the `gzip` feature, `MessageReader::open` and `MessageReader::decompressing` also undo gzip.
///
/// ```
/// use bufr_runtime::{Decode, MessageReader};
/// use bufr_templates::gnss::Observation;
///
/// # use bufr_runtime::{DateTime, Encode};
/// # let header = Observation::header(DateTime::new(2026, 1, 15, 12, 0, 0));
/// # let bytes = Observation::encode(&header, &[Observation::default()])?;
/// # let input = bytes.as_slice();
/// // `input` could be `std::io::stdin()` or a `File`.
/// let mut reader = MessageReader::new(input);
/// while let Some(message) = reader.next_message() {
///     for observation in Observation::decode(&message?)? {
///         println!("{:?} m", observation.zenith_delay().get());
///     }
/// }
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub struct MessageReader<R> {
    window: Window<R>,
    finder: Finder<'static>,
    /// How many messages have been found, damaged ones included.
    count: u64,
    /// The length of what the last call gave out. It is passed on the next call.
    lent_len: usize,
    /// The offset at which the last sound message ended.
    gap_start: u64,
    max_gap: u64,
    max_values: usize,
}

impl<R: Read> MessageReader<R> {
    /// Reads from `stream`, which need not be buffered.
    pub fn new(stream: R) -> Self {
        Self {
            window: Window::new(stream),
            finder: Finder::new(START),
            count: 0,
            lent_len: 0,
            gap_start: 0,
            max_gap: u64::MAX,
            max_values: Message::DEFAULT_MAX_VALUES,
        }
    }

    /// Gives each message this [limit on its values](Message::with_max_values).
    #[must_use]
    pub fn with_max_values(self, max_values: usize) -> Self {
        Self { max_values, ..self }
    }

    /// Gives up once more than `max_gap` octets have gone by without a sound message.
    #[must_use]
    pub fn with_max_gap(self, max_gap: u64) -> Self {
        Self { max_gap, ..self }
    }

    /// The next message, or `None` at the end. Its [`offset`](Message::offset) is that in the stream.
    ///
    /// # Errors
    ///
    /// If the message is damaged, the stream fails, or the gap before a message is too long. It is
    /// always safe to call again: after an error that ends the reading, the result is `None`.
    pub fn next_message(&mut self) -> Option<Result<Message<'_>, ReadError>> {
        Some(self.next_entry()?.map(|entry| entry.message))
    }

    /// The next message with its number and GTS heading, or `None` at the end.
    ///
    /// ```
    /// use bufr_runtime::MessageReader;
    ///
    /// # use bufr_runtime::{DateTime, Encode};
    /// # use bufr_templates::gnss::Observation;
    /// # let header = Observation::header(DateTime::new(2026, 1, 15, 12, 0, 0));
    /// # let message = Observation::encode(&header, &[Observation::default()])?;
    /// let bulletin = [b"ISXD14 EGRR 151200\r\r\n", message.as_slice()].concat();
    /// let mut reader = MessageReader::new(bulletin.as_slice());
    /// let entry = reader.next_entry().unwrap()?;
    /// assert_eq!((entry.number(), entry.offset()), (1, 21));
    /// assert_eq!(entry.heading().unwrap().origin(), "EGRR");
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// As for [`next_message`](Self::next_message).
    pub fn next_entry(&mut self) -> Option<Result<Entry<'_>, ReadError>> {
        self.window.advance(core::mem::take(&mut self.lent_len));
        match self.load_candidate() {
            Ok(true) => Some(self.parse_candidate()),
            Ok(false) => self.window.take_failure().map(|error| Err(error.into())),
            Err(error) => Some(Err(error)),
        }
    }

    /// Moves to the next `BUFR` that is more than a word in text, and loads as much as it claims.
    /// Returns whether there is one.
    fn load_candidate(&mut self) -> Result<bool, ReadError> {
        while self.seek_start()? {
            self.window.load(SECTION0_LEN)?;
            let ahead = self.window.ahead();
            let section0 = ahead.get(..SECTION0_LEN).unwrap_or(ahead);
            if let Err(error) = Message::parse(section0) {
                if is_only_a_word(section0, &error) {
                    self.window.advance(START.len());
                    continue;
                }
                if let ErrorKind::Truncated { needed, .. } = error.kind() {
                    self.window.load(needed as usize)?;
                }
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// Moves to the next `BUFR`, and returns whether there is one.
    fn seek_start(&mut self) -> Result<bool, ReadError> {
        loop {
            let ahead = self.window.ahead();
            let start = self.finder.find(ahead);
            // The last octets may be the first letters of a `BUFR` that has yet to arrive.
            self.window.advance(start.unwrap_or(ahead.len().saturating_sub(START.len() - 1)));
            if self.window.offset() - self.gap_start > self.max_gap {
                self.window.close();
                let offset = core::mem::replace(&mut self.gap_start, self.window.offset());
                return Err(ReadError::Gap { offset, max_gap: self.max_gap });
            }
            if start.is_some() || self.window.has_ended() {
                return Ok(start.is_some());
            }
            self.window.load(START.len())?;
        }
    }

    fn parse_candidate(&mut self) -> Result<Entry<'_>, ReadError> {
        self.count += 1;
        let offset = self.window.offset();
        let message = match Message::parse(self.window.ahead()) {
            Ok(message) => message,
            Err(error) => {
                // Its stated length cannot be trusted, so the next message may lie inside it.
                self.lent_len = START.len();
                return Err(ReadError::Damaged { number: self.count, offset, error });
            }
        };
        let gap = offset - self.gap_start;
        self.lent_len = message.as_bytes().len();
        self.gap_start = offset + self.lent_len as u64;
        let message = message.at_offset(offset.try_into().unwrap_or(usize::MAX));
        Ok(Entry {
            message: message.with_max_values(self.max_values),
            number: self.count,
            offset,
            preceding: self.window.behind(gap.min(BEHIND_LEN as u64) as usize),
        })
    }
}

impl<R> MessageReader<R> {
    /// How many octets have been taken from the stream. At the end, this is its length.
    pub fn octets_read(&self) -> u64 {
        self.window.octets_read()
    }

    /// The stream.
    pub fn get_ref(&self) -> &R {
        &self.window.stream
    }

    /// Gives the stream back. What has been read ahead is lost.
    pub fn into_inner(self) -> R {
        self.window.stream
    }

    #[cfg(test)]
    pub(super) fn capacity(&self) -> usize {
        self.window.capacity()
    }
}

impl<R> fmt::Debug for MessageReader<R> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("MessageReader")
            .field("messages", &self.count)
            .field("octets_read", &self.octets_read())
            .finish_non_exhaustive()
    }
}

/// A message and its place in a stream, as [`MessageReader::next_entry`] gives it.
#[derive(Clone, Copy, Debug)]
pub struct Entry<'a> {
    message: Message<'a>,
    number: u64,
    offset: u64,
    preceding: &'a [u8],
}

impl<'a> Entry<'a> {
    /// The message.
    pub fn message(&self) -> Message<'a> {
        self.message
    }

    /// The number of the message in the stream. It counts from 1, and includes damaged messages.
    pub fn number(&self) -> u64 {
        self.number
    }

    /// Where the message starts in the stream, in octets from 0.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The GTS heading that stands just before the message, if there is one.
    pub fn heading(&self) -> Option<Heading> {
        Heading::preceding(self.preceding)
    }

    /// The octets between the previous sound message and this one, or the last 128 of them.
    pub fn preceding(&self) -> &'a [u8] {
        self.preceding
    }
}
