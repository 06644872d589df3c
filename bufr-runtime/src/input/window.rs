//! The part of a stream that is in memory.

use alloc::vec::Vec;
use std::io::{self, Read};

/// How much is asked of the stream at a time.
pub(super) const READ_LEN: usize = 1 << 16;
/// How much is kept behind the position: room for the longest GTS heading with its length prefix.
pub(super) const BEHIND_LEN: usize = 128;

/// A buffer that slides along a stream.
///
/// ```text
/// buffer:  | passed ... | behind | ahead ......... | spare ... |
///          0                     position          filled
///          ^ offset `base` of the stream
/// ```
pub(super) struct Window<R> {
    pub stream: R,
    /// The spare part stays in the vector, so that it is zeroed only once.
    buffer: Vec<u8>,
    base: u64,
    position: usize,
    filled: usize,
    has_ended: bool,
    /// The error that ended the stream. It waits until all that came before it has been given out.
    failure: Option<io::Error>,
}

impl<R> Window<R> {
    pub fn new(stream: R) -> Self {
        Self {
            stream,
            buffer: Vec::new(),
            base: 0,
            position: 0,
            filled: 0,
            has_ended: false,
            failure: None,
        }
    }

    /// The offset of the position in the stream.
    pub fn offset(&self) -> u64 {
        self.base + self.position as u64
    }

    pub fn octets_read(&self) -> u64 {
        self.base + self.filled as u64
    }

    pub fn ahead(&self) -> &[u8] {
        &self.buffer[self.position..self.filled]
    }

    /// The `len` octets before the position. At most [`BEHIND_LEN`] are sure to be there.
    pub fn behind(&self, len: usize) -> &[u8] {
        &self.buffer[self.position - len..self.position]
    }

    pub fn advance(&mut self, len: usize) {
        debug_assert!(len <= self.ahead().len());
        self.position += len;
    }

    pub fn has_ended(&self) -> bool {
        self.has_ended
    }

    pub fn take_failure(&mut self) -> Option<io::Error> {
        self.failure.take()
    }

    /// Reads no more, and drops what lies ahead.
    pub fn close(&mut self) {
        self.has_ended = true;
        self.failure = None;
        self.position = self.filled;
    }

    #[cfg(test)]
    pub fn capacity(&self) -> usize {
        self.buffer.len()
    }

    /// Never moves more than it drops, so that false markers with long claims take linear time.
    fn drop_passed(&mut self) {
        let passed = self.position.saturating_sub(BEHIND_LEN);
        if passed >= self.filled - passed {
            self.buffer.copy_within(passed..self.filled, 0);
            self.base += passed as u64;
            self.filled -= passed;
            self.position -= passed;
        }
    }
}

impl<R: Read> Window<R> {
    /// Reads until `len` octets lie ahead or the stream ends. It fails only where a later call
    /// may succeed.
    pub fn load(&mut self, len: usize) -> io::Result<()> {
        while self.ahead().len() < len && !self.has_ended {
            self.drop_passed();
            let room = self.filled..self.filled + READ_LEN;
            if self.buffer.len() < room.end {
                self.buffer.resize(room.end, 0);
            }
            match self.stream.read(&mut self.buffer[room]) {
                Ok(0) => self.has_ended = true,
                Ok(read) => self.filled += read,
                Err(error) => match error.kind() {
                    io::ErrorKind::Interrupted => {}
                    io::ErrorKind::WouldBlock | io::ErrorKind::TimedOut => return Err(error),
                    _ => {
                        self.has_ended = true;
                        self.failure = Some(error);
                    }
                },
            }
        }
        Ok(())
    }
}
