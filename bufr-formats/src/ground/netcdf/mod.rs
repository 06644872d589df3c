//! The netCDF files of UCAR's SuomiNet and NOAA's GPS-Met.
//!
//! Both have a total delay for each station and time. Each such place is a record here, and every
//! other variable is spread over the records by the names of its dimensions.

mod gps_met;
mod records;
mod stations;
mod suominet;
mod variable;

use std::io::Read;

use super::error::ReadError;
use super::format::Format;
use crate::cost::Block;
use crate::netcdf::File;

/// A day of SuomiNet's global network takes 2 MiB.
const MAX_MEBIBYTES: usize = 128;

pub(super) fn has_signature(start: &[u8]) -> bool {
    [&b"CDF\x01"[..], b"CDF\x02", b"CDF\x05", b"\x89HDF"].iter().any(|it| start.starts_with(it))
}

pub(super) fn read(input: impl Read) -> Result<(Format, Vec<Block>), ReadError> {
    let mut bytes = Vec::new();
    let limit = MAX_MEBIBYTES << 20;
    if input.take(limit as u64 + 1).read_to_end(&mut bytes)? > limit {
        return Err(ReadError::TooLarge { limit: MAX_MEBIBYTES, unit: "MiB" });
    }
    let file = File::from_bytes(bytes)?;
    if file.variable(suominet::DELAY).is_some() {
        Ok((Format::SuomiNet, suominet::read(&file)?))
    } else if file.variable(gps_met::DELAY).is_some() {
        Ok((Format::GpsMet, gps_met::read(&file)?))
    } else {
        Err(ReadError::OtherNetcdf)
    }
}
