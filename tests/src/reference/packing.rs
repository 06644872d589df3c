//! Values to bits, one bit at a time.

use bitvec::prelude::{BitVec, Msb0};
use bufr_runtime::Format;
use fastrand::Rng;

use super::Style;

/// Six bits state the width of the increments, or the length of differing texts.
pub const MAX_INCREMENT_WIDTH: u8 = 63;

pub fn ones(width: u8) -> u64 {
    (0..width).fold(0, |ones, _| ones << 1 | 1)
}

pub fn is_missing(format: Format, raw: u64) -> bool {
    format.has_missing && raw == ones(format.width_bits)
}

/// The data of Section 4.
pub struct Packing {
    bits: BitVec<u8, Msb0>,
    is_compressed: bool,
    pub style: Style,
}

impl Packing {
    pub fn new(is_compressed: bool, style: Style) -> Self {
        Self { bits: BitVec::new(), is_compressed, style }
    }

    pub fn into_octets(mut self) -> Vec<u8> {
        self.bits.set_uninitialized(false);
        self.bits.into_vec()
    }

    pub fn put(&mut self, value: u64, width: u8) {
        self.bits.extend((0..width).rev().map(|bit| value >> bit & 1 == 1));
    }

    fn takes_liberty(&self, rng: &mut Rng) -> bool {
        self.style == Style::Loose && rng.u8(..3) == 0
    }

    /// One raw value for each subset that is written side by side.
    pub fn numbers(&mut self, format: Format, raws: &[u64], rng: &mut Rng) {
        let least = raws.iter().copied().min().expect("there is a subset");
        self.put(least, format.width_bits);
        if !self.is_compressed {
            return;
        }
        let present = raws.iter().copied().filter(|&raw| !is_missing(format, raw));
        let spread = present.max().unwrap_or(least) - least;
        let is_constant = raws.iter().all(|&raw| raw == least);
        let mut width = (0..=MAX_INCREMENT_WIDTH)
            .find(|&width| is_constant || ones(width) > spread)
            .expect("the spread is bounded");
        if self.takes_liberty(rng) {
            width = rng.u8(width..=MAX_INCREMENT_WIDTH.min(format.width_bits + 3).max(width));
        }
        self.put(width.into(), 6);
        for &raw in raws {
            let increment = if is_missing(format, least) {
                // Under a missing base, the increments mean nothing.
                rng.u64(..)
            } else if is_missing(format, raw) {
                u64::MAX
            } else {
                raw - least
            };
            self.put(increment, width);
        }
    }

    /// One text for each subset that is written side by side. `None` is missing.
    pub fn texts(&mut self, len: usize, texts: &[Option<String>], rng: &mut Rng) {
        let padding = if self.takes_liberty(rng) { 0 } else { b' ' };
        if texts.iter().all(|text| *text == texts[0]) {
            self.text(texts[0].as_deref(), len, padding);
            if self.is_compressed {
                self.put(0, 6);
            }
            return;
        }
        let base = if self.takes_liberty(rng) { texts[0].as_deref() } else { Some("") };
        self.text(base, len, 0);
        let longest = texts.iter().flatten().map(String::len).max().unwrap_or(0);
        let stored_len = if self.takes_liberty(rng) { longest.max(1) } else { len };
        self.put(stored_len as u64, 6);
        for text in texts {
            self.text(text.as_deref(), stored_len, padding);
        }
    }

    fn text(&mut self, text: Option<&str>, len: usize, padding: u8) {
        for index in 0..len {
            let octet = text.map_or(0xff, |text| *text.as_bytes().get(index).unwrap_or(&padding));
            self.put(octet.into(), 8);
        }
    }
}
