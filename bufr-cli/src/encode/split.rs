//! Cuts a stream of JSON into its top-level objects, so that threads can parse them.

use std::io::BufRead;

use anyhow::{bail, ensure};

/// The bytes that end a run inside an object. Everything else is passed over quickly.
const STRUCTURE: [bool; 256] = {
    let (mut table, mut index) = ([false; 256], 0);
    while index < 5 {
        table[b"{}\"\\\n"[index] as usize] = true;
        index += 1;
    }
    table
};
/// Blanks, the brackets and commas of an enclosing array, and the record separator of RFC 7464.
const BETWEEN_OBJECTS: &[u8] = b" \t\r\n[],\x1e";
/// Files joined with `cat` have it in the middle too.
const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// Deeper than any template.
const MAX_PATH_STEPS: usize = 16;

/// The text of one object, whose braces match unless the stream ended first.
pub struct Object {
    pub text: Vec<u8>,
    /// Where it starts, counting from 1.
    pub line: usize,
    /// How many objects it holds, itself included.
    pub objects: usize,
}

pub struct Splitter<R> {
    reader: R,
    line: usize,
    max_len: usize,
}

#[derive(Default)]
struct Nesting {
    depth: usize,
    objects: usize,
    lines: usize,
    in_string: bool,
    escaped: bool,
}

impl<R: BufRead> Splitter<R> {
    /// `max_len` bounds each object, and each run of blanks.
    pub fn new(reader: R, max_len: usize) -> Self {
        Self { reader, line: 1, max_len }
    }

    pub fn next(&mut self) -> anyhow::Result<Option<Object>> {
        if !self.seek_object()? {
            return Ok(None);
        }
        let (mut text, mut nesting) = (Vec::new(), Nesting::default());
        loop {
            let buffer = self.reader.fill_buf()?;
            let end = if buffer.is_empty() { Some(0) } else { nesting.find_end(buffer) };
            let len = end.unwrap_or(buffer.len());
            ensure!(text.len() + len <= self.max_len, self.too_long());
            text.extend_from_slice(&buffer[..len]);
            self.reader.consume(len);
            if end.is_some() {
                let line = self.line;
                self.line += nesting.lines;
                return Ok(Some(Object { text, line, objects: nesting.objects }));
            }
        }
    }

    fn seek_object(&mut self) -> anyhow::Result<bool> {
        let mut skipped = 0;
        loop {
            let buffer = self.reader.fill_buf()?;
            let is_filler =
                |byte: &&u8| BETWEEN_OBJECTS.contains(byte) || BYTE_ORDER_MARK.contains(byte);
            let len = buffer.iter().take_while(is_filler).count();
            self.line += memchr::memchr_iter(b'\n', &buffer[..len]).count();
            match buffer[len..] {
                [] if len == 0 => return Ok(false),
                [] => skipped += len,
                [b'{', ..] => {
                    self.reader.consume(len);
                    return Ok(true);
                }
                [b'B', b'U', b'F', ..] => {
                    bail!("this is BUFR already; `bufr decode` reads it")
                }
                [byte, ..] => bail!(
                    "line {}: found `{}` where a message should start with `{{`",
                    self.line,
                    byte.escape_ascii()
                ),
            }
            self.reader.consume(len);
            ensure!(skipped <= self.max_len, self.too_long());
        }
    }

    fn too_long(&self) -> String {
        format!(
            "line {}: no message ends within {} octets; check the braces, or raise --max-length",
            self.line, self.max_len
        )
    }
}

impl Nesting {
    /// The length of the part of `buffer` that closes the outermost object.
    fn find_end(&mut self, buffer: &[u8]) -> Option<usize> {
        let mut at = usize::from(std::mem::take(&mut self.escaped));
        loop {
            at += buffer.get(at..)?.iter().position(|&byte| STRUCTURE[usize::from(byte)])? + 1;
            match (buffer[at - 1], self.in_string) {
                // A string cannot span lines, so a lost quotation mark spoils only its own.
                (b'\n', _) => (self.lines, self.in_string) = (self.lines + 1, false),
                (b'"', _) => self.in_string = !self.in_string,
                (b'\\', true) => (self.escaped, at) = (at == buffer.len(), at + 1),
                (b'{', false) => (self.depth, self.objects) = (self.depth + 1, self.objects + 1),
                (b'}', false) if self.depth == 1 => return Some(at),
                (b'}', false) => self.depth -= 1,
                _ => {}
            }
        }
    }
}

/// The keys and indices that lead to where `text` stops, such as `subsets[0].latitude`.
pub fn path_at_end(text: &[u8]) -> String {
    enum Step<'a> {
        Key(Option<&'a [u8]>),
        Index(usize),
    }
    let (mut steps, mut rest, mut string) = (Vec::new(), text, &b""[..]);
    while let [byte, after @ ..] = rest {
        rest = after;
        match (byte, steps.last_mut()) {
            (b'"', _) => {
                let mut len = 0;
                while rest.get(len).is_some_and(|&byte| byte != b'"') {
                    len += if rest[len] == b'\\' { 2 } else { 1 };
                }
                (string, rest) =
                    (rest.get(..len).unwrap_or(rest), rest.get(len + 1..).unwrap_or(b""));
            }
            (b'{', _) => steps.push(Step::Key(None)),
            (b'[', _) => steps.push(Step::Index(0)),
            (b'}' | b']', _) => drop(steps.pop()),
            (b':', Some(Step::Key(key))) => *key = Some(string),
            (b',', Some(Step::Key(key))) => *key = None,
            (b',', Some(Step::Index(index))) => *index += 1,
            _ => {}
        }
    }
    let spell = |step: &Step<'_>| match step {
        Step::Key(None) => String::new(),
        Step::Key(Some(key)) => format!(".{}", String::from_utf8_lossy(key)),
        Step::Index(index) => format!("[{index}]"),
    };
    steps
        .iter()
        .take(MAX_PATH_STEPS)
        .map(spell)
        .collect::<String>()
        .trim_start_matches('.')
        .to_owned()
}

#[cfg(test)]
mod tests {
    use std::io::BufReader;

    use super::*;

    #[test]
    fn objects_are_found_wherever_the_buffer_ends() {
        let objects = [r#"{"a":"}\"{\\"}"#, "{\r\n \"b\": [{}, {}]\r\n}", "{}"];
        let text = format!("\u{feff}[{},\n\n{}]\n{}\n", objects[0], objects[1], objects[2]);
        for capacity in 1..text.len() {
            let mut splitter =
                Splitter::new(BufReader::with_capacity(capacity, text.as_bytes()), 99);
            for (expected, place) in objects.iter().zip([(1, 1), (3, 3), (6, 1)]) {
                let object = splitter.next().unwrap().unwrap();
                assert_eq!(object.text, expected.as_bytes());
                assert_eq!((object.line, object.objects), place);
            }
            assert!(splitter.next().unwrap().is_none());
        }
    }

    #[test]
    fn a_path_names_the_value_just_read() {
        assert_eq!(path_at_end(br#"{"a":[{"b":1},{"c":"]\",","d":[1,2"#), "a[1].d[1]");
        assert_eq!(path_at_end(br#"{"a":{"b":1,"unknown""#), "a");
    }
}
