//! What CSV and JSON lines share: printing the cells of a column, row after row.

use std::ops::Range;

use bufr_runtime::Decimal;

use crate::frame::append_time;
use crate::value::Decimals;
use crate::{Cell, Column, Values};

/// Prints the cells of one column into one buffer.
pub(super) struct CellPrinter<'a> {
    values: &'a Values,
    decimals: Decimals,
    /// The latest time, and where its text is in the buffer. Times mostly repeat, and are slow.
    latest_time: Option<(i64, Range<usize>)>,
}

/// How a format writes what is no number.
pub(super) trait Syntax {
    const NULL: &[u8];
    const TIME_MARK: &[u8];

    fn text(out: &mut Vec<u8>, text: &str);
}

impl<'a> CellPrinter<'a> {
    pub fn new(column: &'a Column) -> Self {
        Self { values: column.values(), decimals: Decimals::default(), latest_time: None }
    }

    #[inline(always)]
    pub fn append<S: Syntax>(&mut self, row: usize, out: &mut Vec<u8>) {
        match self.values.get(row) {
            None => out.extend_from_slice(S::NULL),
            Some(Cell::Integer(whole)) => Decimal::from(whole).append_to(out),
            Some(Cell::Float(number)) => self.decimals.append(number, out),
            Some(Cell::Text(text)) => S::text(out, text),
            Some(Cell::Time(time)) => match &self.latest_time {
                Some((latest, text)) if *latest == time => out.extend_from_within(text.clone()),
                _ => {
                    let start = out.len();
                    out.extend_from_slice(S::TIME_MARK);
                    append_time(time, out);
                    out.extend_from_slice(S::TIME_MARK);
                    self.latest_time = Some((time, start..out.len()));
                }
            },
        }
    }
}
