//! Single values as Python's objects.

use bufr_dynamic::Datum;
use bufr_frames::Cell;
use bufr_runtime::print;
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDateTime, PyDelta};

/// Doubles hold every decimal of up to 15 digits.
const MAX_EXACT_MANTISSA: u128 = 999_999_999_999_999;
const MILLISECONDS_PER_DAY: i64 = 86_400_000;

pub fn of_cell<'py>(py: Python<'py>, cell: Option<Cell<'_>>) -> PyResult<Bound<'py, PyAny>> {
    match cell {
        Some(Cell::Integer(whole)) => whole.into_bound_py_any(py),
        Some(Cell::Float(number)) => number.into_bound_py_any(py),
        Some(Cell::Text(text)) => text.into_bound_py_any(py),
        // Python's times begin with the year 1, and a header of zeros lies before that.
        Some(Cell::Time(time)) => of_time(py, time).or_else(|_| of_cell(py, None)),
        _ => Ok(py.None().into_bound(py)),
    }
}

fn of_time(py: Python<'_>, milliseconds: i64) -> PyResult<Bound<'_, PyAny>> {
    let days = i32::try_from(milliseconds.div_euclid(MILLISECONDS_PER_DAY))?;
    let of_day = i32::try_from(milliseconds.rem_euclid(MILLISECONDS_PER_DAY))?;
    let since_1970 = PyDelta::new(py, days, of_day / 1000, of_day % 1000 * 1000, true)?;
    PyDateTime::new(py, 1970, 1, 1, 0, 0, 0, 0, None)?.add(since_1970)
}

/// An `int`, a `float`, or a `decimal.Decimal` for a fraction that a float would round.
pub fn of_datum<'py>(py: Python<'py>, datum: Datum<'_>) -> PyResult<Bound<'py, PyAny>> {
    let number = match datum {
        Datum::Missing => return Ok(py.None().into_bound(py)),
        Datum::Text(octets) => return print::text(octets).into_bound_py_any(py),
        Datum::Number(number) => number,
    };
    match number.rescale(0).filter(|_| number.scale() <= 0) {
        Some(whole) => whole.mantissa().into_bound_py_any(py),
        None if number.mantissa().unsigned_abs() <= MAX_EXACT_MANTISSA => {
            number.to_f64().into_bound_py_any(py)
        }
        None => py.import("decimal")?.call_method1("Decimal", (number.to_string(),)),
    }
}
