//! Writing the sections around the data.

use crate::bits::Writer;
use crate::message::{END, SECTION0_LEN, START};
use crate::signature::Signature;
use crate::{Descriptor, Error, ErrorKind, Header};

const MAX_LEN: usize = (1 << 24) - 1;

/// A section's length with the padding that editions before 4 need.
const fn padded(edition: u8, len: usize) -> usize {
    if edition < 4 { len + len % 2 } else { len }
}

const fn section1_len(header: &Header<'_>) -> usize {
    padded(header.edition, if header.edition < 4 { 17 } else { 22 } + header.section1_local.len())
}

/// The octets of a whole message.
pub(crate) const fn message_len(header: &Header<'_>, descriptors: usize, bits: usize) -> usize {
    let section2 = match header.section2 {
        Some(contents) => padded(header.edition, 4 + contents.len()),
        None => 0,
    };
    let section3 = 7 + 2 * descriptors;
    let section4 = 4 + bits.div_ceil(8);
    let body = section1_len(header)
        + section2
        + padded(header.edition, section3)
        + padded(header.edition, section4);
    SECTION0_LEN + body + END.len()
}

/// Writes a message of a compiled template, whose data comes from `data`, and returns its length.
#[inline]
pub(crate) fn write_message(
    header: &Header<'_>,
    signature: &Signature,
    subsets: usize,
    out: &mut [u8],
    data: &mut dyn FnMut(&mut Writer<'_>) -> Result<(), Error>,
) -> Result<usize, Error> {
    signature.check_tables(header)?;
    write_sections(header, signature.descriptors, subsets, out, data)
}

/// Writes a message of any descriptors, and returns its length.
pub(crate) fn write_sections(
    header: &Header<'_>,
    descriptors: &[Descriptor],
    subsets: usize,
    out: &mut [u8],
    data: &mut dyn FnMut(&mut Writer<'_>) -> Result<(), Error>,
) -> Result<usize, Error> {
    let max = usize::from(u16::MAX);
    let subsets = u16::try_from(subsets).map_err(|_| {
        Error::from(ErrorKind::TooManyItems { count: subsets, max }).in_field(&"subsets")
    })?;
    let mut writer = Writer::new(out);
    // Section 0, whose length is filled in last.
    writer.put(u32::from_be_bytes(*START).into(), 32);
    writer.put(header.edition.into(), 32);

    // Section 1.
    let start = open_section(&mut writer);
    identification(header, &mut writer)?;
    writer.octets(header.section1_local);
    close_section(header.edition, start, &mut writer);

    // Section 2. Like Sections 3 and 4, it has a reserved octet after its length.
    if let Some(contents) = header.section2 {
        let start = open_section(&mut writer);
        writer.put(0, 8);
        writer.octets(contents);
        close_section(header.edition, start, &mut writer);
    }

    // Section 3.
    let start = open_section(&mut writer);
    writer.put(subsets.into(), 24);
    writer.put(u64::from(header.observed) << 7 | u64::from(header.compressed) << 6, 8);
    descriptors.iter().for_each(|descriptor| writer.put(descriptor.to_bits().into(), 16));
    close_section(header.edition, start, &mut writer);

    // Sections 4 and 5.
    let start = open_section(&mut writer);
    writer.put(0, 8);
    if subsets > 0 {
        data(&mut writer)?;
    }
    close_section(header.edition, start, &mut writer);
    writer.put(u32::from_be_bytes(*END).into(), 32);

    let len = writer.position / 8;
    let available = writer.out.len();
    if len > MAX_LEN {
        return Err(ErrorKind::MessageTooLong { len }.into());
    }
    if len > available {
        return Err(ErrorKind::BufferTooSmall { needed: len, available }.into());
    }
    store_length(writer.out, START.len(), len);
    Ok(len)
}

/// Appends a message of about `estimate` octets to `out`, which an error leaves as it was.
/// `write` starts on zeros.
#[cfg(feature = "alloc")]
pub(crate) fn append_message(
    out: &mut alloc::vec::Vec<u8>,
    estimate: usize,
    write: &mut dyn FnMut(&mut [u8]) -> Result<usize, Error>,
) -> Result<(), Error> {
    let start = out.len();
    // Eight spare octets keep the last stores on the fast path.
    let mut attempt = |len: usize| {
        out.truncate(start);
        out.resize(start + len.min(MAX_LEN) + 8, 0);
        write(&mut out[start..])
    };
    let written = attempt(estimate).or_else(|error| match error.kind() {
        ErrorKind::BufferTooSmall { needed, .. } => attempt(needed),
        _ => Err(error),
    });
    out.truncate(start + written.unwrap_or(0));
    written.map(drop)
}

/// Starts a section with room for its length, and returns the octet at which it starts.
fn open_section(writer: &mut Writer<'_>) -> usize {
    writer.put(0, 24);
    writer.position / 8 - 3
}

/// Pads the section that began at octet `start`, and fills in its length.
fn close_section(edition: u8, start: usize, writer: &mut Writer<'_>) {
    let len = padded(edition, writer.position.div_ceil(8) - start);
    let padding = 8 * (start + len) - writer.position;
    if padding > 0 {
        writer.put(0, padding as u32);
    }
    store_length(writer.out, start, len);
}

fn store_length(out: &mut [u8], at: usize, len: usize) {
    if let Some(field) = out.get_mut(at..).and_then(<[u8]>::first_chunk_mut) {
        *field = [(len >> 16) as u8, (len >> 8) as u8, len as u8];
    }
}

/// Writes the fixed octets of Section 1 that follow its length.
fn identification(header: &Header<'_>, writer: &mut Writer<'_>) -> Result<(), Error> {
    let Header { master_table, update_sequence, category, local_subcategory, time, .. } = *header;
    let flags = u8::from(header.section2.is_some()) << 7;
    writer.put(master_table.into(), 8);
    match header.edition {
        4 => {
            writer.put(u64::from(header.centre) << 16 | u64::from(header.sub_centre), 32);
            writer.octets(&[update_sequence, flags, category, header.international_subcategory]);
            writer.octets(&[local_subcategory, header.master_version, header.local_version]);
            writer.put(time.year.into(), 16);
            writer.octets(&[time.month, time.day, time.hour, time.minute, time.second]);
        }
        3 => {
            let centre = centre_octet(header.centre, &"centre")?;
            let sub_centre = centre_octet(header.sub_centre, &"sub_centre")?;
            writer.octets(&[sub_centre, centre, update_sequence, flags, category]);
            writer.octets(&[local_subcategory, header.master_version, header.local_version]);
            writer.octets(&[
                year_of_century(time.year)?,
                time.month,
                time.day,
                time.hour,
                time.minute,
            ]);
        }
        edition => return Err(ErrorKind::UnsupportedEdition { edition }.into()),
    }
    Ok(())
}

/// Edition 3 has one octet for a centre. A missing centre stays missing.
fn centre_octet(value: u16, name: &'static &'static str) -> Result<u8, Error> {
    match value {
        ..=255 | u16::MAX => Ok(value as u8),
        _ => Err(Error::from(ErrorKind::HeaderField { value, min: 0, max: 255 }).in_field(name)),
    }
}

/// The inverse of the window that reading applies. The year 2000 is written 100.
fn year_of_century(year: u16) -> Result<u8, Error> {
    match year {
        2001..=2069 => Ok((year - 2000) as u8),
        1970..=2155 => Ok((year - 1900) as u8),
        value => {
            Err(Error::from(ErrorKind::HeaderField { value, min: 1970, max: 2155 })
                .in_field(&"year"))
        }
    }
}
