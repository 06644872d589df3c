//! One quantity on one grid.

use bufr_runtime::DateTime;

use super::earth::Earth;
use super::error::Error;
use super::packing::Packing;
use super::parameter::Parameter;
use super::section::Section;
use super::unpack::{self, Bitmap, Scaling};

/// One quantity on one grid, still packed. [`Message::fields`](super::Message::fields) gives them.
#[derive(Clone, Copy, Debug)]
pub struct Field<'a> {
    pub(super) discipline: u8,
    pub(super) identification: Section<'a>,
    pub(super) grid: Section<'a>,
    pub(super) product: Section<'a>,
    pub(super) representation: Section<'a>,
    pub(super) bitmap: Bitmap<'a>,
    pub(super) data: Section<'a>,
}

impl Field<'_> {
    /// The most points that [`values`](Self::values) unpacks: 67,108,864, which take 512 MiB.
    pub const DEFAULT_MAX_POINTS: usize = 1 << 26;

    /// The centre that made the field, by WMO's common code table C-11.
    pub fn centre(&self) -> u16 {
        self.identification.u16(6)
    }

    /// The time of the analysis or observation, or the start of the forecast.
    pub fn reference_time(&self) -> DateTime {
        let octet = |at| self.identification.octet(at);
        let year = self.identification.u16(13);
        DateTime::new(year, octet(15), octet(16), octet(17), octet(18), octet(19))
    }

    /// What the values measure.
    pub fn parameter(&self) -> Parameter {
        Parameter::new(self.discipline, self.product.octet(10), self.product.octet(11))
    }

    /// N of the product definition template 4.N. WMO advises against 4.7, in favour of 4.0.
    pub fn product_template(&self) -> u16 {
        self.product.u16(8)
    }

    /// N of the grid definition template 3.N.
    pub fn grid_template(&self) -> u16 {
        self.grid.u16(13)
    }

    /// The number of points of the grid, with or without a value.
    pub fn points(&self) -> usize {
        self.grid.u32(7) as usize
    }

    /// The shape of the Earth, if the grid's template is known to state one.
    pub fn earth(&self) -> Option<Earth> {
        Earth::of_grid(self.grid_template(), self.grid)
    }

    /// How the values are stored.
    pub fn packing(&self) -> Packing {
        Packing::of_section(self.representation)
    }

    /// Whether a bitmap says which points have a value.
    pub fn has_bitmap(&self) -> bool {
        !matches!(self.bitmap, Bitmap::Absent)
    }

    /// Whether this is a constant field whose value has two readings.
    ///
    /// A field of zero bits is its reference value R at every point, for ecCodes and for
    /// [`values`](Self::values). WMO's formula would divide R by ten to the decimal scale.
    pub fn is_ambiguous_constant(&self) -> bool {
        self.packing().bits() == Some(0)
            && Scaling::new(self.representation).is_ok_and(|it| it.changes_the_reference())
    }

    /// The value at each point, in the order of the message. A point without a value is NaN.
    ///
    /// # Errors
    ///
    /// If the packing is not supported, the data is damaged or does not match the grid, or the grid
    /// has more than [`DEFAULT_MAX_POINTS`](Self::DEFAULT_MAX_POINTS).
    pub fn values(&self) -> Result<Vec<f64>, Error> {
        self.values_within(Self::DEFAULT_MAX_POINTS)
    }

    /// As [`values`](Self::values), with another limit. A few octets can claim a huge grid, so the
    /// limit is checked before anything is allocated or decoded.
    ///
    /// # Errors
    ///
    /// As for `values`.
    pub fn values_within(&self, max_points: usize) -> Result<Vec<f64>, Error> {
        let points = self.points();
        if points > max_points {
            return Err(Error::TooManyPoints { points, limit: max_points });
        }
        unpack::values(self.representation, self.bitmap, self.data, points)
    }
}
