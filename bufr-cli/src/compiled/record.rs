//! One subset of any compiled template, as a list of cells in wire order.
//!
//! Only filling a record depends on the template's type, so each format is compiled just once.

use std::borrow::Cow;

use bufr_runtime::Decimal;
use bufr_runtime::schema::{Datum, Describe, FieldSchema, ReplicationSchema, Visitor};

use crate::escape;

#[derive(Clone, Copy)]
pub enum Cell {
    Missing,
    Number(Decimal),
    /// A part of the record's text.
    Text {
        start: u32,
        end: u32,
    },
    /// The start of a replication, whose items take the next `cells` cells.
    List {
        count: u32,
        cells: u32,
    },
}

impl Cell {
    pub fn number(self) -> Option<Decimal> {
        match self {
            Self::Number(number) => Some(number),
            _ => None,
        }
    }

    pub fn integer(self) -> Option<i64> {
        self.scaled(0)
    }

    /// The number in units of 10^-`scale`.
    pub fn scaled(self, scale: i16) -> Option<i64> {
        self.number()?.rescale(scale)?.mantissa().try_into().ok()
    }

    /// The count and length of a replication; zeros for a value.
    pub fn list(self) -> (usize, usize) {
        match self {
            Self::List { count, cells } => (count as usize, cells as usize),
            _ => (0, 0),
        }
    }
}

#[derive(Default)]
pub struct Record {
    pub cells: Vec<Cell>,
    text: Vec<u8>,
    open_lists: Vec<usize>,
}

impl Record {
    pub fn fill(&mut self, subset: &impl Describe) {
        self.clear();
        subset.visit(self);
    }

    pub fn clear(&mut self) {
        self.cells.clear();
        self.text.clear();
    }

    /// Every cell that holds text must then be set anew.
    pub fn drop_texts(&mut self) {
        self.text.clear();
    }

    #[inline]
    pub fn set(&mut self, at: usize, datum: Datum<'_>) {
        self.cells[at] = self.cell(datum);
    }

    #[inline]
    fn cell(&mut self, datum: Datum<'_>) -> Cell {
        match datum {
            Datum::Missing => Cell::Missing,
            Datum::Number(number) => Cell::Number(number),
            Datum::Text(octets) => {
                let start = self.text.len() as u32;
                self.text.extend_from_slice(octets);
                Cell::Text { start, end: self.text.len() as u32 }
            }
        }
    }

    pub fn text(&self, cell: Cell) -> Option<Cow<'_, str>> {
        match cell {
            Cell::Text { start, end } => {
                Some(escape::text(&self.text[start as usize..end as usize]))
            }
            _ => None,
        }
    }

    /// Appends a cell as JSON and the flat format both have it, but for their word for `missing`.
    #[inline]
    pub fn append<const LEN: usize>(&self, at: usize, missing: &[u8; LEN], out: &mut Vec<u8>) {
        match self.cells[at] {
            Cell::Number(number) => number.append_to(out),
            Cell::Text { start, end } => {
                escape::json(out, &escape::text(&self.text[start as usize..end as usize]))
            }
            Cell::Missing => out.extend_from_slice(missing),
            Cell::List { count, .. } => Decimal::from(u64::from(count)).append_to(out),
        }
    }
}

impl Visitor for Record {
    #[inline]
    fn value(&mut self, _: &'static FieldSchema, datum: Datum<'_>) {
        let cell = self.cell(datum);
        self.cells.push(cell);
    }

    fn enter(&mut self, _: &'static ReplicationSchema, count: usize) {
        self.open_lists.push(self.cells.len());
        self.cells.push(Cell::List { count: count as u32, cells: 0 });
    }

    fn leave(&mut self, _: &'static ReplicationSchema) {
        let (start, end) = (self.open_lists.pop().unwrap_or_default(), self.cells.len());
        if let Cell::List { cells, .. } = &mut self.cells[start] {
            *cells = (end - start - 1) as u32;
        }
    }
}
