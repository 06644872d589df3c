//! Finds where a JSON object ends, without parsing it.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, u8x64};

/// One bit of a `u64` stands for each octet of a block.
const BLOCK_LEN: usize = 64;

/// How far the search for the end of an object has come.
#[derive(Debug, Default, PartialEq)]
pub(super) struct Nesting {
    depth: usize,
    pub objects: usize,
    pub lines: usize,
    in_string: bool,
    /// Whether the last octet was the backslash of an escape.
    is_escaped: bool,
}

impl Nesting {
    /// The length of the part of `buffer` that closes the outermost object.
    pub fn find_end(&mut self, buffer: &[u8]) -> Option<usize> {
        dispatch!(Level::new(), simd => self.find_end_by_blocks(simd, buffer))
    }

    #[inline(always)]
    fn find_end_by_blocks<S: Simd>(&mut self, simd: S, buffer: &[u8]) -> Option<usize> {
        let (blocks, rest) = buffer.as_chunks::<BLOCK_LEN>();
        for (index, block) in blocks.iter().enumerate() {
            if !self.pass_plain_block(u8x64::from_slice(simd, block))
                && let Some(len) = self.find_end_by_octets(block)
            {
                return Some(index * BLOCK_LEN + len);
            }
        }
        Some(blocks.len() * BLOCK_LEN + self.find_end_by_octets(rest)?)
    }

    /// Takes a whole block at once. Returns false, and changes nothing, if the block has an escape
    /// or a broken string, or if the object might end in it.
    #[inline(always)]
    fn pass_plain_block<S: Simd>(&mut self, block: u8x64<S>) -> bool {
        // Bit n becomes the parity of the quotation marks up to octet n.
        let mut strings = places(block, b'"') ^ u64::from(self.in_string);
        for step in [1, 2, 4, 8, 16, 32] {
            strings ^= strings << step;
        }
        let line_ends = places(block, b'\n');
        let opened = (places(block, b'{') & !strings).count_ones() as usize;
        let closed = (places(block, b'}') & !strings).count_ones() as usize;
        let is_plain = !self.is_escaped && places(block, b'\\') == 0 && line_ends & strings == 0;
        if !is_plain || closed >= self.depth {
            return false;
        }
        self.depth = self.depth + opened - closed;
        self.objects += opened;
        self.lines += line_ends.count_ones() as usize;
        self.in_string = strings >> (BLOCK_LEN - 1) == 1;
        true
    }

    fn find_end_by_octets(&mut self, octets: &[u8]) -> Option<usize> {
        for (len, octet) in (1..).zip(octets) {
            if std::mem::take(&mut self.is_escaped) {
                continue;
            }
            match (octet, self.in_string) {
                (b'\n', _) => {
                    self.lines += 1;
                    // A string cannot span lines, so a lost quotation mark spoils only its own.
                    self.in_string = false;
                }
                (b'"', _) => self.in_string = !self.in_string,
                (b'\\', true) => self.is_escaped = true,
                (b'{', false) => {
                    self.depth += 1;
                    self.objects += 1;
                }
                (b'}', false) if self.depth == 1 => return Some(len),
                (b'}', false) => self.depth -= 1,
                _ => {}
            }
        }
        None
    }
}

/// A bit for each place in `block` that holds `octet`.
#[inline(always)]
fn places<S: Simd>(block: u8x64<S>, octet: u8) -> u64 {
    block.simd_eq(octet).to_bitmask()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn blocks_give_what_single_octets_give() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut ends = 0;
        for _ in 0..2000 {
            let rarity = random.usize(6..200);
            let octet = |_| *b"{}}\"\\\n".get(random.usize(..rarity)).unwrap_or(&b'a');
            let text: Vec<_> = b"{{{{".iter().copied().chain((0..700).map(octet)).collect();
            let (mut by_blocks, mut by_octets) = (Nesting::default(), Nesting::default());
            let end = by_blocks.find_end(&text);
            assert_eq!(end, by_octets.find_end_by_octets(&text));
            assert_eq!(by_blocks, by_octets);
            ends += usize::from(end.is_some());
        }
        assert!((200..1800).contains(&ends), "{ends} of the texts end");
    }
}
