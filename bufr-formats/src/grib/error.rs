//! Why a GRIB message or field cannot be read.

use super::packing::Packing;

/// A fault in one GRIB message or field. Only after [`Io`](Self::Io) is there nothing more to read.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the text of each error explains its fields")]
pub enum Error {
    #[error(transparent)]
    Io(#[from] std::io::Error),
    #[error("this is GRIB edition 1, and only edition 2 is read; ecCodes and wgrib read it")]
    Edition1,
    #[error("the message states {stated} octets, but the input ends after {found}")]
    Truncated { stated: u64, found: u64 },
    #[error("the message states {stated} octets, and the limit is {limit}")]
    MessageTooLong { stated: u64, limit: u64 },
    #[error("the message states {stated} octets, but does not end with 7777 there")]
    NoEndMarker { stated: u64 },
    #[error("Section {section} at octet {offset} states {stated} octets; 5 to {room} would fit")]
    SectionLength { section: u8, offset: usize, stated: u64, room: usize },
    #[error("Section {found} cannot follow Section {previous}")]
    SectionOrder { found: u8, previous: u8 },
    #[error("Section {section} has {len} octets, and needs at least {needed}")]
    ShortSection { section: u8, len: usize, needed: u64 },
    #[error(
        "the field has {0}, and only templates 5.0, 5.40 and 5.41 are unpacked; \
         ecCodes and wgrib2 read the others"
    )]
    UnsupportedPacking(Packing),
    #[error("the grid has {points} points, and the limit is {limit}")]
    TooManyPoints { points: usize, limit: usize },
    #[error("Section 5 states {packed} values, but {present} points of the grid have one")]
    ValueCount { packed: usize, present: usize },
    #[error("the field uses bitmap {0} of its centre, which the message does not hold")]
    PredefinedBitmap(u8),
    #[error("the field uses an earlier bitmap, and the message has none")]
    NoEarlierBitmap,
    #[error("values of {bits} bits cannot be unpacked; up to {max} can")]
    TooManyBits { bits: u8, max: u8 },
    #[error(
        "the reference value {reference} with binary scale {binary_scale} and decimal scale \
         {decimal_scale} gives numbers that a double cannot hold"
    )]
    Scaling { reference: f32, binary_scale: i32, decimal_scale: i32 },
    #[error("the picture states {width} by {height} pixels, but the field has {packed} values")]
    PictureSize { width: u32, height: u32, packed: usize },
    #[error("the pixels of the picture are not values; {expected} would fit")]
    PixelFormat { expected: &'static str },
    #[error("the {codec} picture cannot be decoded: {reason}")]
    Picture { codec: &'static str, reason: String },
}
