//! From Sections 5, 6 and 7 to doubles.
//!
//! Each packing yields one unsigned integer for every point that has a value. [`Scaling`] makes
//! doubles of those, and the bitmap then spreads them over the grid.

mod bitmap;
mod jpeg2000;
mod picture;
mod png;
mod scaling;
mod simple;

pub(super) use bitmap::Bitmap;
pub(super) use scaling::Scaling;

use super::error::Error;
use super::packing::{self, Packing};
use super::section::Section;

pub(super) fn values(
    representation: Section<'_>,
    bitmap: Bitmap<'_>,
    data: Section<'_>,
    points: usize,
) -> Result<Vec<f64>, Error> {
    let packing = Packing::of_section(representation);
    if !packing.is_supported() {
        return Err(Error::UnsupportedPacking(packing));
    }
    let scaling = Scaling::new(representation)?;
    let packed = representation.u32(6) as usize;
    let present = bitmap.count_present(points)?;
    if packed != present {
        return Err(Error::ValueCount { packed, present });
    }
    let bits = representation.octet(20);
    let mut values = match packing.template() {
        _ if bits == 0 || packed == 0 => vec![scaling.reference(); packed],
        packing::JPEG_2000 => jpeg2000::unpack(data.rest(6), packed, scaling)?,
        packing::PNG => png::unpack(data.rest(6), packed, scaling)?,
        _ => simple::unpack(data, bits, packed, scaling)?,
    };
    bitmap.spread(&mut values, points);
    Ok(values)
}
