//! Finding GRIB messages in a stream.

use std::io::{self, Read};

use super::error::Error;
use super::message::{END_MARKER, Message, SECTION_0_LEN};

const START_MARKER: &[u8] = b"GRIB";
const READ_LEN: usize = 1 << 16;

/// Reads one message at a time, and passes over whatever lies between them, such as GTS headings.
///
/// The [module](super) has an example.
#[derive(Debug)]
pub struct Reader<R> {
    input: R,
    buffer: Vec<u8>,
    /// Where the search for the next message starts in `buffer`.
    position: usize,
    /// The offset in the input of the first octet of `buffer`.
    buffer_offset: u64,
    message_offset: u64,
    has_ended: bool,
}

impl<R: Read> Reader<R> {
    /// The longest message that is read: 1 GiB.
    pub const MAX_MESSAGE_LEN: u64 = 1 << 30;

    /// The reader has its own buffer, so `input` needs none.
    pub fn new(input: R) -> Self {
        Self {
            input,
            buffer: Vec::new(),
            position: 0,
            buffer_offset: 0,
            message_offset: 0,
            has_ended: false,
        }
    }

    /// The offset in the input of the latest message, sound or damaged.
    pub fn offset(&self) -> u64 {
        self.message_offset
    }

    /// The next message, or `None` at the end. After a damaged message, reading goes on.
    pub fn next_message(&mut self) -> Option<Result<Message<'_>, Error>> {
        let len = self.find_message().transpose()?;
        let read = &self.buffer[..self.position];
        Some(len.map(|len| Message::new(&read[read.len() - len..], self.message_offset)))
    }

    /// Moves past the next message, and gives its length.
    fn find_message(&mut self) -> Result<Option<usize>, Error> {
        while self.find_marker()? {
            self.fill(SECTION_0_LEN)?;
            let edition = self.unread().get(7).copied();
            if !matches!(edition, Some(1 | 2)) {
                // The word GRIB in some text.
                self.position += START_MARKER.len();
                continue;
            }
            self.message_offset = self.buffer_offset + self.position as u64;
            let len = self.read_whole_message();
            // A damaged length must not hide the messages that follow.
            self.position += *len.as_ref().unwrap_or(&START_MARKER.len());
            return if edition == Some(1) { Err(Error::Edition1) } else { len.map(Some) };
        }
        Ok(None)
    }

    /// Moves to the next `GRIB`, and says whether there is one.
    fn find_marker(&mut self) -> io::Result<bool> {
        loop {
            if let Some(distance) = memchr::memmem::find(self.unread(), START_MARKER) {
                self.position += distance;
                return Ok(true);
            }
            if self.has_ended {
                return Ok(false);
            }
            // A marker may begin in the last three octets.
            self.position += self.unread().len().saturating_sub(START_MARKER.len() - 1);
            self.fill(self.unread().len() + 1)?;
        }
    }

    /// Buffers the message that starts at `position`, checks its end, and gives its length.
    fn read_whole_message(&mut self) -> Result<usize, Error> {
        let stated = match *self.unread() {
            [_, _, _, _, high, middle, low, 1, ..] => {
                u64::from(u32::from_be_bytes([0, high, middle, low]))
            }
            [_, _, _, _, _, _, _, _, ref rest @ ..] if rest.len() >= 8 => {
                rest[..8].iter().fold(0, |len, &octet| len << 8 | u64::from(octet))
            }
            _ => SECTION_0_LEN as u64,
        };
        if stated > Self::MAX_MESSAGE_LEN {
            return Err(Error::MessageTooLong { stated, limit: Self::MAX_MESSAGE_LEN });
        }
        let len = stated as usize;
        self.fill(len)?;
        let found = self.unread().len() as u64;
        let message = self.unread().get(..len).ok_or(Error::Truncated { stated, found })?;
        if len < SECTION_0_LEN + END_MARKER.len() || !message.ends_with(END_MARKER) {
            return Err(Error::NoEndMarker { stated });
        }
        Ok(len)
    }

    fn unread(&self) -> &[u8] {
        &self.buffer[self.position..]
    }

    /// Reads until `len` octets are unread or the input ends. Memory follows what arrives, not what
    /// a message claims.
    fn fill(&mut self, len: usize) -> io::Result<()> {
        while self.unread().len() < len && !self.has_ended {
            if self.position > self.buffer.len() / 2 {
                self.buffer.drain(..self.position);
                self.buffer_offset += std::mem::take(&mut self.position) as u64;
            }
            let filled = self.buffer.len();
            self.buffer.resize(filled + READ_LEN, 0);
            let read = self.input.read(&mut self.buffer[filled..]);
            self.buffer.truncate(filled + read.as_ref().unwrap_or(&0));
            match read {
                Ok(count) => self.has_ended = count == 0,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => {
                    self.has_ended = true;
                    return Err(error);
                }
            }
        }
        Ok(())
    }
}
