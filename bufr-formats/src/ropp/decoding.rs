//! From the numbers that a file stores for one variable to values in our units.

use netcdf_reader::{NcAttrValue, NcType, NcVariable};

use super::schema::{MISSING, Variable};
use super::stamp::is_no_forecast_period;

/// What netCDF leaves where nothing was written is just above this.
const UNWRITTEN: f64 = 9.9e36;

/// A value that the file's range does not allow.
pub(super) struct OutOfRange;

/// The marks, packing, range and unit of a variable in one file.
pub(super) struct Decoding {
    marks: Vec<f64>,
    /// Lower values are missing, whatever mark they were meant to be.
    floor: f64,
    packing: (f64, f64),
    /// In the file's unit, unpacked.
    range: (f64, f64),
    conversion: (f64, f64),
    /// A whole turn in the file's unit, for a longitude.
    turn: Option<f64>,
    is_forecast_period: bool,
}

impl Decoding {
    /// Fails with the reason why the values cannot be used.
    pub fn new(
        ours: &Variable,
        theirs: &NcVariable,
        global_fill: Option<f64>,
    ) -> Result<Self, String> {
        let attribute = |name| theirs.attribute(name).map(|attribute| &attribute.value);
        let text = |name| attribute(name).and_then(NcAttrValue::as_string).unwrap_or_default();
        let numbers = |name| attribute(name).and_then(NcAttrValue::as_f64_vec).unwrap_or_default();
        let number = |name| numbers(name).first().copied();

        let (name, unit, frame) = (ours.name, text("units"), text("reference_frame"));
        let conversion = ours.unit.conversion(&unit, name.ends_with("_sigma"));
        let conversion = conversion
            .ok_or_else(|| format!("its unit {unit:?} does not convert to {}", ours.unit.name))?;
        let frame = frame.trim_matches([' ', '\0']).to_ascii_uppercase().replace("ECEF", "ECF");
        if let Some(wanted) = ours.frame.filter(|&wanted| wanted != frame && !frame.is_empty()) {
            return Err(format!("its reference frame is {frame:?}, where BUFR requires {wanted}"));
        }

        let packing = (number("scale_factor").unwrap_or(1.0), number("add_offset").unwrap_or(0.0));
        let is_real = matches!(theirs.dtype, NcType::Float | NcType::Double);
        // As in CF, a limit of the packed integer type is itself packed.
        let limit = |name, index: usize| {
            let limit = *numbers(name).get(index)?;
            let is_unpacked = is_real
                || matches!(attribute(name)?, NcAttrValue::Floats(_) | NcAttrValue::Doubles(_));
            Some(if is_unpacked { limit } else { limit * packing.0 + packing.1 })
        };
        let default = |limit: f64| (limit - conversion.1) / conversion.0;
        let one =
            limit("valid_range", 0).or(limit("valid_min", 0)).unwrap_or(default(ours.range.0));
        let other =
            limit("valid_range", 1).or(limit("valid_max", 0)).unwrap_or(default(ours.range.1));
        let mut range = (one.min(other), one.max(other));
        if theirs.dtype == NcType::Float {
            // A value that was stored at a limit has been rounded, perhaps to beyond it.
            range = (range.0.min((range.0 as f32).into()), range.1.max((range.1 as f32).into()));
        }

        let mut marks = [numbers("_FillValue"), numbers("missing_value")].concat();
        marks.extend(global_fill.into_iter().chain(ours.integer_missing.map(f64::from)));
        marks.extend(matches!(theirs.dtype, NcType::Int).then_some(-999.0));
        marks.extend(matches!(theirs.dtype, NcType::Short).then_some(-32_767.0));
        let floor = if range.0 < -9999.0 || packing != (1.0, 0.0) { MISSING } else { -9999.0 };
        Ok(Self {
            marks,
            floor,
            packing,
            range,
            conversion,
            turn: matches!(name, "lon" | "lon_tp").then_some(360.0 / conversion.0),
            is_forecast_period: name == "bg_fcperiod",
        })
    }

    pub fn value(&self, stored: f64) -> Result<Option<f64>, OutOfRange> {
        let is_number = stored > self.floor && stored < UNWRITTEN;
        if !is_number
            || self.marks.contains(&stored)
            || (self.is_forecast_period && is_no_forecast_period(stored))
        {
            return Ok(None);
        }
        let unpacked = stored * self.packing.0 + self.packing.1;
        let value = match self.turn {
            Some(turn) if unpacked > turn / 2.0 && unpacked <= turn => unpacked - turn,
            _ => unpacked,
        };
        let allowed = self.range.0..=self.range.1;
        if !(allowed.contains(&value) || allowed.contains(&unpacked)) {
            return Err(OutOfRange);
        }
        Ok(Some(value * self.conversion.0 + self.conversion.1).filter(|value| value.is_finite()))
    }
}
