//! Finding the plan for each message.

use std::collections::{HashMap, HashSet};
use std::sync::Arc;

use bufr_dynamic::{Decoder, Resolved};
use bufr_runtime::Message;
use bufr_tables::select::Places;

use super::Plan;
use super::checks::Check;
use super::columns::{ColumnState, type_of_source};
use super::compile::Compiler;
use super::names::{Names, elements_named};
use crate::query::Source;
use crate::value::Value;
use crate::{ColumnInfo, Error, ErrorKind, Notice, Query};

/// The cache starts afresh beyond this many places in all its layouts.
const CACHE_WEIGHT: usize = 1 << 18;
/// What a cached plan weighs apart from its places. It bounds the cache to 4,096 plans.
const ENTRY_WEIGHT: usize = 1 << 6;

/// Compiles a query once for each layout, and gives each message its [`Plan`].
///
/// It must see every message in order, because earlier ones may carry the tables for later ones, and
/// the first that has a field decides its unit. It reads only their headers and descriptors, so the
/// work of reading their data can go to other threads.
///
/// ```
/// use bufr_dynamic::Decoder;
/// use bufr_frames::{FrameBuilder, Planner, Query};
///
/// # let bytes = include_bytes!("../../../samples/synthetic-rass.bufr");
/// let message = bufr_runtime::Message::parse(bytes)?;
/// let mut planner = Planner::new(Query::parse("latitude,heightAboveStation")?, Decoder::new())?;
/// let plan = planner.plan(&message, 1)?.expect("the message has these fields");
///
/// let worker = std::thread::spawn(move || {
///     let mut builder = FrameBuilder::new();
///     builder.append(&plan, &message, 1).map(|()| builder.take())
/// });
/// assert!(worker.join().unwrap()?.rows() > 1);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug)]
pub struct Planner {
    query: Query,
    decoder: Decoder,
    /// One for each of the query's fields, and then for each of its tests.
    states: Vec<ColumnState>,
    columns: Arc<[ColumnInfo]>,
    header_tests: Vec<(Source, Check)>,
    names: Names,
    cache: HashMap<Resolved, Plan>,
    cache_weight: usize,
    /// Most messages have the layout of the one before, and this spares them the cache's hash.
    latest: Option<Plan>,
    messages: u64,
    with_header: u64,
    with_fields: u64,
}

impl Planner {
    /// A planner that chooses tables as `decoder` does.
    ///
    /// # Errors
    ///
    /// If the query has no field or one twice, a name is in no table, or a test has an unfit value.
    /// A name in capitals may be a mnemonic of tables in the input, so only
    /// [`finish`](Self::finish) refuses it.
    pub fn new(query: Query, decoder: Decoder) -> Result<Self, Error> {
        if query.fields.is_empty() {
            return Err(ErrorKind::NoFields.into());
        }
        let mut column_names = HashSet::new();
        if let Some(field) = query.fields.iter().find(|field| !column_names.insert(&field.name)) {
            return Err(ErrorKind::RepeatedField { name: field.name.clone() }.into());
        }
        let elements = elements_named(&query, decoder.tables());
        let names = Names::new(&query, decoder.tables(), &elements)?;
        let mut header_tests = Vec::new();
        for test in &query.tests {
            let source = &test.field.source;
            let Some(column_type) = type_of_source(source) else { continue };
            let check = Check::of_typed_test(test, column_type)?;
            if matches!(source, Source::Header(_) | Source::MessageNumber) {
                header_tests.push((source.clone(), check));
            }
        }
        let states: Vec<_> = (query.all_fields().enumerate())
            .map(|(index, field)| {
                let is_column = index < query.fields.len();
                ColumnState::new(field, &elements, query.meanings && is_column)
            })
            .collect();
        Ok(Self {
            columns: states[..query.fields.len()].iter().map(|it| it.info.clone()).collect(),
            query,
            decoder,
            states,
            header_tests,
            names,
            cache: HashMap::new(),
            cache_weight: 0,
            latest: None,
            messages: 0,
            with_header: 0,
            with_fields: 0,
        })
    }

    /// Drops the tables that earlier messages carried. Call it between files.
    pub fn start_file(&mut self) {
        self.decoder.forget_embedded_tables();
    }

    /// The plan for `message`, or `None` if it can give no row. `number` is its field `count`.
    ///
    /// # Errors
    ///
    /// If its descriptors cannot be resolved, no one row can hold the fields in its layout, or a test
    /// has a value that its element cannot have.
    pub fn plan(&mut self, message: &Message<'_>, number: u64) -> Result<Option<Plan>, Error> {
        if bufr_dynamic::holds_tables(message) {
            self.decoder.decode(message)?;
        }
        self.messages += 1;
        if !self.passes_header_tests(message, number) {
            return Ok(None);
        }
        self.with_header += 1;
        let resolved = self.decoder.resolve(message)?;
        let latest = self.latest.take().filter(|plan| plan.0.resolved.as_ref() == Some(&resolved));
        let plan = match latest.or_else(|| self.cache.get(&resolved).cloned()) {
            Some(plan) => plan,
            None => self.compile(resolved)?,
        };
        let plan = self.latest.insert(plan);
        let can_give_rows = plan.0.program.is_some();
        self.with_fields += u64::from(can_give_rows);
        Ok(can_give_rows.then(|| plan.clone()))
    }

    pub(crate) fn passes_header_tests(&self, message: &Message<'_>, number: u64) -> bool {
        self.header_tests.iter().all(|(source, check)| match source {
            Source::Header(key) => check.passes(&key.read(message), None),
            _ => check.passes(&Value::Number(number as f64), None),
        })
    }

    fn compile(&mut self, resolved: Resolved) -> Result<Plan, Error> {
        let places = Places::new(resolved.layout()).with_counts_of(resolved.tables());
        let weight = ENTRY_WEIGHT + places.all().len();
        let tables = resolved.tables();
        self.names.meet(&places, tables);
        let compiler =
            Compiler { query: &self.query, states: &mut self.states, tables, has_fallback: true };
        let program = compiler.compile(places)?;

        // All cached plans share one list of columns, so a builder sees at once that nothing changed.
        let infos = || self.states[..self.columns.len()].iter().map(|state| &state.info);
        let has_changed = !infos().eq(self.columns.iter());
        if has_changed {
            self.columns = infos().cloned().collect();
        }
        if has_changed || self.cache_weight + weight > CACHE_WEIGHT {
            self.cache.clear();
            self.cache_weight = 0;
        }
        let plan = Plan::new(&self.query, self.columns.clone(), program, Some(resolved.clone()));
        self.cache.insert(resolved, plan.clone());
        self.cache_weight += weight;
        Ok(plan)
    }

    /// The columns, as far as the messages so far have shown their types and units.
    pub fn columns(&self) -> &[ColumnInfo] {
        &self.columns
    }

    /// Explains the fields that no message had, and a table without rows. Call it at the end of the
    /// input, with the number of `rows` that all plans gave.
    ///
    /// # Errors
    ///
    /// If a name was left to tables in the input, and none had it.
    pub fn finish(&self, rows: u64) -> Result<Vec<Notice>, Error> {
        self.names.require_all(self.decoder.tables())?;
        let mut notices = Vec::new();
        for (field, state) in self.query.all_fields().zip(&self.states) {
            if self.with_header > 0 && field.source.is_data() && !state.is_found {
                let near = self.names.near_in_input(&field.name);
                let notice = Notice::AbsentField { field: field.name.clone(), near };
                if !notices.contains(&notice) {
                    notices.push(notice);
                }
            }
        }
        if rows == 0 {
            let Self { messages, with_header, with_fields, .. } = *self;
            notices.push(Notice::NoRows { messages, with_header, with_fields });
        }
        Ok(notices)
    }
}
