//! From a packed integer X to its value, (R + X * 2^E) / 10^D (regulation 92.9.4).

use crate::grib::error::Error;
use crate::grib::section::Section;

/// R, E and D of a field. The sums need doubles: some producers write R = -1e20 with D = 20.
#[derive(Clone, Copy, Debug)]
pub(in crate::grib) struct Scaling {
    reference: f64,
    step: f64,
    /// Ten to the magnitude of D. Such a power is exact, where its reciprocal would not be.
    power_of_ten: f64,
    is_decimal_scale_negative: bool,
}

impl Scaling {
    /// Reads octets 12 to 19, and checks that octet 20, the number of bits, is there too.
    pub fn new(representation: Section<'_>) -> Result<Self, Error> {
        let representation = representation.require(20)?;
        let reference = f32::from_bits(representation.u32(12));
        let binary_scale = representation.signed(16);
        let decimal_scale = representation.signed(18);
        let scaling = Self {
            reference: f64::from(reference),
            step: 2_f64.powi(binary_scale),
            power_of_ten: 10_f64.powi(decimal_scale.abs()),
            is_decimal_scale_negative: decimal_scale < 0,
        };
        // NaN stands for a missing point, so no sum may give it.
        let extremes = [scaling.value(0.0), scaling.value(u64::MAX as f64), scaling.power_of_ten];
        if !extremes.iter().all(|number| number.is_finite()) {
            return Err(Error::Scaling { reference, binary_scale, decimal_scale });
        }
        Ok(scaling)
    }

    pub fn reference(self) -> f64 {
        self.reference
    }

    /// Whether a packed zero stands for something else than R.
    pub fn changes_the_reference(self) -> bool {
        self.value(0.0) != self.reference
    }

    #[inline(always)]
    pub fn value(self, packed: f64) -> f64 {
        let scaled = self.reference + packed * self.step;
        if self.is_decimal_scale_negative {
            scaled * self.power_of_ten
        } else {
            scaled / self.power_of_ten
        }
    }
}
