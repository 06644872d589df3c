//! The sections of a GRIB message, and the fields that they make.

use super::error::Error;
use super::field::Field;
use super::section::Section;
use super::unpack::Bitmap;

pub(super) const SECTION_0_LEN: usize = 16;
pub(super) const END_MARKER: &[u8] = b"7777";

/// The octets that each section has in every template, by the section's number.
const LEAST_SECTION_LEN: [u64; 8] = [0, 21, 5, 14, 11, 11, 6, 5];

/// A message of GRIB edition 2, from `GRIB` to `7777`. A [`Reader`](super::Reader) finds them.
#[derive(Clone, Copy, Debug)]
pub struct Message<'a> {
    octets: &'a [u8],
    offset: u64,
}

impl<'a> Message<'a> {
    /// `octets` has a whole Section 0, and the end marker after it.
    pub(super) fn new(octets: &'a [u8], offset: u64) -> Self {
        Self { octets, offset }
    }

    /// Where the message starts in the input.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The whole message.
    pub fn as_bytes(&self) -> &'a [u8] {
        self.octets
    }

    /// The fields, of which most messages have one. Nothing is unpacked yet.
    ///
    /// # Errors
    ///
    /// If a section is too short, too long or out of order.
    pub fn fields(&self) -> Result<Vec<Field<'a>>, Error> {
        // A section stays in force until another of its number comes. Each Section 7 ends a field.
        let mut in_force = [Section(&[]); 8];
        let mut earlier_bitmap = None;
        let mut fields = Vec::new();
        let mut previous = 0;
        let mut offset = SECTION_0_LEN;
        while offset < self.octets.len() - END_MARKER.len() {
            let section = self.section_at(offset)?;
            let number = section.number();
            if !may_follow(number, previous) {
                return Err(Error::SectionOrder { found: number, previous });
            }
            let index = usize::from(number);
            in_force[index] = section.require(LEAST_SECTION_LEN[index])?;
            if number == 7 {
                let bitmap = Bitmap::new(in_force[6], earlier_bitmap);
                earlier_bitmap = bitmap.bits().or(earlier_bitmap);
                fields.push(Field {
                    discipline: self.octets[6],
                    identification: in_force[1],
                    grid: in_force[3],
                    product: in_force[4],
                    representation: in_force[5],
                    bitmap,
                    data: section,
                });
            }
            previous = number;
            offset += section.0.len();
        }
        if previous != 7 {
            return Err(Error::SectionOrder { found: 8, previous });
        }
        Ok(fields)
    }

    fn section_at(&self, offset: usize) -> Result<Section<'a>, Error> {
        // With the end marker behind it, even a stub of a section has five octets to look at.
        let start = Section(&self.octets[offset..]);
        let stated = u64::from(start.u32(1));
        let room = start.0.len() - END_MARKER.len();
        if !(5..=room as u64).contains(&stated) {
            return Err(Error::SectionLength { section: start.number(), offset, stated, room });
        }
        Ok(Section(&start.0[..stated as usize]))
    }
}

/// Section 2 is optional, and a further field may begin at Section 2, 3 or 4.
fn may_follow(section: u8, previous: u8) -> bool {
    match previous {
        1 => matches!(section, 2 | 3),
        7 => matches!(section, 2..=4),
        _ => section == previous + 1,
    }
}
