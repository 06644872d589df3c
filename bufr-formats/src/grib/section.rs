//! Numbers at fixed places in a section.

use super::error::Error;

/// One section with its five octets of length and number.
///
/// Octets count from 1, as in WMO's manual, so that the code can be read beside the templates.
#[derive(Clone, Copy, Debug)]
pub(super) struct Section<'a>(pub &'a [u8]);

impl<'a> Section<'a> {
    pub fn number(self) -> u8 {
        self.octet(5)
    }

    /// Checks the length. The other methods may then read up to octet `needed`.
    pub fn require(self, needed: u64) -> Result<Self, Error> {
        if (self.0.len() as u64) < needed {
            return Err(Error::ShortSection { section: self.number(), len: self.0.len(), needed });
        }
        Ok(self)
    }

    pub fn octet(self, at: usize) -> u8 {
        self.0[at - 1]
    }

    pub fn u16(self, at: usize) -> u16 {
        u16::from_be_bytes([self.octet(at), self.octet(at + 1)])
    }

    pub fn u32(self, at: usize) -> u32 {
        u32::from(self.u16(at)) << 16 | u32::from(self.u16(at + 2))
    }

    /// Two octets with the sign in the top bit, not in two's complement (regulation 92.1.5).
    pub fn signed(self, at: usize) -> i32 {
        let stored = self.u16(at);
        let magnitude = i32::from(stored & 0x7fff);
        if stored & 0x8000 == 0 { magnitude } else { -magnitude }
    }

    pub fn rest(self, from: usize) -> &'a [u8] {
        &self.0[from - 1..]
    }
}
