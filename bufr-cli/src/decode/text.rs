//! Text on its way from a decoding thread to the output.

use super::job::Piece;
use super::spares::Spares;

/// Large enough that handing it over costs little, and small enough to stay in the cache.
const PIECE_LEN: usize = 1 << 17;

static SPARES: Spares<Vec<u8>> = Spares::new();

/// Takes back the text of a piece that has been written.
pub fn recycle(mut buffer: Vec<u8>) {
    buffer.clear();
    SPARES.keep(buffer);
}

pub struct Text<'a> {
    pub buffer: Vec<u8>,
    emit: &'a mut dyn FnMut(Piece),
}

impl<'a> Text<'a> {
    pub fn new(emit: &'a mut dyn FnMut(Piece)) -> Self {
        Self { buffer: SPARES.take().unwrap_or_default(), emit }
    }

    #[inline]
    pub fn pass_on_if_full(&mut self) {
        if self.buffer.len() >= PIECE_LEN {
            self.pass_on();
        }
    }

    fn pass_on(&mut self) {
        if !self.buffer.is_empty() {
            (self.emit)(Piece::Text(std::mem::take(&mut self.buffer)));
            self.buffer = SPARES.take().unwrap_or_default();
        }
    }

    /// Sends `piece` after the text so far.
    pub fn emit(&mut self, piece: Piece) {
        self.pass_on();
        (self.emit)(piece);
    }
}

impl Drop for Text<'_> {
    fn drop(&mut self) {
        recycle(std::mem::take(&mut self.buffer));
    }
}
