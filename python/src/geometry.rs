//! pdbufr's key `geometry`. Frames hold no lists, so it is read as three columns and joined here.

use std::sync::Arc;

use arrow_array::cast::AsArray;
use arrow_array::types::Float64Type;
use arrow_array::{FixedSizeListArray, Float64Array, RecordBatch};
use arrow_schema::{ArrowError, DataType, Field as ArrowField, Schema};
use bufr_frames::{Error, Field, Notice};

pub const KEY: &str = "geometry";
pub const LEN: usize = 3;

const PARTS: [&str; LEN] = ["longitude", "latitude", "heightOfStationGroundAboveMeanSeaLevel"];
const FIRST_COLUMN: &str = "longitude (for geometry)";

pub fn fields() -> Result<Vec<Field>, Error> {
    let field = |key: &&str| Ok(key.parse::<Field>()?.named(format!("{key} (for geometry)")));
    PARTS.iter().map(field).collect()
}

/// Most reports have no such height, and the user has not asked for it by name.
pub fn is_about_absent_height(notice: &Notice) -> bool {
    let name = format!("{} (for geometry)", PARTS[LEN - 1]);
    matches!(notice, Notice::AbsentField { field, .. } if field.starts_with(&name))
}

/// Longitude, latitude and height. A height that is not known counts as 0.
pub fn point([longitude, latitude, height]: [f64; LEN]) -> [f64; LEN] {
    [longitude, latitude, if height.is_nan() { 0.0 } else { height }]
}

/// Replaces the columns of [`fields`], if `batch` has them, with one of lists.
pub fn join(batch: RecordBatch) -> Result<RecordBatch, ArrowError> {
    let schema = batch.schema();
    let Some((first, _)) = schema.column_with_name(FIRST_COLUMN) else { return Ok(batch) };
    let mut parts = Vec::new();
    for column in &batch.columns()[first..first + LEN] {
        let misfit = || ArrowError::CastError("a position is no column of floats".into());
        parts.push(column.as_primitive_opt::<Float64Type>().ok_or_else(misfit)?.values());
    }
    let point_in = |row: usize| point(std::array::from_fn(|part| parts[part][row]));
    let numbers = Float64Array::from_iter_values((0..batch.num_rows()).flat_map(point_in));
    let item = Arc::new(ArrowField::new_list_field(DataType::Float64, true));
    let field = ArrowField::new(KEY, DataType::FixedSizeList(item.clone(), LEN as i32), true);
    let points = FixedSizeListArray::try_new(item, LEN as i32, Arc::new(numbers), None)?;

    let mut fields = schema.fields().to_vec();
    fields.splice(first..first + LEN, [Arc::new(field)]);
    let mut columns = batch.columns().to_vec();
    columns.splice(first..first + LEN, [Arc::new(points) as _]);
    RecordBatch::try_new(Arc::new(Schema::new(fields)), columns)
}
