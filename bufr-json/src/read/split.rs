//! Cuts a stream of JSON into its top-level objects, so that threads can parse them.

use std::io::{BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::nesting::Nesting;
use super::{Error, ErrorKind, Options};

/// Blanks, the brackets and commas of an enclosing array, and the record separator of RFC 7464.
const BETWEEN_OBJECTS: &[u8] = b" \t\r\n[],\x1e";
/// Files joined with `cat` have it in the middle too.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();
const BUFFER_LEN: usize = 1 << 16;

/// The JSON of one message, not yet parsed.
#[derive(Clone, Debug)]
pub struct Object {
    /// Its braces match unless the stream ended first.
    pub(super) text: Vec<u8>,
    pub(super) line: usize,
    /// How many objects it holds, itself included.
    pub(super) objects: usize,
}

impl Object {
    /// The line on which it starts, counted from 1.
    pub fn line(&self) -> usize {
        self.line
    }

    /// The length of its text.
    pub fn len_octets(&self) -> usize {
        self.text.len()
    }
}

/// Finds the messages in a stream of JSON, and holds only one at a time.
///
/// They may stand one on each line, pretty-printed, or in an array. The text is UTF-8, or UTF-16 with
/// a byte-order mark, which is what redirection in PowerShell makes. An error ends the iteration.
#[derive(Debug)]
pub struct Splitter<R> {
    reader: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    line: usize,
    max_len: usize,
    latest_len: usize,
    has_failed: bool,
}

impl<R: Read> Splitter<R> {
    /// [`Options::max_length`] bounds each object, and each run of blanks.
    pub fn new(reader: R, options: &Options) -> Self {
        let utf8 = DecodeReaderBytesBuilder::new().utf8_passthru(true).build(reader);
        let reader = BufReader::with_capacity(BUFFER_LEN, utf8);
        Self { reader, line: 1, max_len: options.max_length, latest_len: 0, has_failed: false }
    }

    fn read_object(&mut self) -> Result<Option<Object>, Error> {
        if !self.seek_object()? {
            return Ok(None);
        }
        // The objects of a file are mostly of a size.
        let mut text = Vec::with_capacity(self.latest_len + self.latest_len / 8);
        let mut nesting = Nesting::default();
        loop {
            let buffer = self.reader.fill_buf()?;
            let end = if buffer.is_empty() { Some(0) } else { nesting.find_end(buffer) };
            let len = end.unwrap_or(buffer.len());
            if text.len() + len > self.max_len {
                return Err(self.too_long());
            }
            text.extend_from_slice(&buffer[..len]);
            self.reader.consume(len);
            if end.is_some() {
                self.latest_len = text.len();
                let line = self.line;
                self.line += nesting.lines;
                return Ok(Some(Object { text, line, objects: nesting.objects }));
            }
        }
    }

    /// Goes to the next opening brace, and tells whether there is one.
    fn seek_object(&mut self) -> Result<bool, Error> {
        let is_filler =
            |byte: &&u8| BETWEEN_OBJECTS.contains(byte) || BYTE_ORDER_MARK.contains(byte);
        let mut skipped = 0;
        while skipped <= self.max_len {
            let buffer = self.reader.fill_buf()?;
            let len = buffer.iter().take_while(is_filler).count();
            self.line += buffer[..len].iter().filter(|&&byte| byte == b'\n').count();
            match buffer[len..] {
                [] if len == 0 => return Ok(false),
                [] => skipped += len,
                [b'{', ..] => {
                    self.reader.consume(len);
                    return Ok(true);
                }
                [b'B', b'U', b'F', ..] => return Err(ErrorKind::AlreadyBufr.into()),
                [found, ..] => return Err(ErrorKind::NotAnObject { line: self.line, found }.into()),
            }
            self.reader.consume(len);
        }
        Err(self.too_long())
    }

    fn too_long(&self) -> Error {
        ErrorKind::TooLong { line: self.line, max_length: self.max_len }.into()
    }
}

impl<R: Read> Iterator for Splitter<R> {
    type Item = Result<Object, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.has_failed {
            return None;
        }
        let outcome = self.read_object();
        self.has_failed = outcome.is_err();
        outcome.transpose()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Gives at most `len` octets at a time.
    struct Trickle<'a> {
        rest: &'a [u8],
        len: usize,
    }

    impl Read for Trickle<'_> {
        fn read(&mut self, buffer: &mut [u8]) -> std::io::Result<usize> {
            let len = self.len.min(buffer.len());
            self.rest.read(&mut buffer[..len])
        }
    }

    #[test]
    fn objects_are_found_wherever_the_buffer_ends() {
        let objects = [r#"{"a":"}\"{\\"}"#, "{\r\n \"b\": [{}, {}]\r\n}", "{}"];
        let text = format!("\u{feff}[{},\n\n{}]\n{}\n", objects[0], objects[1], objects[2]);
        for len in 1..text.len() {
            let mut splitter =
                Splitter::new(Trickle { rest: text.as_bytes(), len }, &Options::default());
            for (expected, place) in objects.iter().zip([(1, 1), (3, 3), (6, 1)]) {
                let object = splitter.next().unwrap().unwrap();
                assert_eq!(object.text, expected.as_bytes());
                assert_eq!((object.line, object.objects), place);
            }
            assert!(splitter.next().is_none());
        }
    }
}
