//! Cutting a file at message boundaries, for readers that share no memory.

use std::io::Read;
use std::ops::Range;
use std::sync::Arc;

use bufr_runtime::{MessageReader, ReadError};

/// A run of whole messages that can be read without the rest of their file. [`split`] makes it.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FilePart {
    octets: Range<u64>,
    numbers: Range<u64>,
    tables: Arc<[u8]>,
}

impl FilePart {
    /// Where it lies in the stream. Each part starts where the one before it ends.
    pub fn octets(&self) -> Range<u64> {
        self.octets.clone()
    }

    /// The numbers of its messages in the stream. They count from 1, and include damaged messages.
    pub fn numbers(&self) -> Range<u64> {
        self.numbers.clone()
    }

    /// The earlier messages that carry its tables, end to end. A reader must see these first, and
    /// takes no rows from them. Most files have none.
    pub fn tables(&self) -> &[u8] {
        &self.tables
    }

    fn is_at_least(&self, len_octets: u64) -> bool {
        !self.numbers.is_empty() && self.octets.end - self.octets.start >= len_octets
    }

    fn following(&self, tables: Arc<[u8]>) -> Self {
        let octets = self.octets.end..self.octets.end;
        let numbers = self.numbers.end..self.numbers.end;
        Self { octets, numbers, tables }
    }
}

/// Cuts a stream into parts that end with the first message to reach `len_octets`.
///
/// There is always at least one part. No data is unpacked. Damaged messages stay in their parts, so
/// that whoever reads those finds them. A set of embedded tables is never parted from the first
/// message after it.
///
/// ```
/// use bufr_runtime::MessageReader;
///
/// # let message = include_bytes!("../../samples/synthetic-rass.bufr");
/// let file = message.repeat(5);
/// let parts = bufr_frames::split(&mut MessageReader::new(&file[..]), 2 * message.len() as u64)?;
/// let numbers: Vec<_> = parts.iter().map(|part| part.numbers()).collect();
/// assert_eq!(numbers, [1..3, 3..5, 5..6]);
/// # Ok::<(), bufr_runtime::ReadError>(())
/// ```
///
/// # Errors
///
/// If the stream fails, or the gap before a message is too long.
pub fn split<R: Read>(
    messages: &mut MessageReader<R>,
    len_octets: u64,
) -> Result<Vec<FilePart>, ReadError> {
    let mut parts = Vec::new();
    let mut part = FilePart { octets: 0..0, numbers: 1..1, tables: Arc::default() };
    let mut tables_in_force = Arc::<[u8]>::default();
    let mut arriving_tables = Vec::new();
    let mut count = 0;
    while let Some(next) = messages.next_entry() {
        let entry = match next {
            Ok(entry) => entry,
            Err(ReadError::Damaged { number, .. }) => {
                count = number;
                continue;
            }
            Err(error) => return Err(error),
        };
        count = entry.number();
        let message = entry.message();
        let holds_tables = bufr_dynamic::holds_tables(&message);
        if arriving_tables.is_empty() && part.is_at_least(len_octets) {
            // A new set replaces the old one. Read straight after it, the two would count as one.
            let tables = if holds_tables { Arc::default() } else { tables_in_force.clone() };
            let next = part.following(tables);
            parts.push(std::mem::replace(&mut part, next));
        }
        if holds_tables {
            arriving_tables.extend_from_slice(message.as_bytes());
        } else if !arriving_tables.is_empty() {
            tables_in_force = std::mem::take(&mut arriving_tables).into();
        }
        part.octets.end = entry.offset() + message.as_bytes().len() as u64;
        part.numbers.end = count + 1;
    }
    part.octets.end = messages.octets_read();
    part.numbers.end = count + 1;
    parts.push(part);
    Ok(parts)
}
