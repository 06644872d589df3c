//! From the numbers that a file stores for one variable to values in our units.

use netcdf_reader::{NcAttrValue, NcType, NcVariable};

use super::blocks::NO_FORECAST_PERIOD;
use super::schema::{Limits, MISSING, MISSING_INTEGER, Variable, limits};
use crate::netcdf::units::Conversion;

/// What netCDF leaves where nothing was written is just above this.
const UNWRITTEN: f64 = 9.9e36;
/// What netCDF leaves in a variable of 16-bit integers.
const UNWRITTEN_SHORT: f64 = -32_767.0;
/// The mark of ROPP's early releases. Its reader still takes all that is lower for missing.
const OLD_MISSING: f64 = -9999.0;

/// Why none of a variable's values can be used.
#[derive(Debug, thiserror::Error)]
pub(super) enum Unusable {
    #[error("its unit {found:?} does not convert to {wanted}")]
    Unit { found: String, wanted: &'static str },
    #[error("its reference frame is {found:?}, where BUFR requires {wanted}")]
    Frame { found: String, wanted: &'static str },
}

/// A value that the file's range does not allow.
pub(super) struct OutOfRange;

/// The marks, packing, range and unit of a variable in one file.
pub(super) struct Decoding {
    /// Stored numbers that stand for a missing value.
    marks: Vec<f64>,
    /// Stored numbers up to this are missing, whatever mark they were meant to be.
    floor: f64,
    /// From a stored number to the file's unit, by `scale_factor` and `add_offset`.
    unpacking: Conversion,
    /// In the file's unit.
    pub range: Limits,
    /// From the file's unit to ours.
    conversion: Conversion,
    /// For a longitude, a whole turn in the file's unit.
    turn: Option<f64>,
}

impl Decoding {
    pub fn new(
        ours: &Variable,
        theirs: &NcVariable,
        global_fill: Option<f64>,
    ) -> Result<Self, Unusable> {
        let conversion = conversion(ours, theirs)?;
        check_frame(ours, theirs)?;
        let unpacking = Conversion {
            factor: numbers(theirs, "scale_factor").first().copied().unwrap_or(1.0),
            offset: numbers(theirs, "add_offset").first().copied().unwrap_or(0.0),
        };
        let default = limits(conversion.undo(ours.range.min), conversion.undo(ours.range.max));
        let range = stated_range(theirs, unpacking, default);
        let may_be_lower = range.min < OLD_MISSING || unpacking != Conversion::IDENTITY;
        let mut marks = marks(ours, theirs);
        marks.extend(global_fill);
        // The centre of curvature can well lie there, so only all its components together are a mark.
        if unpacking == Conversion::IDENTITY && ours.name != "r_coc" {
            marks.push(OLD_MISSING);
        }
        Ok(Self {
            marks,
            floor: if may_be_lower { MISSING } else { OLD_MISSING },
            unpacking,
            range,
            conversion,
            turn: matches!(ours.name, "lon" | "lon_tp").then_some(360.0 / conversion.factor),
        })
    }

    /// Whether the file stores the values themselves, in our unit.
    pub fn is_plain(&self) -> bool {
        self.unpacking == Conversion::IDENTITY && self.conversion == Conversion::IDENTITY
    }

    pub fn value(&self, stored: f64) -> Result<Option<f64>, OutOfRange> {
        let is_number = stored > self.floor && stored < UNWRITTEN;
        if !is_number || self.marks.contains(&stored) {
            return Ok(None);
        }
        let unpacked = self.unpacking.apply(stored);
        let value = match self.turn {
            Some(turn) if unpacked > turn / 2.0 && unpacked <= turn => unpacked - turn,
            _ => unpacked,
        };
        if !(self.range.contains(value) || self.range.contains(unpacked)) {
            return Err(OutOfRange);
        }
        Ok(Some(self.conversion.apply(value)).filter(|value| value.is_finite()))
    }
}

/// Whether the stored components of a vector are one mark three times over. Marks such as -999 and
/// -9999 lie within the ranges of vectors, but no real vector has them in all its components.
pub(super) fn is_marked_vector([x, y, z]: [f64; 3]) -> bool {
    x == y && y == z && x <= f64::from(MISSING_INTEGER)
}

fn text(variable: &NcVariable, attribute: &str) -> String {
    variable.attribute(attribute).and_then(|it| it.value.as_string()).unwrap_or_default()
}

fn numbers(variable: &NcVariable, attribute: &str) -> Vec<f64> {
    variable.attribute(attribute).and_then(|it| it.value.as_f64_vec()).unwrap_or_default()
}

fn conversion(ours: &Variable, theirs: &NcVariable) -> Result<Conversion, Unusable> {
    let found = text(theirs, "units");
    let Some(conversion) = ours.unit.conversion(&found) else {
        return Err(Unusable::Unit { found, wanted: ours.unit.name });
    };
    // An error is a difference, which is the same in kelvin and in degrees Celsius.
    let is_error = ours.name.ends_with("_sigma");
    Ok(if is_error { Conversion { offset: 0.0, ..conversion } } else { conversion })
}

fn check_frame(ours: &Variable, theirs: &NcVariable) -> Result<(), Unusable> {
    let found = text(theirs, "reference_frame");
    let found = found.trim_matches([' ', '\0']).to_ascii_uppercase().replace("ECEF", "ECF");
    match ours.frame {
        Some(wanted) if !found.is_empty() && found != wanted => {
            Err(Unusable::Frame { found, wanted })
        }
        _ => Ok(()),
    }
}

/// The file's own range in its own unit, with `default` for a limit that it does not state.
fn stated_range(theirs: &NcVariable, unpacking: Conversion, default: Limits) -> Limits {
    let is_real = matches!(theirs.dtype, NcType::Float | NcType::Double);
    let limit = |attribute, index: usize| {
        let limit = *numbers(theirs, attribute).get(index)?;
        // As in CF, a limit of the packed integer type is itself packed.
        let value = &theirs.attribute(attribute)?.value;
        let is_unpacked =
            is_real || matches!(value, NcAttrValue::Floats(_) | NcAttrValue::Doubles(_));
        Some(if is_unpacked { limit } else { unpacking.apply(limit) })
    };
    let first = limit("valid_range", 0).or(limit("valid_min", 0)).unwrap_or(default.min);
    let second = limit("valid_range", 1).or(limit("valid_max", 0)).unwrap_or(default.max);
    let mut range = limits(first.min(second), first.max(second));
    if theirs.dtype == NcType::Float {
        // A value that was stored at a limit has been rounded, perhaps to beyond it.
        range.widen_to((first as f32).into());
        range.widen_to((second as f32).into());
    }
    range
}

fn marks(ours: &Variable, theirs: &NcVariable) -> Vec<f64> {
    let mut marks = [numbers(theirs, "_FillValue"), numbers(theirs, "missing_value")].concat();
    marks.extend(ours.integer_missing.map(f64::from));
    match theirs.dtype {
        NcType::Int => marks.push(MISSING_INTEGER.into()),
        NcType::Short => marks.push(UNWRITTEN_SHORT),
        _ => {}
    }
    if ours.name == "bg_fcperiod" {
        marks.extend([NO_FORECAST_PERIOD, (NO_FORECAST_PERIOD as f32).into()]);
    }
    marks
}
