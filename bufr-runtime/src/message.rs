//! One message, split into its sections.

use crate::{DateTime, Descriptor, Error, ErrorKind, Header};

pub(crate) const START: &[u8; 4] = b"BUFR";
pub(crate) const END: &[u8; 4] = b"7777";
pub(crate) const SECTION0_LEN: usize = 8;

/// A borrowed message whose sections have been checked.
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    bytes: &'a [u8],
    header: Header<'a>,
    subsets: u16,
    descriptors: &'a [u8],
    data_start: usize,
    data_end: usize,
    offset: usize,
    max_values: usize,
}

impl<'a> Message<'a> {
    /// The most values that decoding a message yields unless [`with_max_values`](Self::with_max_values)
    /// says otherwise. Compression lets a hundred octets claim billions.
    pub const DEFAULT_MAX_VALUES: usize = 1 << 24;

    /// Reads the message that starts `bytes`, and ignores what follows it.
    ///
    /// # Errors
    ///
    /// If the message is cut short, has an unknown edition, or its section lengths do not fit.
    pub fn parse(bytes: &'a [u8]) -> Result<Self, Error> {
        let mut sections = Sections { body: &[], position: 0 };
        Self::split(bytes, &mut sections).map_err(|kind| match sections.position {
            0 => Error::from(kind),
            position => Error::from(kind).at_bit(8 * position),
        })
    }

    fn split(bytes: &'a [u8], sections: &mut Sections<'a>) -> Result<Self, ErrorKind> {
        if bytes.first_chunk() != Some(START) {
            return Err(ErrorKind::NotBufr);
        }
        let truncated = |needed: usize| ErrorKind::Truncated {
            needed: needed as u32,
            available: bytes.len() as u32,
        };
        let Some(&[_, _, _, _, high, middle, low, edition]) = bytes.first_chunk() else {
            return Err(truncated(SECTION0_LEN));
        };
        if !(2..=4).contains(&edition) {
            return Err(ErrorKind::UnsupportedEdition { edition });
        }
        let len = length([high, middle, low]);
        let bytes = bytes.get(..len).ok_or_else(|| truncated(len))?;
        let Some((body, END)) = bytes.split_last_chunk() else {
            return Err(ErrorKind::NoEndMarker { len: len as u32 });
        };

        *sections = Sections { body, position: SECTION0_LEN };
        let (mut header, has_section2) = if edition == 4 {
            identification_of_edition4(sections.next(1)?)
        } else {
            identification_before_edition4(sections.next(1)?, edition)
        };
        if has_section2 {
            header.section2 = Some(sections.next::<4>(2)?.1);
        }
        let (&[.., high, low, flags], descriptors) = sections.next::<7>(3)?;
        header.observed = flags & 0x80 != 0;
        header.compressed = flags & 0x40 != 0;
        let (_, data) = sections.next::<4>(4)?;
        Ok(Self {
            bytes,
            header,
            subsets: u16::from_be_bytes([high, low]),
            descriptors,
            data_start: sections.position - data.len(),
            data_end: sections.position,
            offset: 0,
            max_values: Self::DEFAULT_MAX_VALUES,
        })
    }

    /// The identification.
    pub fn header(&self) -> &Header<'a> {
        &self.header
    }

    /// The number of subsets.
    pub fn subsets(&self) -> usize {
        usize::from(self.subsets)
    }

    /// The descriptors of Section 3.
    pub fn descriptors(&self) -> Descriptors<'a> {
        Descriptors(self.descriptors.as_chunks().0.iter())
    }

    /// The data of Section 4, after its four octets of heading.
    pub fn data(&self) -> &'a [u8] {
        self.bytes.get(self.data_start..self.data_end).unwrap_or_default()
    }

    /// Where [`data`](Self::data) starts in the message, in octets.
    pub fn data_offset(&self) -> usize {
        self.data_start
    }

    /// The whole message, from `BUFR` to `7777`.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.bytes
    }

    /// Where the message starts in the bytes given to [`messages`](crate::messages), or in the
    /// stream of a `MessageReader`.
    pub fn offset(&self) -> usize {
        self.offset
    }

    /// The most values that decoding may yield.
    pub fn max_values(&self) -> usize {
        self.max_values
    }

    /// The same message with another limit on the values that decoding may yield.
    #[must_use]
    pub fn with_max_values(self, max_values: usize) -> Self {
        Self { max_values, ..self }
    }

    pub(crate) fn at_offset(self, offset: usize) -> Self {
        Self { offset, ..self }
    }
}

/// The descriptors of a message, in order.
#[derive(Clone, Debug)]
pub struct Descriptors<'a>(core::slice::Iter<'a, [u8; 2]>);

impl Iterator for Descriptors<'_> {
    type Item = Descriptor;

    #[inline]
    fn next(&mut self) -> Option<Descriptor> {
        self.0.next().map(|&octets| Descriptor::from_bits(u16::from_be_bytes(octets)))
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        self.0.size_hint()
    }
}

impl ExactSizeIterator for Descriptors<'_> {}

fn length([high, middle, low]: [u8; 3]) -> usize {
    u32::from_be_bytes([0, high, middle, low]) as usize
}

/// A section's fixed octets, and the rest.
type Section<'a, const FIXED: usize> = (&'a [u8; FIXED], &'a [u8]);

struct Sections<'a> {
    body: &'a [u8],
    position: usize,
}

impl<'a> Sections<'a> {
    fn next<const FIXED: usize>(&mut self, section: u8) -> Result<Section<'a, FIXED>, ErrorKind> {
        let rest = self.body.get(self.position..).unwrap_or_default();
        let len = rest.first_chunk().map_or(0, |&octets| length(octets));
        let Some(parts) = rest.get(..len).and_then(<[u8]>::split_first_chunk) else {
            let (len, min, max) = (len as u32, FIXED as u32, rest.len() as u32);
            return Err(ErrorKind::SectionLength { section, len, min, max });
        };
        self.position += len;
        Ok(parts)
    }
}

/// The header, and whether Section 2 is present.
fn identification_of_edition4((octets, local): Section<'_, 22>) -> (Header<'_>, bool) {
    let pair = |at: usize| u16::from_be_bytes([octets[at], octets[at + 1]]);
    let [.., month, day, hour, minute, second] = *octets;
    let header = Header {
        master_table: octets[3],
        centre: pair(4),
        sub_centre: pair(6),
        update_sequence: octets[8],
        category: octets[10],
        international_subcategory: octets[11],
        local_subcategory: octets[12],
        local_version: octets[14],
        section1_local: local,
        ..Header::new(octets[13], DateTime::new(pair(15), month, day, hour, minute, second))
    };
    (header, octets[9] & 0x80 != 0)
}

fn identification_before_edition4(
    (octets, local): Section<'_, 17>,
    edition: u8,
) -> (Header<'_>, bool) {
    let [.., year, month, day, hour, minute] = *octets;
    let year = u16::from(year) + if year < 70 { 2000 } else { 1900 };
    let (centre, sub_centre) = match edition {
        2 => (u16::from_be_bytes([octets[4], octets[5]]), 0),
        _ => (u16::from(octets[5]), u16::from(octets[4])),
    };
    let header = Header {
        edition,
        master_table: octets[3],
        centre,
        sub_centre,
        update_sequence: octets[6],
        category: octets[8],
        local_subcategory: octets[9],
        local_version: octets[11],
        // A lone zero only pads the section to an even length.
        section1_local: if local == [0] { &[] } else { local },
        ..Header::new(octets[10], DateTime::new(year, month, day, hour, minute, 0))
    };
    (header, octets[7] & 0x80 != 0)
}
