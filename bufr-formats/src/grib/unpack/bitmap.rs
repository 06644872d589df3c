//! Which points of the grid have a value.

use crate::grib::error::Error;
use crate::grib::section::Section;

/// What Section 6 says, by code table 6.0.
#[derive(Clone, Copy, Debug)]
pub(in crate::grib) enum Bitmap<'a> {
    /// Every point has a value.
    Absent,
    /// From octet 7, the section has a bit for each point, top bit first. 1 means present.
    Given(Section<'a>),
    /// One that the centre has published.
    Predefined(u8),
    /// The field refers to an earlier bitmap of its message, and there is none.
    Dangling,
}

impl<'a> Bitmap<'a> {
    pub fn new(section: Section<'a>, earlier: Option<Section<'a>>) -> Self {
        match section.octet(6) {
            0 => Self::Given(section),
            254 => earlier.map_or(Self::Dangling, Self::Given),
            255 => Self::Absent,
            number => Self::Predefined(number),
        }
    }

    /// The section that holds the bits.
    pub fn bits(self) -> Option<Section<'a>> {
        match self {
            Self::Given(section) => Some(section),
            _ => None,
        }
    }

    /// How many of the grid's `points` have a value.
    pub fn count_present(self, points: usize) -> Result<usize, Error> {
        match self {
            Self::Absent => Ok(points),
            Self::Given(section) => {
                let bits = section.require(6 + points.div_ceil(8) as u64)?.rest(7);
                Ok((0..points).filter(|&point| is_set(bits, point)).count())
            }
            Self::Predefined(number) => Err(Error::PredefinedBitmap(number)),
            Self::Dangling => Err(Error::NoEarlierBitmap),
        }
    }

    /// Moves each value to its point, and puts NaN at the others. There must be as many values as
    /// [`count_present`](Self::count_present) gives.
    pub fn spread(self, values: &mut Vec<f64>, points: usize) {
        let Self::Given(section) = self else { return };
        let bits = section.rest(7);
        let mut unplaced = values.len();
        values.resize(points, f64::NAN);
        // From the back, a value is never overwritten before it has moved.
        for point in (0..points).rev() {
            if is_set(bits, point) {
                unplaced -= 1;
                values[point] = values[unplaced];
            } else {
                values[point] = f64::NAN;
            }
        }
    }
}

fn is_set(bits: &[u8], point: usize) -> bool {
    bits[point / 8] & (0x80 >> (point % 8)) != 0
}
