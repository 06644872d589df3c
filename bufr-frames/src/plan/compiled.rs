//! A query compiled for one layout.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use bufr_dynamic::Resolved;
use bufr_runtime::schema::Schema;
use bufr_runtime::{Descriptor, Encoding};
use bufr_tables::Tables;
use bufr_tables::select::Places;

use super::columns::ColumnState;
use super::compile::{Compiler, Program};
use crate::query::Source;
use crate::{ColumnInfo, Error, Query, Rows};

/// A query compiled for one layout. It is cheap to clone, and can be sent to other threads.
///
/// A [`Planner`](crate::Planner) gives the plan for any message, and a
/// [`FrameBuilder`](crate::FrameBuilder) runs it.
#[derive(Clone, Debug)]
pub struct Plan(pub(crate) Arc<Compiled>);

#[derive(Debug)]
pub(crate) struct Compiled {
    /// No two plans of a process have the same.
    pub serial: u64,
    pub columns: Arc<[ColumnInfo]>,
    /// `None` if no message can give a row.
    pub program: Option<Program>,
    /// `None` for a template, which is read without tables.
    pub resolved: Option<Resolved>,
    pub max_cells: usize,
}

impl Plan {
    pub(super) fn new(
        query: &Query,
        columns: Arc<[ColumnInfo]>,
        program: Option<Program>,
        resolved: Option<Resolved>,
    ) -> Self {
        static NEXT_SERIAL: AtomicU64 = AtomicU64::new(0);
        let serial = NEXT_SERIAL.fetch_add(1, Ordering::Relaxed);
        Self(Arc::new(Compiled { serial, columns, program, resolved, max_cells: query.max_cells }))
    }

    /// Compiles `query` for the messages of a compiled template, with no table. `leading` has the
    /// elements that they have before the template, if any.
    ///
    /// The caller must have made sure that a message fits the template. Its descriptors are not
    /// looked at, and data after the template's is ignored. The schema must list every value, as
    /// those of the bundled templates do. Numbers pass through doubles, and bitmaps tie nothing.
    ///
    /// # Errors
    ///
    /// If a path leads to no member, no one row can hold the fields, or a test has an unfit value.
    pub fn for_template(
        query: &Query,
        leading: &[(Descriptor, Encoding)],
        schema: &Schema,
    ) -> Result<Self, Error> {
        let query = &behind(leading, query);
        let state = |field| ColumnState::new(field, &[], false);
        let mut states: Vec<_> = query.all_fields().map(state).collect();
        let tables = &Tables::default();
        let compiler = Compiler { query, states: &mut states, tables, has_fallback: false };
        let program = compiler.compile(Places::of_schema(leading, schema))?;
        let columns = states.into_iter().take(query.fields.len()).map(|state| state.info);
        Ok(Self::new(query, columns.collect(), program, None))
    }

    /// The columns of its rows.
    pub fn columns(&self) -> &[ColumnInfo] {
        &self.0.columns
    }
}

/// The same query, with paths into a subset whose first parts are the `leading` elements.
fn behind(leading: &[(Descriptor, Encoding)], query: &Query) -> Query {
    let shift = |path: &mut Vec<usize>| {
        if let Some(first) = path.first_mut() {
            *first += leading.len();
        }
    };
    let mut query = query.clone();
    let tested = query.tests.iter_mut().map(|test| &mut test.field);
    for field in query.fields.iter_mut().chain(tested) {
        match &mut field.source {
            Source::Member { path, key } => {
                // The key of a member of the subset is in the subset too.
                if let (Some(key), 1) = (key, path.len()) {
                    key.member += leading.len();
                }
                shift(path);
            }
            Source::ItemNumber(path) => shift(path),
            Source::Leading(wanted) => {
                if let Some(index) = leading.iter().position(|(descriptor, _)| descriptor == wanted)
                {
                    field.source = Source::Member { path: vec![index], key: None };
                }
            }
            _ => {}
        }
    }
    if let Rows::Replication(path) = &mut query.rows {
        shift(path);
    }
    query
}
