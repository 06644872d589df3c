//! Fields of 1 to 64 bits, an octet at a time. On a 32-bit chip this takes half the flash of words.

/// The integer at bit `position`, with zeros beyond the end.
#[inline(always)]
pub(super) fn load(bytes: &[u8], position: usize, width_bits: u32) -> u64 {
    let octet = |at: usize| u32::from(bytes.get(at).copied().unwrap_or(0));
    let end = position + width_bits as usize;
    let mut at = position / 8;
    let mut value = 0;
    // The bits of the octet before `at` that belong to the field.
    let mut latest = octet(at) & 0xff >> (position % 8);
    loop {
        at += 1;
        if 8 * at >= end {
            let after = 8 * at - end;
            return value << (8 - after) | u64::from(latest >> after);
        }
        value = value << 8 | u64::from(latest);
        latest = octet(at);
    }
}

/// Stores `bits` at bit `position`, and zeros in the rest of their last octet. What lies beyond the
/// end of `out` is dropped.
#[inline(always)]
pub(super) fn store(out: &mut [u8], position: usize, bits: u64, width_bits: u32) {
    let used = position % 8;
    let mut at = position / 8;
    let mut rest = bits << (64 - width_bits);
    // The next octet is cut from the low 16 bits of this.
    let mut window = u32::from(out.get(at).copied().unwrap_or(0)) >> (8 - used);
    while 8 * at < position + width_bits as usize
        && let Some(octet) = out.get_mut(at)
    {
        window = window << 8 | (rest >> 56) as u32;
        *octet = (window >> used) as u8;
        rest <<= 8;
        at += 1;
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Writer, bits_at};

    #[test]
    fn octets_and_words_agree_at_every_position_and_width() {
        let mut rng = fastrand::Rng::with_seed(8);
        for _ in 0..2000 {
            let len = rng.usize(..40);
            let mut by_word = [0xa5; 40];
            let mut by_octet = [0x5b; 40];
            let mut writer = Writer::new(&mut by_word[..len]);
            while writer.position < 8 * len {
                let position = writer.position;
                let width_bits = rng.u32(1..=64);
                let bits = rng.u64(..) >> (64 - width_bits);
                writer.put_wide(bits, width_bits);
                super::store(&mut by_octet[..len], position, bits, width_bits);
                let loaded = super::load(&by_octet[..len], position, width_bits);
                assert_eq!(loaded, bits_at(writer.out, position, width_bits));
            }
            assert_eq!(by_octet[..len], by_word[..len]);
        }
    }
}
