//! From the numbers of a variable to values in the units of COST.

use netcdf_reader::NcVariable;

use super::records::Records;
use crate::Effect;
use crate::cost::{Finding, NOWHERE, Quantity};
use crate::ground::error::ReadError;
use crate::ground::plausible::{median, usual_medians};
use crate::netcdf::units::{Conversion, Unit};

/// What netCDF leaves where nothing was written is just above this.
const UNWRITTEN: f64 = 9.9e36;
/// What netCDF leaves in variables of 16-bit and of 32-bit integers, and both producers' marks.
const MARKS: [f64; 5] = [-32_767.0, -2_147_483_647.0, -999.0, -999.9, -9999.0];
/// ARM's copies of GPS-Met files have the second spelling.
const MARK_ATTRIBUTES: [&str; 3] = ["_FillValue", "_fillValue", "missing_value"];

/// A value for each record.
pub(super) type Values = Vec<Option<f64>>;

/// What we know of a producer's variable.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub name: &'static str,
    /// The unit that we want.
    pub unit: Unit,
    /// The unit that it has if the file states none.
    pub usual_unit: &'static str,
    /// Marks for a missing value that files use without stating them, besides those of all variables.
    pub marks: &'static [f64],
}

impl Variable {
    /// All values are missing if the file lacks the variable, or its unit is unknown.
    pub fn read(
        &self,
        records: &Records<'_>,
        findings: &mut Vec<Finding>,
    ) -> Result<Values, ReadError> {
        let Some(variable) = records.file.variable(self.name) else {
            return Ok(vec![None; records.len]);
        };
        let unit = unit(variable).unwrap_or(self.usual_unit.into());
        // SuomiNet adds the range, as in `Degrees North(-90 to 90)`.
        let Some(conversion) = self.unit.conversion(unit.split('(').next().unwrap_or(&unit)) else {
            let cause = format!("{} left out: its unit is unknown", self.name);
            let detail = format!("expected one like {}, found {unit:?}", self.usual_unit);
            findings.push(Finding::new(NOWHERE, Effect::Warning, cause, detail));
            return Ok(vec![None; records.len]);
        };
        let values = unpacked(records, self.name, variable, self.marks)?;
        Ok(values.into_iter().map(|value| Some(conversion.apply(value?))).collect())
    }

    /// As [`read`](Self::read), but all values are also missing if most cannot be `quantity`.
    pub fn read_as(
        &self,
        quantity: Quantity,
        records: &Records<'_>,
        findings: &mut Vec<Finding>,
    ) -> Result<Values, ReadError> {
        let mut values = self.read(records, findings)?;
        let usual = usual_medians(quantity);
        if let Some(size) =
            median(values.iter().flatten().copied()).filter(|it| !usual.contains(it))
        {
            let cause = format!("{} left out: its unit contradicts the data", self.name);
            let detail = format!(
                "it would have a median of {} {}; expected {} to {}",
                size as f32,
                self.unit.name,
                usual.start(),
                usual.end()
            );
            findings.push(Finding::new(NOWHERE, Effect::Warning, cause, detail));
            values.fill(None);
        }
        Ok(values)
    }
}

/// The unit that a variable states.
pub(super) fn unit(variable: &NcVariable) -> Option<String> {
    let unit = variable.attribute("units")?.value.as_string()?;
    Some(unit.trim_matches([' ', '\0']).to_owned()).filter(|unit| !unit.is_empty())
}

/// The values in the file's own unit.
pub(super) fn unpacked(
    records: &Records<'_>,
    name: &'static str,
    variable: &NcVariable,
    unstated_marks: &[f64],
) -> Result<Values, ReadError> {
    let stated_marks = MARK_ATTRIBUTES.iter().flat_map(|name| numbers(variable, name));
    let marks = stated_marks.chain(MARKS).chain(unstated_marks.iter().copied());
    // A mark such as -99.9 is stored in single precision, even in some variables of doubles.
    let marks = Vec::from_iter(marks.map(|mark| mark as f32));
    let unpacking = Conversion {
        factor: numbers(variable, "scale_factor").first().copied().unwrap_or(1.0),
        offset: numbers(variable, "add_offset").first().copied().unwrap_or(0.0),
    };
    let value = |stored: f64| {
        let is_value = stored.abs() < UNWRITTEN && !marks.contains(&(stored as f32));
        is_value.then(|| unpacking.apply(stored))
    };
    Ok(records.numbers(name, variable)?.into_iter().map(value).collect())
}

/// The numbers of an attribute. SuomiNet writes them as text.
fn numbers(variable: &NcVariable, name: &str) -> Vec<f64> {
    let Some(attribute) = variable.attribute(name) else { return Vec::new() };
    match attribute.value.as_string() {
        Some(text) => Vec::from_iter(crate::text::number(text.trim_matches([' ', '\0']))),
        None => attribute.value.as_f64_vec().unwrap_or_default(),
    }
}
