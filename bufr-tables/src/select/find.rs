//! The places that a selector can mean.

use bufr_runtime::{Count, Descriptor, Encoding};

use super::places::Holders;
use super::{Attribute, Name, Part, Places, Selector};

const ASSOCIATED_SIGNIFICANCE: Descriptor = Descriptor::new(0, 31, 21);
const QUALITY_CLASS: u8 = 33;

/// A place that a [`Selector`] can mean. Whether it does may depend on the data.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Candidate {
    /// The place of the element.
    pub place: usize,
    /// For each of the selector's conditions, the places that hold its coordinate here.
    ///
    /// A condition passes if it accepts the value of any of them. If there are none it passes too,
    /// because it then accepts a missing value.
    pub holders: Vec<Vec<usize>>,
    /// Where the selector's attribute is, if it has one.
    pub tie: Option<Tie>,
}

/// Where the value after `->` is.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Tie {
    /// At this place: an associated field, or its significance.
    Place(usize),
    /// Among the values at these places, of which a bitmap in the data ties some to the element.
    ///
    /// The list is empty where this occurrence has no such attribute. It still counts for ranks.
    Bitmap(Vec<usize>),
}

/// One value that is at the same place in every message.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Occurrence {
    /// An index into the candidates.
    pub candidate: usize,
    /// The item of each fixed replication around it, counted from 0, the outermost first.
    pub passes: Vec<usize>,
}

impl Places {
    /// Every place that `selector` can mean, in wire order. Its rank plays no part here.
    ///
    /// A place is left out if a condition can never pass there. If no place can have the selector's
    /// attribute, there are no candidates.
    pub fn find(&self, selector: &Selector) -> Vec<Candidate> {
        let conditions = selector.conditions();
        let tested: Vec<_> = conditions.iter().map(|it| Holders::new(self, it.name())).collect();
        let ties = selector.attribute().map(|attribute| Ties::new(self, attribute));
        let mut candidates = Vec::new();
        for (index, place) in self.all().iter().enumerate() {
            if !selector.name().matches(&place.field) {
                continue;
            }
            let holders: Vec<_> = tested.iter().map(|holders| holders.in_force(index)).collect();
            let mut tests = conditions.iter().zip(&holders);
            if tests.all(|(condition, places)| !places.is_empty() || condition.accepts_missing()) {
                let tie = ties.as_ref().map(|ties| ties.of(index));
                candidates.push(Candidate { place: index, holders, tie });
            }
        }
        let is_untied = |it: &Candidate| matches!(&it.tie, Some(Tie::Bitmap(at)) if at.is_empty());
        if candidates.iter().all(is_untied) {
            candidates.clear();
        }
        candidates
    }

    /// The candidates that an item of `scope` takes its value from: its own, or if it has none,
    /// those of the nearest scope around it that has some.
    pub fn in_item(&self, candidates: &[Candidate], scope: usize) -> Vec<Candidate> {
        let own = |scope| candidates.iter().filter(move |it| self.all()[it.place].scope == scope);
        let nearest = self.enclosing(scope).find(|&scope| own(scope).next().is_some());
        nearest.into_iter().flat_map(own).cloned().collect()
    }

    /// The value of `rank`, counted from 1, if it is at the same place in every message.
    ///
    /// It is not if there are too few candidates, or if it or an earlier one has a condition to
    /// pass or lies in a delayed replication.
    pub fn fixed_occurrence(&self, candidates: &[Candidate], rank: usize) -> Option<Occurrence> {
        let tally = Tally::new(self, candidates);
        let mut to_skip = rank.checked_sub(1)?;
        let mut passes = Vec::new();
        let mut parts = self.scopes()[Self::SUBSET].parts.iter();
        // The subset's items are searched in wire order, and a replication is entered only if the
        // value is in it.
        loop {
            let (place, replication) = match *parts.next()? {
                Part::Field(place) => (Some(place), None),
                Part::Replication(scope) => (self.scopes()[scope].count_place, Some(scope)),
                Part::Bitmap(_) => continue,
            };
            let index =
                place.and_then(|at| candidates.binary_search_by_key(&at, |it| it.place).ok());
            if let Some(candidate) = index {
                if candidates[candidate].is_tested() {
                    return None;
                }
                if to_skip == 0 {
                    return Some(Occurrence { candidate, passes });
                }
                to_skip -= 1;
            }
            let Some(scope) = replication.filter(|&scope| tally.per_item[scope] > 0) else {
                continue;
            };
            let Count::Fixed(items) = self.scopes()[scope].count else { return None };
            // Where the number varies, only what comes first in the first item can be fixed.
            let pass = if tally.varies[scope] { 0 } else { to_skip / tally.per_item[scope] };
            if pass < items.into() {
                to_skip -= pass * tally.per_item[scope];
                passes.push(pass);
                parts = self.scopes()[scope].parts.iter();
            } else {
                to_skip -= usize::from(items) * tally.per_item[scope];
            }
        }
    }
}

impl Candidate {
    /// Whether it takes a value from the data to tell if the conditions pass.
    pub fn is_tested(&self) -> bool {
        self.holders.iter().any(|places| !places.is_empty())
    }
}

/// How many values of some candidates each scope holds.
struct Tally {
    /// The number in one item, with a delayed replication taken once.
    per_item: Vec<usize>,
    /// Whether the data decides the number in an item.
    varies: Vec<bool>,
}

impl Tally {
    fn new(places: &Places, candidates: &[Candidate]) -> Self {
        let mut per_item = vec![0_usize; places.scopes().len()];
        let mut varies = vec![false; places.scopes().len()];
        for candidate in candidates {
            let scope = places.all()[candidate.place].scope;
            per_item[scope] += 1;
            varies[scope] |= candidate.is_tested();
        }
        // Inner scopes have higher numbers, so each is complete before it is added to its parent.
        for (index, scope) in places.scopes().iter().enumerate().rev() {
            let Some(parent) = scope.parent.filter(|_| per_item[index] > 0) else { continue };
            let is_fixed = matches!(scope.count, Count::Fixed(_));
            let items = if is_fixed { scope.count.max() } else { 1 };
            per_item[parent] =
                per_item[parent].saturating_add(per_item[index].saturating_mul(items));
            varies[parent] |= varies[index] || !is_fixed;
        }
        Self { per_item, varies }
    }
}

/// The places that can hold one attribute.
struct Ties<'a> {
    places: &'a Places,
    attribute: &'a Attribute,
    /// The quality values and markers that have the attribute's name.
    by_bitmap: Vec<usize>,
    significances: Holders<'a>,
}

impl<'a> Ties<'a> {
    fn new(places: &'a Places, attribute: &'a Attribute) -> Self {
        let mut by_bitmap = Vec::new();
        let mut after_bitmap = false;
        for (index, place) in places.all().iter().enumerate() {
            let field = &place.field;
            after_bitmap |= field.encoding == Encoding::BitmapBit;
            let is_quality = field.descriptor.f() == 0 && field.descriptor.x() == QUALITY_CLASS;
            let is_marker = matches!(field.encoding, Encoding::Marker { .. });
            if after_bitmap && (is_quality || is_marker) && attribute.name().matches(field) {
                by_bitmap.push(index);
            }
        }
        let significances = Holders::new(places, &Name::Descriptor(ASSOCIATED_SIGNIFICANCE));
        Self { places, attribute, by_bitmap, significances }
    }

    fn of(&self, element: usize) -> Tie {
        match self.associated_with(element) {
            Some(place) => Tie::Place(place),
            // A bitmap refers back, so what it ties to an element comes after that.
            None => {
                Tie::Bitmap(self.by_bitmap.iter().copied().filter(|&at| at > element).collect())
            }
        }
    }

    fn associated_with(&self, element: usize) -> Option<usize> {
        let all = self.places.all();
        let associated = element.checked_sub(1)?;
        let has_one = matches!(all[associated].field.encoding, Encoding::Associated { .. });
        if !has_one || self.attribute.rank() > 1 {
            return None;
        }
        let mut attributes = [associated].into_iter().chain(self.significances.in_force(element));
        attributes.find(|&place| self.attribute.name().matches(&all[place].field))
    }
}
