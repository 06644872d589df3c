//! The product confidence data of a header (PCDH) and of a sample (PCDD), which are flags, and
//! the BUFR fields that combine them.

/// The bits of PCDH that BUFR carries, each with its value in 0 33 038.
const HEADER_BITS: [(u32, u32); 8] =
    [(0, 2), (1, 4), (2, 8), (3, 16), (4, 32), (6, 64), (7, 128), (8, 256)];
const POOR_IN_BUFR: u32 = 512;

// Bits of PCDH.
pub(crate) const OCEAN_LOADING: u32 = 0x004;
pub(crate) const ATMOSPHERIC_LOADING: u32 = 0x008;
pub(crate) const LOCAL_SENSOR: u32 = 0x010;
pub(crate) const TIMES_ARE_CENTRED: u32 = 0x020;
pub(crate) const GPS: u32 = 0x040;
pub(crate) const GLONASS: u32 = 0x080;
pub(crate) const GALILEO: u32 = 0x100;

// Bits of PCDD.
pub(crate) const WEATHER_OBSERVED: u32 = 0x20;
pub(crate) const POOR_IN_SAMPLE: u32 = 0x40;
/// The bits of PCDD that count satellites. All set is missing.
pub(crate) const SATELLITES: u32 = 0x1f;

/// 0 33 038. A poor delay is flagged even where nothing else is known.
pub(super) fn quality(header: Option<u32>, sample: Option<u32>) -> Option<u32> {
    let is_poor = sample.is_some_and(|flags| flags & POOR_IN_SAMPLE != 0);
    let header = header.or(is_poor.then_some(0))?;
    let carried: u32 = HEADER_BITS.iter().map(|(bit, value)| (header >> bit & 1) * value).sum();
    Some(carried + u32::from(is_poor) * POOR_IN_BUFR)
}

/// 0 08 022.
pub(super) fn satellites(sample: Option<u32>) -> Option<u32> {
    sample.map(|flags| flags & SATELLITES).filter(|&count| count != SATELLITES)
}

/// PCDH, from 0 33 038.
pub(super) fn header(quality: Option<u32>) -> Option<u32> {
    quality.map(|quality| {
        HEADER_BITS.iter().map(|(bit, value)| u32::from(quality & value != 0) << bit).sum()
    })
}

/// PCDD, from 0 33 038 and 0 08 022. A count of 31 or more becomes missing.
pub(super) fn sample(quality: Option<u32>, satellites: Option<u32>) -> Option<u32> {
    let is_poor = quality.is_some_and(|quality| quality & POOR_IN_BUFR != 0);
    let count = satellites.or(is_poor.then_some(SATELLITES))?.min(SATELLITES);
    Some(count + u32::from(is_poor) * POOR_IN_SAMPLE)
}
