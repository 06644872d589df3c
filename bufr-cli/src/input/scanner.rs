//! Finds messages in a stream, as `bufr_runtime::messages` does in a slice.

use std::io::{self, Read};

use bufr_runtime::{Error, ErrorKind, Message};
use memchr::memmem::Finder;

const MARKER: &[u8] = b"BUFR";
const SECTION0_LEN: usize = 8;
/// Room for the longest GTS heading with its length prefix.
const BEFORE_LEN: usize = 128;
const READ_LEN: usize = 1 << 16;

pub struct Candidate<'a> {
    pub offset: u64,
    pub before: &'a [u8],
    pub message: Result<Message<'a>, Error>,
}

/// Holds at most twice the longest message that the stream claims.
pub struct Scanner<R> {
    reader: R,
    finder: Finder<'static>,
    /// Only `..filled` holds input. The rest is kept so that it is zeroed just once.
    buffer: Vec<u8>,
    filled: usize,
    /// Where the search goes on in `buffer`.
    position: usize,
    /// The offset of `buffer` in the stream.
    base: u64,
    /// The offset at which the last sound message ended.
    gap_start: u64,
    max_gap: u64,
    /// Why there is no more to read.
    end: Option<io::Result<()>>,
}

impl<R: Read> Scanner<R> {
    pub fn new(reader: R, max_gap: u64) -> Self {
        Self {
            reader,
            finder: Finder::new(MARKER),
            buffer: vec![0; 2 * READ_LEN],
            filled: 0,
            position: 0,
            base: 0,
            gap_start: 0,
            max_gap,
            end: None,
        }
    }

    pub fn next(&mut self) -> Option<Candidate<'_>> {
        while !self.load_message()? {
            self.position += MARKER.len();
        }
        let (start, offset) = (self.position, self.offset());
        let before_len = (offset - self.gap_start).min(BEFORE_LEN as u64) as usize;
        let message = Message::parse(&self.buffer[start..self.filled]);
        match &message {
            Ok(message) => {
                self.position += message.as_bytes().len();
                self.gap_start = self.base + self.position as u64;
            }
            Err(_) => self.position += MARKER.len(),
        }
        Some(Candidate { offset, before: &self.buffer[start - before_len..start], message })
    }

    /// The length of the stream, or the fault that cut it short.
    pub fn finish(self) -> io::Result<u64> {
        self.end.unwrap_or(Ok(())).map(|()| self.base + self.filled as u64)
    }

    /// Moves to the next marker and loads what it claims. `false` if it is only a word in text.
    fn load_message(&mut self) -> Option<bool> {
        self.seek_marker()?;
        self.load(SECTION0_LEN);
        let section0 = &self.buffer[self.position..self.filled.min(self.position + SECTION0_LEN)];
        let verdict = bufr_runtime::messages(section0).next().and_then(Result::err);
        let Some(error) = verdict.filter(|error| error.offset() == Some(0)) else {
            return Some(false);
        };
        if let ErrorKind::Truncated { needed, .. } = error.kind() {
            self.load(needed as usize);
        }
        Some(true)
    }

    fn seek_marker(&mut self) -> Option<()> {
        loop {
            if self.offset() - self.gap_start > self.max_gap {
                self.end = Some(Err(io::Error::other(format!(
                    "no message in the {} octets after offset {}; a larger --max-gap would read on",
                    self.max_gap, self.gap_start
                ))));
                return None;
            }
            if let Some(at) = self.finder.find(&self.buffer[self.position..self.filled]) {
                self.position += at;
                return Some(());
            }
            if self.end.is_some() {
                return None;
            }
            // The last octets may be the start of a marker.
            self.position = self.position.max(self.filled.saturating_sub(MARKER.len() - 1));
            self.load(MARKER.len());
        }
    }

    fn offset(&self) -> u64 {
        self.base + self.position as u64
    }

    /// Reads until `len` octets follow the position, or the stream ends.
    fn load(&mut self, len: usize) {
        while self.filled - self.position < len && self.end.is_none() {
            self.drop_consumed();
            let room = self.filled..self.filled + READ_LEN;
            if self.buffer.len() < room.end {
                self.buffer.resize(room.end, 0);
            }
            match self.reader.read(&mut self.buffer[room]) {
                Ok(0) => self.end = Some(Ok(())),
                Ok(read) => self.filled += read,
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => self.end = Some(Err(error)),
            }
        }
    }

    /// Never moves more than it drops, so that false markers with long claims take linear time.
    fn drop_consumed(&mut self) {
        let consumed = self.position.saturating_sub(BEFORE_LEN);
        if consumed >= self.filled - consumed {
            self.buffer.copy_within(consumed..self.filled, 0);
            self.base += consumed as u64;
            self.filled -= consumed;
            self.position -= consumed;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const MESSAGE: &[u8] = b"BUFR\0\0\x33\x04\0\0\x16\0\0\x4a\0\0\0\0\0\0\0\x2d\0\x07\xe8\x01\x02\
        \x03\x04\x05\0\0\x09\0\0\x01\x80\x01\x01\0\0\x08\0BUFR7777";

    /// Hands out a few octets at a time, as a pipe may.
    struct Trickle<'a>(&'a [u8], fastrand::Rng);

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            self.0.read(&mut buffer[..self.1.usize(1..90)])
        }
    }

    #[test]
    fn a_stream_gives_what_a_slice_gives() {
        let pieces = [MESSAGE, &MESSAGE[..30], b"BUFR", b"BUF", b"BUFR text", &[0; 200], b"7777"];
        let mut sound = 0;
        for seed in 0..500 {
            let mut random = fastrand::Rng::with_seed(seed);
            let bytes: Vec<u8> =
                (0..20).flat_map(|_| random.choice(pieces).unwrap()).copied().collect();
            let mut scanner = Scanner::new(Trickle(&bytes, random), u64::MAX);
            let mut previous_end = 0;
            for expected in bufr_runtime::messages(&bytes) {
                let found = scanner.next().unwrap();
                let at = found.offset as usize;
                assert_eq!(found.before, &bytes[at.saturating_sub(128).max(previous_end)..at]);
                match expected {
                    Ok(message) => {
                        assert_eq!(at, message.offset());
                        assert_eq!(found.message.unwrap().as_bytes(), message.as_bytes());
                        previous_end = at + message.as_bytes().len();
                        sound += 1;
                    }
                    Err(error) => {
                        assert_eq!(Some(at), error.offset());
                        assert_eq!(found.message.unwrap_err().kind(), error.kind());
                    }
                }
            }
            assert!(scanner.next().is_none());
            assert_eq!(scanner.finish().unwrap(), bytes.len() as u64);
        }
        assert!(sound > 500);
    }

    #[test]
    fn the_buffer_does_not_grow_with_the_stream() {
        let bytes = [MESSAGE, b"BUFR\x01\0\0\x04"].concat().repeat(50_000);
        let mut scanner = Scanner::new(bytes.as_slice(), u64::MAX);
        let mut count = 0;
        while scanner.next().is_some() {
            count += 1;
        }
        assert_eq!(count, 100_000);
        assert!(scanner.buffer.len() < 4 * READ_LEN);
    }
}
