//! What a build leaves out is refused, and all else works as before.

use bufr_runtime::{Decode, Descriptor, Encode, ErrorKind, Message, MessageWriter};

#[derive(bufr_derive::Bufr)]
#[bufr(template = "301001", master_version = 39)]
struct Station {
    #[bufr("001001")]
    block: u8,
}

pub const LEN: usize = 64;

const MEMBERS: [Descriptor; 2] = [Descriptor::new(0, 1, 1), Descriptor::new(0, 1, 2)];

/// Reads block 6 from a message in which all later bits are zero, so that either form is valid.
fn read(descriptors: &[Descriptor], compressed: bool, out: &mut [u8]) -> Result<u8, ErrorKind> {
    let mut header = Station::HEADER;
    header.compressed = compressed;
    let written = MessageWriter::new(&header, descriptors, 1).write_to_slice(&[12, 0, 0, 0], out);
    let station = written.and_then(|_| Station::decode_subset(&Message::parse(out)?, 0));
    Ok(station.map_err(|error| error.kind())?.map_or(0, |station| station.block))
}

pub fn check(out: &mut [u8]) -> Option<usize> {
    let mut header = Station::HEADER;
    header.compressed = true;
    let written = Station::encode_to_slice(&header, &[Station { block: 6 }], out);
    let written = written.map(|_| 6).map_err(|error| error.kind());
    let compressed = match cfg!(bufr_without = "compression") {
        true => Err(ErrorKind::CompressionLeftOut),
        false => Ok(6),
    };
    let expected = Station::DESCRIPTORS[0];
    let expanded = match cfg!(bufr_without = "expanded_sequences") {
        true => Err(ErrorKind::OtherTemplate { index: 0, found: Some(MEMBERS[0]), expected }),
        false => Ok(6),
    };
    let error = Station::encode_to_slice(&Station::HEADER, &[Station { block: 200 }], out).err()?;
    let is_right = written == compressed
        && read(Station::DESCRIPTORS, true, out) == compressed
        && read(Station::DESCRIPTORS, false, out) == Ok(6)
        && read(&MEMBERS, false, out) == expanded
        && matches!(error.kind(), ErrorKind::OutOfRange { value, .. } if value.mantissa() == 200)
        && error.subset().is_none() == cfg!(bufr_without = "error_places");
    is_right
        .then(|| Station::encode_to_slice(&Station::HEADER, &[Station { block: 6 }], out).ok())?
}
