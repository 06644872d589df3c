//! The values of a column.

use std::fmt;
use std::iter::repeat_n;
use std::ops::Range;

use bufr_runtime::Decimal;
use jiff::Timestamp;
use jiff::fmt::temporal::DateTimePrinter;

use super::{ColumnType, Texts};
use crate::value::Value;

/// What stands for null among integers and times. NumPy reads it as "not a time".
pub const NULL_INTEGER: i64 = i64::MIN;

/// The values of a column, in the form that Arrow and NumPy take without a copy.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Values {
    /// Null is [`NULL_INTEGER`].
    Integer(Vec<i64>),
    /// Null is NaN.
    Float(Vec<f64>),
    /// Milliseconds since 1970 in UTC. Null is [`NULL_INTEGER`].
    Time(Vec<i64>),
    /// Texts, without their padding.
    Text(Texts),
}

/// One value that is not null. It prints as in CSV, without quotation marks.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the variants are those of `Values`")]
pub enum Cell<'a> {
    Integer(i64),
    Float(f64),
    Time(i64),
    Text(&'a str),
}

impl Values {
    pub(crate) fn new(column_type: ColumnType) -> Self {
        Self::with_capacity(column_type, 0)
    }

    pub(crate) fn with_capacity(column_type: ColumnType, rows: usize) -> Self {
        match column_type {
            ColumnType::Integer => Self::Integer(Vec::with_capacity(rows)),
            ColumnType::Float => Self::Float(Vec::with_capacity(rows)),
            ColumnType::Time => Self::Time(Vec::with_capacity(rows)),
            ColumnType::Text => Self::Text(Texts::default()),
        }
    }

    /// The number of rows.
    pub fn len(&self) -> usize {
        match self {
            Self::Integer(values) | Self::Time(values) => values.len(),
            Self::Float(values) => values.len(),
            Self::Text(texts) => texts.len(),
        }
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The value in `row`, or `None` if it is null or beyond the end.
    #[inline]
    pub fn get(&self, row: usize) -> Option<Cell<'_>> {
        let integer = |values: &[i64]| values.get(row).copied().filter(|&it| it != NULL_INTEGER);
        match self {
            Self::Integer(values) => integer(values).map(Cell::Integer),
            Self::Time(values) => integer(values).map(Cell::Time),
            Self::Float(values) => {
                values.get(row).copied().filter(|it| !it.is_nan()).map(Cell::Float)
            }
            Self::Text(texts) => texts.get(row).map(Cell::Text),
        }
    }

    /// Appends `rows` copies of `value`, unless this type cannot hold it exactly.
    #[inline]
    pub(crate) fn push(&mut self, value: &Value<'_>, rows: usize) -> bool {
        match (self, value) {
            (Self::Float(values), &Value::Number(number)) => values.extend(repeat_n(number, rows)),
            (Self::Float(values), Value::Null) => values.extend(repeat_n(f64::NAN, rows)),
            (Self::Integer(values) | Self::Time(values), Value::Null) => {
                values.extend(repeat_n(NULL_INTEGER, rows));
            }
            (Self::Integer(values), _) => match value.to_i64() {
                Some(whole) => values.extend(repeat_n(whole, rows)),
                None => return false,
            },
            (Self::Time(values), &Value::Time(time)) => values.extend(repeat_n(time, rows)),
            (Self::Text(texts), Value::Null) => texts.push(None, rows),
            (Self::Text(texts), Value::Text(text)) => texts.push(Some(text), rows),
            (Self::Text(texts), &Value::Number(it)) => texts.push(Some(&it.to_string()), rows),
            (Self::Text(texts), Value::Wide(it)) => texts.push(Some(&it.to_string()), rows),
            (Self::Text(texts), &Value::Time(it)) => {
                texts.push(Some(&Cell::Time(it).to_string()), rows);
            }
            _ => return false,
        }
        true
    }

    /// Appends some rows of `other`, which must be of the same type.
    pub(super) fn extend_from(&mut self, other: &Self, rows: Range<usize>) {
        match (self, other) {
            (Self::Integer(values), Self::Integer(more))
            | (Self::Time(values), Self::Time(more)) => {
                values.extend_from_slice(&more[rows]);
            }
            (Self::Float(values), Self::Float(more)) => values.extend_from_slice(&more[rows]),
            (Self::Text(texts), Self::Text(more)) => {
                rows.for_each(|row| texts.push(more.get(row), 1))
            }
            _ => unreachable!("columns are given one type before they are joined"),
        }
    }

    pub(super) fn retain(&mut self, keep: &[bool]) {
        let mut keep = keep.iter();
        let mut keeps_next = || keep.next() == Some(&true);
        match self {
            Self::Integer(values) | Self::Time(values) => values.retain(|_| keeps_next()),
            Self::Float(values) => values.retain(|_| keeps_next()),
            Self::Text(texts) => {
                let all = std::mem::take(texts);
                all.iter().filter(|_| keeps_next()).for_each(|text| texts.push(text, 1));
            }
        }
    }
}

impl<'a> Cell<'a> {
    pub(crate) fn into_value(self) -> Value<'a> {
        match self {
            Self::Integer(whole) => Value::of_decimal(Decimal::from(whole)),
            Self::Float(number) => Value::Number(number),
            Self::Time(time) => Value::Time(time),
            Self::Text(text) => Value::Text(text.into()),
        }
    }
}

impl fmt::Display for Cell<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Integer(whole) => write!(out, "{whole}"),
            Self::Float(number) => write!(out, "{number}"),
            Self::Text(text) => out.write_str(text),
            Self::Time(time) => {
                let mut text = Vec::new();
                append_time(time, &mut text);
                out.write_str(&String::from_utf8_lossy(&text))
            }
        }
    }
}

/// Always with milliseconds: readers that guess the format from the first row insist on it later.
pub(crate) fn append_time(milliseconds: i64, out: &mut Vec<u8>) {
    const PRINTER: DateTimePrinter = DateTimePrinter::new().precision(Some(3));
    if let Ok(time) = Timestamp::from_millisecond(milliseconds) {
        PRINTER.print_timestamp(&time, out).expect("a Vec takes any text");
    }
}
