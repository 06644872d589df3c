//! Finding messages in a stream, and reading them.
//!
//! CREX has no length field, `7777` is a legal value and text may hold plus signs. So only reading
//! a message by its descriptors finds its end.

mod cursor;
mod data;
mod section1;

use std::io::Read;
use std::sync::Arc;

use bufr_runtime::gts::Heading;
use bufr_tables::crex::Descriptor;
use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};

use super::error::{Error, ErrorKind};
use super::form::Form;
use super::message::Message;
use super::resolve::resolve;
use super::tree::Tree;
use cursor::Cursor;
use section1::Section1;

const START_MARKER: &[u8] = b"CREX";
const END_MARKER: &[u8] = b"7777";

/// A message that is cut short may take the start of the next for its values. After an error, the
/// search for a message therefore starts this far back, which is more than the widest text.
const LOOKBACK_AFTER_ERROR: usize = 2048;

/// Reads one message at a time, and passes over whatever lies between them, such as GTS headings.
/// After a damaged message, reading goes on with the next.
///
/// The [module](super) has an example.
pub struct Reader<R> {
    cursor: Cursor<DecodeReaderBytes<R, Vec<u8>>>,
    /// The messages of a file mostly share their descriptors.
    latest: Option<Resolved>,
}

struct Resolved {
    versions: [u8; 2],
    descriptors: Vec<Descriptor>,
    tree: Arc<Tree<Form>>,
}

impl<R: Read> Reader<R> {
    /// The reader has its own buffer, so `input` needs none. UTF-16 is known by its byte-order mark.
    pub fn new(input: R) -> Self {
        let input =
            DecodeReaderBytesBuilder::new().utf8_passthru(true).strip_bom(true).build(input);
        Self { cursor: Cursor::new(input), latest: None }
    }

    /// Moves past the next `CREX` that starts a message. Gives its offset and its heading.
    fn find_message(&mut self) -> Option<(usize, Option<Heading>)> {
        let cursor = &mut self.cursor;
        loop {
            cursor.release(Heading::LOOKBACK);
            cursor.peek(0)?;
            if !cursor.is_at(START_MARKER) {
                cursor.at += 1;
                continue;
            }
            let start = cursor.at;
            let heading = Heading::preceding(cursor.behind(Heading::LOOKBACK));
            cursor.at += START_MARKER.len();
            cursor.skip_blanks();
            // Anything else is the word CREX in some text.
            if cursor.is_at(b"+") || cursor.is_at(b"T00") {
                return Some((start, heading));
            }
        }
    }

    fn read_message(&mut self, start: usize, heading: Option<Heading>) -> Result<Message, Error> {
        expect(&mut self.cursor, b"++", "`++` after CREX")?;
        let section1 = section1::read(&mut self.cursor)?;
        let tree = self.tree_of(&section1)?;
        let Section1 { header, descriptors, subset_count, .. } = section1;

        let cursor = &mut self.cursor;
        let subsets = data::read(cursor, &tree, header.has_check_digits)?;
        if let Some(stated) = subset_count.filter(|&stated| stated != subsets.len()) {
            let kind = ErrorKind::SubsetCount { stated, found: subsets.len() };
            return Err(cursor.error(cursor.at - b"++".len(), kind));
        }
        let supplement = cursor.take(b"SUPP").then(|| supplement(cursor)).transpose()?;
        expect(cursor, END_MARKER, "the final 7777")?;
        let line = cursor.position(start).line;
        Ok(Message { line, heading, header, descriptors, tree, subsets, supplement })
    }

    fn tree_of(&mut self, section1: &Section1) -> Result<Arc<Tree<Form>>, Error> {
        let Section1 { header, descriptors, offsets, .. } = section1;
        let versions = [header.table_version, header.bufr_version];
        if let Some(latest) = &self.latest
            && latest.versions == versions
            && latest.descriptors == *descriptors
        {
            return Ok(Arc::clone(&latest.tree));
        }
        let tree = resolve(header, descriptors)
            .map_err(|fault| self.cursor.error(offsets[fault.index], fault.kind))?;
        if tree.sites.is_empty() {
            return Err(self.cursor.error(offsets[0], ErrorKind::NoValues));
        }
        let resolved = Resolved { versions, descriptors: descriptors.clone(), tree: tree.into() };
        Ok(Arc::clone(&self.latest.insert(resolved).tree))
    }
}

impl<R: Read> Iterator for Reader<R> {
    type Item = Result<Message, Error>;

    fn next(&mut self) -> Option<Self::Item> {
        let Some((start, heading)) = self.find_message() else {
            return self.cursor.take_failure().map(Err);
        };
        let message = self.read_message(start, heading);
        if message.is_err() {
            let back = self.cursor.at.saturating_sub(LOOKBACK_AFTER_ERROR);
            self.cursor.at = back.max(start + START_MARKER.len());
        }
        Some(message)
    }
}

fn expect(cursor: &mut Cursor<impl Read>, word: &[u8], expected: &str) -> Result<(), Error> {
    if cursor.take(word) { Ok(()) } else { Err(cursor.unexpected(cursor.at, expected)) }
}

/// Reads the free text after `SUPP`, up to the `++` that precedes the end marker.
fn supplement(cursor: &mut Cursor<impl Read>) -> Result<Vec<u8>, Error> {
    let start = cursor.at;
    while cursor.peek(0).is_some() && !cursor.is_at(b"CREX++") {
        let end = cursor.at;
        if cursor.is_at(b"++") {
            cursor.at += b"++".len();
            cursor.skip_blanks();
            if cursor.is_at(END_MARKER) {
                return Ok(cursor.slice(start..end).trim_ascii().to_vec());
            }
        }
        cursor.at = end + 1;
    }
    Err(cursor.unexpected(cursor.at, "`++` and 7777 after the SUPP section"))
}
