//! The columns of a shape that was built at run time.

use alloc::vec::Vec;

use super::record_shape::Owned;
use super::{Column, Nested, Node, RecordShape, TextColumn};
use crate::shape::{Role, Shape};

/// The columns of a [`RecordShape`], with a row for each subset or for each item of a replication.
///
/// A part is found by the index that the [`ShapeBuilder`](super::ShapeBuilder) gave it. Each method
/// gives `None` if the part with that index is of another kind.
#[derive(Clone, Debug, Default)]
pub struct Record {
    parts: Vec<Held>,
}

#[derive(Clone, Debug)]
enum Held {
    Skipped,
    Numbers(Column),
    Texts(TextColumn),
    Items(Nested<Record>),
}

impl Record {
    /// Empty columns for `shape`.
    pub fn new(shape: &RecordShape) -> Self {
        Self::of_shape(&shape.shape)
    }

    fn of_shape(shape: &Shape<Owned>) -> Self {
        let parts = shape.parts.iter().map(|part| match &part.role {
            _ if part.is_skipped() => Held::Skipped,
            Role::Value { encoding, .. } if encoding.is_text() => Held::Texts(TextColumn::new()),
            Role::Value { .. } => Held::Numbers(Column::new()),
            Role::Replication { body, .. } => Held::Items(Nested::of(Self::of_shape(body))),
            Role::Group(_) | Role::Bitmap(_) => Held::Skipped,
        });
        Self { parts: parts.collect() }
    }

    /// The number of rows: the length of the longest column.
    pub fn len(&self) -> usize {
        self.rows()
    }

    /// The length of the first column, which is that of all of them after reading.
    pub(super) fn first_len(&self) -> usize {
        self.parts.iter().find_map(Held::node).map_or(0, Node::rows)
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.rows() == 0
    }

    /// Removes all rows, and keeps the buffers.
    pub fn clear(&mut self) {
        self.keep(0);
    }

    /// Writes out every constant run, so that [`Column::as_slice`] gives every column.
    pub fn expand(&mut self) {
        self.expand_runs();
    }

    /// The column of a number.
    #[inline]
    pub fn numbers(&self, index: usize) -> Option<&Column> {
        let Held::Numbers(column) = self.parts.get(index)? else { return None };
        Some(column)
    }

    /// The column of a number, to be filled.
    #[inline]
    pub fn numbers_mut(&mut self, index: usize) -> Option<&mut Column> {
        let Held::Numbers(column) = self.parts.get_mut(index)? else { return None };
        Some(column)
    }

    /// The column of a text.
    #[inline]
    pub fn texts(&self, index: usize) -> Option<&TextColumn> {
        let Held::Texts(column) = self.parts.get(index)? else { return None };
        Some(column)
    }

    /// The column of a text, to be filled.
    pub fn texts_mut(&mut self, index: usize) -> Option<&mut TextColumn> {
        let Held::Texts(column) = self.parts.get_mut(index)? else { return None };
        Some(column)
    }

    /// The items of a replication, whether it is fixed or delayed.
    #[inline]
    pub fn items(&self, index: usize) -> Option<&Nested<Self>> {
        let Held::Items(nested) = self.parts.get(index)? else { return None };
        Some(nested)
    }

    /// The items of a replication, to be filled.
    pub fn items_mut(&mut self, index: usize) -> Option<&mut Nested<Self>> {
        let Held::Items(nested) = self.parts.get_mut(index)? else { return None };
        Some(nested)
    }
}

impl Held {
    #[inline]
    fn node(&self) -> Option<&dyn Node> {
        match self {
            Self::Skipped => None,
            Self::Numbers(column) => Some(column),
            Self::Texts(column) => Some(column),
            Self::Items(nested) => Some(nested),
        }
    }

    #[inline]
    fn node_mut(&mut self) -> Option<&mut dyn Node> {
        match self {
            Self::Skipped => None,
            Self::Numbers(column) => Some(column),
            Self::Texts(column) => Some(column),
            Self::Items(nested) => Some(nested),
        }
    }
}

impl Node for Record {
    fn new() -> Self {
        Self::default()
    }

    fn rows(&self) -> usize {
        self.parts.iter().filter_map(Held::node).map(Node::rows).max().unwrap_or(0)
    }

    fn keep(&mut self, rows: usize) {
        for part in &mut self.parts {
            // Most are numbers, and a call through `dyn Node` would cost more than their work.
            if let Held::Numbers(column) = part {
                column.keep(rows);
            } else if let Some(node) = part.node_mut() {
                node.keep(rows);
            }
        }
    }

    fn expand_runs(&mut self) {
        self.parts.iter_mut().filter_map(Held::node_mut).for_each(Node::expand_runs);
    }

    fn child(&self, index: usize) -> Option<&dyn Node> {
        self.parts.get(index)?.node()
    }

    fn child_mut(&mut self, index: usize) -> Option<&mut dyn Node> {
        self.parts.get_mut(index)?.node_mut()
    }

    fn column(&self, index: usize) -> Option<&Column> {
        Self::numbers(self, index)
    }

    fn column_mut(&mut self, index: usize) -> Option<&mut Column> {
        Self::numbers_mut(self, index)
    }
}
