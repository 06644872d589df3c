//! The size of a message, known at compile time.

use crate::bits::INCREMENT_WIDTH_BITS;
use crate::sections::message_len;
use crate::shape::{Role, Shape};
use crate::{Count, Encode, Encoding, Header};

/// The octets of a message with `subsets` subsets: exact if it is uncompressed, and the most that
/// it can take if it is compressed.
///
/// `counts` has one entry for each delayed replication, in the order of the descriptors, so an
/// outer one comes before those inside it. Any that are left out count as zero. A marker counts as
/// 64 bits. The size is that of the first template in its newest layout, with no leading values.
///
/// ```
/// use bufr_runtime::{Encode, max_len};
/// use bufr_templates::ro::Occultation;
///
/// let buffer = [0u8; max_len::<Occultation>(&Occultation::HEADER, 1, &[200, 3, 150, 100])];
/// assert_eq!(buffer.len(), 11_010);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub const fn max_len<T: Encode>(header: &Header<'_>, subsets: usize, counts: &[usize]) -> usize {
    let mut walk = Walk { counts, subsets, compressed: header.compressed };
    let bits = if subsets == 0 { 0 } else { walk.bits(T::WRITTEN) };
    message_len(header, T::DESCRIPTORS.len(), bits)
}

struct Walk<'a> {
    counts: &'a [usize],
    subsets: usize,
    compressed: bool,
}

impl Walk<'_> {
    const fn bits(&mut self, shape: &Shape) -> usize {
        let mut bits = 0usize;
        let mut index = 0;
        while index < shape.parts.len() {
            bits = bits.saturating_add(match shape.parts[index].role {
                Role::Value { encoding: Encoding::Marker { .. }, .. } => self.field(64, 64),
                Role::Value { encoding, .. } => {
                    // Where all ones is a value, increments may need one more bit to avoid it.
                    let spare = !encoding.is_text() && !encoding.format().has_missing;
                    self.field(encoding.width_bits(), encoding.width_bits() + spare as usize)
                }
                Role::Group(body) => self.bits(body),
                Role::Replication { count: Count::Fixed(count), body } => {
                    self.bits(body).saturating_mul(count as usize)
                }
                Role::Replication { count, body } => {
                    let passes = count.passes(self.next_count());
                    let items = self.bits(body).saturating_mul(passes);
                    items.saturating_add(self.field(count.width_bits() as usize, 0))
                }
                Role::Bitmap(_) => 0,
            });
            index += 1;
        }
        bits
    }

    const fn field(&self, width_bits: usize, increment_bits: usize) -> usize {
        if !self.compressed {
            return width_bits.saturating_mul(self.subsets);
        }
        let increments = increment_bits.saturating_mul(self.subsets);
        increments.saturating_add(width_bits + INCREMENT_WIDTH_BITS as usize)
    }

    const fn next_count(&mut self) -> usize {
        let Some((&count, rest)) = self.counts.split_first() else { return 0 };
        self.counts = rest;
        count
    }
}
