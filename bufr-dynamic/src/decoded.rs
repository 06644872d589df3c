//! The values of one message.

use bufr_runtime::Descriptor;
use bufr_runtime::vectors::{TableColumn, extend_table};
use bufr_tables::{Layout, Tables};

use crate::plan::{Plan, Storage};
use crate::store::Store;
use crate::{Value, Warning};

/// The values of one message. They live in the [`Decoder`](crate::Decoder) until its next message.
#[derive(Clone, Copy, Debug)]
pub struct Decoded<'a> {
    pub(crate) plan: &'a Plan,
    pub(crate) store: &'a Store,
}

impl<'a> Decoded<'a> {
    /// The number of values in all subsets.
    pub fn len(self) -> usize {
        let lanes = if self.store.is_compressed { self.store.subsets } else { 1 };
        self.store.values.len() * lanes
    }

    /// Whether there are no values.
    pub fn is_empty(self) -> bool {
        self.len() == 0
    }

    /// The subsets, in order.
    pub fn subsets(self) -> impl ExactSizeIterator<Item = Subset<'a>> {
        (0..self.store.subsets).map(move |index| Subset { decoded: self, index })
    }

    /// Every value, subset by subset and in wire order.
    ///
    /// Replication counts, bitmap bits and associated fields are values; new references are not.
    pub fn values(self) -> impl Iterator<Item = Value<'a>> {
        self.subsets().flat_map(Subset::values)
    }

    /// Replaces the contents of `out` with the [`values`](Self::values) as doubles. Missing values
    /// and text are NaN.
    pub fn fill_f64(self, out: &mut Vec<f64>) {
        let Self { plan, store } = self;
        let convert = |storage, raw| match storage {
            Storage::Number(format) => format.to_f64(raw).unwrap_or(f64::NAN),
            Storage::Text { .. } => f64::NAN,
        };
        let double =
            |value, subset| convert(*store.site(plan, value, subset).1, store.raw(value, subset));
        out.clear();
        out.reserve(self.len());
        out.extend(store.values.iter().map(|&value| double(value, 0)));
        if !store.is_compressed {
            return;
        }
        // Most columns are constant, so the first subset is the pattern for the rest.
        let (columns, raws) = store.table_columns();
        extend_table(out, store.subsets, columns, raws);
        let mut done = columns.iter().map(TableColumn::place).peekable();
        for (position, &value) in store.values.iter().enumerate() {
            let is_left = value.is_column()
                && done.next_if_eq(&position).is_none()
                && matches!(store.site(plan, value, 0).1, Storage::Number(_));
            let has_own_references =
                !store.rebased.is_empty() && store.variant_of(plan, value).references.is_some();
            if is_left || has_own_references {
                for (subset, row) in out.chunks_exact_mut(store.values.len()).enumerate() {
                    row[position] = double(value, subset);
                }
            }
        }
    }

    /// What was irregular in the message or in the choice of its tables.
    pub fn warnings(self) -> impl Iterator<Item = &'a Warning> {
        self.plan.warnings.iter().chain(&self.store.warnings)
    }

    /// The tables that the message was read with.
    pub fn tables(self) -> &'a Tables {
        &self.plan.tables
    }

    /// The layout of each subset.
    pub fn layout(self) -> &'a Layout {
        &self.plan.layout
    }
}

/// The values of one subset.
#[derive(Clone, Copy, Debug)]
pub struct Subset<'a> {
    pub(crate) decoded: Decoded<'a>,
    pub(crate) index: usize,
}

impl<'a> Subset<'a> {
    /// Its place in the message, counted from 0.
    pub fn index(self) -> usize {
        self.index
    }

    /// The value whose [`index`](Value::index) is `index`.
    #[inline]
    pub fn get(self, index: usize) -> Option<Value<'a>> {
        let position = self.decoded.store.positions_of(self.index).nth(index)?;
        Some(Value { subset: self, position })
    }

    /// The new reference values (2 03) that it defines, in wire order, each with its element.
    pub fn new_references(self) -> impl Iterator<Item = (Descriptor, i64)> + 'a {
        self.decoded.store.new_references(self.index)
    }

    /// Its values, in wire order.
    pub fn values(self) -> impl ExactSizeIterator<Item = Value<'a>> {
        let positions = self.decoded.store.positions_of(self.index);
        positions.map(move |position| Value { subset: self, position })
    }
}
