//! One field of every subset, as compression stores it.
//!
//! ```text
//! | base, as wide as the element | width, 6 bits | increment 1 | increment 2 | ...
//! ^ base                                         ^ increments
//! ```
//!
//! A subset's raw value is the base plus its increment, and an increment of all ones is missing. A
//! width of 0 means that every subset has the base. For text the width counts octets.

use super::{Cause, Fault, Reader, bits_at, octets_at};
use crate::format::ones;
#[cfg(feature = "alloc")]
use crate::kernels;
use crate::kernels::Increments;
use crate::omitted::HAS_COMPRESSION;
use crate::values::{is_missing_text, is_padding};
use crate::{Encoding, Format};

/// Where a column's base and increments lie. An uncompressed value is a base without increments.
///
/// Only a [`Reader`] makes one, after it has checked that all these bits are there.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Packed {
    pub base: usize,
    pub increments: usize,
    pub increment_bits: usize,
}

/// A field that has been located and not yet converted.
#[derive(Clone, Copy)]
pub(crate) struct Located {
    /// With markers and new references resolved.
    pub stored: Encoding,
    pub packed: Packed,
}

impl Packed {
    /// One value at `position`, which stands for all subsets.
    #[inline(always)]
    pub fn single(position: usize) -> Self {
        Self { base: position, increments: position, increment_bits: 0 }
    }

    #[inline]
    pub fn is_constant(self) -> bool {
        !HAS_COMPRESSION || self.increment_bits == 0
    }

    #[inline]
    pub fn base(self, reader: &Reader<'_>, format: Format) -> u64 {
        bits_at(reader.bytes, self.base, format.width_bits.into())
    }

    #[inline]
    pub fn position(self, subset: usize) -> usize {
        if self.is_constant() { self.base } else { self.increments + subset * self.increment_bits }
    }

    /// The raw value of one subset.
    pub fn raw(self, reader: &Reader<'_>, format: Format, subset: usize) -> Result<u64, Fault> {
        let base = self.base(reader, format);
        if self.is_constant() {
            return Ok(base);
        }
        let position = self.position(subset);
        let width_bits = self.increment_bits as u32;
        let increment = bits_at(reader.bytes, position, width_bits);
        let headroom = format.all_ones() - base;
        if increment == ones(width_bits) {
            return Ok(format.all_ones());
        }
        if increment <= headroom {
            return Ok(base + increment);
        }
        // Regulation 94.1.7: a missing base makes all values missing.
        if headroom == 0 && format.has_missing {
            return Ok(base);
        }
        Err(Fault { position, cause: Cause::Overflow { subset, width_bits: format.width_bits } })
    }

    /// The raw values of the subsets from `first` on.
    #[cfg(feature = "alloc")]
    fn raws(
        self,
        reader: &Reader<'_>,
        format: Format,
        first: usize,
        out: &mut [u64],
    ) -> Result<(), Fault> {
        if cfg!(not(target_os = "none")) {
            let increments = self.increments(reader, format);
            if self.is_constant() {
                out.fill(increments.base);
                return Ok(());
            }
            if kernels::unpack(reader.bytes, self.position(first), increments, out) {
                return Ok(());
            }
        }
        for (index, raw) in out.iter_mut().enumerate() {
            *raw = self.raw(reader, format, first + index)?;
        }
        Ok(())
    }

    /// The physical values of the subsets from `first` on. `spare` must be at least as long.
    #[cfg(feature = "alloc")]
    pub fn doubles(
        self,
        reader: &Reader<'_>,
        format: Format,
        first: usize,
        out: &mut [f64],
        spare: &mut [u64],
    ) -> Result<(), Fault> {
        let position = self.position(first);
        let increments = self.increments(reader, format);
        if self.is_constant()
            || !kernels::unpack_doubles(reader.bytes, position, increments, &format, out)
        {
            let raws = &mut spare[..out.len()];
            self.raws(reader, format, first, raws)?;
            kernels::cut(raws, 0, &format, out);
        }
        Ok(())
    }

    #[inline]
    pub fn increments(self, reader: &Reader<'_>, format: Format) -> Increments {
        let base = self.base(reader, format);
        Increments { base, width_bits: self.increment_bits as u32, all_ones: format.all_ones() }
    }

    /// The raw value on which all subsets must agree.
    pub fn shared(self, reader: &Reader<'_>, format: Format) -> Result<u64, Fault> {
        let raw = self.raw(reader, format, 0)?;
        if self.is_constant() || reader.is_checked {
            return Ok(raw);
        }
        for subset in 1..reader.subsets {
            if self.raw(reader, format, subset)? != raw {
                return Err(Fault {
                    position: self.position(subset),
                    cause: Cause::Varies { subset },
                });
            }
        }
        Ok(raw)
    }

    /// The text of one subset. Differing texts are stored whole, whatever the base holds, and may
    /// have another length than their element.
    #[inline]
    pub fn text(self, reader: &Reader<'_>, subset: usize, out: &mut [u8]) -> Result<(), Fault> {
        let stored = if self.is_constant() { out.len() } else { self.increment_bits / 8 };
        let (head, padding) = out.split_at_mut(stored.min(out.len()));
        octets_at(reader.bytes, self.position(subset), head);
        if !padding.is_empty() {
            padding.fill(padding_for(head));
        }
        self.check_excess(reader, subset, out.len())
    }

    /// Like [`text`](Self::text), for all subsets, if their texts differ and have at most `len` octets.
    #[cfg(feature = "alloc")]
    pub fn all_texts(
        self,
        reader: &Reader<'_>,
        len: usize,
        out: &mut [u8],
        spare: &mut alloc::vec::Vec<u8>,
    ) {
        let from = &reader.bytes[self.increments / 8..];
        let shift = self.increments as u32 % 8;
        let stored = self.increment_bits / 8;
        if stored == len {
            return kernels::shift_octets(from, shift, out);
        }
        spare.resize(stored * reader.subsets, 0);
        kernels::shift_octets(from, shift, spare);
        out.fill(b' ');
        for (row, text) in out.chunks_exact_mut(len).zip(spare.chunks_exact(stored)) {
            row[..stored].copy_from_slice(text);
            if text[0] == 0xff {
                row[stored..].fill(padding_for(text));
            }
        }
    }

    /// A text may be longer than its element only by padding, or if it is missing.
    #[inline]
    fn check_excess(self, reader: &Reader<'_>, subset: usize, max: usize) -> Result<(), Fault> {
        let position = self.position(subset);
        let len = self.increment_bits / 8;
        if !HAS_COMPRESSION || len <= max {
            return Ok(());
        }
        let mut is_missing = true;
        let mut is_padded = true;
        for index in 0..len {
            let octet = bits_at(reader.bytes, position + 8 * index, 8) as u8;
            is_missing &= octet == 0xff;
            is_padded &= index < max || is_padding(octet);
        }
        if is_missing || is_padded {
            return Ok(());
        }
        Err(Fault {
            position,
            cause: Cause::TextTooLong { subset, len: len as u8, max: max as u8 },
        })
    }

    /// Proves that reading any subset will succeed.
    // Out of line, it takes no stack in each level of the recursive pass that calls it.
    #[cfg_attr(target_os = "none", inline(never))]
    pub fn check(self, reader: &Reader<'_>, encoding: Encoding) -> Result<(), Fault> {
        let format = encoding.format();
        if self.is_constant() {
            return Ok(());
        }
        if encoding.is_text() {
            let len = encoding.width_bits() / 8;
            return (0..reader.subsets)
                .try_for_each(|subset| self.check_excess(reader, subset, len));
        }
        // Mostly no increment can overflow. A microcontroller saves the flash of this shortcut.
        let largest_increment = ones(self.increment_bits as u32) - 1;
        if cfg!(not(target_os = "none"))
            && largest_increment <= format.all_ones() - self.base(reader, format)
        {
            return Ok(());
        }
        (0..reader.subsets).try_for_each(|subset| self.raw(reader, format, subset).map(drop))
    }
}

/// A missing text stays missing when it is made longer.
fn padding_for(text: &[u8]) -> u8 {
    if is_missing_text(text) { 0xff } else { b' ' }
}
