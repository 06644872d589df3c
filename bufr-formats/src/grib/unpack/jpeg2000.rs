//! Template 5.40: a JPEG 2000 code stream with one grey component.

use super::picture::{check_size, run_codec};
use super::scaling::Scaling;
use crate::grib::error::Error;
use crate::grib::section::Section;

const CODEC: &str = "JPEG 2000";

/// The markers "start of code stream" and "image and tile size".
const STREAM_START: [u8; 4] = [0xff, 0x4f, 0xff, 0x51];
/// From the start of the stream to the end of the first component's description.
const HEADER_LEN: usize = 45;

pub(super) fn unpack(stream: &[u8], packed: usize, scaling: Scaling) -> Result<Vec<f64>, Error> {
    check_header(stream, packed)?;
    // The codec clamps a lossy stream's samples to their range, as OpenJPEG does.
    let image = run_codec(CODEC, || rust_j2k::decode(stream))?;
    let samples = image.component(0).map_or(&[][..], |component| &component.samples);
    if samples.len() != packed {
        return Err(Error::PictureSize { width: image.width, height: image.height, packed });
    }
    Ok(samples.iter().map(|&sample| scaling.value(f64::from(sample))).collect())
}

/// The codec cannot read the header alone, so this does (ISO/IEC 15444-1, A.5.1).
fn check_header(stream: &[u8], packed: usize) -> Result<(), Error> {
    if stream.len() < HEADER_LEN || !stream.starts_with(&STREAM_START) {
        let reason = "it does not start with the header of a code stream".to_owned();
        return Err(Error::Picture { codec: CODEC, reason });
    }
    let header = Section(stream);
    let width = header.u32(9).saturating_sub(header.u32(17));
    let height = header.u32(13).saturating_sub(header.u32(21));
    check_size(width, height, packed)?;
    let components = header.u16(41);
    let is_signed = header.octet(43) & 0x80 != 0;
    if components != 1 || is_signed {
        return Err(Error::PixelFormat { expected: "one unsigned component" });
    }
    Ok(())
}
