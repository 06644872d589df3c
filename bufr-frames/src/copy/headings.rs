//! Writing messages with the headings that they came with.

use std::io::{self, Write};

use bufr_runtime::gts::{Envelope, Framing, Heading, Sequence};

const STARTING_LINE: &[u8] = b"\x01\r\r\n";

/// Follows the headings of the input. Each message becomes a bulletin of its own.
#[derive(Debug, Default)]
pub struct Headings {
    heading: Option<Heading>,
    /// From the start of the bulletin to the message, if the input has all of that.
    head: Option<Vec<u8>>,
    /// The latest number that was given to a bulletin that came without one.
    sequence: Option<Sequence>,
}

impl Headings {
    /// Forgets the heading of the file before.
    pub fn start_file(&mut self) {
        self.heading = None;
    }

    /// Takes note of what stands `before` the next message, chosen or not.
    pub fn meet(&mut self, before: &[u8]) {
        // Messages that stand back to back are in one bulletin.
        if before.is_empty() {
            return;
        }
        self.heading = Heading::preceding(before);
        let start = before.windows(STARTING_LINE.len()).rposition(|it| it == STARTING_LINE);
        let head = start.map(|start| &before[start..]);
        self.head = head.filter(|head| Heading::preceding(head).is_some()).map(<[u8]>::to_vec);
    }

    /// Writes the latest message, which now has these octets. One without a heading is written bare.
    ///
    /// # Errors
    ///
    /// If `out` fails.
    pub fn write(&mut self, message: &[u8], mut out: impl Write) -> io::Result<()> {
        let Some(heading) = &self.heading else { return out.write_all(message) };
        let sequence = self.sequence.map_or(Sequence::FIRST, Sequence::next);
        self.sequence = Some(sequence);
        // Without a prefix the envelope does not depend on the length, and what came in may go out.
        let envelope =
            Envelope::new(heading, sequence, Framing::Plain, 0).map_err(io::Error::other)?;
        for part in [self.head.as_deref().unwrap_or(envelope.head()), message, envelope.trailer()] {
            out.write_all(part)?;
        }
        Ok(())
    }
}
