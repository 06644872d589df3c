//! Writing a message with any descriptors.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use crate::sections::{message_len, write_sections};
use crate::{Descriptor, Error, Header};

/// Puts the sections of a message around data that is already packed.
///
/// It knows no table, so it cannot check that the data fits the descriptors. The data may come from
/// a `DataWriter`, or from [`Message::data`](crate::Message::data) of another message. To write
/// values, use [`Encode`](crate::Encode), or the `Encoder` of `bufr-dynamic`.
///
/// ```
/// use bufr_runtime::{DateTime, Descriptor, Header, Message, MessageWriter};
///
/// let header = Header::new(39, DateTime::new(2026, 1, 15, 12, 0, 0));
/// let temperature = [Descriptor::new(0, 12, 101)];
/// let first = MessageWriter::new(&header, &temperature, 1).write(&28815_u16.to_be_bytes())?;
///
/// // The same data, sent again as a correction.
/// let message = Message::parse(&first)?;
/// let mut header = *message.header();
/// header.update_sequence += 1;
/// let second = MessageWriter::new(&header, &temperature, message.subsets()).write(message.data())?;
/// assert_eq!(Message::parse(&second)?.header().update_sequence, 1);
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
pub struct MessageWriter<'a> {
    header: Header<'a>,
    descriptors: &'a [Descriptor],
    subsets: usize,
}

impl<'a> MessageWriter<'a> {
    /// A writer of a message with this header, and these descriptors and subsets in Section 3.
    pub fn new(header: &Header<'a>, descriptors: &'a [Descriptor], subsets: usize) -> Self {
        Self { header: *header, descriptors, subsets }
    }

    /// The message whose Section 4 holds `data`. A message of no subsets holds no data.
    ///
    /// # Errors
    ///
    /// If the edition is not 3 or 4, a header field does not fit the edition, there are more than
    /// 65,535 subsets, or the message would be longer than BUFR allows.
    #[cfg(feature = "alloc")]
    pub fn write(&self, data: &[u8]) -> Result<Vec<u8>, Error> {
        let mut message = Vec::new();
        self.write_into(data, &mut message)?;
        Ok(message)
    }

    /// Appends the message to `out`.
    ///
    /// # Errors
    ///
    /// As for [`write`](Self::write). `out` is then as it was.
    #[cfg(feature = "alloc")]
    pub fn write_into(&self, data: &[u8], out: &mut Vec<u8>) -> Result<(), Error> {
        let len = self.len_with(data.len());
        crate::sections::append_message(out, len, &mut |out| self.write_to_slice(data, out))
    }

    /// Writes the message to the start of `out` and returns its length. The seven octets after it
    /// may be overwritten.
    ///
    /// # Errors
    ///
    /// If the edition is not 3 or 4, a header field does not fit the edition, there are more than
    /// 65,535 subsets, or the message is longer than BUFR allows or than `out`.
    pub fn write_to_slice(&self, data: &[u8], out: &mut [u8]) -> Result<usize, Error> {
        write_sections(&self.header, self.descriptors, self.subsets, out, &mut |writer| {
            #[cfg(feature = "alloc")]
            writer.many_octets(data);
            #[cfg(not(feature = "alloc"))]
            writer.octets(data);
            Ok(())
        })
    }

    /// The length in octets of the message, if its data takes `data_len` octets.
    pub fn len_with(&self, data_len: usize) -> usize {
        let bits = if self.subsets == 0 { 0 } else { data_len.saturating_mul(8) };
        message_len(&self.header, self.descriptors.len(), bits)
    }
}
