//! The table messages that a chosen message needs.

use std::ops::Range;

use bufr_runtime::Message;

/// More than NCEP's largest tables take. It bounds the memory for a file that has nothing else.
const MAX_MESSAGES: usize = 256;

/// The latest run of messages that [hold tables](bufr_dynamic::holds_tables), as NCEP's files have.
///
/// The messages after them cannot be read without them, so they go wherever one of those goes.
#[derive(Debug, Default)]
pub struct CarriedTables {
    /// Each with its number.
    messages: Vec<(u64, Vec<u8>)>,
    is_complete: bool,
}

impl CarriedTables {
    /// Takes note of the next message of a file, chosen or not.
    pub fn meet(&mut self, message: &Message<'_>, number: u64) {
        let holds_tables = bufr_dynamic::holds_tables(message);
        if holds_tables {
            if self.is_complete || self.messages.len() == MAX_MESSAGES {
                self.messages.clear();
            }
            self.messages.push((number, message.as_bytes().to_vec()));
        }
        self.is_complete = !holds_tables;
    }

    /// The table messages whose numbers lie in `numbers`: those that an output has not had yet.
    pub fn among(&self, numbers: Range<u64>) -> impl Iterator<Item = &[u8]> {
        let wanted = self.messages.iter().filter(move |(number, _)| numbers.contains(number));
        wanted.map(|(_, octets)| &octets[..])
    }
}
