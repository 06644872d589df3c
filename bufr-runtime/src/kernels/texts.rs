//! Compressed texts that are stored shorter than their element.

/// The octets that are moved at a time, and so the room that is needed after the last text.
pub(crate) const TEXT_SLACK: usize = 16;

/// Spreads `count` texts of `stored_len` octets, which lie end to end, to `len` octets each, and
/// pads them with blanks. Both buffers need [`TEXT_SLACK`] octets after their texts.
pub(crate) fn pad_texts(
    stored: &[u8],
    stored_len: usize,
    count: usize,
    out: &mut [u8],
    len: usize,
) {
    const BLANKS: u128 = u128::from_le_bytes([b' '; TEXT_SLACK]);
    out[..count * len].fill(b' ');
    // A text's last piece may spill blanks over the start of the next text, so it goes first.
    for offset in (0..stored_len).step_by(TEXT_SLACK).rev() {
        let kept = u128::MAX >> (8 * (offset + TEXT_SLACK).saturating_sub(stored_len));
        for row in 0..count {
            let from = stored[row * stored_len + offset..].first_chunk().expect("there is slack");
            let piece = u128::from_le_bytes(*from) & kept | BLANKS & !kept;
            out[row * len + offset..][..TEXT_SLACK].copy_from_slice(&piece.to_le_bytes());
        }
    }
}
