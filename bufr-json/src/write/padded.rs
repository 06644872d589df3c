//! Appends short texts with stores of a fixed size, since calls of `memcpy` would take most of
//! the time.

const PADDED_LEN: usize = 32;

/// Text that is appended again and again.
pub struct Padded {
    octets: Vec<u8>,
    len: usize,
}

impl Padded {
    pub fn new(mut octets: Vec<u8>) -> Self {
        let len = octets.len();
        octets.resize(len.next_multiple_of(PADDED_LEN), 0);
        Self { octets, len }
    }

    #[inline]
    pub fn append_to(&self, out: &mut Vec<u8>) {
        let len = out.len() + self.len;
        for chunk in self.octets.as_chunks::<PADDED_LEN>().0 {
            out.extend_from_slice(chunk);
        }
        out.truncate(len);
    }
}
