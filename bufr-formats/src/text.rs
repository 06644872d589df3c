//! The one place where text files are decoded and cut into lines.

use std::io::{self, BufRead, BufReader, Read};

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

/// Far above any line of our formats. The rest of a longer line is passed over.
const MAX_LINE_LEN: usize = 4096;

/// What a reader notes when it has had to [`guess`].
pub(crate) const GUESSED: &str = "text that is not UTF-8 read as Windows-1252";

/// A line that is not blank, with tabs expanded and no blanks at its end.
#[derive(Clone, Debug)]
pub(crate) struct Line {
    pub number: usize,
    pub text: String,
    /// False if the file ends within the line, or the line is overlong.
    pub whole: bool,
    /// Whether it has octets that are not UTF-8, and were taken for Windows-1252.
    pub guessed: bool,
}

/// Reads UTF-8, UTF-16 with a byte-order mark, or else Windows-1252, with any kind of line end.
pub(crate) struct Lines<R> {
    input: BufReader<DecodeReaderBytes<R, Vec<u8>>>,
    number: usize,
    after_carriage_return: bool,
}

impl<R: Read> Lines<R> {
    pub fn new(input: R) -> Self {
        let input =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
        Self { input: BufReader::new(input), number: 0, after_carriage_return: false }
    }

    /// Fills `bytes` with the next line, and returns whether it is whole. `None` at the end.
    fn read(&mut self, bytes: &mut Vec<u8>) -> io::Result<Option<bool>> {
        bytes.clear();
        loop {
            let buffer = self.input.fill_buf()?;
            if buffer.is_empty() {
                return Ok((!bytes.is_empty()).then_some(false));
            }
            if std::mem::take(&mut self.after_carriage_return) && buffer[0] == b'\n' {
                self.input.consume(1);
                continue;
            }
            let end = buffer.iter().position(|byte| matches!(byte, b'\n' | b'\r'));
            let len = end.unwrap_or(buffer.len());
            bytes.extend_from_slice(&buffer[..len.min(MAX_LINE_LEN - bytes.len())]);
            self.after_carriage_return = buffer.get(len) == Some(&b'\r');
            self.input.consume(len + usize::from(end.is_some()));
            if end.is_some() {
                return Ok(Some(bytes.len() < MAX_LINE_LEN));
            }
        }
    }
}

impl<R: Read> Iterator for Lines<R> {
    type Item = io::Result<Line>;

    fn next(&mut self) -> Option<Self::Item> {
        let mut bytes = Vec::new();
        loop {
            let whole = match self.read(&mut bytes).transpose()? {
                Ok(whole) => whole,
                Err(error) => return Some(Err(error)),
            };
            self.number += 1;
            let utf8 = str::from_utf8(&bytes);
            let guessed = utf8.is_err();
            let text = utf8.map_or_else(|_| tidy(&guess(&bytes)), tidy);
            if !text.is_empty() {
                return Some(Ok(Line { number: self.number, text, whole, guessed }));
            }
        }
    }
}

/// Keeps what is valid UTF-8, and takes the other octets for Windows-1252.
pub(crate) fn guess(bytes: &[u8]) -> String {
    let mut text = String::new();
    for chunk in bytes.utf8_chunks() {
        text += chunk.valid();
        text += &encoding_rs::WINDOWS_1252.decode_without_bom_handling(chunk.invalid()).0;
    }
    text
}

/// Expands tabs, and replaces the look-alikes of blank and minus that editors leave.
fn tidy(text: &str) -> String {
    if text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
        return text.trim_end().to_owned();
    }
    let mut tidy = Vec::new();
    for character in text.chars() {
        match character {
            '\t' => tidy.resize((tidy.len() + 1).next_multiple_of(8), ' '),
            // A byte-order mark stands within a file that was joined from several.
            '\u{feff}' => {}
            '\u{2212}' => tidy.push('-'),
            _ if character.is_whitespace() || matches!(character, '\0' | '\x1a') => tidy.push(' '),
            _ => tidy.push(character),
        }
    }
    String::from_iter(tidy).trim_end().to_owned()
}

/// The whole of a small file, tidied, with its lines where they were.
pub(crate) fn read_all(input: impl Read) -> io::Result<String> {
    let mut text = String::new();
    let mut number = 1;
    for line in Lines::new(input) {
        let line = line?;
        text.extend((number..line.number).map(|_| '\n'));
        text.push_str(&line.text);
        number = line.number;
    }
    Ok(text)
}

/// A finite number, also with Fortran's `D` for the exponent.
pub(crate) fn number(text: &str) -> Option<f64> {
    let parsed = text.parse().or_else(|_| text.replace(['d', 'D'], "e").parse());
    parsed.ok().filter(|value: &f64| value.is_finite())
}

/// Whether this is what Fortran or C print for a value that they cannot show.
pub(crate) fn is_overflow(text: &str) -> bool {
    let is_infinite = || text.parse().is_ok_and(|value: f64| !value.is_finite());
    !text.is_empty() && (text.bytes().all(|byte| byte == b'*') || is_infinite())
}
