//! Text on its way from a decoding thread to the output.

use super::job::Piece;

/// Large enough that handing it over costs little, and small enough to stay in the cache.
const PIECE_LEN: usize = 1 << 17;

pub struct Text<'a> {
    pub buffer: Vec<u8>,
    emit: &'a mut dyn FnMut(Piece),
}

impl<'a> Text<'a> {
    pub fn new(emit: &'a mut dyn FnMut(Piece)) -> Self {
        Self { buffer: Vec::new(), emit }
    }

    #[inline]
    pub fn pass_on_if_full(&mut self) {
        if self.buffer.len() >= PIECE_LEN {
            self.pass_on();
            self.buffer.reserve(PIECE_LEN + PIECE_LEN / 8);
        }
    }

    pub fn pass_on(&mut self) {
        if !self.buffer.is_empty() {
            (self.emit)(Piece::Text(std::mem::take(&mut self.buffer)));
        }
    }

    /// Sends `piece` after the text so far.
    pub fn emit(&mut self, piece: Piece) {
        self.pass_on();
        (self.emit)(piece);
    }
}
