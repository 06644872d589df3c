//! From a query and one layout to all that a message of that layout needs.

use bufr_runtime::{Count, Encoding};
use bufr_tables::Tables;
use bufr_tables::select::Places;

use super::binding::{Action, Binding};
use super::candidates;
use super::checks::{Check, Criterion};
use super::columns::{ColumnState, is_wide, type_of_source};
use super::lookup::{Step, Target, add_step};
use super::rows::{FieldCandidates, RowRule};
use crate::query::Source;
use crate::read::{ColumnReader, ValueReader, Wanted};
use crate::{Error, Query};

/// Reading twice pays only if the first reading is this many places shorter.
const MIN_PLACES_SPARED_BY_SIEVE: usize = 8;
/// What a meaning in words counts for in the limit on cells.
const CELLS_OF_MEANING: usize = 8;

/// How the messages of one layout become rows.
#[derive(Debug)]
pub(crate) struct Program {
    pub places: Places,
    pub kinds: Vec<RowKind>,
    pub rows: RowSource,
    pub values: ValueReader,
    /// `None` if something is wanted that columns cannot hold.
    pub columns: Option<ColumnReader>,
    /// Reads only what the criteria on whole subsets need, to tell if the rest is worth reading.
    pub sieve: Option<ColumnReader>,
    /// What one row counts for in the limit on cells.
    pub cells_per_row: usize,
}

/// The rows that one replication, or one place of an element, gives.
#[derive(Debug)]
pub(crate) struct RowKind {
    pub scope: usize,
    /// One for each column.
    pub bindings: Vec<Binding>,
    pub criteria: Vec<Criterion>,
}

#[derive(Debug)]
pub(crate) enum RowSource {
    /// The items of the only kind's scope.
    Items,
    /// The same, but some stand for many copies, because of a delayed repetition.
    RepeatedItems,
    /// Each match of these steps. The kind of row is the index of its place in `places`.
    Occurrences { steps: Vec<Step>, places: Vec<usize> },
}

pub(super) struct Compiler<'a> {
    pub query: &'a Query,
    /// One for each of the query's fields, and then for each of its tests.
    pub states: &'a mut [ColumnState],
    pub tables: &'a Tables,
    /// Whether the value-by-value reader can stand in for the column engine.
    pub has_fallback: bool,
}

impl Compiler<'_> {
    /// `None` if no message of this layout can give a row.
    pub fn compile(mut self, places: Places) -> Result<Option<Program>, Error> {
        let query = self.query;
        let mut fields = Vec::new();
        for (field, state) in query.all_fields().zip(&mut *self.states) {
            let parts = candidates::of_source(&places, &field.source)?;
            state.is_found |= !parts.is_empty();
            fields.push(FieldCandidates { field, parts });
        }
        let (columns, tested) = fields.split_at(query.fields.len());
        let mut of_data = columns.iter().filter(|it| it.field.source.is_data()).peekable();
        let lacks_all = of_data.peek().is_some() && of_data.all(|it| it.parts.is_empty());
        let mut needed = columns.iter().filter(|it| it.field.is_required).chain(tested);
        if lacks_all || needed.any(|it| it.field.source.is_data() && it.parts.is_empty()) {
            return Ok(None);
        }

        let rule = RowRule::new(&places, &query.rows, &fields)?;
        let mut kinds = Vec::new();
        for (index, scope) in rule.scopes(&places).into_iter().enumerate() {
            kinds.push(self.row_kind(&places, &rule, index, scope, &fields)?);
        }
        if kinds.iter().all(|kind| kind.criteria.iter().any(Criterion::never_passes)) {
            return Ok(None);
        }
        let mut wanted = Wanted::nothing(&places);
        let rows = row_source(&places, rule, &mut wanted);
        let mut has_ties = false;
        for kind in &kinds {
            wanted.add_scope(&places, kind.scope);
            let tested = kind.criteria.iter().flat_map(|criterion| &criterion.bindings);
            for pick in kind.bindings.iter().chain(tested).flat_map(Binding::picks) {
                pick.want(&places, &mut wanted);
                has_ties |= matches!(pick.target, Target::Tied { .. });
            }
        }
        let uses_columns = !self.has_fallback || (!has_ties && suits_columns(&places, &wanted));
        Ok(Some(Program {
            values: ValueReader::new(&places, &wanted),
            columns: uses_columns.then(|| ColumnReader::new(&places, &wanted)),
            sieve: uses_columns.then(|| sieve(&places, &kinds, &wanted)).flatten(),
            cells_per_row: kinds.iter().map(|kind| cells_of(&places, kind)).max().unwrap_or(1),
            places,
            kinds,
            rows,
        }))
    }

    fn row_kind(
        &mut self,
        places: &Places,
        rule: &RowRule<'_>,
        index: usize,
        scope: usize,
        fields: &[FieldCandidates<'_>],
    ) -> Result<RowKind, Error> {
        let mut bindings = Vec::new();
        for (FieldCandidates { field, parts }, state) in fields.iter().zip(&mut *self.states) {
            let look_up = |part: &_| rule.lookup(places, index, part);
            let mut binding = match &field.source {
                Source::Element(_) | Source::Member { .. } => {
                    Binding::element(parts.first().and_then(look_up))
                }
                Source::Computed(computed) => Binding::computed(*computed, parts, look_up),
                Source::ReferenceSystem => {
                    Binding::ReferenceSystem(parts.first().and_then(look_up))
                }
                Source::Header(key) => Binding::Header(*key),
                Source::MessageNumber => Binding::MessageNumber,
                Source::SubsetNumber => Binding::SubsetNumber,
                Source::ItemNumber(path) => match candidates::replication(places, path)? {
                    outer if !path.is_empty() && places.encloses(outer, scope) => {
                        Binding::ItemNumber { scope: outer }
                    }
                    _ => return Err(candidates::no_member(path)),
                },
                Source::ItemNumberAtDepth(depth) => match repeating(places, scope).get(*depth) {
                    Some(&outer) => Binding::ItemNumber { scope: outer },
                    None => Binding::Null,
                },
                Source::Leading(_) | Source::Null => Binding::Null,
            };
            if let Binding::Element { lookup, treatments } = &mut binding {
                *treatments = state.admit(lookup, places, self.tables);
            }
            bindings.push(binding);
        }

        let tested = bindings.split_off(self.query.fields.len());
        let mut criteria = Criterion::of_filter(&self.query.filter, places, scope);
        for (test, binding) in self.query.tests.iter().zip(tested) {
            let check = match type_of_source(&test.field.source) {
                Some(column_type) => Check::of_typed_test(test, column_type)?,
                None => Check::of_element_test(test, &binding, places, self.tables)?,
            };
            criteria.push(Criterion { bindings: vec![binding], check });
        }
        // Outer scopes have fewer items to test.
        criteria.sort_by_key(Criterion::scope);
        Ok(RowKind { scope, bindings, criteria })
    }
}

/// The replications around the values of `scope` that can have several items, outermost first.
pub(crate) fn repeating(places: &Places, scope: usize) -> Vec<usize> {
    let repeats = |&scope: &usize| places.scopes()[scope].count.max() > 1;
    let mut scopes: Vec<_> = places.enclosing(scope).filter(repeats).collect();
    scopes.reverse();
    scopes
}

fn row_source(places: &Places, rule: RowRule<'_>, wanted: &mut Wanted) -> RowSource {
    let is_repetition = |it: usize| matches!(places.scopes()[it].count, Count::Repetition { .. });
    match rule {
        RowRule::Items(scope) if places.enclosing(scope).any(is_repetition) => {
            RowSource::RepeatedItems
        }
        RowRule::Items(_) | RowRule::WholeSubsets => RowSource::Items,
        RowRule::Each(occurrences) => {
            let row_places = occurrences.picks.iter().map(|pick| pick.place).collect();
            let mut steps = Vec::new();
            for pick in occurrences.picks {
                pick.want(places, wanted);
                add_step(places, Places::SUBSET, &mut steps, pick);
            }
            RowSource::Occurrences { steps, places: row_places }
        }
    }
}

/// Columns hold doubles, and are slow from the first value whose storage depends on the data.
fn suits_columns(places: &Places, wanted: &Wanted) -> bool {
    let encoding = |place: usize| places.all()[place].field.encoding;
    let end = wanted.places().next_back().map_or(0, |last| last + 1);
    !wanted.places().map(encoding).any(is_wide)
        && !(0..end).map(encoding).any(Encoding::depends_on_data)
}

fn sieve(places: &Places, kinds: &[RowKind], all_wanted: &Wanted) -> Option<ColumnReader> {
    let [kind] = kinds else { return None };
    let mut wanted = Wanted::nothing(places);
    let on_subsets = kind.criteria.iter().filter(|it| it.scope() == Places::SUBSET);
    for pick in on_subsets.flat_map(|criterion| &criterion.bindings).flat_map(Binding::picks) {
        pick.want(places, &mut wanted);
    }
    let len = wanted.places().count();
    let pays = len > 0 && all_wanted.places().count() >= len + MIN_PLACES_SPARED_BY_SIEVE;
    pays.then(|| ColumnReader::new(places, &wanted))
}

fn cells_of(places: &Places, kind: &RowKind) -> usize {
    let cells = |binding: &Binding| {
        let stored = binding.picks().into_iter().map(|pick| {
            match places.all()[pick.described_by].field.encoding {
                encoding if encoding.is_text() => encoding.width_bits() / 64,
                _ => 0,
            }
        });
        let is_explained = matches!(binding, Binding::Element { treatments, .. }
            if treatments.iter().any(|it| matches!(it.action, Action::Explain(_))));
        1 + if is_explained { CELLS_OF_MEANING } else { stored.max().unwrap_or(0) }
    };
    kind.bindings.iter().map(cells).sum()
}
