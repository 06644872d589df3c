//! Binding the fields of a struct to a layout.
//!
//! A struct is first bound to its own templates, where its ranks and replication numbers are known
//! to hold. What that teaches is kept as [`Hint`]s, which then guide the binding to another layout.

use std::ops::Range;

use bufr_runtime::Descriptor;
use bufr_runtime::mapping::{Container, Field, Holds, Mapping};
use bufr_tables::select::Places;
use bufr_tables::{Layout, Tables};

use super::bound::{Bound, Items, List, Route};
use super::geometry::is_value;
use super::lists::Likeness;

/// What a struct's own templates say about one of its fields.
#[derive(Debug, Default)]
pub(super) struct Hint {
    /// The unit that the compiled struct gives the value in.
    pub unit: Option<String>,
    /// The rank without the new reference values (2 03) that a template counts too.
    pub rank: Option<usize>,
    /// Whether the ranked place lies in a delayed replication, so that it is meant even if absent.
    pub is_delayed: bool,
    /// The replication that a list takes.
    pub likeness: Option<Likeness>,
    /// Hints for the fields of a nested struct.
    pub inner: Vec<Hint>,
}

/// Where the fields of one struct are looked for.
#[derive(Clone)]
pub(super) struct Region {
    /// The scope whose items the struct stands for.
    pub scope: usize,
    /// The places that count at all.
    pub places: Range<usize>,
    /// Whether each field takes the next free place of its name, as in a struct that is a whole
    /// template. Otherwise fields are picked by name and rank.
    pub is_in_order: bool,
}

/// How a layout is related to the struct that is bound to it.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Relation {
    FirstTemplate,
    /// Any of the struct's several templates.
    SomeTemplate,
    Foreign,
}

pub(super) struct Binder<'a> {
    pub places: &'a Places,
    pub tables: &'a Tables,
    /// Whether the layout is one that the struct was compiled for.
    pub is_own_template: bool,
    /// Whether it is the first of those, or the only one, so that replication numbers hold.
    pub is_first_template: bool,
    /// The places that a field holds in every item of their scope.
    pub held: Vec<bool>,
    /// The replications that a list holds.
    pub listed: Vec<bool>,
    /// The places of the templates of nested structs, which no later field may take.
    reserved: Vec<bool>,
}

impl<'a> Binder<'a> {
    pub fn new(places: &'a Places, tables: &'a Tables, relation: Relation) -> Self {
        Self {
            places,
            tables,
            is_own_template: relation != Relation::Foreign,
            is_first_template: relation == Relation::FirstTemplate,
            held: vec![false; places.all().len()],
            listed: vec![false; places.scopes().len()],
            reserved: vec![false; places.all().len()],
        }
    }

    /// Binds the struct of a subset, looking only at the places `within`.
    pub fn bind_subset(
        mut self,
        mapping: &'static Mapping,
        within: Range<usize>,
        hints: &mut Vec<Hint>,
    ) -> Vec<Bound> {
        let region = Region { scope: Places::SUBSET, places: within, is_in_order: !mapping.picks };
        self.bind_struct(mapping, &region, hints)
    }

    fn bind_struct(
        &mut self,
        mapping: &'static Mapping,
        region: &Region,
        hints: &mut Vec<Hint>,
    ) -> Vec<Bound> {
        hints.resize_with(mapping.fields.len(), Hint::default);
        let mut region = region.clone();
        let mut own_places = 0..0;
        if region.is_in_order && mapping.picks {
            // A picking struct inside a whole template has a stretch of it to itself.
            region.is_in_order = false;
            own_places = self.stretch_of(mapping, &region).unwrap_or_default();
            if !own_places.is_empty() {
                region.places = own_places.clone();
            }
        }
        let fields = mapping.fields.iter().zip(hints);
        let bound = fields.map(|(field, hint)| self.bind_field(field, &region, hint)).collect();
        self.reserved[own_places].fill(true);
        bound
    }

    fn bind_field(&mut self, field: &Field, region: &Region, hint: &mut Hint) -> Bound {
        let mut field = *field;
        let route = match field.holds {
            Holds::Value(selector) => self.bind_value(selector, &field, region, hint),
            Holds::Time => self.bind_time(&field, region, hint),
            Holds::Values(selector, container) => {
                Route::List(self.bind_values(selector, container, &field, region, hint))
            }
            Holds::Group(mapping) => {
                Route::Group(self.bind_struct(mapping, region, &mut hint.inner))
            }
            Holds::Items(mapping, container) => {
                field.is_optional |= container == Container::Optional;
                Route::List(self.bind_items(mapping, container, field.rank, region, hint))
            }
            _ => unreachable!("the runtime and this crate have one version"),
        };
        Bound { field, route }
    }

    fn bind_items(
        &mut self,
        mapping: &'static Mapping,
        container: Container,
        number: Option<usize>,
        region: &Region,
        hint: &mut Hint,
    ) -> List {
        let mut inner = region.clone();
        let items = match self.choose_replication(mapping, container, number, region, hint) {
            Some(scope) => {
                self.listed[scope] = true;
                inner.scope = scope;
                Items::Replicated(self.path_to(scope, region))
            }
            None if container == Container::Optional && self.lies_in_place(mapping, region) => {
                Items::InPlace
            }
            None => {
                inner.places = 0..0;
                Items::Absent
            }
        };
        let fields = self.bind_struct(mapping, &inner, &mut hint.inner);
        let replication = match &items {
            Items::Replicated(path) if path.len() == 1 => Some(inner.scope),
            _ => None,
        };
        let is_complete = replication.is_some_and(|scope| self.holds_all_of(scope));
        List { items, fields, replication, is_complete }
    }

    /// The replications from the item of `region` down to `scope`, the outermost first.
    pub fn path_to(&self, scope: usize, region: &Region) -> Vec<usize> {
        let around = self.places.enclosing(scope);
        let mut path: Vec<_> = around.take_while(|&it| it != region.scope).collect();
        path.reverse();
        path
    }

    /// Whether fields hold every value of the replication `scope`.
    pub fn holds_all_of(&self, scope: usize) -> bool {
        self.places.all().iter().zip(&self.held).all(|(place, &is_held)| {
            let needs_no_field = place.count_of.is_some() || !is_value(place.field.encoding);
            is_held || needs_no_field || !self.places.encloses(scope, place.scope)
        })
    }

    /// The first free places that have the descriptors of the template of `mapping`.
    fn stretch_of(&self, mapping: &Mapping, region: &Region) -> Option<Range<usize>> {
        let template = Places::new(&Layout::resolve(self.tables, mapping.templates.first()?).ok()?);
        let wanted: Vec<Descriptor> = template.all().iter().map(|it| it.field.descriptor).collect();
        let all = self.places.all();
        let last_start = region.places.end.checked_sub(wanted.len())?;
        let start = (region.places.start..=last_start).find(|&start| {
            self.places.encloses(region.scope, all.get(start).map_or(0, |it| it.scope))
                && (start..).zip(&wanted).all(|(place, &descriptor)| {
                    self.is_free(place) && all[place].field.descriptor == descriptor
                })
        })?;
        Some(start..start + wanted.len())
    }

    /// Whether the place at `index` is within the item that `region` stands for.
    pub fn is_within(&self, index: usize, region: &Region) -> bool {
        let scope = self.places.all()[index].scope;
        region.places.contains(&index) && self.places.encloses(region.scope, scope)
    }

    /// Whether a field in order may still take the place at `index`.
    pub fn is_free(&self, index: usize) -> bool {
        !self.held[index] && !self.reserved[index]
    }
}
