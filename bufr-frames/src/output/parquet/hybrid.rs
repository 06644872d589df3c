//! Parquet's encoding of small integers, which mixes runs with packed bits. It holds the indices
//! into a dictionary, and the levels that say which rows have a value.
//!
//! ```text
//! run:     varint(length * 2)      the value, in whole octets
//! packed:  varint(groups * 2 + 1)  groups of eight values, the lowest bits first
//! ```

/// Values are packed in groups of this many. Only the last group of all may be padded.
const GROUP_LEN: usize = 8;
/// More equal values than this make a run.
const LONGEST_PACKED: usize = 2 * GROUP_LEN;

/// Gathers the integers first, since their width is not known until the last has come.
#[derive(Default)]
pub(super) struct Hybrid {
    packed: Vec<u32>,
    runs: Vec<Run>,
}

struct Run {
    /// How many packed values go before it. It is a whole number of groups.
    start: usize,
    value: u32,
    len: usize,
}

impl Hybrid {
    /// Appends `value`, `count` times over.
    #[inline(always)]
    pub fn push(&mut self, value: u32, count: usize) {
        if count <= LONGEST_PACKED {
            // One store of a fixed size is faster than a loop.
            let end = self.packed.len() + count;
            self.packed.extend_from_slice(&[value; LONGEST_PACKED]);
            return self.packed.truncate(end);
        }
        let start = self.packed.len().next_multiple_of(GROUP_LEN);
        self.runs.push(Run { start, value, len: count - (start - self.packed.len()) });
        self.packed.resize(start, value);
    }

    /// Every value must fit in `width_bits`.
    pub fn append_to(&self, out: &mut Vec<u8>, width_bits: u32) {
        let mut done = 0;
        for run in &self.runs {
            append_packed(out, &self.packed[done..run.start], width_bits);
            done = run.start;
            append_varint(out, run.len as u64 * 2);
            out.extend_from_slice(&run.value.to_le_bytes()[..width_bits.div_ceil(8) as usize]);
        }
        append_packed(out, &self.packed[done..], width_bits);
    }
}

fn append_packed(out: &mut Vec<u8>, values: &[u32], width_bits: u32) {
    if values.is_empty() {
        return;
    }
    let groups = values.len().div_ceil(GROUP_LEN);
    append_varint(out, groups as u64 * 2 + 1);
    let end = out.len() + groups * width_bits as usize;
    let (mut waiting, mut waiting_bits) = (0_u64, 0);
    for &value in values {
        waiting |= u64::from(value) << waiting_bits;
        waiting_bits += width_bits;
        if waiting_bits >= u32::BITS {
            out.extend_from_slice(&(waiting as u32).to_le_bytes());
            waiting >>= u32::BITS;
            waiting_bits -= u32::BITS;
        }
    }
    out.extend_from_slice(&waiting.to_le_bytes());
    out.resize(end, 0);
}

/// Seven bits to an octet, the lowest first. The eighth says that more follow.
pub(super) fn append_varint(out: &mut Vec<u8>, mut number: u64) {
    while number > 0x7f {
        out.push(number as u8 | 0x80);
        number >>= 7;
    }
    out.push(number as u8);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_example_of_the_specification_is_packed_alike() {
        let mut hybrid = Hybrid::default();
        (0..8).for_each(|value| hybrid.push(value, 1));
        hybrid.push(5, 100);
        let mut out = Vec::new();
        hybrid.append_to(&mut out, 3);
        assert_eq!(out, [3, 0b1000_1000, 0b1100_0110, 0b1111_1010, 0xc8, 1, 5]);
    }
}
