//! Reading Section 1: the groups of the header, and the descriptors.

use std::io::Read;

use bufr_runtime::DateTime;
use bufr_tables::Limits;
use bufr_tables::crex::Descriptor;

use super::cursor::Cursor;
use super::expect;
use crate::crex::error::{Error, ErrorKind};
use crate::crex::header::{Edition, Header};

pub(super) struct Section1 {
    pub header: Header,
    /// Edition 1 does not state it.
    pub subset_count: Option<usize>,
    /// There is at least one.
    pub descriptors: Vec<Descriptor>,
    /// Where each descriptor stands.
    pub offsets: Vec<usize>,
}

pub(super) fn read(cursor: &mut Cursor<impl Read>) -> Result<Section1, Error> {
    let expected = "T0001vv of edition 1 or T0002vvbbww of edition 2, for master table 00";
    let mut header = group(cursor, b'T', expected, tables)?;
    (header.category, header.international_subcategory) =
        group(cursor, b'A', "the category as Annn or Annnmmm, each up to 255", category)?;
    let subset_count = match header.edition {
        Edition::One => None,
        Edition::Two => Some(groups_of_edition_2(cursor, &mut header)?),
    };
    let mut section =
        Section1 { header, subset_count, descriptors: Vec::new(), offsets: Vec::new() };
    descriptors(cursor, &mut section)?;
    Ok(section)
}

/// Reads a group of `letter` and digits, which `parse` must accept.
fn group<T>(
    cursor: &mut Cursor<impl Read>,
    letter: u8,
    expected: &str,
    parse: impl FnOnce(&[u8]) -> Option<T>,
) -> Result<T, Error> {
    cursor.skip_blanks();
    let range = cursor.rest_of_group();
    let digits = cursor.slice(range.clone()).strip_prefix(&[letter]);
    let parsed = digits.filter(|digits| digits.iter().all(u8::is_ascii_digit)).and_then(parse);
    parsed.ok_or_else(|| cursor.unexpected(range.start, expected))
}

/// Cuts `digits` into numbers of these widths, which must use them all.
fn numbers<T: TryFrom<u32> + Copy + Default, const N: usize>(
    mut digits: &[u8],
    widths: [usize; N],
) -> Option<[T; N]> {
    let mut numbers = [T::default(); N];
    for (number, width) in numbers.iter_mut().zip(widths) {
        let own = digits.split_off(..width)?;
        let value = own.iter().fold(0, |sum, digit| 10 * sum + u32::from(digit - b'0'));
        *number = value.try_into().ok()?;
    }
    digits.is_empty().then_some(numbers)
}

fn tables(digits: &[u8]) -> Option<Header> {
    if let Some([0, 1, table_version]) = numbers(digits, [2; 3]) {
        return Some(Header::new(Edition::One, table_version));
    }
    let [0, 2, table_version, bufr_version, local_version] = numbers(digits, [2; 5])? else {
        return None;
    };
    let header = Header::new(Edition::Two, table_version);
    let bufr_version = if bufr_version == 0 { header.bufr_version } else { bufr_version };
    Some(Header { bufr_version, local_version, ..header })
}

/// wreport writes a sub-category in edition 1 too.
fn category(digits: &[u8]) -> Option<(u8, u8)> {
    let alone = || numbers(digits, [3]).map(|[category]| (category, u8::MAX));
    numbers(digits, [3, 3]).map(Into::into).or_else(alone)
}

/// Gives the number of subsets.
fn groups_of_edition_2(
    cursor: &mut Cursor<impl Read>,
    header: &mut Header,
) -> Result<usize, Error> {
    [header.centre, header.sub_centre] =
        group(cursor, b'P', "the centre, up to 65535, as Poooooppp", |it| numbers(it, [5, 3]))?;
    [header.update_sequence] = group(cursor, b'U', "the update as Uuu", |it| numbers(it, [2]))?;
    let [subsets] = group(cursor, b'S', "the number of subsets as Ssss", |it| numbers(it, [3]))?;
    let [year, month, day]: [u16; 3] =
        group(cursor, b'Y', "the date as Yyyyymmdd", |it| numbers(it, [4, 2, 2]))?;
    let [hour, minute] = group(cursor, b'H', "the time as Hhhnn", |it| numbers(it, [2, 2]))?;
    // Two digits fit an octet.
    header.time = Some(DateTime::new(year, month as u8, day as u8, hour, minute, 0));
    Ok(subsets)
}

/// Reads up to and including the `++` that ends the section.
fn descriptors(cursor: &mut Cursor<impl Read>, section: &mut Section1) -> Result<(), Error> {
    let limit = Limits::default().max_descriptors;
    loop {
        cursor.skip_blanks();
        let range = cursor.rest_of_group();
        let group = cursor.slice(range.clone());
        // The E of check digits may stand alone, or touch the last descriptor.
        let text = group.strip_suffix(b"E").unwrap_or(group);
        section.header.has_check_digits = text.len() < group.len();
        match str::from_utf8(text).ok().and_then(|text| text.parse().ok()) {
            Some(descriptor) => {
                section.descriptors.push(descriptor);
                section.offsets.push(range.start);
            }
            None if group == b"E" && !section.descriptors.is_empty() => {}
            None => return Err(cursor.unexpected(range.start, "a descriptor, such as B12001")),
        }
        if section.header.has_check_digits {
            return expect(cursor, b"++", "`++` after E");
        }
        if cursor.take(b"++") {
            return Ok(());
        }
        if section.descriptors.len() > limit {
            return Err(cursor.error(range.start, ErrorKind::Limit { limit, what: "descriptors" }));
        }
    }
}
