//! The formats, and how each starts.

use std::fmt;

/// A format of files with ground GNSS delays.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// E-GVAP's text format.
    Cost,
    /// The text format of geodetic analysis centres, versions 0.01 to 2.00.
    SinexTro,
    /// UCAR's netCDF files.
    SuomiNet,
    /// NOAA's netCDF files. No real one was available to test with.
    GpsMet,
}

impl Format {
    /// The text format whose signature comes first in `start`, the first octets of a file.
    pub fn of_text(start: &[u8]) -> Option<Self> {
        // Without its zeros, UTF-16 has the same signatures.
        let mut text = start.to_ascii_uppercase();
        text.retain(|&octet| octet != 0);
        (0..text.len()).find_map(|at| match &text[at..] {
            rest if rest.starts_with(b"COST-716") => Some(Self::Cost),
            rest if rest.starts_with(b"%=TRO") => Some(Self::SinexTro),
            _ => None,
        })
    }
}

impl fmt::Display for Format {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(match self {
            Self::Cost => "COST-716",
            Self::SinexTro => "SINEX_TRO",
            Self::SuomiNet => "SuomiNet netCDF",
            Self::GpsMet => "GPS-Met netCDF",
        })
    }
}
