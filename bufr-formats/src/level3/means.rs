//! The statistics of one quantity in one month, and reading them from a `zgrid` file.

use std::ops::RangeInclusive;

use netcdf_reader::NcVariable;

use super::file::FLOAT_FILL;
use super::zgrid::FIELD;
use crate::Error;
use crate::netcdf::File;
use crate::netcdf::units::{Conversion, METRES};

/// netCDF's own mark for a float that was never written is larger than this.
const UNWRITTEN: f64 = 9.9e36;

/// One level of one band.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Cell {
    /// How many profiles have a value here.
    pub count: u32,
    /// Their mean, weighted by area.
    pub mean: Option<f64>,
    /// Their standard deviation, which takes two values.
    pub deviation: Option<f64>,
    /// The error of the mean that follows from theirs, if each of them has one.
    pub uncertainty: Option<f64>,
}

/// One quantity in one month, against height and latitude. The [module](super) has an example.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct ZonalMeans {
    /// The calendar year.
    pub year: u16,
    /// From 1 to 12.
    pub month: u8,
    /// Such as `monthly mean refractivity`.
    pub title: String,
    /// Such as `N-units`.
    pub unit: String,
    /// What the heights are, such as `MSL altitude`.
    pub axis: String,
    /// The height of each level, in metres.
    pub heights: Vec<f64>,
    /// The middle of each band, in degrees.
    pub latitudes: Vec<f64>,
    /// All bands of the first level, then those of the second, and so on.
    pub cells: Vec<Cell>,
}

impl ZonalMeans {
    /// The cell at these indexes of `heights` and `latitudes`.
    ///
    /// # Panics
    ///
    /// If there is no such level or band.
    pub fn cell(&self, level: usize, band: usize) -> Cell {
        self.cells.chunks(self.latitudes.len()).nth(level).expect("a level of the grid")[band]
    }

    /// Reads each month of a `zgrid` file, in classic netCDF or netCDF-4. A `trace` file has none.
    ///
    /// # Errors
    ///
    /// If it is neither of the two, or is damaged.
    pub fn from_bytes(bytes: Vec<u8>) -> Result<Vec<Self>, Error> {
        let file = File::from_bytes(bytes)?;
        if file.variable("mnt").is_some() {
            return Ok(Vec::new());
        }
        let mean = mean_variable(&file)?;
        let [months, levels, bands] = [0, 1, 2].map(|dimension| mean.shape()[dimension] as usize);
        let cells = cells(&file, mean)?;
        let years = coordinate(&file, "year", months, 0.0..=9999.0)?;
        let calendar_months = coordinate(&file, "month", months, 1.0..=12.0)?;
        let heights = heights(&file, levels)?;
        let latitudes = coordinate(&file, "lat", bands, -90.0..=90.0)?;
        let axis = file.variable("alt").and_then(|alt| text(alt, "long_name"));

        let of_month = |(index, cells): (usize, &[Cell])| Self {
            year: years[index] as u16,
            month: calendar_months[index] as u8,
            title: text(mean, "long_name").unwrap_or_else(|| mean.name.clone()),
            unit: text(mean, "units").unwrap_or_default(),
            axis: axis.clone().unwrap_or_else(|| "height".into()),
            heights: heights.clone(),
            latitudes: latitudes.clone(),
            cells: cells.into(),
        };
        Ok(cells.chunks((levels * bands).max(1)).enumerate().map(of_month).collect())
    }
}

/// The ROM SAF has more quantities than we grid, so the mean is known by its companion.
fn mean_variable(file: &File) -> Result<&NcVariable, Error> {
    let is_mean = |variable: &&NcVariable| {
        variable.dimensions.iter().map(|dimension| dimension.name.as_str()).eq(FIELD)
            && variable.shape()[3] == 1
            && file.variable(&format!("{}_stdev", variable.name)).is_some()
    };
    file.variables().iter().find(is_mean).ok_or_else(|| {
        Error::Invalid(
            "not a zgrid file: it has no pair such as REF and REF_stdev on time, alt, lat and one lon"
                .into(),
        )
    })
}

fn cells(file: &File, mean: &NcVariable) -> Result<Vec<Cell>, Error> {
    let means = values(file, mean)?;
    let companion = |suffix: &str| match file.variable(&format!("{}{suffix}", mean.name)) {
        Some(variable) if variable.shape() == mean.shape() => values(file, variable),
        Some(variable) => {
            Err(Error::Invalid(format!("{} lacks the shape of {}", variable.name, mean.name)))
        }
        None => Ok(vec![None; means.len()]),
    };
    let counts = companion("_num")?;
    let deviations = companion("_stdev")?;
    let uncertainties = companion("_obssig")?;
    let cell = |index: usize| Cell {
        count: counts[index].map_or(0, |count| count as u32),
        mean: means[index],
        deviation: deviations[index],
        uncertainty: uncertainties[index],
    };
    Ok((0..means.len()).map(cell).collect())
}

fn heights(file: &File, levels: usize) -> Result<Vec<f64>, Error> {
    match file.variable("alt").and_then(|alt| text(alt, "units")) {
        Some(unit) if METRES.conversion(&unit) != Some(Conversion::IDENTITY) => {
            Err(Error::Invalid(format!("alt has the unit {unit:?}, where a zgrid file has m")))
        }
        _ => coordinate(file, "alt", levels, -1000.0..=150_000.0),
    }
}

fn coordinate(
    file: &File,
    name: &str,
    len: usize,
    range: RangeInclusive<f64>,
) -> Result<Vec<f64>, Error> {
    let found = file.variable(name).map(|variable| values(file, variable)).transpose()?;
    let whole: Option<Vec<f64>> = found.and_then(|values| values.into_iter().collect());
    let fits =
        |values: &Vec<f64>| values.len() == len && values.iter().all(|it| range.contains(it));
    whole.filter(fits).ok_or_else(|| {
        let (min, max) = range.into_inner();
        Error::Invalid(format!("{name} must have {len} values, each from {min} to {max}"))
    })
}

fn values(file: &File, variable: &NcVariable) -> Result<Vec<Option<f64>>, Error> {
    let number = |name| variable.attribute(name)?.value.as_f64();
    let marks = [number("_FillValue"), number("missing_value"), Some(FLOAT_FILL.into())];
    let factor = number("scale_factor").unwrap_or(1.0);
    let offset = number("add_offset").unwrap_or(0.0);
    let value = |stored: f64| {
        let value = stored * factor + offset;
        (value.abs() < UNWRITTEN && !marks.contains(&Some(stored))).then_some(value)
    };
    Ok(file.numbers(&variable.name)?.into_iter().map(value).collect())
}

fn text(variable: &NcVariable, attribute: &str) -> Option<String> {
    variable.attribute(attribute)?.value.as_string()
}
