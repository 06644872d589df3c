//! The lines of a text of any usual encoding, read one at a time.

use std::io::{self, BufRead, BufReader, Cursor, Read};

use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::mapping::{Error, ErrorKind};

/// Far above any row. It bounds the memory that a file without line ends takes.
pub(super) const MAX_LINE_LEN: usize = 1 << 22;

/// How the workbooks of Excel and LibreOffice start.
const WORKBOOKS: [&[u8]; 2] = [b"PK\x03\x04", b"\xd0\xcf\x11\xe0"];

pub(super) struct Lines<'a> {
    input: BufReader<Box<dyn Read + 'a>>,
    octets: Vec<u8>,
    /// The present line, without its end, and its number from 1.
    pub text: String,
    pub number: u64,
    /// Whether the present line is not UTF-8.
    pub is_guessed: bool,
    /// Whether the last line ended in a carriage return, to which a line feed may belong.
    is_after_return: bool,
    is_put_back: bool,
}

impl<'a> Lines<'a> {
    pub fn new(mut input: Box<dyn Read + 'a>) -> Result<Self, Error> {
        let mut start = Vec::new();
        input.by_ref().take(4).read_to_end(&mut start)?;
        if WORKBOOKS.contains(&start.as_slice()) {
            return Err(ErrorKind::NotText.into());
        }
        // UTF-16 without a byte-order mark is given one.
        let mark: &[u8] = match start[..] {
            [1..=255, 0, ..] => b"\xff\xfe",
            [0, 1..=255, ..] => b"\xfe\xff",
            _ => b"",
        };
        let decoded = DecodeReaderBytesBuilder::new()
            .utf8_passthru(true)
            .strip_bom(true)
            .build(Cursor::new([mark, &start].concat()).chain(input));
        Ok(Self {
            input: BufReader::with_capacity(1 << 16, Box::new(decoded)),
            octets: Vec::new(),
            text: String::new(),
            number: 0,
            is_guessed: false,
            is_after_return: false,
            is_put_back: false,
        })
    }

    /// Moves to the next line, if there is one. It never waits for more than that line's end.
    pub fn advance(&mut self) -> Result<bool, Error> {
        if std::mem::take(&mut self.is_put_back) {
            return Ok(true);
        }
        if !self.read_octets()? {
            return Ok(false);
        }
        self.number += 1;
        self.text.clear();
        let utf8 = str::from_utf8(&self.octets);
        self.is_guessed = utf8.is_err();
        match utf8 {
            // Joined files have a byte-order mark in the middle, and DOS ends a file with Ctrl-Z.
            Ok(text) => self.text.push_str(text.trim_matches(['\u{feff}', '\u{1a}', '\0'])),
            Err(_) => self.text.push_str(&bufr_tables::decode_text(&self.octets)),
        }
        Ok(true)
    }

    /// Makes the present line the next one too.
    pub fn put_back(&mut self) {
        self.is_put_back = true;
    }

    fn read_octets(&mut self) -> Result<bool, Error> {
        self.octets.clear();
        loop {
            let available = match self.input.fill_buf() {
                Err(error) if error.kind() == io::ErrorKind::Interrupted => continue,
                other => other?,
            };
            let Some(&first) = available.first() else { return Ok(!self.octets.is_empty()) };
            if std::mem::take(&mut self.is_after_return) && first == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = memchr::memchr2(b'\n', b'\r', available);
            let len = end.unwrap_or(available.len());
            self.octets.extend_from_slice(&available[..len]);
            if self.octets.len() > MAX_LINE_LEN {
                return Err(
                    ErrorKind::LineTooLong { line: self.number + 1, max: MAX_LINE_LEN }.into()
                );
            }
            self.is_after_return = available.get(len) == Some(&b'\r');
            self.input.consume(len + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(true);
            }
        }
    }
}
