//! From structs to a message.

#[cfg(feature = "alloc")]
use alloc::vec::Vec;

use crate::bits::Writer;
use crate::fields::FieldWriter;
use crate::omitted::{HAS_COMPRESSION, check_compression};
use crate::packer::Template;
use crate::sections::write_message;
use crate::{
    DateTime, Descriptor, Error, ErrorKind, Header, Leading, LeadingGroup, Stream, StructEncoder,
};

/// A struct that can be written as one subset of a compiled template.
///
/// The header decides the edition, whether the data is compressed, and which of the struct's
/// layouts is written. If it has no time, as [`HEADER`](Self::HEADER) has none, Section 1 gets the
/// earliest [`DateTime`] that the subsets hold.
///
/// ```
/// use bufr_runtime::{DateTime, Encode, Number};
/// use bufr_templates::rass::Profile;
///
/// let mut header = Profile::header(DateTime::new(2026, 1, 15, 12, 0, 0));
/// header.centre = 78;
/// let profile = Profile { latitude: Number::new(52.2)?, ..Profile::default() };
/// assert!(Profile::encode(&header, &[profile])?.starts_with(b"BUFR"));
/// # Ok::<(), bufr_runtime::Error>(())
/// ```
pub trait Encode: Template {
    /// What Section 3 will list.
    const DESCRIPTORS: &'static [Descriptor] = Self::SIGNATURE.descriptors;

    /// Every template of the struct. The first is [`DESCRIPTORS`](Self::DESCRIPTORS).
    const TEMPLATES: &'static [&'static [Descriptor]] = Self::ALL_TEMPLATES;

    /// The descriptors that may stand before the template.
    const LEADING: &'static [LeadingGroup] = Self::LEADING_GROUPS;

    /// The template's defaults for Section 1, with no time.
    const HEADER: Header<'static> = Self::DEFAULT_HEADER;

    /// The template's defaults for Section 1, with this time.
    fn header(time: DateTime) -> Header<'static> {
        Header { time, ..Self::HEADER }
    }

    /// Room for the values of these leading `descriptors`, all of them missing.
    ///
    /// # Errors
    ///
    /// If a descriptor is not in [`LEADING`](Self::LEADING), or is given twice.
    fn leading(descriptors: &[Descriptor]) -> Result<Leading, Error> {
        Leading::of(Self::LEADING_GROUPS, descriptors.iter().copied())
    }

    /// Starts a message in another template than the first, or with leading values.
    fn encoder<'a>(header: &Header<'a>) -> StructEncoder<'a, Self> {
        StructEncoder::new(header)
    }

    /// Writes one message.
    ///
    /// The message holds only what the structs hold. Values that a struct does not pick are
    /// written as missing, and descriptors before or after the template are left out. To change a
    /// message and keep all of that, use `edit` in `bufr-dynamic`.
    ///
    /// # Errors
    ///
    /// If a value, text, count or header field is out of range; if compressed subsets differ in
    /// their counts; or if the header names tables that lay the template out differently.
    #[cfg(feature = "alloc")]
    fn encode(header: &Header<'_>, subsets: &[Self]) -> Result<Vec<u8>, Error> {
        let mut message = Vec::new();
        Self::encode_into(header, subsets, &mut message)?;
        Ok(message)
    }

    /// Appends one message to `out`.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode). `out` is then as it was.
    #[cfg(feature = "alloc")]
    fn encode_into(header: &Header<'_>, subsets: &[Self], out: &mut Vec<u8>) -> Result<(), Error> {
        crate::sections::append_message(out, estimated_len(header, subsets), &mut |out| {
            Self::encode_to_slice(header, subsets, out)
        })
    }

    /// Writes one message to the start of `out` and returns its length. The seven octets after it
    /// may be overwritten. [`max_len`](crate::max_len) gives a size that is enough.
    ///
    /// # Errors
    ///
    /// As [`encode`](Self::encode), and with the size needed if `out` is too short.
    fn encode_to_slice(
        header: &Header<'_>,
        subsets: &[Self],
        out: &mut [u8],
    ) -> Result<usize, Error> {
        if const { Self::NEEDS_ENCODER } {
            return StructEncoder::new(header).encode_to_slice(subsets, out);
        }
        check_compression(header)?;
        write_message(header, Self::SIGNATURE, subsets.len(), out, &mut |writer| {
            if HAS_COMPRESSION && header.compressed {
                return write_fields(subsets, writer, true);
            }
            writer.locally(|writer| {
                for (index, subset) in subsets.iter().enumerate() {
                    let written = if Self::SHAPE.is_stateful {
                        write_fields(core::slice::from_ref(subset), writer, false)
                    } else {
                        Self::write(subset, writer)
                    };
                    written.map_err(|error| error.in_subset(index))?;
                }
                Ok(())
            })
        })
    }

    /// Like [`encode_to_slice`](Self::encode_to_slice), but takes each subset, and each of its
    /// levels, from an iterator. The message is uncompressed, whatever the header says. It has
    /// the first template in its newest layout, no leading values, and the header's own time.
    ///
    /// # Errors
    ///
    /// As [`encode_to_slice`](Self::encode_to_slice).
    fn encode_stream(
        header: &Header<'_>,
        subsets: impl IntoIterator<Item: Stream<Self>, IntoIter: ExactSizeIterator>,
        out: &mut [u8],
    ) -> Result<usize, Error> {
        let header = Header { compressed: false, ..*header };
        let mut subsets = subsets.into_iter();
        let expected = subsets.len();
        write_message(&header, Self::SIGNATURE, expected, out, &mut |writer| {
            let mut count = 0;
            for subset in &mut subsets {
                subset.write(writer).map_err(|error| error.in_subset(count))?;
                count += 1;
            }
            if count == expected {
                Ok(())
            } else {
                Err(ErrorKind::WrongCount { count, expected }.into())
            }
        })
    }
}

/// About how many octets a message of `subsets` takes. It is rarely too little.
#[cfg(feature = "alloc")]
pub(crate) fn estimated_len<T: Template>(header: &Header<'_>, subsets: &[T]) -> usize {
    let mut bits = crate::packer::bits_of::<T>(subsets);
    if header.compressed {
        // Each column adds a base and six bits to at most what its values take uncompressed.
        bits = bits.saturating_add(subsets.first().map_or(0, T::bits).saturating_mul(3));
    }
    crate::sections::message_len(header, T::SIGNATURE.descriptors.len(), bits)
}

#[inline(never)]
fn write_fields<T: Template>(
    rows: &[T],
    writer: &mut Writer<'_>,
    compressed: bool,
) -> Result<(), Error> {
    let chunk = &mut [0; _];
    let mut output = FieldWriter::new(writer, T::SHAPE, compressed, chunk)?;
    T::write_fields(rows, |row| row, &mut output);
    output.result
}
