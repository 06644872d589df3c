//! Appends short texts with stores of a fixed size, since calls of `memcpy` would take most of
//! the time.

const PADDED_LEN: usize = 32;

/// Text that is appended again and again.
pub struct Padded {
    /// The text and then zeros, or else its start.
    head: [u8; PADDED_LEN],
    head_len: usize,
    rest: Vec<u8>,
}

impl Padded {
    pub fn new(mut octets: Vec<u8>) -> Self {
        let head_len = octets.len().min(PADDED_LEN);
        let rest = octets.split_off(head_len);
        let mut head = [0; PADDED_LEN];
        head[..head_len].copy_from_slice(&octets);
        Self { head, head_len, rest }
    }

    #[inline(always)]
    pub fn append_to(&self, out: &mut Vec<u8>) {
        let len = out.len() + self.head_len;
        out.extend_from_slice(&self.head);
        out.truncate(len);
        if !self.rest.is_empty() {
            out.extend_from_slice(&self.rest);
        }
    }
}
