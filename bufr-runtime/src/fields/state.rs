//! What earlier values of a subset decide about later ones: new references and bitmaps.

pub(super) use implementation::State;

#[cfg(feature = "alloc")]
mod implementation {
    use alloc::vec::Vec;

    use crate::{BitmapOperator, Encoding, ErrorKind, Format};

    #[derive(Debug, Default)]
    pub(crate) struct State {
        /// Most layouts need no state, and keep none.
        active: bool,
        references: Vec<i64>,
        /// How each value that a bitmap can refer to was stored.
        items: Vec<Encoding>,
        /// The number of items before the first bitmap operator.
        anchor: Option<usize>,
        /// `None` for a bit that differs between subsets.
        bitmap: Vec<Option<u64>>,
        kept: Vec<Option<u64>>,
        collecting: bool,
        keeping: bool,
        next_bit: usize,
    }

    impl State {
        pub fn new(active: bool) -> Result<Self, ErrorKind> {
            Ok(Self { active, ..Self::default() })
        }

        #[inline]
        pub fn is_active(&self) -> bool {
            self.active
        }

        pub fn operate(&mut self, operator: BitmapOperator) {
            if !self.active {
                return;
            }
            match operator {
                BitmapOperator::CancelBackReferences => {
                    (self.anchor, self.collecting, self.keeping) = (None, false, false);
                    self.bitmap.clear();
                    self.kept.clear();
                }
                BitmapOperator::CancelReuse => self.kept.clear(),
                BitmapOperator::Reuse => {
                    self.bitmap.clone_from(&self.kept);
                    (self.collecting, self.keeping, self.next_bit) = (false, false, 0);
                }
                _ => {
                    self.anchor.get_or_insert(self.items.len());
                    let follows_keep = self.collecting && self.keeping && self.bitmap.is_empty();
                    self.keeping = operator == BitmapOperator::Keep || follows_keep;
                    if self.keeping {
                        self.kept.clear();
                    }
                    self.bitmap.clear();
                    (self.collecting, self.next_bit) = (true, 0);
                }
            }
        }

        /// How the next value is stored, given what came before.
        pub fn resolve(&mut self, encoding: Encoding) -> Result<Encoding, ErrorKind> {
            let stored = match encoding {
                Encoding::Rebased { width_bits, scale, slot } => {
                    let reference = self.references.get(usize::from(slot)).copied().unwrap_or(0);
                    Encoding::Number(Format::new(width_bits, scale, reference))
                }
                Encoding::Marker { difference } => self.select(difference)?,
                _ => encoding,
            };
            match stored {
                Encoding::Number(_) | Encoding::Text { .. } => {
                    self.collecting &= self.bitmap.is_empty();
                    self.items.push(stored);
                }
                Encoding::BitmapBit => self.items.push(Encoding::Number(stored.format())),
                _ => {}
            }
            Ok(stored)
        }

        pub fn note_count(&mut self, width_bits: u8) {
            if self.active && width_bits > 0 {
                self.items.push(Encoding::Number(Format::counter(width_bits)));
            }
        }

        /// Takes the stored bits of a bitmap bit or new reference, if all subsets share them.
        pub fn observe(&mut self, stored: Encoding, shared: Option<u64>) -> Result<(), ErrorKind> {
            match stored {
                Encoding::BitmapBit if self.collecting => {
                    self.bitmap.push(shared);
                    if self.keeping {
                        self.kept.push(shared);
                    }
                }
                Encoding::NewReference { slot, width_bits } => {
                    let bits = shared.ok_or(ErrorKind::VariesBetweenSubsets)?;
                    let slot = usize::from(slot);
                    self.references.resize(self.references.len().max(slot + 1), 0);
                    self.references[slot] = super::signed(bits, width_bits);
                }
                _ => {}
            }
            Ok(())
        }

        /// The encoding of the next item that the bitmap selects.
        fn select(&mut self, difference: bool) -> Result<Encoding, ErrorKind> {
            let first = self.anchor.and_then(|anchor| anchor.checked_sub(self.bitmap.len()));
            let first = first.ok_or(ErrorKind::BitmapMismatch)?;
            let item = loop {
                let bit = self.bitmap.get(self.next_bit).ok_or(ErrorKind::BitmapMismatch)?;
                self.next_bit += 1;
                if bit.ok_or(ErrorKind::VariesBetweenSubsets)? == 0 {
                    break self.items[first + self.next_bit - 1];
                }
            };
            match item {
                _ if !difference => Ok(item),
                Encoding::Number(Format { width_bits, scale, .. }) if width_bits < 63 => {
                    Ok(Encoding::Number(Format::new(width_bits + 1, scale, -(1 << width_bits))))
                }
                _ => Err(ErrorKind::WrongKind),
            }
        }
    }
}

#[cfg(not(feature = "alloc"))]
mod implementation {
    use crate::{BitmapOperator, Encoding, ErrorKind};

    /// Without a heap there is nowhere to keep state, and layouts that need it are refused.
    #[derive(Debug)]
    pub(crate) struct State;

    impl State {
        pub fn new(active: bool) -> Result<Self, ErrorKind> {
            if active { Err(ErrorKind::NeedsHeap) } else { Ok(Self) }
        }

        #[inline(always)]
        pub fn is_active(&self) -> bool {
            false
        }

        pub fn operate(&mut self, _: BitmapOperator) {}

        pub fn resolve(&mut self, encoding: Encoding) -> Result<Encoding, ErrorKind> {
            Ok(encoding)
        }

        pub fn note_count(&mut self, _: u8) {}

        pub fn observe(&mut self, _: Encoding, _: Option<u64>) -> Result<(), ErrorKind> {
            Ok(())
        }
    }
}

/// The value of a new reference: its first bit is the sign.
pub(super) fn signed(bits: u64, width_bits: u8) -> i64 {
    let sign = 1 << (width_bits - 1);
    let magnitude = (bits & !sign) as i64;
    if bits & sign == 0 { magnitude } else { -magnitude }
}

pub(super) fn sign_and_magnitude(value: i64, width_bits: u8) -> u64 {
    u64::from(value < 0) << (width_bits - 1) | value.unsigned_abs()
}
