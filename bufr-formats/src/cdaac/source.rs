//! Reading attributes and variables as plausible values in our units.

use netcdf_reader::NcVariable;

use super::error::ReadError;
use super::quantity::Quantity;
use crate::netcdf::File;
use crate::netcdf::units::Conversion;
use crate::{Effect, Tally};

/// The marks of CDAAC and of ROPP's early releases, which hold whether or not a file declares them.
const MARKS: [f64; 2] = [-999.0, -9999.0];
/// The AWS archive's mark and netCDF's own are larger than this in magnitude, and no value is.
const HUGE: f64 = 1e19;

pub(super) type Values = Vec<Option<f64>>;

pub(super) struct Source {
    pub file: File,
    pub max_levels: usize,
}

impl Source {
    /// A global attribute, unless it is blank.
    pub fn text(&self, name: &str) -> Option<String> {
        let text = self.file.attribute(name)?.as_string()?;
        let text = text.split('\0').next()?.trim();
        (!text.is_empty()).then(|| text.into())
    }

    /// The numbers of a global attribute, which some files write as text.
    fn numbers(&self, name: &str) -> Values {
        let numbers = match self.text(name) {
            Some(text) => {
                let words = text.split([' ', ',']).filter(|word| !word.is_empty());
                words.map(|word| word.parse().unwrap_or(f64::NAN)).collect()
            }
            None => self.file.attribute(name).and_then(|it| it.as_f64_vec()).unwrap_or_default(),
        };
        numbers.into_iter().map(unless_mark).collect()
    }

    /// A global attribute that has no unit.
    pub fn number(&self, name: &str) -> Option<f64> {
        *self.numbers(name).first()?
    }

    /// A global attribute with `N` values, which the format gives in `unit`.
    pub fn attribute<const N: usize>(
        &self,
        name: &str,
        quantity: &Quantity,
        unit: &str,
        tally: &mut Tally,
    ) -> [Option<f64>; N] {
        let values = convert(self.numbers(name), name, quantity, unit, tally);
        values.try_into().unwrap_or([None; N])
    }

    /// A variable with `N` values. `unit` holds if the file states none.
    pub fn fixed<const N: usize>(
        &self,
        name: &str,
        quantity: &Quantity,
        unit: &str,
        tally: &mut Tally,
    ) -> Result<[Option<f64>; N], ReadError> {
        let values = Columns { source: self, len: N, tally }.read(name, quantity, unit)?;
        Ok(values.try_into().unwrap_or([None; N]))
    }

    /// The variables that have as many levels as `coordinate`; none if the file lacks that.
    pub fn columns<'a>(
        &'a self,
        coordinate: &str,
        tally: &'a mut Tally,
    ) -> Result<Columns<'a>, ReadError> {
        let found = self.file.variable_at(coordinate).map_or(0, count);
        if found > self.max_levels as u64 {
            let name = coordinate.into();
            return Err(ReadError::TooManyLevels { name, found, limit: self.max_levels });
        }
        Ok(Columns { source: self, len: found as usize, tally })
    }

    pub fn has(&self, name: &str) -> bool {
        self.file.variable_at(name).is_some()
    }
}

/// Reads variables of one length.
pub(super) struct Columns<'a> {
    pub source: &'a Source,
    pub len: usize,
    pub tally: &'a mut Tally,
}

impl Columns<'_> {
    /// All values are missing if the file lacks the variable. `unit` holds if the file states none.
    pub fn read(
        &mut self,
        name: &str,
        quantity: &Quantity,
        unit: &str,
    ) -> Result<Values, ReadError> {
        let Some(variable) = self.source.file.variable_at(name) else {
            return Ok(vec![None; self.len]);
        };
        let found = count(variable);
        if found != self.len as u64 {
            return Err(ReadError::Misshapen { name: name.into(), found, expected: self.len });
        }
        let attribute = |name| variable.attribute(name).map(|it| &it.value);
        let number = |name| attribute(name)?.as_f64();
        let marks = [number("_FillValue"), number("missing_value")];
        let unpacking = Conversion {
            factor: number("scale_factor").unwrap_or(1.0),
            offset: number("add_offset").unwrap_or(0.0),
        };
        let unpack = |stored| {
            let stored = unless_mark(stored).filter(|&it| !marks.contains(&Some(it)))?;
            Some(unpacking.apply(stored))
        };
        let mut values: Values = self.source.file.numbers(name)?.into_iter().map(unpack).collect();
        values.resize(self.len, None);

        let stated = attribute("units").and_then(|it| it.as_string()).unwrap_or_default();
        let stated = stated.trim_matches([' ', '\0']);
        let unit = if stated.is_empty() { unit } else { stated };
        Ok(convert(values, name, quantity, unit, self.tally))
    }
}

fn count(variable: &NcVariable) -> u64 {
    variable.num_elements().unwrap_or(u64::MAX)
}

fn unless_mark(number: f64) -> Option<f64> {
    (number.abs() < HUGE && !MARKS.contains(&number)).then_some(number)
}

/// If most values are implausible, the unit is wrong, and so are the few that happen to be in range.
fn convert(
    mut values: Values,
    name: &str,
    quantity: &Quantity,
    unit: &str,
    tally: &mut Tally,
) -> Values {
    let present = values.iter().flatten().count();
    if present == 0 {
        return values;
    }
    let ours = quantity.unit.name;
    let Some(conversion) = quantity.conversion(unit) else {
        tally.warn(format_args!("the unit {unit:?} of {name} does not convert to {ours}"));
        tally.add(Effect::Missing, present, format_args!("{name} has an unknown unit"));
        return vec![None; values.len()];
    };
    for value in &mut values {
        *value = value.map(|it| conversion.apply(it)).filter(|it| quantity.plausible.contains(it));
    }
    let implausible = present - values.iter().flatten().count();
    let range = format!("{} to {} {ours}", quantity.plausible.start(), quantity.plausible.end());
    if 2 * implausible <= present {
        tally.add(Effect::Missing, implausible, format_args!("{name} is outside {range}"));
        return values;
    }
    tally.warn(format_args!("{name} contradicts its unit {unit:?}: it lies outside {range}"));
    tally.add(Effect::Missing, present, format_args!("{name} contradicts its unit"));
    vec![None; values.len()]
}
