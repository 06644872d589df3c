//! The names of the ways to store a field's values.

use std::fmt;

use super::section::Section;

pub(super) const SIMPLE: u16 = 0;
pub(super) const JPEG_2000: u16 = 40;
pub(super) const PNG: u16 = 41;

/// How a field's values are stored. It prints as in `JPEG 2000 packing, lossless (template 5.40)`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Packing {
    template: u16,
    bits: Option<u8>,
    /// By code table 5.40.
    compression: Option<u8>,
}

impl Packing {
    pub(super) fn of_section(representation: Section<'_>) -> Self {
        let octet = |at| representation.require(at as u64).ok().map(|it| it.octet(at));
        let mut packing = Self { template: representation.u16(10), bits: None, compression: None };
        if packing.is_supported() {
            packing.bits = octet(20);
        }
        if packing.template == JPEG_2000 {
            packing.compression = octet(22);
        }
        packing
    }

    /// N of the data representation template 5.N.
    pub fn template(self) -> u16 {
        self.template
    }

    /// Whether [`Field::values`](super::Field::values) unpacks it.
    pub fn is_supported(self) -> bool {
        matches!(self.template, SIMPLE | JPEG_2000 | PNG)
    }

    /// The bits of each packed value, for a supported packing. Zero means a constant field.
    pub fn bits(self) -> Option<u8> {
        self.bits
    }

    /// Whether JPEG 2000 lost precision. Decoders may then differ by one step of the packing.
    pub fn is_lossy(self) -> bool {
        self.compression == Some(1)
    }

    /// A short name, after WMO's code table 5.0.
    pub fn name(self) -> &'static str {
        match self.template {
            SIMPLE => "simple packing",
            1 => "simple packing of matrices",
            2 => "complex packing",
            3 => "complex packing with spatial differencing",
            4 => "IEEE floating-point packing",
            JPEG_2000 => "JPEG 2000 packing",
            PNG => "PNG packing",
            42 => "CCSDS packing",
            50 => "simple spectral packing",
            51 | 53 => "complex spectral packing",
            61 => "simple packing of logarithms",
            200 => "run-length packing",
            _ => "a local or unknown packing",
        }
    }
}

impl fmt::Display for Packing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let compression = match self.compression {
            Some(0) => ", lossless",
            Some(1) => ", lossy",
            _ => "",
        };
        write!(out, "{}{compression} (template 5.{})", self.name(), self.template)
    }
}
