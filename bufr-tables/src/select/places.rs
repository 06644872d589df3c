//! A layout as numbered places, each within the replications around it.

use std::collections::BTreeSet;

use bufr_runtime::{BitmapOperator, Count, Descriptor, Encoding, Format};

use super::Name;
use super::name::key_of;
use crate::{Field, Layout, Node, Tables};

/// An index of a [`Layout`], in which selectors are looked up. Build it once for each layout.
///
/// Every field and every delayed count is a [`Place`], numbered in wire order. The subset and every
/// replication is a [`Scope`]. Sequences are dissolved, and the body of a replication occurs once.
///
/// ```text
/// 001002  102000 031001  007004 012101  010004
///   |            |         |      |       |
/// place 0        1         2      3       4
/// scope 0        0         1      1       0
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Places {
    places: Vec<Place>,
    scopes: Vec<Scope>,
}

/// One field of a layout, or the count of a delayed replication.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Place {
    /// What it holds.
    pub field: Field,
    /// The innermost scope around it. A count lies outside its replication.
    pub scope: usize,
    /// Its index in that scope's parts. A count has the index of its replication.
    pub position: usize,
    /// The replication whose count it is.
    pub count_of: Option<usize>,
}

/// The subset, or a replication.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Scope {
    /// The scope around it. The subset has none.
    pub parent: Option<usize>,
    /// Its index in the parent's parts.
    pub position: usize,
    /// How many items it has. The subset counts as a fixed replication of one.
    pub count: Count,
    /// The place of a delayed count.
    pub count_place: Option<usize>,
    /// What one item holds, in wire order.
    pub parts: Vec<Part>,
}

/// One part of a [`Scope`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Part {
    /// The field at this place.
    Field(usize),
    /// The replication that is this scope.
    Replication(usize),
    /// An operator that steers bitmaps.
    Bitmap(BitmapOperator),
}

impl Places {
    /// The scope that is the whole subset.
    pub const SUBSET: usize = 0;

    /// Indexes `layout`.
    pub fn new(layout: &Layout) -> Self {
        Self::of_nodes(layout.nodes())
    }

    /// Indexes some nodes as if they were a whole subset, such as the body of a replication.
    pub fn of_nodes(nodes: &[Node]) -> Self {
        let subset = Scope {
            parent: None,
            position: 0,
            count: Count::Fixed(1),
            count_place: None,
            parts: Vec::new(),
        };
        let mut places = Self { places: Vec::new(), scopes: vec![subset] };
        places.add_nodes(nodes, Self::SUBSET);
        places
    }

    /// Names the counts as `tables` do. A layout does not keep their entries, so they are otherwise
    /// named as in WMO's tables.
    #[must_use]
    pub fn with_counts_of(mut self, tables: &Tables) -> Self {
        for place in self.places.iter_mut().filter(|place| place.count_of.is_some()) {
            if let Some(element) = tables.element(place.field.descriptor) {
                place.field.element = Some(element);
            }
        }
        self
    }

    fn add_nodes(&mut self, nodes: &[Node], scope: usize) {
        for node in nodes {
            let part = match node {
                Node::Sequence { nodes, .. } => {
                    self.add_nodes(nodes, scope);
                    continue;
                }
                Node::Field(field) => Part::Field(self.add_place(field.clone(), scope, None)),
                Node::Replication { count, body } => {
                    Part::Replication(self.add_replication(*count, node.factor(), body, scope))
                }
                Node::Bitmap(operator) => Part::Bitmap(*operator),
            };
            self.scopes[scope].parts.push(part);
        }
    }

    fn add_place(&mut self, field: Field, scope: usize, count_of: Option<usize>) -> usize {
        let position = self.scopes[scope].parts.len();
        self.places.push(Place { field, scope, position, count_of });
        self.places.len() - 1
    }

    fn add_replication(
        &mut self,
        count: Count,
        factor: Option<Descriptor>,
        body: &[Node],
        parent: usize,
    ) -> usize {
        let scope = self.scopes.len();
        let count_place = factor.map(|descriptor| {
            let element = Tables::default().element(descriptor);
            let encoding = Encoding::Number(Format::counter(count.width_bits()));
            self.add_place(Field { descriptor, element, encoding }, parent, Some(scope))
        });
        let position = self.scopes[parent].parts.len();
        let parts = Vec::new();
        self.scopes.push(Scope { parent: Some(parent), position, count, count_place, parts });
        self.add_nodes(body, scope);
        scope
    }

    /// Every place, in wire order.
    pub fn all(&self) -> &[Place] {
        &self.places
    }

    /// The subset, and then every replication in the order in which they begin.
    pub fn scopes(&self) -> &[Scope] {
        &self.scopes
    }

    /// `scope` itself and then each scope around it, ending with the subset.
    pub fn enclosing(&self, scope: usize) -> impl Iterator<Item = usize> {
        std::iter::successors(Some(scope), |&inner| self.scopes[inner].parent)
    }

    /// Whether `inner` is `outer` or lies within it.
    pub fn encloses(&self, outer: usize, inner: usize) -> bool {
        self.enclosing(inner).any(|scope| scope == outer)
    }

    /// The key of every place that has one, with repeats.
    pub fn keys(&self) -> impl Iterator<Item = &str> {
        self.places.iter().filter_map(Place::key)
    }

    /// The place that holds the coordinate or qualifier `name` for the value at `place`.
    ///
    /// That is the latest one before it in its own item, or else in the items around that. There
    /// are two places if they give a range, as a time period twice in a row does (regulation
    /// 94.5.3.4), and none if nothing of that name is in force.
    pub fn in_force(&self, place: usize, name: &Name) -> Vec<usize> {
        Holders::new(self, name).in_force(place)
    }

    /// The latest place of each element of classes 01 to 09 that is in force at `place`, in wire
    /// order.
    pub fn coordinates(&self, place: usize) -> Vec<usize> {
        let around: Vec<_> = self.enclosing(self.places[place].scope).collect();
        let mut seen = BTreeSet::new();
        let mut coordinates = Vec::new();
        for (index, earlier) in self.places[..place].iter().enumerate().rev() {
            if earlier.is_coordinate()
                && around.contains(&earlier.scope)
                && seen.insert(earlier.field.descriptor)
            {
                coordinates.push(index);
            }
        }
        coordinates.reverse();
        coordinates
    }

    /// The place before `place` that makes a range with it.
    fn start_of_range(&self, place: usize) -> Option<usize> {
        let end = &self.places[place];
        if !end.is_coordinate() || !matches!(end.field.descriptor.x(), 4..=7) {
            return None;
        }
        let is_associated =
            |index: usize| matches!(self.places[index].field.encoding, Encoding::Associated { .. });
        let previous = (0..place).rev().find(|&index| !is_associated(index))?;
        let start = &self.places[previous];
        let is_alike = start.is_coordinate() && start.field.descriptor == end.field.descriptor;
        (is_alike && start.scope == end.scope).then_some(previous)
    }
}

impl Place {
    /// The key that names it: the element's, or the one that ecCodes gives to an operator's value.
    pub fn key(&self) -> Option<&str> {
        key_of(&self.field)
    }

    /// Whether it is of classes 01 to 09, which describe the values that follow (regulation 94.5.3.3).
    fn is_coordinate(&self) -> bool {
        let descriptor = self.field.descriptor;
        let is_value = !matches!(self.field.encoding, Encoding::NewReference { .. });
        is_value && descriptor.f() == 0 && matches!(descriptor.x(), 1..=9)
    }
}

/// The places of one name, ordered so that the one in force anywhere is found by bisection.
pub(super) struct Holders<'a> {
    places: &'a Places,
    /// Pairs of a scope and a place in it, sorted.
    by_scope: Vec<(usize, usize)>,
}

impl<'a> Holders<'a> {
    pub fn new(places: &'a Places, name: &Name) -> Self {
        let named = places.all().iter().enumerate().filter(|(_, it)| name.matches(&it.field));
        let mut by_scope: Vec<_> = named.map(|(index, place)| (place.scope, index)).collect();
        by_scope.sort_unstable();
        Self { places, by_scope }
    }

    pub fn in_force(&self, place: usize) -> Vec<usize> {
        let mut around = self.places.enclosing(self.places.all()[place].scope);
        let latest = around.find_map(|scope| {
            let earlier = self.by_scope.partition_point(|&holder| holder < (scope, place));
            let &(holder_scope, holder) = self.by_scope[..earlier].last()?;
            (holder_scope == scope).then_some(holder)
        });
        let start = latest.and_then(|end| self.places.start_of_range(end));
        start.into_iter().chain(latest).collect()
    }
}
