//! Template 5.41: a PNG picture whose pixels are the packed integers.

use std::io::Cursor;

use png::{BitDepth, ColorType};

use super::picture::{check_size, run_codec};
use super::scaling::Scaling;
use super::simple;
use crate::grib::error::Error;

const CODEC: &str = "PNG";

/// What the codec may allocate for other things than pixels, such as compressed remarks.
const SPARE_OCTETS: usize = 1 << 24;

pub(super) fn unpack(picture: &[u8], packed: usize, scaling: Scaling) -> Result<Vec<f64>, Error> {
    // With a bitmap, the whole field is one row of up to four octets a value.
    let limits = png::Limits { bytes: packed.saturating_mul(4).saturating_add(SPARE_OCTETS) };
    let mut decoder = png::Decoder::new_with_limits(Cursor::new(picture), limits);
    let header = run_codec(CODEC, || decoder.read_header_info())?;
    check_size(header.width, header.height, packed)?;
    let bits = pixel_bits(header.color_type, header.bit_depth)?;
    let width = header.width as usize;
    let row_len = header.raw_row_length() - 1;
    let is_interlaced = header.interlaced;

    let mut reader = run_codec(CODEC, || decoder.read_info())?;
    let mut values = Vec::with_capacity(packed);
    let mut append = |row: &[u8]| append_row(row, bits, width, scaling, &mut values);
    run_codec(CODEC, || {
        if is_interlaced {
            let mut pixels = vec![0; row_len * (packed / width)];
            reader.next_frame(&mut pixels)?;
            pixels.chunks(row_len).for_each(&mut append);
        } else {
            while let Some(row) = reader.next_row()? {
                append(row.data());
            }
        }
        // This reads the last checksum, without which damage could pass as values.
        reader.finish()
    })?;
    // An animated picture may have a first frame that is smaller than the whole.
    check_size(reader.info().width, (values.len() / width) as u32, packed)?;
    Ok(values)
}

/// The depth comes from the picture and not from Section 5, because ecCodes writes 4 bits as an
/// 8-bit picture, and 12 as 16, and still states the smaller number.
fn pixel_bits(colours: ColorType, depth: BitDepth) -> Result<u8, Error> {
    match (colours, depth) {
        (ColorType::Grayscale, _) => Ok(depth as u8),
        (ColorType::Rgb, BitDepth::Eight) => Ok(24),
        (ColorType::Rgba, BitDepth::Eight) => Ok(32),
        _ => Err(Error::PixelFormat { expected: "grey, or RGB or RGBA with 8 bits a colour" }),
    }
}

fn append_row(row: &[u8], bits: u8, width: usize, scaling: Scaling, values: &mut Vec<f64>) {
    match bits {
        8 => append_whole_octets::<1>(row, scaling, values),
        16 => append_whole_octets::<2>(row, scaling, values),
        24 => append_whole_octets::<3>(row, scaling, values),
        32 => append_whole_octets::<4>(row, scaling, values),
        _ => values.extend(simple::integers(row, bits, width).map(|it| scaling.value(it as f64))),
    }
}

/// Red is the top octet of a coloured pixel's integer.
fn append_whole_octets<const OCTETS: usize>(row: &[u8], scaling: Scaling, values: &mut Vec<f64>) {
    let (pixels, _) = row.as_chunks::<OCTETS>();
    values.extend(pixels.iter().map(|pixel| {
        let integer = pixel.iter().fold(0, |sum, &octet| sum << 8 | u32::from(octet));
        scaling.value(f64::from(integer))
    }));
}
