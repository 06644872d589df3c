//! What a decoding thread hands to the thread that writes.

use super::blocks::Block;
use super::spares::Spares;
use crate::input::Fault;

/// Large enough that handing it over costs little, and small enough to stay in the cache.
pub const TEXT_LEN: usize = 1 << 17;

static SPARE_TEXTS: Spares<Vec<u8>> = Spares::new();

pub enum Piece {
    Text(Vec<u8>),
    StartTable(Block),
    #[cfg(feature = "parquet")]
    Rows(Result<bufr_frames::parquet::Part, bufr_frames::Error>),
    /// How many subsets the batch has written.
    Subsets(u64),
    Failure(anyhow::Error),
    Warning(Fault),
}

/// Takes back the text of a piece that has been written.
pub fn recycle(mut text: Vec<u8>) {
    text.clear();
    SPARE_TEXTS.keep(text);
}

/// Sends pieces in order, and gathers text until there is enough for one.
pub struct Outbox<'a> {
    pub text: Vec<u8>,
    pub courier: Courier<'a>,
}

/// Apart from the text, so that a writer can hold the one and call the other.
pub struct Courier<'a>(&'a mut dyn FnMut(Piece));

impl Courier<'_> {
    /// Sends `text`, and leaves an empty buffer in its place.
    pub fn send_text(&mut self, text: &mut Vec<u8>) {
        if !text.is_empty() {
            (self.0)(Piece::Text(std::mem::take(text)));
            *text = SPARE_TEXTS.take().unwrap_or_default();
        }
    }
}

impl<'a> Outbox<'a> {
    pub fn new(emit: &'a mut dyn FnMut(Piece)) -> Self {
        Self { text: SPARE_TEXTS.take().unwrap_or_default(), courier: Courier(emit) }
    }

    #[inline]
    pub fn send_text_if_full(&mut self) {
        if self.text.len() >= TEXT_LEN {
            self.courier.send_text(&mut self.text);
        }
    }

    /// Sends `piece` after the text so far.
    pub fn send(&mut self, piece: Piece) {
        self.courier.send_text(&mut self.text);
        (self.courier.0)(piece);
    }
}

impl Drop for Outbox<'_> {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.text));
    }
}
